//! Turns the constants of the files that are being edited into uniforms, so that a changed number compiles nothing.
//!
//! They are found in naga's IR, where each has its type, and where `2.0 * PI` has been folded. The result is only a
//! draft: a driver treats `pow(x, 2.0)`, a hash and much else differently when it cannot see the number.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use naga::{Expression, Function, Handle, Literal, Module};

use crate::cache::hash_of;
use crate::wgsl::ir::{literals, value_members};
use crate::wgsl::shader::Shader;
use crate::wgsl::syntax::{Kind, Node, Patch, Tree, attempt_with_most};

/// A software driver takes quadratic time to compile reads from a buffer. Any further constants stay in the code.
const MAX_CONSTANTS: usize = 200;
/// A larger array is a table, which nobody tunes by hand.
const MAX_COMPONENTS: usize = 16;
/// With more values than this, the constants might not fit into a uniform buffer.
const MAX_VALUES: usize = 3000;

/// A constant scalar or vector in a function's body.
#[derive(Clone, PartialEq)]
struct Constant {
    bytes: Range<usize>,
    ty: &'static str,
    bits: Vec<u32>,
}

/// Changes `shader`, and returns each word that its buffer of values must now hold, with its index.
pub fn as_uniforms(shader: &mut Shader, files: &[String]) -> Vec<(usize, u32)> {
    let module = &shader.ir().module;
    if files.is_empty() || value_members(module).len() > MAX_VALUES {
        return Vec::new();
    }
    let rank = |bytes| shader.span_at(bytes).and_then(|span| files.iter().position(|file| file == span.file()));
    let is_edited = |function: &&Function| {
        function.name.as_deref().and_then(|name| rank(shader.tree.global(name)?.word_bytes())).is_some()
    };
    let functions = shader.ir().functions().map(|(function, _)| function).filter(is_edited);
    let mut constants = without_overlaps(functions.flat_map(|function| constants_of(module, function)).collect());
    let indexed = indexed_expressions(&shader.tree);
    constants.retain(|constant| rank(constant.bytes.clone()).is_some() && !indexed.contains(&constant.bytes));
    constants.sort_by_cached_key(|constant| rank(constant.bytes.clone()));
    constants.truncate(MAX_CONSTANTS);

    // Where WGSL needs a constant, the shader is no longer valid without it.
    let attempt = |chosen: &[Constant]| Some((shader.patched(patches(&shader.tree, chosen)).ok()?, chosen.to_vec()));
    let Some((changed, chosen)) = attempt_with_most(&constants, attempt) else { return Vec::new() };
    *shader = changed;
    let members = value_members(&shader.ir().module).iter().rev().zip(chosen.into_iter().rev());
    members.flat_map(|(member, constant)| (member.offset as usize / 4..).zip(constant.bits)).collect()
}

/// A hash that is equal for two valid shaders if they differ only in comments, spaces and unused constants.
pub fn code_hash(tree: &Tree) -> u64 {
    let mut unused: Vec<Node> = tree.all(Kind::Variable).filter(|variable| variable.word() == "const").collect();
    let is_within = |constants: &[Node], offset: usize| {
        let next = constants.partition_point(|constant| constant.bytes().end <= offset);
        constants.get(next).is_some_and(|constant| constant.bytes().start <= offset)
    };
    let mut pending: Vec<Node> =
        tree.all(Kind::Reference).filter(|name| !is_within(&unused, name.bytes().start)).collect();
    let mut used = HashSet::new();
    while let Some(reference) = pending.pop() {
        if let Some(constant) = reference.declaration().filter(|node| node.word() == "const" && used.insert(node.id)) {
            pending.extend(constant.all(Kind::Reference));
        }
    }
    unused.retain(|constant| !used.contains(&constant.id));
    let kept = tree.tokens.iter().filter(|token| !is_within(&unused, token.bytes.start));
    hash_of(kept.flat_map(|token| [&tree.text()[token.bytes.clone()], " "]).collect::<String>())
}

/// The largest constant expressions of one function.
fn constants_of(module: &Module, function: &Function) -> Vec<Constant> {
    let mut constant = BTreeSet::new();
    let mut inner = BTreeSet::new();
    for (handle, expression) in function.expressions.iter() {
        // What a `let` names becomes a uniform by itself, so whatever is made of it is no constant.
        let is_part = |part| constant.contains(part) && !function.named_expressions.contains_key(part);
        let parts = parts(expression);
        if matches!(expression, Expression::Literal(_) | Expression::Constant(_))
            || !parts.is_empty() && parts.iter().all(is_part)
        {
            inner.extend(parts);
            constant.insert(handle);
        }
    }
    constant.difference(&inner).flat_map(|&handle| written_parts(module, function, handle, None)).collect()
}

/// A scalar or a vector of floats whole, and anything else by the parts that have text of their own within `outer`.
fn written_parts(
    module: &Module,
    function: &Function,
    handle: Handle<Expression>,
    outer: Option<&Range<usize>>,
) -> Vec<Constant> {
    let is_inside = |own: &Range<usize>| outer.is_none_or(|outer| outer.start < own.start && own.end < outer.end);
    let own = function.expressions.get_span(handle).to_range().filter(is_inside);
    let value = literals(module, &function.expressions, handle).and_then(|literals| as_uniform(&literals));
    if let (Some(bytes), Some((ty, bits))) = (own.clone(), value) {
        return vec![Constant { bytes, ty, bits }];
    }
    let parts = parts(&function.expressions[handle]);
    let parts = parts.iter().filter(|_| parts.len() <= MAX_COMPONENTS);
    parts.flat_map(|&part| written_parts(module, function, part, own.as_ref().or(outer))).collect()
}

fn parts(expression: &Expression) -> &[Handle<Expression>] {
    match expression {
        Expression::Compose { components, .. } => components,
        Expression::Splat { value, .. } => std::slice::from_ref(value),
        _ => &[],
    }
}

fn as_uniform(literals: &[Literal]) -> Option<(&'static str, Vec<u32>)> {
    let float = |literal: &Literal| if let Literal::F32(number) = literal { Some(number.to_bits()) } else { None };
    match *literals {
        [Literal::I32(number)] => Some(("i32", vec![number.cast_unsigned()])),
        [Literal::U32(number)] => Some(("u32", vec![number])),
        _ => {
            let ty = ["f32", "vec2f", "vec3f", "vec4f"].get(literals.len().checked_sub(1)?)?;
            Some((ty, literals.iter().map(float).collect::<Option<_>>()?))
        }
    }
}

/// Removes duplicates. Text that stands for several values, as an untyped `const` may, is left out.
fn without_overlaps(mut constants: Vec<Constant>) -> Vec<Constant> {
    constants.sort_by_key(|constant| constant.bytes.start);
    constants.dedup();
    let mut result: Vec<Constant> = Vec::new();
    let mut covered = 0;
    for constant in constants {
        let end = constant.bytes.end;
        if constant.bytes.start < covered {
            result.pop_if(|last| last.bytes.end > constant.bytes.start);
        } else {
            result.push(constant);
        }
        covered = covered.max(end);
    }
    result
}

/// The indexed or swizzled expressions. In `(2.0 * VECTOR).x`, naga gives the component the span of the product.
fn indexed_expressions(tree: &Tree) -> HashSet<Range<usize>> {
    let bases = tree.all(Kind::Field).chain(tree.all(Kind::Index)).filter_map(|access| access.children().next());
    let unwrapped = |base| {
        std::iter::successors(Some(base), |outer: &Node| {
            outer.children().next().filter(|_| outer.kind() == Kind::Parenthesized)
        })
    };
    bases.flat_map(unwrapped).map(Node::bytes).collect()
}

fn patches(tree: &Tree, constants: &[Constant]) -> Vec<Patch> {
    let mut patches = Vec::new();
    let (mut members, mut getters) = (String::new(), String::new());
    for (index, Constant { bytes, ty, .. }) in constants.iter().enumerate() {
        // The uniform is read through a function, since a local variable may hide the name `values`.
        let name = format!("dunelab_constant_{index}");
        members += &format!("    {name}: {ty},\n");
        getters += &format!("fn {name}() -> {ty} {{ return values.{name}; }}\n");
        patches.push(Patch::replace(bytes.clone(), format!(" {name}()")));
    }
    let holds_one = |variable: &Node| constants.iter().any(|constant| variable.bytes().contains(&constant.bytes.start));
    let declared = tree.all(Kind::Variable).filter(|variable| variable.word() == "const").filter(holds_one);
    patches.extend(declared.map(|variable| Patch::replace(variable.word_bytes(), "let")));
    match tree.find(Kind::Struct, "Values") {
        _ if constants.is_empty() => return patches,
        Some(values) => patches.push(Patch::insert(values.bytes().end - 1, members)),
        None => {
            getters += &format!("struct Values {{\n{members}}}\n@group(1) @binding(0) var<uniform> values: Values;\n");
        }
    }
    patches.push(Patch::insert(tree.text().len(), getters));
    patches
}

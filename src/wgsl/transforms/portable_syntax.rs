//! Rewrites the forms that naga translates wrongly, or that it accepts and a browser refuses. They need no types.

use std::collections::BTreeSet;

use crate::wgsl::syntax::{Kind, Node, Patch, Tree};

pub fn patches(tree: &Tree) -> Vec<Patch> {
    let mut patches: Vec<Patch> = tree.all(Kind::Call).filter_map(explicit_zero).collect();
    patches.extend(tree.all(Kind::Binary).flat_map(parentheses));
    patches.extend(lets_as_variables(tree));
    patches.extend(tree.all(Kind::Variable).filter_map(initial_value_in_loop));
    patches.extend(tree.declarations().filter_map(derivatives_in_branches));
    patches
}

/// Turns `vec3f()` into `vec3f(0)`. For `vec4f(vec3f(), 1)` naga writes SPIR-V that makes a driver lose the device.
fn explicit_zero(call: Node) -> Option<Patch> {
    let [callee] = call.children().as_slice().try_into().ok()?;
    let resolve = |ty| {
        std::iter::successors(Some(ty), |ty: &Node| {
            let alias = ty.declaration().filter(|alias| alias.kind() == Kind::Alias)?;
            alias.child(Kind::Type)?.child(Kind::Reference)
        })
        .take(64)
        .last()
    };
    let ty = resolve(callee)?;
    let is_vector = ty.declaration().is_none()
        && matches!(ty.word().as_bytes(), [b'v', b'e', b'c', b'2'..=b'4'] | [b'v', b'e', b'c', b'2'..=b'4', _]);
    let is_bool = ty.child(Kind::Reference).and_then(resolve).is_some_and(|scalar| scalar.word() == "bool");
    is_vector.then(|| Patch::insert(call.bytes().end - 1, if is_bool { "false" } else { "0" }))
}

/// WGSL wants parentheses where operators such as `&&` and `||` meet. naga applies C's precedence instead.
fn parentheses(binary: Node) -> Vec<Patch> {
    let is_arithmetic = |operator| matches!(operator, "+" | "-" | "*" | "/" | "%");
    let is_allowed = |inner| match binary.word() {
        "&" | "|" | "^" => inner == binary.word(),
        "&&" | "||" => inner == binary.word() || !matches!(inner, "&&" | "||" | "&" | "|" | "^"),
        "<<" | ">>" => false,
        outer if is_arithmetic(outer) => true,
        _comparison => is_arithmetic(inner) || matches!(inner, "<<" | ">>"),
    };
    let operands = binary.children_of(Kind::Binary).filter(|operand| !is_allowed(operand.word()));
    operands.flat_map(|operand| Patch::around(operand.bytes(), "(", ")")).collect()
}

/// A `let` that a `continuing` block reads becomes a `var`. For languages without such blocks naga moves the block to
/// the loop's top, and works the `let` out again there, from values that have changed.
fn lets_as_variables(tree: &Tree) -> Vec<Patch> {
    let mut keywords = BTreeSet::new();
    for continuing in tree.all(Kind::Continuing) {
        let body = continuing.parent().map_or(0..0, Node::bytes);
        let read = continuing.all(Kind::Reference).filter_map(Node::local);
        let is_pointer = |local: &Node| local.child(Kind::Unary).is_some_and(|value| value.word() == "&");
        let lets =
            read.filter(|local| local.word() == "let" && body.contains(&local.bytes().start) && !is_pointer(local));
        keywords.extend(lets.map(|local| local.word_bytes().start));
    }
    keywords.into_iter().map(|start| Patch::replace(start..start + "let".len(), "var")).collect()
}

/// Turns `var x: i32;` into `var x: i32 = i32();`. In a loop, Chromium would leave the last iteration's value in it.
fn initial_value_in_loop(variable: Node) -> Option<Patch> {
    let ty = variable.children().last().filter(|last| last.kind() == Kind::Type)?;
    let is_in_loop = variable.ancestors().any(|outer| outer.kind() == Kind::Loop);
    is_in_loop.then(|| Patch::insert(ty.bytes().end, format!(" = {}()", ty.text())))
}

/// Nodes run inside a branch. The lab allows derivatives there, and a browser does only when told to.
fn derivatives_in_branches(function: Node) -> Option<Patch> {
    let takes_derivative = |call: Node| {
        ["dpdx", "dpdy", "fwidth"].iter().any(|stem| call.word().starts_with(stem))
            || matches!(call.word(), "textureSample" | "textureSampleBias" | "textureSampleCompare")
    };
    let is_needed = function.kind() == Kind::Function && function.all(Kind::Call).any(takes_derivative);
    let has_own = || function.children_of(Kind::Attribute).any(|own| own.text().contains("derivative_uniformity"));
    (is_needed && !has_own()).then(|| Patch::insert(function.bytes().start, "@diagnostic(off, derivative_uniformity) "))
}

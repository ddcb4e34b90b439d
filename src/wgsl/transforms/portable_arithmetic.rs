//! Gives operations the results that WGSL defines, where GLSL, HLSL or SPIR-V leave them open.

use std::collections::{BTreeMap, HashMap};

use naga::common::wgsl::TypeContext;
use naga::{BinaryOperator, Expression, Function, Handle, Literal, MathFunction, ScalarKind};

use crate::wgsl::ir::literals;
use crate::wgsl::shader::Shader;
use crate::wgsl::syntax::{Kind, Node, Patch};

/// What an operation is replaced with. In the code of its function, `T` is the type of its result.
#[derive(Clone, Copy)]
enum Replacement {
    Divide,
    Remainder,
    /// The count is taken modulo 32.
    Shift,
    /// `>>` of a signed integer. Slang would first make it unsigned, like the count.
    SignedShift,
    /// A cast from floats, which are clamped to the integer's range.
    ToInteger,
    /// A half goes to the even neighbour, which Slang leaves to its target.
    Round,
    /// The argument at this position is made a value that is not constant. A browser refuses constant edges that
    /// are equal or in the wrong order, while the same numbers are valid at run time.
    RunTimeArgument(usize),
}

/// Replaces the operations in the functions that `is_wanted` accepts, and adds the functions that they then call.
pub fn patches(shader: &Shader, is_wanted: impl Fn(Node) -> bool) -> Vec<Patch> {
    let module = &shader.ir().module;
    let mut patches = Vec::new();
    let mut helpers = BTreeMap::new();
    for (function, info) in shader.ir().functions() {
        let declared = function.name.as_deref().and_then(|name| shader.tree.global(name));
        let Some(declared) = declared.filter(|&declared| is_wanted(declared)) else { continue };
        let kind_of = |expression: Handle<Expression>| info[expression].ty.inner_with(&module.types).scalar_kind();
        let found = function.expressions.iter().filter_map(|(handle, _)| {
            let replacement = replacement_of(shader, function, handle, kind_of)?;
            let ty = module.to_ctx().type_resolution_to_string(&info[handle].ty);
            Some((function.expressions.get_span(handle).to_range()?, (replacement, ty)))
        });
        let mut found: HashMap<_, _> = found.collect();
        // From the outside in, since nested calls may begin at the same place.
        for node in declared.descendants().rev() {
            let mut children = node.children().map(Node::bytes);
            let replaced = match node.kind() {
                Kind::Binary => found.remove(&node.bytes()),
                Kind::Assignment => children.next_back().and_then(|last| found.remove(&(node.bytes().start..last.end))),
                // naga's span of a built-in function is only its name.
                Kind::Call => found.remove(&node.bytes()).or_else(|| found.remove(&children.next()?)),
                _ => None,
            };
            if let Some((replacement, ty)) = replaced {
                let (name, code) = replacement.helper(&ty);
                patches.extend(replacement.patches(node, &name, &ty));
                helpers.insert(name, code);
            }
        }
    }
    patches.extend(helpers.into_values().map(|code| Patch::insert(shader.text().len(), code)));
    patches
}

fn replacement_of(
    shader: &Shader,
    function: &Function,
    handle: Handle<Expression>,
    kind_of: impl Fn(Handle<Expression>) -> Option<ScalarKind>,
) -> Option<Replacement> {
    let constant = |operand| literals(&shader.ir().module, &function.expressions, operand);
    let is_positive = |literal: &Literal| matches!(literal, Literal::I32(1..) | Literal::U32(1..));
    let is_safe_divisor = |operand| constant(operand).is_some_and(|parts| parts.iter().all(is_positive));
    let any_pair = |low, high, is_refused: fn(&Literal, &Literal) -> bool| {
        constant(low)
            .zip(constant(high))
            .is_some_and(|(low, high)| low.iter().zip(&high).any(|(a, b)| is_refused(a, b)))
    };
    let is_signed = kind_of(handle) == Some(ScalarKind::Sint);
    let is_integer = is_signed || kind_of(handle) == Some(ScalarKind::Uint);
    match function.expressions[handle] {
        Expression::Binary { op, right, .. } if is_integer => match op {
            BinaryOperator::Divide if !is_safe_divisor(right) => Some(Replacement::Divide),
            BinaryOperator::Modulo if is_signed || !is_safe_divisor(right) => Some(Replacement::Remainder),
            BinaryOperator::ShiftRight if is_signed => Some(Replacement::SignedShift),
            BinaryOperator::ShiftLeft | BinaryOperator::ShiftRight if constant(right).is_none() => {
                Some(Replacement::Shift)
            }
            _ => None,
        },
        Expression::As { expr, convert: Some(_), .. } if is_integer && kind_of(expr) == Some(ScalarKind::Float) => {
            Some(Replacement::ToInteger)
        }
        Expression::Math { fun: MathFunction::Round, .. } => Some(Replacement::Round),
        Expression::Math { fun: MathFunction::SmoothStep, arg, arg1: Some(high), .. } => {
            any_pair(arg, high, |low, high| low == high).then_some(Replacement::RunTimeArgument(0))
        }
        Expression::Math { fun: MathFunction::Clamp, arg1: Some(low), arg2: Some(high), .. } => {
            any_pair(low, high, |low, high| low > high).then_some(Replacement::RunTimeArgument(1))
        }
        _ => None,
    }
}

impl Replacement {
    /// The name and code of the replacing function. It avoids `select` of integer vectors, which GLSL ES 3.00 lacks.
    fn helper(self, ty: &str) -> (String, String) {
        let is_signed = ty.contains("i32");
        let of_scalar = |scalar| ty.replace(if is_signed { "i32" } else { "u32" }, scalar);
        let [floats, counts] = ["f32", "u32"].map(of_scalar);
        // Division by 0, and that of the lowest integer by -1, are both division by 1.
        let overflow = if is_signed { " + 2 * T(a < T(-2147483647)) * T(b == T(-1))" } else { "" };
        let divisor = format!("let divisor = b + T(b == T(0)){overflow};");
        let [low, high] = if is_signed { ["-2147483648.0", "2147483520.0"] } else { ["0.0", "4294967040.0"] };
        let (stem, code) = match self {
            Self::Divide => ("divide", format!("(a: T, b: T) -> T {{ {divisor} return a / divisor; }}")),
            Self::Remainder => {
                ("remainder", format!("(a: T, b: T) -> T {{ {divisor} return a - a / divisor * divisor; }}"))
            }
            Self::Shift => ("shift", format!("(count: {counts}) -> {counts} {{ return count & {counts}(31); }}")),
            Self::SignedShift => {
                let body = "let ones = U(0) - U(a < T(0)); return T(((U(a) ^ ones) >> (U(b) & U(31))) ^ ones);";
                ("signed_shift", format!("(a: T, b: T) -> T {{ {} }}", body.replace('U', &counts)))
            }
            Self::ToInteger => {
                ("to", format!("(x: {floats}) -> T {{ return T(clamp(x, {floats}({low}), {floats}({high}))); }}"))
            }
            Self::Round => (
                "round",
                "(x: T) -> T { return select(round(x), 2.0 * round(0.5 * x), fract(x) == T(0.5)); }".to_owned(),
            ),
            Self::RunTimeArgument(_) => ("at_run_time", "(x: T) -> T { return x; }".to_owned()),
        };
        let name = format!("dunelab_{stem}_{}", ty.replace('<', "_").replace('>', ""));
        (name.clone(), format!("\nfn {name}{}\n", code.replace('T', ty)))
    }

    /// `node` is the operation, and `helper` the name of the function.
    fn patches(self, node: Node, helper: &str, ty: &str) -> Vec<Patch> {
        let operands: Vec<Node> = node.children().collect();
        let through_helper = |operand: Node| Patch::around(operand.bytes(), &format!("{helper}("), ")").to_vec();
        let (left, end) = (operands[0], operands[operands.len() - 1].bytes().end);
        let calls_function =
            || left.all(Kind::Reference).filter_map(Node::declaration).any(|d| d.kind() == Kind::Function);
        match self {
            Self::Shift => through_helper(operands[1]),
            Self::RunTimeArgument(position) => through_helper(operands[1 + position]),
            Self::ToInteger | Self::Round => vec![Patch::replace(left.bytes(), helper)],
            // Each operand is converted, since one of them may be a scalar.
            _ if node.kind() == Kind::Binary => vec![
                Patch::insert(node.bytes().start, format!("{helper}({ty}(")),
                Patch::replace(node.word_bytes(), format!("), {ty}(")),
                Patch::insert(end, "))"),
            ],
            // The left side of `/=` is written twice, so it must have no effect of its own.
            _ if calls_function() => Vec::new(),
            Self::Divide | Self::Remainder | Self::SignedShift => vec![
                Patch::replace(node.word_bytes(), format!("= {helper}({}, {ty}(", left.text())),
                Patch::insert(end, "))"),
            ],
        }
    }
}

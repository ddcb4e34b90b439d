//! Rewrites naga's validation errors with WGSL type names. naga's messages refer to types by handle index.

use std::error::Error;
use std::ops::Range;

use naga::common::wgsl::TypeContext;
use naga::front::wgsl::ParseError;
use naga::proc::{ResolveContext, TypeResolution};
use naga::valid::{CallError, EntryPointError, ExpressionError, FunctionError, ValidationError};
use naga::{Expression, Function, Handle, Module, SampleLevel, Span, Statement, WithSpan};

use super::ir::{callees, statements};
use super::link::MODEL_MEMBERS;

/// The byte range that the error points at, and a message.
pub fn describe_parse_error(error: &ParseError) -> (Option<Range<usize>>, String) {
    let label = error.labels().next();
    let details = label.map(|(_, label)| label).into_iter().chain(error.notes());
    let mut parts = vec![error.message().to_owned()];
    parts.extend(details.filter(|detail| !error.message().contains(detail)).map(str::to_owned));
    for (member, _) in MODEL_MEMBERS.iter().filter(|(name, _)| error.message().ends_with(&format!("accessor `{name}`")))
    {
        parts.push(format!("a copy of `surface` does not have it, so read surface.{member} itself"));
    }
    (label.and_then(|(span, _)| span.to_range()), without_debug_text(&parts.join("; ")))
}

/// The narrowest byte range that the error points at, and a message.
pub fn describe_error(module: &Module, error: &WithSpan<ValidationError>) -> (Option<Range<usize>>, String) {
    let innermost = error.spans().filter_map(|(span, _)| span.to_range()).min_by_key(Range::len);
    if let ValidationError::Function { handle, source, .. } = error.as_inner()
        && let Some((span, message)) = describe_type_mismatch(module, &module.functions[*handle], source)
    {
        return (span.and_then(Span::to_range).or(innermost), message);
    }
    if let ValidationError::EntryPoint { name, source: EntryPointError::ForbiddenStageOperations, .. } =
        error.as_inner()
        && let Some((span, what)) = fragment_only_operation(module, name)
    {
        let message = format!(
            "this node reaches a scene's lift, which runs for each vertex and not for each pixel, so it cannot {what}"
        );
        return (span.to_range(), message);
    }
    let outermost: &dyn Error = error.as_inner();
    let cause = std::iter::successors(Some(outermost), |&error| error.source()).last().unwrap_or(outermost);
    (innermost, without_debug_text(&cause.to_string()))
}

/// Removes what naga and wgpu print with `Debug`: handles such as `[12]`, and values such as `Vector { size: Tri }`.
pub fn without_debug_text(message: &str) -> String {
    let mut words: Vec<&str> = Vec::new();
    let mut depth = 0;
    for word in message.split_whitespace() {
        let is_variant = |word: &str| word.starts_with(char::is_uppercase) && !word.contains('`');
        let opens_fields = word == "{" && depth == 0 && words.pop_if(|last| is_variant(last)).is_some();
        let is_handle =
            word.trim_end_matches([',', ':', ';']).strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        if depth > 0 || opens_fields || word.contains('(') && is_variant(word) {
            words.extend((depth == 0).then_some("this"));
            depth = (depth + word.matches(['(', '{']).count()).saturating_sub(word.matches([')', '}']).count());
        } else if is_handle.is_none_or(|index| index.parse::<u32>().is_err()) {
            words.push(word);
        }
    }
    words.join(" ")
}

/// The first operation that the entry point reaches and that only a fragment shader has, and what it does.
fn fragment_only_operation(module: &Module, entry: &str) -> Option<(Span, &'static str)> {
    let entry = module.entry_points.iter().find(|candidate| candidate.name == entry)?;
    callees(module, [&entry.function]).into_iter().find_map(|callee| {
        let function = &module.functions[callee];
        let in_expression = function.expressions.iter().find_map(|(handle, expression)| {
            let what = match expression {
                Expression::Derivative { .. } => "take a derivative; use surface.footprint",
                Expression::ImageSample { level: SampleLevel::Auto | SampleLevel::Bias(_), .. } => {
                    "leave the mip level to the GPU; use textureSampleLevel"
                }
                _ => return None,
            };
            Some((function.expressions.get_span(handle), what))
        });
        let discard = || find_statement(function, &|statement| matches!(statement, Statement::Kill));
        in_expression.or_else(|| Some((discard()?, "discard")))
    })
}

fn describe_type_mismatch(
    module: &Module,
    function: &Function,
    error: &FunctionError,
) -> Option<(Option<Span>, String)> {
    let type_name = |ty| module.to_ctx().type_to_string(ty);
    let expression_type = |expression| type_of(module, function, expression);
    let span_of = |predicate: &dyn Fn(&Statement) -> bool| find_statement(function, predicate);
    Some(match *error {
        FunctionError::InvalidReturnType { expression, expected_ty } => {
            let nothing = || "nothing".to_owned();
            let actual = expression.map_or_else(nothing, expression_type);
            let expected = expected_ty.map_or_else(nothing, type_name);
            let span = span_of(&|candidate| matches!(candidate, Statement::Return { value } if *value == expression));
            let hint = if expression.is_none() { "; it must end with a `return`, even after a `loop`" } else { "" };
            (span, format!("the function must return {expected}, but here it returns {actual}{hint}"))
        }
        FunctionError::InvalidCall {
            function: callee,
            error: CallError::ArgumentType { index, required, seen_expression },
        } => {
            let span = span_of(&|candidate| match candidate {
                Statement::Call { function, arguments, .. } => {
                    *function == callee && arguments.get(index) == Some(&seen_expression)
                }
                _ => false,
            });
            let callee = module.functions[callee].name.as_deref().unwrap_or_default();
            let expected = type_name(required);
            let actual = expression_type(seen_expression);
            (span, format!("argument {} of {callee} must be {expected}, not {actual}", index + 1))
        }
        FunctionError::InvalidStoreTypes { pointer, value } => {
            let span = span_of(&|candidate| match *candidate {
                Statement::Store { pointer: to, value: from } => to == pointer && from == value,
                _ => false,
            });
            (span, format!("this variable cannot hold a {}", expression_type(value)))
        }
        FunctionError::InvalidIfType(test) => {
            let span = span_of(&|candidate| matches!(candidate, Statement::If { condition, .. } if *condition == test));
            (span, format!("a condition must be a bool, not {}", expression_type(test)))
        }
        FunctionError::Expression { handle, ref source } => {
            let message = match *source {
                ExpressionError::InvalidBinaryOperandTypes { lhs_expr, rhs_expr, .. } => {
                    let left = expression_type(lhs_expr);
                    let right = expression_type(rhs_expr);
                    format!("this operator does not take {left} and {right}")
                }
                ExpressionError::InvalidUnaryOperandType(_, operand) => {
                    format!("this operator does not take {}", expression_type(operand))
                }
                ExpressionError::InvalidSwizzleComponent(part, size) => {
                    format!("a vector of {} parts has no {}", size as u8, ["x", "y", "z", "w"][part as usize])
                }
                _ => return None,
            };
            (Some(function.expressions.get_span(handle)), message)
        }
        _ => return None,
    })
}

fn type_of(module: &Module, function: &Function, expression: Handle<Expression>) -> String {
    let context = ResolveContext::with_locals(module, &function.local_variables, &function.arguments);
    let mut types = naga::front::Typifier::new();
    let found: Option<&TypeResolution> =
        types.grow(expression, &function.expressions, &context).ok().map(|()| &types[expression]);
    found.map_or("another type".to_owned(), |ty| module.to_ctx().type_resolution_to_string(ty))
}

fn find_statement(function: &Function, predicate: &dyn Fn(&Statement) -> bool) -> Option<Span> {
    statements(&function.body).into_iter().find(|(statement, _)| predicate(statement)).map(|(_, span)| span)
}

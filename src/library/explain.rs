//! Puts the validator's complaints into WGSL's terms. Its own words name types by number.

use std::error::Error;
use std::ops::Range;

use naga::common::wgsl::TypeContext;
use naga::proc::{ResolveContext, TypeResolution};
use naga::valid::{CallError, ExpressionError, FunctionError, ValidationError};
use naga::{Block, Expression, Function, Handle, Module, Span, Statement, WithSpan};

/// The most exact stretch of text that is at fault, and the cause.
pub fn explain(module: &Module, error: &WithSpan<ValidationError>) -> (Option<Range<usize>>, String) {
    let innermost = error.spans().filter_map(|(span, _)| span.to_range()).min_by_key(Range::len);
    if let ValidationError::Function { handle, source, .. } = error.as_inner()
        && let Some((span, message)) = mismatch(module, &module.functions[*handle], source)
    {
        return (span.and_then(Span::to_range).or(innermost), message);
    }
    let outermost: &dyn Error = error.as_inner();
    let cause = std::iter::successors(Some(outermost), |&error| error.source()).last().unwrap_or(outermost);
    (innermost, cause.to_string())
}

fn mismatch(module: &Module, function: &Function, error: &FunctionError) -> Option<(Option<Span>, String)> {
    let name = |ty| module.to_ctx().type_to_string(ty);
    let of = |expression| type_of(module, function, expression);
    let statement = |is_it: &dyn Fn(&Statement) -> bool| find(&function.body, is_it);
    Some(match *error {
        FunctionError::InvalidReturnType { expression, expected_ty } => {
            let nothing = || "nothing".to_owned();
            let given = expression.map_or_else(nothing, of);
            let wanted = expected_ty.map_or_else(nothing, name);
            let span = statement(&|own| matches!(own, Statement::Return { value } if *value == expression));
            (span, format!("the function must return {wanted}, but here it returns {given}"))
        }
        FunctionError::InvalidCall {
            function: callee,
            error: CallError::ArgumentType { index, required, seen_expression },
        } => {
            let span = statement(
                &|own| matches!(own, Statement::Call { function, arguments, .. } if *function == callee && arguments.get(index) == Some(&seen_expression)),
            );
            let callee = module.functions[callee].name.as_deref().unwrap_or_default();
            (
                span,
                format!("argument {} of {callee} must be {}, not {}", index + 1, name(required), of(seen_expression)),
            )
        }
        FunctionError::InvalidStoreTypes { pointer, value } => {
            let span = statement(
                &|own| matches!(*own, Statement::Store { pointer: to, value: from } if (to, from) == (pointer, value)),
            );
            (span, format!("this variable cannot hold a {}", of(value)))
        }
        FunctionError::InvalidIfType(test) => {
            let span = statement(&|own| matches!(own, Statement::If { condition, .. } if *condition == test));
            (span, format!("a condition must be a bool, not {}", of(test)))
        }
        FunctionError::Expression { handle, ref source } => {
            let message = match *source {
                ExpressionError::InvalidBinaryOperandTypes { op, lhs_expr, rhs_expr, .. } => {
                    format!("the operator {op:?} does not take {} and {}", of(lhs_expr), of(rhs_expr))
                }
                ExpressionError::InvalidUnaryOperandType(op, operand) => {
                    format!("the operator {op:?} does not take {}", of(operand))
                }
                ExpressionError::InvalidSwizzleComponent(part, size) => {
                    format!("a vector of {} parts has no {}", size as u8, format!("{part:?}").to_lowercase())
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

fn find(block: &Block, is_it: &dyn Fn(&Statement) -> bool) -> Option<Span> {
    block.span_iter().find_map(|(statement, span)| match statement {
        _ if is_it(statement) => Some(*span),
        Statement::Block(inner) => find(inner, is_it),
        Statement::If { accept: first, reject: second, .. }
        | Statement::Loop { body: first, continuing: second, .. } => find(first, is_it).or_else(|| find(second, is_it)),
        Statement::Switch { cases, .. } => cases.iter().find_map(|case| find(&case.body, is_it)),
        _ => None,
    })
}

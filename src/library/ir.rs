//! Walks naga's IR.

use std::collections::HashSet;

use naga::{Block, Expression, Function, Handle, Module, Span, Statement};

/// Each statement in a block, at any depth, in the order of the source.
pub fn statements(block: &Block) -> Vec<(&Statement, Span)> {
    let mut found = Vec::new();
    for (statement, span) in block.span_iter() {
        found.push((statement, *span));
        let inner = match statement {
            Statement::Block(inner) => vec![inner],
            Statement::If { accept, reject, .. } => vec![accept, reject],
            Statement::Loop { body, continuing, .. } => vec![body, continuing],
            Statement::Switch { cases, .. } => cases.iter().map(|case| &case.body).collect(),
            _ => Vec::new(),
        };
        found.extend(inner.into_iter().flat_map(statements));
    }
    found
}

/// Each call that a function makes: the callee, the arguments and the span.
pub fn calls(function: &Function) -> impl Iterator<Item = (Handle<Function>, &[Handle<Expression>], Span)> {
    statements(&function.body).into_iter().filter_map(|(statement, span)| match statement {
        Statement::Call { function, arguments, .. } => Some((*function, arguments.as_slice(), span)),
        _ => None,
    })
}

/// Every function that `roots` call, directly or indirectly.
pub fn callees<'a>(module: &'a Module, roots: impl IntoIterator<Item = &'a Function>) -> Vec<Handle<Function>> {
    let mut pending = Vec::from_iter(roots);
    let mut seen = HashSet::new();
    let mut found = Vec::new();
    while let Some(caller) = pending.pop() {
        for (callee, ..) in calls(caller).filter(|(callee, ..)| seen.insert(*callee)) {
            found.push(callee);
            pending.push(&module.functions[callee]);
        }
    }
    found
}

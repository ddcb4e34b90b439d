//! Walks naga's IR.

use std::collections::HashSet;

use naga::{Arena, Block, Expression, Function, Handle, Literal, Module, Span, Statement, StructMember, TypeInner};

/// Each statement in a block, at any depth, in the order of the source.
pub fn statements(block: &Block) -> Vec<(&Statement, Span)> {
    let mut found = Vec::new();
    for (statement, span) in block.span_iter() {
        found.push((statement, *span));
        found.extend(inner_blocks(statement).into_iter().flat_map(statements));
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

pub fn inner_blocks(statement: &Statement) -> Vec<&Block> {
    match statement {
        Statement::Block(inner) => vec![inner],
        Statement::If { accept, reject, .. } => vec![accept, reject],
        Statement::Loop { body, continuing, .. } => vec![body, continuing],
        Statement::Switch { cases, .. } => cases.iter().map(|case| &case.body).collect(),
        _ => Vec::new(),
    }
}

/// The components of a constant scalar or vector.
pub fn literals(module: &Module, arena: &Arena<Expression>, handle: Handle<Expression>) -> Option<Vec<Literal>> {
    match arena[handle] {
        Expression::Literal(literal) => Some(vec![literal]),
        Expression::Constant(named) => literals(module, &module.global_expressions, module.constants[named].init),
        Expression::Splat { size, value } => Some(literals(module, arena, value)?.repeat(size as usize)),
        Expression::Compose { ty, ref components } if matches!(module.types[ty].inner, TypeInner::Vector { .. }) => {
            Some(components.iter().map(|&part| literals(module, arena, part)).collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    }
}

/// The members of the generated struct `Values`, which holds the inputs that no wire feeds.
pub fn value_members(module: &Module) -> &[StructMember] {
    let values = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some("Values"));
    if let Some(TypeInner::Struct { members, .. }) = values.map(|(_, ty)| &ty.inner) { members } else { &[] }
}

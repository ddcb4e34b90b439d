//! Finds which inputs a shader reads, from naga's IR. Code that can never run does not count.

use std::collections::HashSet;

use naga::valid::FunctionInfo;
use naga::{Block, Expression, Function, Handle, Literal, Module, ResourceBinding, Statement, TypeInner};

use super::ir::{inner_blocks, statements};
use super::shader::{Shader, ShaderIr};

#[derive(Clone, Debug, Default)]
pub struct Usage {
    /// The members of `Surface` that are read.
    pub surface_members: HashSet<String>,
    /// A bit for each word of the uniforms at group 0, binding 0, that can change the result.
    pub frame_words: u64,
}

/// A function as one call runs it.
struct Body<'a> {
    function: &'a Function,
    info: &'a FunctionInfo,
    /// The value of each argument that is a literal `bool`.
    flags: Vec<Option<bool>>,
    /// The expressions of the statements that can run.
    expressions: Vec<Handle<Expression>>,
}

impl Usage {
    /// What is read by the entry points or functions with these names, and by all that they call.
    pub fn of(shader: &Shader, names: &[&str]) -> Self {
        let module = &shader.ir().module;
        let bodies = reachable_bodies(shader.ir(), names);
        let accesses = |owner| bodies.iter().flat_map(move |body| body.accesses(module, owner));
        let surface = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some("Surface")).map(|(ty, _)| ty);
        let read: HashSet<usize> = accesses(surface).map(|(.., member)| member).collect();
        let name_of = |&member: &usize| members(module, surface)[member].name.clone();

        let first_binding = Some(ResourceBinding { group: 0, binding: 0 });
        let frame = module.global_variables.iter().find(|(_, global)| global.binding == first_binding);
        let frame = frame.map(|(_, global)| global.ty);
        let mut frame_words = if frame.is_some() && members(module, frame).is_empty() { u64::MAX } else { 0 };
        for (body, access, member) in accesses(frame) {
            // Every pass copies the time and the sun into the surface, which by itself changes no pixel.
            if !body.only_fills(access, surface, |member| !read.contains(&member)) {
                let member = &members(module, frame)[member];
                let end = member.offset + module.types[member.ty].inner.size(module.to_ctx());
                frame_words |= (member.offset / 4..end / 4).filter_map(|word| 1_u64.checked_shl(word)).sum::<u64>();
            }
        }
        Self { surface_members: read.iter().filter_map(name_of).collect(), frame_words }
    }
}

fn members(module: &Module, ty: Option<Handle<naga::Type>>) -> &[naga::StructMember] {
    if let Some(TypeInner::Struct { members, .. }) = ty.map(|ty| &module.types[ty].inner) { members } else { &[] }
}

impl Body<'_> {
    /// Each expression that reads a member of the struct `owner`, with that member's index.
    fn accesses(
        &self,
        module: &Module,
        owner: Option<Handle<naga::Type>>,
    ) -> impl Iterator<Item = (&Self, Handle<Expression>, usize)> {
        self.expressions.iter().filter_map(move |&access| {
            let Expression::AccessIndex { base, index } = self.function.expressions[access] else { return None };
            let ty = match self.info[base].ty.inner_with(&module.types) {
                TypeInner::Pointer { base, .. } => Some(*base),
                _ => self.info[base].ty.handle(),
            };
            let is_store = |(statement, _): &(&Statement, _)| matches!(statement, Statement::Store { pointer, .. } if *pointer == access);
            let store_count = || statements(&self.function.body).into_iter().filter(is_store).count();
            (ty == Some(owner?) && self.info[access].ref_count > store_count()).then_some((self, access, index as usize))
        })
    }

    /// Whether `access` is used only in constructors of `owner`, for members that `is_unread` accepts.
    fn only_fills(
        &self,
        access: Handle<Expression>,
        owner: Option<Handle<naga::Type>>,
        is_unread: impl Fn(usize) -> bool + Copy,
    ) -> bool {
        let uses = self.function.expressions.iter().map(|(handle, expression)| match expression {
            Expression::Load { pointer } if *pointer == access => self.only_fills(handle, owner, is_unread).into(),
            Expression::Compose { ty, components } if Some(*ty) == owner => {
                (0..components.len()).filter(|&member| components[member] == access && is_unread(member)).count()
            }
            _ => 0,
        });
        uses.sum::<usize>() == self.info[access].ref_count
    }

    fn flag(&self, expression: Handle<Expression>) -> Option<bool> {
        match self.function.expressions[expression] {
            Expression::Literal(Literal::Bool(flag)) => Some(flag),
            Expression::FunctionArgument(index) => self.flags.get(index as usize).copied().flatten(),
            _ => None,
        }
    }

    /// Collects the expressions and the calls of a block, without the branches that a literal argument rules out.
    fn walk(&mut self, block: &Block, calls: &mut Vec<(Handle<Function>, Vec<Option<bool>>)>) {
        for statement in block {
            match statement {
                Statement::Emit(range) => self.expressions.extend(range.clone()),
                Statement::Call { function, arguments, .. } => {
                    calls.push((*function, arguments.iter().map(|&argument| self.flag(argument)).collect()));
                }
                Statement::If { condition, accept, reject } if let Some(flag) = self.flag(*condition) => {
                    self.walk(if flag { accept } else { reject }, calls);
                }
                other => {
                    for inner in inner_blocks(other) {
                        self.walk(inner, calls);
                    }
                }
            }
        }
    }
}

fn reachable_bodies<'a>(ir: &'a ShaderIr, names: &[&str]) -> Vec<Body<'a>> {
    let ShaderIr { module, info } = ir;
    let body = |(function, info), flags| Body { function, info, flags, expressions: Vec::new() };
    let roots =
        ir.functions().filter(|(function, _)| function.name.as_deref().is_some_and(|name| names.contains(&name)));
    let mut pending: Vec<Body> = roots.map(|root| body(root, Vec::new())).collect();
    let mut seen = HashSet::new();
    let mut bodies = Vec::new();
    while let Some(mut next) = pending.pop() {
        let mut calls = Vec::new();
        next.walk(&next.function.body, &mut calls);
        calls.retain(|call| seen.insert(call.clone()));
        pending
            .extend(calls.into_iter().map(|(callee, flags)| body((&module.functions[callee], &info[callee]), flags)));
        bodies.push(next);
    }
    bodies
}

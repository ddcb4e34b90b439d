//! Finds which inputs a shader reads, from naga's IR. Comments and functions that are never called do not count.

use naga::valid::FunctionInfo;
use naga::{Expression, Function, Handle, Module, TypeInner};

use crate::library::ir::{callees, calls};
use crate::library::{Shader, ShaderIr};

#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub reads_shadow: bool,
    pub reads_time: bool,
}

/// One member of a struct type.
#[derive(Clone, Copy)]
struct Member<'a> {
    owner: &'a TypeInner,
    index: u32,
}

/// A function, with the types of its expressions.
struct Body<'a> {
    module: &'a Module,
    function: &'a Function,
    info: &'a FunctionInfo,
}

impl Usage {
    pub fn of(ir: &ShaderIr) -> Self {
        let entry_points = ir.module.entry_points.iter().enumerate();
        Self::of_roots(ir, entry_points.map(|(index, entry)| (&entry.function, ir.info.get_entry_point(index))))
    }

    /// Of one function, with those that it calls.
    pub fn of_function(shader: &Shader, name: &str) -> Self {
        let ir = shader.ir();
        Self::of_roots(
            ir,
            shader.function(name).map(|handle| (&ir.module.functions[handle], &ir.info[handle])).into_iter(),
        )
    }

    fn of_roots<'a>(ir: &'a ShaderIr, roots: impl Iterator<Item = (&'a Function, &'a FunctionInfo)>) -> Self {
        let bodies = reachable_bodies(ir, roots);
        let shadow = Member::find(&ir.module, "Surface", "shadow");
        let time = Member::find(&ir.module, "Surface", "time");
        let frame_time = Member::find(&ir.module, "Frame", "time");
        let is_read = |member| bodies.iter().any(|body| !body.reads(member).is_empty());
        // Every pass copies the frame's time into the surface, which by itself changes no pixel.
        let uses_frame_time = |body: &Body| body.reads(frame_time).iter().any(|&read| !body.only_fills(read, time));
        Self { reads_shadow: is_read(shadow), reads_time: is_read(time) || bodies.iter().any(uses_frame_time) }
    }
}

impl<'a> Member<'a> {
    fn find(module: &'a Module, struct_name: &str, member_name: &str) -> Option<Self> {
        let (_, ty) = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(struct_name))?;
        let TypeInner::Struct { members, .. } = &ty.inner else { return None };
        let index = members.iter().position(|member| member.name.as_deref() == Some(member_name))?;
        Some(Self { owner: &ty.inner, index: index as u32 })
    }
}

impl Body<'_> {
    /// The expressions that give the value of `member`, and the pointers to it that are passed to a function.
    fn reads(&self, member: Option<Member>) -> Vec<Handle<Expression>> {
        let Some(member) = member else { return Vec::new() };
        let is_pointer = |handle| matches!(self.type_of(handle), TypeInner::Pointer { .. });
        let mut reads = Vec::new();
        for (handle, expression) in self.function.expressions.iter() {
            let is_read = match *expression {
                Expression::Load { pointer } => self.accesses(pointer, member),
                _ => self.accesses(handle, member) && !is_pointer(handle),
            };
            reads.extend(is_read.then_some(handle));
        }
        for (_, arguments, _) in calls(self.function) {
            reads.extend(arguments.iter().filter(|&&argument| is_pointer(argument) && self.accesses(argument, member)));
        }
        reads
    }

    fn accesses(&self, expression: Handle<Expression>, member: Member) -> bool {
        let Expression::AccessIndex { base, index } = self.function.expressions[expression] else { return false };
        let owner = match self.type_of(base) {
            TypeInner::Pointer { base, .. } => &self.module.types[*base].inner,
            by_value => by_value,
        };
        index == member.index && owner == member.owner
    }

    /// Whether every use of `value` is as `member` in a constructor.
    fn only_fills(&self, value: Handle<Expression>, member: Option<Member>) -> bool {
        let fills = |(_, expression): &(_, &Expression)| match (expression, member) {
            (Expression::Compose { ty, components }, Some(Member { owner, index })) => {
                self.module.types[*ty].inner == *owner && components[index as usize] == value
            }
            _ => false,
        };
        self.function.expressions.iter().filter(fills).count() == self.info[value].ref_count
    }

    fn type_of(&self, expression: Handle<Expression>) -> &TypeInner {
        self.info[expression].ty.inner_with(&self.module.types)
    }
}

/// The `roots`, and every function that they call directly or indirectly.
fn reachable_bodies<'a>(
    ShaderIr { module, info }: &'a ShaderIr,
    roots: impl Iterator<Item = (&'a Function, &'a FunctionInfo)>,
) -> Vec<Body<'a>> {
    let mut bodies: Vec<Body> = roots.map(|(function, info)| Body { module, function, info }).collect();
    let called = callees(module, bodies.iter().map(|body| body.function));
    bodies.extend(called.into_iter().map(|callee| Body {
        module,
        function: &module.functions[callee],
        info: &info[callee],
    }));
    bodies
}

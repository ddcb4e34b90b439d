//! The uniforms and textures of group 0, which a script sets. Each member of a struct is a uniform `NAME_MEMBER`.

use naga::{Function, GlobalVariable, Handle, Type, TypeInner};

use super::{ModuleScope, WriteResult};

pub fn is_set_by_engine(global: &GlobalVariable) -> bool {
    global.binding.is_some_and(|place| place.group == 0)
}

impl ModuleScope<'_> {
    /// Declares only the uniforms that `entries` use.
    pub(super) fn declare_engine_uniforms(&self, entries: &[Handle<Function>]) -> WriteResult {
        let mut lines = String::new();
        for (handle, global) in self.ir.module.global_variables.iter().filter(|(_, global)| is_set_by_engine(global)) {
            if entries.iter().any(|&entry| !self.ir.info[entry][handle].is_empty()) {
                self.flatten(global.name.clone().unwrap_or_default(), global.ty, &mut lines)?;
            }
        }
        Ok(lines)
    }

    pub(super) fn read_engine_uniform(&self, global: &GlobalVariable) -> WriteResult {
        self.flatten(global.name.clone().unwrap_or_default(), global.ty, &mut String::new())
    }

    /// Returns the expression for the whole value, and adds the declaration of each of its parts to `lines`.
    fn flatten(&self, name: String, ty: Handle<Type>, lines: &mut String) -> WriteResult {
        match &self.ir.module.types[ty].inner {
            TypeInner::Struct { members, .. } => {
                let parts = members.iter().map(|member| {
                    self.flatten(format!("{name}_{}", member.name.as_deref().unwrap_or_default()), member.ty, lines)
                });
                return self.types.compose(ty, parts.collect::<WriteResult<_>>()?);
            }
            TypeInner::Image { .. } => {
                *lines += &format!("uniform highp sampler2D {name} : hint_default_transparent, filter_nearest;\n");
            }
            _ => *lines += &format!("uniform {} {name};\n", self.types.name(ty)?),
        }
        Ok(name)
    }
}

//! WGSL that naga has validated.

use std::ops::Deref;
use std::sync::Arc;

use naga::valid::{Capabilities, FunctionInfo, ModuleInfo, ValidationFlags, Validator};
use naga::{Function, Handle};

use super::dialects::with_language_hint;
use super::link::LinkedText;
use super::naga_errors::{describe_error, describe_parse_error};
use super::syntax::Patch;
use crate::diagnostic::Diagnostic;

/// What every WebGPU device can do. naga's default lacks `pack2x16float` and its like.
pub const CAPABILITIES: Capabilities = Capabilities::MULTISAMPLED_SHADING
    .union(Capabilities::CUBE_ARRAY_TEXTURES)
    .union(Capabilities::SHADER_FLOAT16_IN_FLOAT32);

/// Valid WGSL, with its tree, its source map and naga's IR of it.
#[derive(Clone, Debug)]
pub struct Shader {
    pub linked: Arc<LinkedText>,
    ir: Arc<ShaderIr>,
}

#[derive(Debug)]
pub struct ShaderIr {
    pub module: naga::Module,
    pub info: ModuleInfo,
}

impl ShaderIr {
    /// The functions in the order of their handles, and then the entry points.
    pub(super) fn functions(&self) -> impl Iterator<Item = (&Function, &FunctionInfo)> {
        let plain = self.module.functions.iter().map(|(handle, function)| (function, &self.info[handle]));
        let entry_points = self.module.entry_points.iter().enumerate();
        plain.chain(entry_points.map(|(index, entry)| (&entry.function, self.info.get_entry_point(index))))
    }
}

impl Shader {
    pub fn validate(linked: Arc<LinkedText>) -> Result<Self, Diagnostic> {
        let text = linked.tree.text();
        let result = std::panic::catch_unwind(|| {
            let module = naga::front::wgsl::parse_str(text).map_err(|error| describe_parse_error(&error))?;
            let info = Validator::new(ValidationFlags::all(), CAPABILITIES).validate(&module);
            Ok(ShaderIr { info: info.map_err(|error| describe_error(&module, &error))?, module })
        });
        match result.unwrap_or_else(|_| Err((None, "the WGSL compiler, naga, failed on this code".to_owned()))) {
            Ok(ir) => Ok(Self { linked, ir: Arc::new(ir) }),
            Err((bytes, message)) => Err(with_language_hint(linked.error_at(bytes, message))),
        }
    }

    /// The shader with `patches`, which must not overlap.
    pub fn patched(&self, patches: Vec<Patch>) -> Result<Self, Diagnostic> {
        if patches.is_empty() { Ok(self.clone()) } else { Self::validate(self.linked.patched(patches)) }
    }

    pub fn text(&self) -> &str {
        self.tree.text()
    }

    pub fn ir(&self) -> &ShaderIr {
        &self.ir
    }

    pub fn function(&self, name: &str) -> Option<Handle<Function>> {
        let mut functions = self.ir.module.functions.iter();
        functions.find(|(_, function)| function.name.as_deref() == Some(name)).map(|(handle, _)| handle)
    }

    /// The bindings of group 0 that a function uses, itself or through others.
    pub fn pass_bindings(&self, function: Handle<Function>) -> Vec<u32> {
        let used =
            self.ir.module.global_variables.iter().filter(|(global, _)| !self.ir.info[function][*global].is_empty());
        used.filter_map(|(_, global)| global.binding)
            .filter(|place| place.group == 0)
            .map(|place| place.binding)
            .collect()
    }
}

impl Deref for Shader {
    type Target = LinkedText;

    fn deref(&self) -> &LinkedText {
        &self.linked
    }
}

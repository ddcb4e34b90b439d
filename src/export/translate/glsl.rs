//! GLSL with no `main`: ES 3.00 if the shader fits it, and otherwise ES 3.10.

use naga::back::glsl;
use naga::valid::{FunctionInfo, ModuleInfo};
use naga::{Expression, MathFunction, Module, ScalarKind, TypeInner};

use super::{HEADER, PREFIX, Translation};
use crate::diagnostic::{Diagnostic, Severity};
use crate::wgsl::{Shader, ShaderIr};

const CONSEQUENCE: &str = "so the GLSL is ES 3.10, which WebGL and three.js cannot run";

/// `warning` is the result of [`webgl_warning`].
pub fn write(module: &Module, info: &ModuleInfo, warning: Option<Diagnostic>) -> Result<Translation, glsl::Error> {
    let warning = match warning {
        Some(warning) => warning,
        None => match write_as(module, info, 300) {
            Ok(text) => return Ok((text, None)),
            Err(cause) => Diagnostic::warning(format!("ES 3.00 lacks something here ({cause}), {CONSEQUENCE}")),
        },
    };
    Ok((write_as(module, info, 310)?, Some(warning)))
}

/// A warning at the first expression that ES 3.00 lacks. naga would write most of these without an error.
/// Only the functions that are left in `pruned` count.
pub fn webgl_warning(shader: &Shader, pruned: &Module) -> Option<Diagnostic> {
    let ShaderIr { module, info } = shader.ir();
    let is_used = |name: &Option<String>| pruned.functions.iter().any(|(_, kept)| kept.name == *name);
    module.functions.iter().filter(|(_, function)| is_used(&function.name)).find_map(|(handle, function)| {
        let (found, _) =
            function.expressions.iter().find(|(_, expression)| needs_es_310(expression, &info[handle], module))?;
        let problem = shader
            .error_at(function.expressions.get_span(found).to_range(), format!("ES 3.00 lacks this, {CONSEQUENCE}"));
        Some(problem.with_severity(Severity::Warning))
    })
}

fn needs_es_310(expression: &Expression, types: &FunctionInfo, module: &Module) -> bool {
    use MathFunction::*;
    match *expression {
        Expression::Math { fun: CountOneBits | CountLeadingZeros | CountTrailingZeros, .. } => true,
        Expression::Math { fun: FirstLeadingBit | FirstTrailingBit, .. } => true,
        Expression::Math { fun: ReverseBits | ExtractBits | InsertBits, .. } => true,
        Expression::Math { fun: Ldexp | Frexp | Pack4x8unorm | Pack4x8snorm, .. } => true,
        Expression::Math { fun: Unpack4xI8 | Unpack4xU8 | Dot4I8Packed | Dot4U8Packed, .. } => true,
        // ES 3.00 can select per component only between vectors of floats.
        Expression::Select { condition, accept, .. } => {
            let [condition, accept] = [condition, accept].map(|operand| types[operand].ty.inner_with(&module.types));
            matches!(condition, TypeInner::Vector { .. }) && accept.scalar_kind() != Some(ScalarKind::Float)
        }
        _ => false,
    }
}

/// naga names resources by their bindings, so they get their own names back.
fn write_as(module: &Module, info: &ModuleInfo, version: u16) -> Result<String, glsl::Error> {
    let options =
        glsl::Options { version: glsl::Version::Embedded { version, is_webgl: version == 300 }, ..Default::default() };
    let entry = glsl::PipelineOptions {
        shader_stage: naga::ShaderStage::Fragment,
        entry_point: format!("{PREFIX}main"),
        multiview: None,
    };
    let mut text = String::new();
    let names = glsl::Writer::new(&mut text, module, info, &options, &entry, Default::default())?.write()?;
    text.truncate(text.rfind("void main()").unwrap_or(text.len()));
    for block in names.uniforms.values() {
        text = text.replace(block, "DunelabValues");
    }
    for (_, variable) in module.global_variables.iter() {
        if let (Some(binding), Some(name)) = (variable.binding, &variable.name) {
            text = text.replace(&format!("_group_{}_binding_{}_fs", binding.group, binding.binding), name);
        }
    }
    Ok(text.replacen('\n', &format!("\n{HEADER}"), 1))
}

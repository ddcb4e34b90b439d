//! HLSL to include. Registers and samplers are left to the engine: naga lays them out as wgpu needs.

use std::error::Error;

use naga::back::hlsl;
use naga::valid::ModuleInfo;
use naga::{Function, Module, Scalar, TypeInner, VectorSize};

use super::{HEADER, PREFIX};
use crate::cache::hash_of;
use crate::export::material::NamedParameter;
use crate::wgsl::{Patch, lexer};

/// How the names of naga's helper functions, and of the types that they return, begin.
const HELPERS: [&str; 6] = ["naga", "Naga", "ZeroValue", "Construct", "ret_ZeroValue", "ret_Construct"];

const PARAMETER_MACRO: &str = include_str!("../../../assets/parameter_macro.hlsl");

/// Those of `parameters` that are variables of the module are declared with the macro.
pub fn write(module: &Module, info: &ModuleInfo, parameters: &[NamedParameter]) -> Result<String, Box<dyn Error>> {
    let options =
        hlsl::Options { shader_model: hlsl::ShaderModel::V5_0, force_loop_bounding: false, ..Default::default() };
    let mut text = String::new();
    hlsl::Writer::new(&mut text, &options, &Default::default()).write(module, info, None)?;
    let mut lines = Vec::new();
    for line in text.lines() {
        if let Some((declaration, _)) = line.split_once(" = nagaSamplerHeap") {
            // Unity reads a sampler's settings from its name.
            let name = declaration.rsplit(' ').next().unwrap_or_default();
            lines.push(format!("SamplerState {PREFIX}linear_repeat;\n#define {name} {PREFIX}linear_repeat"));
        } else if let Some(declaration) = parameters.iter().find_map(|parameter| as_parameter(line, parameter)) {
            lines.push(declaration);
        } else if !(line.contains("SamplerHeap[") || line.contains("SamplerIndexArray")) {
            let bound = line
                .split_once(" : register(")
                .and_then(|(before, rest)| Some(format!("{before}{}", rest.split_once(')')?.1)));
            lines.push(bound.unwrap_or(line.to_owned()));
        }
    }
    let has_color = module.functions.iter().any(|(_, function)| returns_ground_color(module, function));
    let unity = if has_color { include_str!("../../../assets/unity_entry.hlsl") } else { "" };
    let code = with_helpers_prefixed(&lines.join("\n"));
    // Including this look again does nothing. A different look has the same names, so including one is an error.
    let guard = format!("DUNELAB_LOOK_{:016X}", hash_of(&code));
    Ok(format!(
        "{HEADER}#ifndef {guard}\n#define {guard}\n#ifdef DUNELAB_INCLUDED\n\
         #error Another look is included. In one file, replace dunelab with another word, in every case.\n\
         #endif\n#define DUNELAB_INCLUDED\n\n{PARAMETER_MACRO}\n{code}\n{unity}\n#endif\n"
    ))
}

/// The macro's call, if `line` declares the variable of `parameter`.
fn as_parameter(line: &str, parameter: &NamedParameter) -> Option<String> {
    let (ty, rest) = line.strip_prefix("static ")?.split_once(' ')?;
    let (name, value) = rest.strip_prefix(PREFIX)?.strip_suffix(';')?.split_once(" = ")?;
    // naga adds an underscore to a name that ends in a digit.
    (name.trim_end_matches('_') == parameter.name)
        .then(|| format!("DUNELAB_PARAMETER({ty}, {name}, {value}) // {}", parameter.description()))
}

/// Whether this is the entry for the ground's colour, and gives three floats, as the Unity wrapper expects.
fn returns_ground_color(module: &Module, function: &Function) -> bool {
    let color = TypeInner::Vector { size: VectorSize::Tri, scalar: Scalar::F32 };
    function.name.as_deref() == Some("dunelab_color")
        && function.result.as_ref().is_some_and(|result| module.types[result.ty].inner == color)
}

/// Gives naga's own helper functions the prefix too.
fn with_helpers_prefixed(hlsl: &str) -> String {
    let is_helper = |token: &lexer::Token| HELPERS.iter().any(|start| hlsl[token.bytes.clone()].starts_with(start));
    let helpers = lexer::tokens(hlsl).filter(is_helper);
    Patch::apply_all(hlsl, helpers.map(|token| Patch::insert(token.bytes.start, PREFIX)).collect())
}

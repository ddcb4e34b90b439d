//! HLSL to include. Registers and samplers are left to the engine: naga lays them out as wgpu needs.

use std::error::Error;

use naga::back::hlsl;
use naga::valid::ModuleInfo;
use naga::{Function, Module, Scalar, TypeInner, VectorSize};

use super::tables::TABLE;
use super::{HEADER, PREFIX};
use crate::cache::hash_of;
use crate::export::material::NamedParameter;
use crate::export::text::floats;
use crate::wgsl::{Patch, lexer};

/// How the names of naga's helper functions, and of the types that they return, begin.
const HELPERS: [&str; 6] = ["naga", "Naga", "ZeroValue", "Construct", "ret_ZeroValue", "ret_Construct"];

const MACROS: &str = include_str!("../../../assets/macros.hlsl");
/// Unity reads a sampler's settings from its name.
const SAMPLER: &str = "dunelab_trilinear_repeat";

/// Those of `parameters` that are variables of the module are declared with the macro. `table` holds the rows of the
/// module's [`TABLE`].
pub fn write(
    module: &Module,
    info: &ModuleInfo,
    parameters: &[NamedParameter],
    table: &[[f32; 4]],
) -> Result<String, Box<dyn Error>> {
    let options =
        hlsl::Options { shader_model: hlsl::ShaderModel::V5_0, force_loop_bounding: false, ..Default::default() };
    let mut text = String::new();
    hlsl::Writer::new(&mut text, &options, &Default::default()).write(module, info, None)?;
    let mut lines = Vec::new();
    let mut resources = Vec::new();
    for line in text.lines() {
        if let Some((declaration, _)) = line.split_once(" = nagaSamplerHeap") {
            let name = declaration.rsplit(' ').next().unwrap_or_default();
            lines.push(format!("DUNELAB_RESOURCE SamplerState {SAMPLER};\n#define {name} {SAMPLER}"));
            resources.push(("SamplerState", SAMPLER));
        } else if let Some(texture) = line.split_once(" : register(").filter(|_| line.starts_with("Texture")) {
            lines.push(format!("DUNELAB_RESOURCE {};", texture.0));
            resources.extend(texture.0.split_once(' '));
        } else if line.starts_with(&format!("static float4 {TABLE}[")) {
            let rows: String = table.iter().map(|row| format!("    float4({}),\n", floats(*row))).collect();
            lines.push(format!("static const float4 {TABLE}[{}] = {{\n{rows}}};", table.len()));
        } else if let Some(declaration) = parameters.iter().find_map(|parameter| as_parameter(line, parameter)) {
            lines.push(declaration);
        } else if !(line.contains("SamplerHeap[") || line.contains("SamplerIndexArray")) {
            let bound = line
                .split_once(" : register(")
                .and_then(|(before, rest)| Some(format!("{before}{}", rest.split_once(')')?.1)));
            lines.push(bound.unwrap_or(line.to_owned()));
        }
    }
    lines.extend((!resources.is_empty()).then(|| setter(&resources)));
    let has_color = module.functions.iter().any(|(_, function)| returns_ground_color(module, function));
    let unity = if has_color { include_str!("../../../assets/unity_entry.hlsl") } else { "" };
    let code = with_select_macro(&with_helpers_prefixed(&lines.join("\n")));
    // Including this look again does nothing. A different look has the same names, so including one is an error.
    let guard = format!("DUNELAB_LOOK_{:016X}", hash_of(&code));
    Ok(format!(
        "{HEADER}#ifndef {guard}\n#define {guard}\n#ifdef DUNELAB_INCLUDED\n\
         #error Another look is included. In one file, replace dunelab with another word, in every case.\n\
         #endif\n#define DUNELAB_INCLUDED\n\n{MACROS}\n{code}\n{unity}\n#endif\n"
    ))
}

/// The function through which an engine passes resources that it cannot bind. Each is given with its type.
fn setter(resources: &[(&str, &str)]) -> String {
    let parameters: Vec<String> = resources.iter().map(|(ty, name)| format!("{ty} {name}_argument")).collect();
    let body: String = resources.iter().map(|(_, name)| format!("    {name} = {name}_argument;\n")).collect();
    format!(
        "\n#ifdef DUNELAB_TEXTURE_ARGUMENTS\nvoid {PREFIX}set_textures({})\n{{\n{body}}}\n#endif",
        parameters.join(", ")
    )
}

/// Turns each `a ? b : c` into a macro's call, since HLSL 2021 allows no vector as `a`.
fn with_select_macro(hlsl: &str) -> String {
    let tokens: Vec<lexer::Token> = lexer::tokens(hlsl).collect();
    let text = |index: usize| &hlsl[tokens[index].bytes.clone()];
    // The first token of these that ends an operand, outside any brackets that they open.
    let boundary = |indices: &mut dyn Iterator<Item = usize>, opening: [&str; 2]| {
        let mut depth = 0;
        for index in indices {
            let is_assignment = hlsl[..tokens[index].bytes.end].ends_with(" =") && text(index + 1) != "=";
            match text(index) {
                bracket if opening.contains(&bracket) => depth += 1,
                "(" | ")" | "[" | "]" if depth > 0 => depth -= 1,
                _ if depth > 0 => {}
                "(" | ")" | "[" | "]" | "," | ":" | ";" | "return" => return Some(index),
                _ if is_assignment => return Some(index),
                _ => {}
            }
        }
        None
    };
    let patches = |mark: usize| {
        let start = boundary(&mut (0..mark).rev(), [")", "]"])? + 1;
        let colon = boundary(&mut (mark + 1..tokens.len()), ["(", "["])?;
        let end = boundary(&mut (colon + 1..tokens.len()), ["(", "["])? - 1;
        let comma = |index: usize| Patch::replace(tokens[index - 1].bytes.end..tokens[index].bytes.end, ",");
        let [before, after] = Patch::around(tokens[start].bytes.start..tokens[end].bytes.end, "DUNELAB_SELECT(", ")");
        Some([before, comma(mark), comma(colon), after])
    };
    Patch::apply_all(
        hlsl,
        (0..tokens.len()).filter(|&index| text(index) == "?").filter_map(patches).flatten().collect(),
    )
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

#[cfg(test)]
mod tests {
    use super::with_select_macro;

    #[test]
    fn every_conditional_becomes_the_macro() {
        let converted =
            with_select_macro("int d = (a == f(b, c)) ? 1 : (e[0] ? g : h); return v >= 0 ? v : -v; // Why?");
        let expected = "int d = S((a == f(b, c)), 1, (S(e[0], g, h))); return S(v >= 0, v, -v); // Why?";
        assert_eq!(converted.replace("DUNELAB_SELECT", "S"), expected);
    }
}

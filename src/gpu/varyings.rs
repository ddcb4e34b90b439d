//! An optimisation for software drivers: a full-screen pass gets its values as flat varyings.
//!
//! Mesa's lavapipe guards each number that a shader reads from a buffer with a branch, and takes
//! quadratic time to compile those. For `journey` that is three quarters of the whole compile. Flat
//! varyings cost it nothing, and give the same bits.

use crate::compile::{Program, Slot};
use crate::library::{Type, lexer};

/// With fewer numbers than this, nothing is gained.
const MIN_WORDS: usize = 24;
/// The same for a shader of surface nodes, whose time to compile counts for more than its time to run.
const MIN_SURFACE_WORDS: usize = 8;

/// A pass shader whose entry points take the first of its values as vertex attributes.
pub struct UniformsAsVaryings {
    pub code: String,
    /// For each number that is passed as a varying, its index among the words of the values' buffer.
    words: Vec<usize>,
}

impl UniformsAsVaryings {
    /// `capacity` is how many `vec4`s can be passed from stage to stage.
    pub fn new(program: &Program, code: &str, capacity: usize) -> Option<Self> {
        let mut words = Vec::new();
        let mut unpacking = String::new();
        for Slot { name, ty, offset, .. } in program.values.slots() {
            if words.len() + ty.width() > 4 * capacity {
                unpacking += &format!("    values.{name} = buffered_values.{name};\n");
                continue;
            }
            let scalar = if *ty == Type::Int {
                "i32"
            } else if ty.is_integer() {
                "u32"
            } else {
                "f32"
            };
            let parts = (words.len()..)
                .take(ty.width())
                .map(|word| format!("bitcast<{scalar}>(load.v{}[{}])", word / 4, word % 4));
            let constructor = if ty.width() == 1 { "" } else { ty.wgsl() };
            unpacking += &format!("    values.{name} = {constructor}({});\n", parts.collect::<Vec<_>>().join(", "));
            words.extend((offset / 4..).take(ty.width()));
        }
        let (code, entries) = demote_entry_points(code);
        if words.len() < if program.has_surface_nodes { MIN_SURFACE_WORDS } else { MIN_WORDS }
            || !entries.iter().any(|entry| entry == "cover_screen")
        {
            return None;
        }

        let per_vector = |piece: fn(usize) -> String| (0..words.len().div_ceil(4)).map(piece).collect::<String>();
        let mut code = code.replace("> values: Values;", "> buffered_values: Values;\nvar<private> values: Values;");
        code += &format!(
            "struct CarriedLoad {{ @builtin(position) at: vec4f, @location(0) uv: vec2f, {} }}\n\
            @vertex fn cover_screen(@builtin(vertex_index) corner: u32, {}) -> CarriedLoad {{\n\
            let pixel = cover_screen_body(corner);\nreturn CarriedLoad(pixel.at, pixel.uv, {});\n}}\n",
            per_vector(|index| format!("@location({}) @interpolate(flat) v{index}: vec4u, ", index + 1)),
            per_vector(|index| format!("@location({index}) v{index}: vec4u, ")),
            per_vector(|index| format!("v{index}, ")),
        );
        for entry in entries.iter().filter(|entry| *entry != "cover_screen") {
            code += &format!(
                "@fragment fn {entry}(load: CarriedLoad) -> @location(0) vec4f {{\n{unpacking}\
                return {entry}_body(Pixel(load.at, load.uv));\n}}\n"
            );
        }
        Some(Self { code, words })
    }

    pub fn attributes(&self) -> Vec<wgpu::VertexAttribute> {
        let format = wgpu::VertexFormat::Uint32x4;
        let attribute =
            |index: u32| wgpu::VertexAttribute { format, offset: 16 * u64::from(index), shader_location: index };
        (0..self.words.len().div_ceil(4) as u32).map(attribute).collect()
    }

    /// The content of the vertex buffer, copied from the values' buffer.
    pub fn vertex_data(&self, values: &[u8]) -> Vec<u8> {
        let mut data: Vec<u8> = self.words.iter().flat_map(|word| &values[4 * word..][..4]).copied().collect();
        data.resize(data.len().next_multiple_of(16), 0);
        data
    }
}

/// Turns each entry point `NAME` into a plain function `NAME_body`, and lists the names.
fn demote_entry_points(code: &str) -> (String, Vec<String>) {
    let tokens: Vec<_> = lexer::tokens(code).map(|token| token.bytes).collect();
    let text = |index: usize| tokens.get(index).map_or("", |bytes| &code[bytes.clone()]);
    let mut plain = String::new();
    let mut entries = Vec::new();
    let mut copied = 0;
    let mut in_signature = false;
    for (index, bytes) in tokens.iter().enumerate() {
        in_signature = text(index) != "{"
            && (in_signature || (text(index) == "@" && matches!(text(index + 1), "vertex" | "fragment")));
        if in_signature && text(index) == "@" {
            let last =
                if text(index + 2) == "(" { (index..tokens.len()).find(|&later| text(later) == ")") } else { None };
            plain += &code[copied..bytes.start];
            copied = tokens[last.unwrap_or(index + 1)].end;
        } else if in_signature && text(index - 1) == "fn" {
            plain.extend([&code[copied..bytes.end], "_body"]);
            copied = bytes.end;
            entries.push(text(index).to_owned());
        }
    }
    (plain + &code[copied..], entries)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::compile::ProgramKind;
    use crate::testing::plan;

    #[test]
    fn values_of_every_type_become_varyings_and_the_rest_stay_in_the_buffer() {
        let type_names = ["remap", "noise", "grain_normal", "sky", "ripple_blend"];
        let plan = plan(type_names.iter().map(|type_name| (*type_name, json!({ "type": type_name }))).collect(), "sky");
        let program = ProgramKind::Previews.compile(&plan).unwrap();
        let varyings = UniformsAsVaryings::new(&program, program.shader.text(), 10).unwrap();
        let module = naga::front::wgsl::parse_str(&varyings.code).unwrap();
        naga::valid::Validator::new(Default::default(), Default::default()).validate(&module).unwrap();
        assert!(varyings.attributes().len() == 10 && varyings.code.contains("= buffered_values."));
    }
}

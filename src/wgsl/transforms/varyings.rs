//! An optimisation for software drivers: a full-screen pass gets its values as flat varyings.
//!
//! Mesa's lavapipe guards each number that a shader reads from a buffer with a branch, and takes
//! quadratic time to compile those. For `journey` that is three quarters of the whole compile. Flat
//! varyings cost it nothing, and give the same bits.

use std::sync::Arc;

use naga::common::wgsl::{TryToWgsl, TypeContext};

use crate::wgsl::ir::value_members;
use crate::wgsl::link::LinkedText;
use crate::wgsl::shader::Shader;
use crate::wgsl::syntax::{Kind, Node, Patch, Tree};

#[derive(Clone, Copy, Debug)]
pub struct VaryingLimits {
    /// With fewer numbers than this, nothing is gained.
    pub min_words: usize,
    /// How many `vec4`s can be passed from stage to stage.
    pub max_vectors: usize,
}

/// Which values the entry points take as vertex attributes, four to each.
#[derive(Clone, Debug)]
pub struct Varyings {
    /// For each number, its index among the words of the buffer of values.
    words: Vec<usize>,
}

impl Varyings {
    /// Changes `code`, unless nothing is gained. `shader` is an earlier state of it, with the same values.
    pub(super) fn add(code: &mut Arc<LinkedText>, shader: &Shader, limits: VaryingLimits) -> Option<Self> {
        let module = &shader.ir().module;
        let mut words = Vec::new();
        let mut unpacking = String::new();
        for member in value_members(module) {
            let (name, ty) = (member.name.as_deref()?, &module.types[member.ty].inner);
            let width = ty.size(module.to_ctx()) as usize / 4;
            if words.len() + width > 4 * limits.max_vectors {
                unpacking += &format!("    values.{name} = dunelab_buffered_values.{name};\n");
                continue;
            }
            let scalar = ty.scalar()?.try_to_wgsl()?;
            let part = |word| format!("bitcast<{scalar}>(varyings.v{}[{}])", word / 4, word % 4);
            let parts: Vec<String> = (words.len()..).take(width).map(part).collect();
            unpacking +=
                &format!("    values.{name} = {}({});\n", module.to_ctx().type_to_string(member.ty), parts.join(", "));
            words.extend((member.offset as usize / 4..).take(width));
        }
        let tree = &code.tree;
        let entries = full_screen_entries(tree).filter(|_| words.len() >= limits.min_words)?;

        let per_vector = |piece: fn(usize) -> String| (0..words.len().div_ceil(4)).map(piece).collect::<String>();
        let mut added = format!(
            "var<private> values: Values;\n\
             struct DunelabVaryings {{ @builtin(position) at: vec4f, @location(0) uv: vec2f, {} }}\n\
             @vertex fn cover_screen(@builtin(vertex_index) corner: u32, {}) -> DunelabVaryings {{\n\
             let pixel = dunelab_cover_screen(corner);\nreturn DunelabVaryings(pixel.at, pixel.uv, {});\n}}\n",
            per_vector(|index| format!("@location({}) @interpolate(flat) v{index}: vec4u, ", index + 1)),
            per_vector(|index| format!("@location({index}) v{index}: vec4u, ")),
            per_vector(|index| format!("v{index}, ")),
        );
        let mut patches =
            vec![Patch::replace(tree.global("values")?.child(Kind::Name)?.bytes(), "dunelab_buffered_values")];
        for entry in entries {
            patches.extend(entry.interface_attributes().map(|attribute| Patch::replace(attribute.bytes(), "")));
            patches.push(Patch::insert(entry.child(Kind::Name)?.bytes().start, "dunelab_"));
            if entry.has_attribute("fragment") {
                let (name, result) = (entry.name(), entry.type_name()?);
                let location = if entry.has_attribute("location") { "@location(0) " } else { "" };
                added += &format!(
                    "@fragment fn {name}(varyings: DunelabVaryings) -> {location}{result} {{\n{unpacking}\
                     return dunelab_{name}(Pixel(varyings.at, varyings.uv));\n}}\n"
                );
            }
        }
        patches.push(Patch::insert(tree.text().len(), added));
        *code = code.patched(patches);
        Some(Self { words })
    }

    pub fn vector_count(&self) -> usize {
        self.words.len().div_ceil(4)
    }

    /// The content of the vertex buffer, copied from the buffer of values.
    pub fn vertex_data(&self, values: &[u8]) -> Vec<u8> {
        let mut data: Vec<u8> = self.words.iter().flat_map(|word| &values[4 * word..][..4]).copied().collect();
        data.resize(16 * self.vector_count(), 0);
        data
    }
}

/// The entry points, if all have the form that `lib/screen.wgsl` gives them. A user's copy of a pass may have another.
fn full_screen_entries(tree: &Tree) -> Option<Vec<Node<'_>>> {
    let types_of = |node: Node, kind| node.children_of(kind).filter_map(Node::type_name).collect::<Vec<_>>();
    let is_usual = |entry: &Node| match entry.name() {
        "cover_screen" => types_of(*entry, Kind::Parameter) == ["u32"] && entry.text().contains("vertex_index"),
        _ => {
            let returns_struct = entry.interface_attributes().count() == 1;
            types_of(*entry, Kind::Parameter) == ["Pixel"] && (entry.has_attribute("location") || returns_struct)
        }
    };
    let entries: Vec<Node> = tree.declarations().filter(|function| function.is_entry_point()).collect();
    let has_usual_pixel = tree.global("Pixel")?.children_of(Kind::Member).map(Node::name).eq(["at", "uv"]);
    (has_usual_pixel && tree.global("cover_screen")?.type_name()? == "Pixel" && entries.iter().all(is_usual))
        .then_some(entries)
}

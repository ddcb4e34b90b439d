//! Godot's text format for resources, and its layouts of pictures and meshes.

use base64::prelude::{BASE64_STANDARD, Engine};
use glam::{Affine3A, Vec2, Vec3, Vec3Swizzles};
use indexmap::IndexSet;

use crate::assets::{Asset, Texels};
use crate::export::text::floats;
use crate::library::Type;
use crate::model::Bounds;

/// The parts of a file that come before its own resource, or its nodes.
#[derive(Default)]
pub struct ResourceWriter {
    /// Leads from the file's own folder to the top of the export.
    to_top: String,
    externals: IndexSet<(&'static str, String)>,
    internals: Vec<String>,
}

impl ResourceWriter {
    pub fn in_folder_of(path: &str) -> Self {
        Self { to_top: "../".repeat(path.matches('/').count()), ..Self::default() }
    }

    /// Returns the value that refers to another file, whose `path` is from the top of the export.
    pub fn external(&mut self, class: &'static str, path: &str) -> String {
        format!("ExtResource(\"{}\")", self.externals.insert_full((class, format!("{}{path}", self.to_top))).0 + 1)
    }

    /// Returns the value that refers to a resource within this file. `properties` are whole lines.
    pub fn internal(&mut self, class: &str, properties: &str) -> String {
        let id = format!("{class}_{}", self.internals.len() + 1);
        self.internals.push(format!("[sub_resource type=\"{class}\" id=\"{id}\"]\n{properties}\n"));
        format!("SubResource(\"{id}\")")
    }

    pub fn finish(self, class: &str, properties: &str) -> String {
        format!("[gd_resource type=\"{class}\" format=4]\n\n{}[resource]\n{properties}", self.sections())
    }

    fn sections(&self) -> String {
        let external = |((class, path), id)| format!("[ext_resource type=\"{class}\" path=\"{path}\" id=\"{id}\"]\n\n");
        self.externals.iter().cloned().zip(1..).map(external).chain(self.internals.iter().cloned()).collect()
    }

    /// An `Image`. `levels` are its mips, from the largest.
    pub fn image(&mut self, format: &str, [width, height]: [u32; 2], levels: &[&[u8]]) -> String {
        let has_mips = levels.len() > 1;
        let size = format!("\"width\": {width}, \"height\": {height}, \"mipmaps\": {has_mips}");
        let data = bytes(&levels.concat());
        self.internal("Image", &format!("data = {{\"format\": \"{format}\", {size}, \"data\": {data}}}\n"))
    }
}

/// The nodes of a scene file, and the resources that they name.
pub struct SceneWriter {
    pub resource: ResourceWriter,
    nodes: String,
}

impl SceneWriter {
    /// `name` must be an identifier.
    pub fn new(name: &str) -> Self {
        Self { resource: ResourceWriter::default(), nodes: format!("[node name=\"{name}\" type=\"Node3D\"]\n") }
    }

    /// `path` is from the root, and its parts must be identifiers.
    pub fn add(&mut self, path: &str, class: &str, properties: &str) {
        let (parent, name) = path.rsplit_once('/').unwrap_or((".", path));
        self.nodes += &format!("\n[node name=\"{name}\" type=\"{class}\" parent=\"{parent}\"]\n{properties}\n");
    }

    pub fn finish(self) -> String {
        format!("[gd_scene format=4]\n\n{}{}", self.resource.sections(), self.nodes)
    }
}

/// The file of a texture for an input of the type `ty`.
pub fn texture(asset: &Asset, ty: Type) -> String {
    let format = match asset.texels {
        Texels::Colors(_) => "RGBAHalf",
        Texels::Numbers(_) => "RFloat",
        Texels::Vectors(_) => "RGBAFloat",
    };
    let [width, height, depth] = asset.size;
    let levels = asset.levels();
    let mut resource = ResourceWriter::default();
    if ty != Type::Lut {
        let image = resource.image(format, [width, height], &levels);
        return resource.finish("ImageTexture", &format!("image = {image}\n"));
    }
    let slices = levels[0].chunks(levels[0].len() / depth as usize);
    let images: Vec<String> = slices.map(|slice| resource.image(format, [width, height], &[slice])).collect();
    resource.finish("ImageTexture3D", &format!("_images = Array[Image]([{}])\n", images.join(", ")))
}

/// One surface of an `ArrayMesh`.
pub struct MeshSurface<'a> {
    pub positions: &'a [Vec3],
    pub normals: &'a [Vec3],
    /// Counter-clockwise.
    pub indices: &'a [u32],
    /// An 8-bit colour and a UV for each vertex, or none.
    pub attributes: &'a [([u8; 4], Vec2)],
    pub material: String,
}

impl MeshSurface<'_> {
    /// The surface's item in the mesh's list `_surfaces`, in the layout of Godot 4.2 and later.
    pub fn to_text(&self) -> String {
        const POSITIONS_NORMALS_AND_INDICES: u64 = 1 << 35 | 1 << 12 | 0b11;
        const COLORS_AND_UVS: u64 = 0b11000;
        let normals: Vec<[u16; 2]> = self.normals.iter().map(|&normal| octahedral(normal)).collect();
        let vertices = bytes(&[bytemuck::cast_slice(self.positions), bytemuck::cast_slice(&normals)].concat());
        let clockwise = self.indices.as_chunks().0.iter().flat_map(|&[a, b, c]| [a, c, b]);
        let index_bytes = if self.positions.len() <= 1 << 16 { 2 } else { 4 };
        let indices =
            bytes(&clockwise.flat_map(|index| index.to_le_bytes().into_iter().take(index_bytes)).collect::<Vec<_>>());
        let packed = |(color, uv): &([u8; 4], Vec2)| [*color, uv.x.to_le_bytes(), uv.y.to_le_bytes()];
        let attributes = bytes(self.attributes.iter().flat_map(packed).collect::<Vec<_>>().as_flattened());
        let format = POSITIONS_NORMALS_AND_INDICES | if self.attributes.is_empty() { 0 } else { COLORS_AND_UVS };
        let bounds = Bounds::of(self.positions.iter().copied());
        let bounds = floats([bounds.low.to_array(), bounds.size().to_array()].concat());
        let [vertex_count, index_count] = [self.positions.len(), self.indices.len()];
        format!(
            "{{\n\"aabb\": AABB({bounds}),\n\"format\": {format},\n\"primitive\": 3,\n\"material\": {},\n\
            \"vertex_count\": {vertex_count},\n\"vertex_data\": {vertices},\n\"attribute_data\": {attributes},\n\
            \"index_count\": {index_count},\n\"index_data\": {indices}\n}}",
            self.material
        )
    }
}

/// A direction, projected onto an octahedron whose lower half is folded outward.
fn octahedral(direction: Vec3) -> [u16; 2] {
    let point = direction / direction.abs().element_sum();
    let folded = if point.z >= 0.0 { point.xy() } else { (1.0 - point.yx().abs()) * point.xy().signum() };
    folded.to_array().map(|part| ((0.5 + 0.5 * part) * 65535.0).round() as u16)
}

fn bytes(content: &[u8]) -> String {
    format!("PackedByteArray(\"{}\")", BASE64_STANDARD.encode(content))
}

pub fn transform(affine: Affine3A) -> String {
    let rows = affine.matrix3.transpose().to_cols_array();
    format!("Transform3D({})", floats(rows.into_iter().chain(affine.translation.to_array())))
}

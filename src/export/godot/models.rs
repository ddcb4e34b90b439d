//! The scene's models, as meshes that wear the surfaces of their nodes.

use glam::{Affine3A, Vec2, Vec3};
use half::f16;
use indexmap::IndexMap;

use super::resources::{MeshSurface, ResourceWriter};
use super::shaders::ShaderKind;
use super::{FolderWriter, ShaderFile};
use crate::assets::{Asset, Texels};
use crate::diagnostic::Diagnostic;
use crate::export::material::EngineMaterial;
use crate::library::color::byte_from_linear;
use crate::model::{Instance, ModelNode, Part, Vertex};

/// The copies of one mesh.
pub struct PlacedMesh {
    pub path: String,
    pub transforms: Vec<Affine3A>,
}

pub fn add_models(folder: &mut FolderWriter) -> Result<Vec<PlacedMesh>, Diagnostic> {
    let FolderWriter { plan, scene_data, .. } = *folder;
    // Models that wear the same output share its shader.
    let mut shaders = IndexMap::new();
    let mut placed = Vec::new();
    for batch in &scene_data.models.batches {
        let model = plan.numbered_model(batch.instances[0].surface);
        let source = plan[model].args[ModelNode::SURFACE].wire().unwrap_or((model, 0));
        if !shaders.contains_key(&source) {
            let material = EngineMaterial::new(plan, model)?;
            shaders.insert(source, folder.add_shader(&plan[source.0].id, &material, ShaderKind::Model)?);
        }
        let mut resource = ResourceWriter::default();
        let surfaces: Vec<String> =
            batch.mesh.parts.iter().map(|part| surface(part, &shaders[&source], &mut resource)).collect();
        let path = folder.unused_path("models/", &batch.node, "tres");
        folder.add(path.clone(), resource.finish("ArrayMesh", &format!("_surfaces = [{}]\n", surfaces.join(", "))));
        let transform =
            |copy: Instance| Affine3A::from_scale_rotation_translation(copy.scale, copy.rotation, copy.position);
        placed.push(PlacedMesh { path, transforms: batch.instances_at(0.0).map(transform).collect() });
    }
    Ok(placed)
}

fn surface(part: &Part, shader: &ShaderFile, resource: &mut ResourceWriter) -> String {
    let mut properties = shader.material_properties(resource, "../");
    if let Some(Asset { size, texels: Texels::Colors(levels) }) = part.texture.as_deref() {
        let texel_bytes = |texel: &[f16; 4]| srgb_bytes(*texel, (255.0 * texel[3].to_f32()).round() as u8);
        let levels: Vec<Vec<u8>> = levels.iter().map(|level| level.iter().flat_map(texel_bytes).collect()).collect();
        let image = resource.image("RGBA8", [size[0], size[1]], &levels.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let texture = resource.internal("ImageTexture", &format!("image = {image}\n"));
        properties += &format!("shader_parameter/dunelab_base_color = {texture}\n");
    }
    let (vertices, indices) = with_normals(part);
    // `assets/godot/spatial.gdshader` reads the cutoff from the alpha.
    let cutoff = |alpha: f32| if alpha < 0.0 { u8::MAX } else { (32.0 * alpha).round().min(254.0) as u8 };
    let attributes: Vec<([u8; 4], Vec2)> =
        vertices.iter().map(|vertex| (srgb_bytes(vertex.color, cutoff(vertex.color[3].to_f32())), vertex.uv)).collect();
    let (positions, normals): (Vec<Vec3>, Vec<Vec3>) =
        vertices.iter().map(|vertex| (vertex.position, vertex.normal)).unzip();
    let material = resource.internal("ShaderMaterial", &properties);
    MeshSurface { positions: &positions, normals: &normals, indices: &indices, attributes: &attributes, material }
        .to_text()
}

fn srgb_bytes([red, green, blue, _]: [f16; 4], alpha: u8) -> [u8; 4] {
    let [red, green, blue] = [red, green, blue].map(|channel| byte_from_linear(channel.to_f32()));
    [red, green, blue, alpha]
}

/// Godot has no normal that means "flat", so a flat triangle gets vertices of its own.
fn with_normals(part: &Part) -> (Vec<Vertex>, Vec<u32>) {
    let mut vertices: Vec<Vertex> = part.vertices.clone();
    let mut indices = part.indices.clone();
    for triangle in indices.as_chunks_mut::<3>().0 {
        let [a, b, c] = triangle.map(|index| part.vertices[index as usize].position);
        for index in triangle.iter_mut().filter(|index| part.vertices[**index as usize].normal == Vec3::ZERO) {
            vertices
                .push(Vertex { normal: (b - a).cross(c - a).normalize_or(Vec3::Y), ..part.vertices[*index as usize] });
            *index = vertices.len() as u32 - 1;
        }
    }
    (vertices, indices)
}

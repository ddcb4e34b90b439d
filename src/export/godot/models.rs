//! The scene's models, as meshes with the materials of their nodes.

use std::sync::Arc;

use glam::{Affine3A, Mat4, Vec2, Vec3};
use half::f16;
use indexmap::IndexMap;

use super::resources::{MeshSurface, ResourceWriter, SceneWriter, transform};
use super::shaders::ShaderKind;
use super::{FolderWriter, ShaderFile};
use crate::assets::{Asset, Texels};
use crate::cache::hash_of;
use crate::compile::StepId;
use crate::diagnostic::Diagnostic;
use crate::export::material::EngineMaterial;
use crate::export::text::{floats, identifier};
use crate::library::color::byte_from_linear;
use crate::model::{Batch, Instance, ModelNode, Part, Vertex};

/// Adds a node for each part of each model, below `Models` or, for the walker that is followed, below `Player`. Returns
/// the paths of those that press the ground.
pub fn add_models(folder: &mut FolderWriter, scene: &mut SceneWriter) -> Result<Vec<String>, Diagnostic> {
    let FolderWriter { plan, scene_data, .. } = *folder;
    // Models whose surface is wired to the same output share one shader.
    let mut shaders: IndexMap<(StepId, usize), ShaderFile> = IndexMap::new();
    let mut pressing = Vec::new();
    let mut paths = IndexMap::new();
    for batch in &scene_data.models.batches {
        let model = plan.numbered_model(batch.instances[0].surface);
        let source = plan[model].args[ModelNode::SURFACE].wire().unwrap_or((model, 0));
        if !shaders.contains_key(&source) {
            let material = EngineMaterial::new(plan, model)?;
            shaders.insert(source, folder.add_shader(&plan[source.0].id, &material, ShaderKind::Model)?);
        }
        let is_player = scene_data.scene.followed.is_some_and(|walker| plan[walker].id == batch.node);
        let (parent, copies) =
            if is_player { ("Player", batch.instances.clone()) } else { ("Models", batch.instances_at(0.0).collect()) };
        let mut in_contact = scene_data.contacts.iter().flat_map(|contact| &contact.now.batches);
        let presses = in_contact.any(|other| other.node == batch.node);
        for part in 0..batch.mesh.parts.len() {
            let stem = format!("{parent}/{}", identifier(&batch.node));
            let count = *paths.entry(stem.clone()).and_modify(|count| *count += 1).or_insert(1);
            let path = if count == 1 { stem } else { format!("{stem}-{count}") };
            add_node(scene, &path, add_files(folder, batch, part, &shaders[&source]), &copies);
            pressing.extend(presses.then_some(path));
        }
    }
    Ok(pressing)
}

/// Returns the paths of the mesh and of the material of one part of a batch.
fn add_files(folder: &mut FolderWriter, batch: &Batch, index: usize, shader: &ShaderFile) -> [String; 2] {
    let part = &batch.mesh.parts[index];
    let texture = part.texture.as_ref().map(|asset| {
        let add = |folder: &mut FolderWriter, path: String| folder.add(&path, srgb_texture(asset));
        folder.shared(hash_of(Arc::as_ptr(asset)), ["textures/", &batch.node], add)
    });
    let label = format!("{} material", batch.node);
    let material = folder.shared(hash_of((&shader.path, &texture)), ["models/", &label], |folder, path| {
        folder.add_material(path, shader, |resource| {
            let line = |path| format!("shader_parameter/dunelab_base_color = {}\n", resource.external("Texture", path));
            texture.as_deref().map(line).unwrap_or_default()
        });
    });
    let mesh = folder.shared(hash_of((batch.mesh.key, index)), ["models/", &batch.node], |folder, path| {
        let mut resource = ResourceWriter::in_folder_of(&path);
        let surface = surface(part, resource.external("Material", &material));
        folder.add(&path, resource.finish("ArrayMesh", &format!("_surfaces = [{surface}]\n")));
    });
    [mesh, material]
}

fn add_node(scene: &mut SceneWriter, path: &str, [mesh, material]: [String; 2], copies: &[Instance]) {
    let mesh = scene.resource.external("ArrayMesh", &mesh);
    let material = format!("material_override = {}", scene.resource.external("Material", &material));
    let place = |copy: &Instance| Affine3A::from_scale_rotation_translation(copy.scale, copy.rotation, copy.position);
    if let [only] = copies {
        return scene.add(
            path,
            "MeshInstance3D",
            &format!("transform = {}\n{material}\nmesh = {mesh}", transform(place(only))),
        );
    }
    let rows =
        floats(copies.iter().flat_map(|copy| Mat4::from(place(copy)).transpose().to_cols_array().into_iter().take(12)));
    let count = copies.len();
    let properties =
        format!("transform_format = 1\ninstance_count = {count}\nmesh = {mesh}\nbuffer = PackedFloat32Array({rows})\n");
    let multimesh = scene.resource.internal("MultiMesh", &properties);
    scene.add(path, "MultiMeshInstance3D", &format!("{material}\nmultimesh = {multimesh}"));
}

fn srgb_texture(Asset { size, texels }: &Asset) -> String {
    let levels = if let Texels::Colors(levels) = texels { &levels[..] } else { &[] };
    let texel_bytes = |texel: &[f16; 4]| srgb_bytes(*texel, (255.0 * texel[3].to_f32()).round() as u8);
    let levels: Vec<Vec<u8>> = levels.iter().map(|level| level.iter().flat_map(texel_bytes).collect()).collect();
    let mut resource = ResourceWriter::default();
    let image = resource.image("RGBA8", [size[0], size[1]], &levels.iter().map(Vec::as_slice).collect::<Vec<_>>());
    resource.finish("ImageTexture", &format!("image = {image}\n"))
}

fn surface(part: &Part, material: String) -> String {
    let (vertices, indices) = with_normals(part);
    // `assets/godot/spatial.gdshader` reads the cutoff from the alpha.
    let cutoff = |alpha: f32| if alpha < 0.0 { u8::MAX } else { (32.0 * alpha).round().min(254.0) as u8 };
    let attributes: Vec<([u8; 4], Vec2)> =
        vertices.iter().map(|vertex| (srgb_bytes(vertex.color, cutoff(vertex.color[3].to_f32())), vertex.uv)).collect();
    let (positions, normals): (Vec<Vec3>, Vec<Vec3>) =
        vertices.iter().map(|vertex| (vertex.position, vertex.normal)).unzip();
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

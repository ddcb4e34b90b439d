//! glTF 2.0: the meshes of a file's scene, merged into one.

mod accessor;
mod clips;
mod container;
mod draco;
mod json;
mod materials;
mod scene;

use std::collections::HashMap;

use glam::{Vec4, Vec4Swizzles};

use self::accessor::Accessor;
use self::container::{GltfFile, decoded_path, is_embedded};
use self::json::{Attributes, Primitive, Root, Whole, damaged};
use self::scene::{Hierarchy, PlacedMesh, triangle_count};
use super::builder::{MeshBuilder, Shading, SourceVertex};
use super::model_file::ModelFile;
use crate::model::rig::{Influences, MorphDelta, Rig};
use crate::source::FileStamp;

/// The extensions that are supported, or that do not change how a model looks.
#[rustfmt::skip]
const KNOWN_EXTENSIONS: [&str; 14] = [
    "EXT_mesh_gpu_instancing", "EXT_meshopt_compression", "EXT_texture_webp", "KHR_animation_pointer",
    "KHR_draco_mesh_compression", "KHR_materials_pbrSpecularGlossiness", "KHR_materials_unlit", "KHR_mesh_quantization",
    "KHR_node_visibility", "KHR_texture_basisu", "KHR_texture_transform", "KHR_xmp", "KHR_xmp_json_ld", "MSFT_texture_dds",
];
/// Counts the vertices of each primitive, times its morph targets.
const MAX_TARGET_VERTICES: u64 = 200_000_000;

pub fn named_files(file: &FileStamp) -> Result<Vec<String>, String> {
    let root = GltfFile::open(file)?.root;
    let textures =
        root.materials.iter().flat_map(|it| [&it.base_color().base_color_texture, &it.normal_texture]).flatten();
    let images = textures.filter_map(|info| root.images.get(root.textures.get(info.index.0)?.image()?.0)?.uri.as_ref());
    let uris = root.buffers.iter().filter_map(|buffer| buffer.uri.as_ref()).chain(images);
    Ok(uris.filter(|uri| !is_embedded(uri)).map(|uri| decoded_path(uri)).collect())
}

pub fn read(model: ModelFile, builder: &mut MeshBuilder) -> Result<(), String> {
    let mut gltf = GltfFile::open(model.file)?;
    let hierarchy = Hierarchy::read(&gltf.root)?;
    let vertex_count = hierarchy.check_size(&gltf.root)?;
    gltf.load_buffers(model)?;
    hierarchy.drawn.values().try_for_each(|&mesh| draco::decode(&mut gltf, mesh))?;
    note_left_out(&gltf.root, &hierarchy, builder);

    let mut rig = Rig { nodes: hierarchy.nodes.clone(), ..Rig::default() };
    let placed = hierarchy.place_meshes(&gltf, &mut rig)?;
    let mut number_count = 0;
    for animation in &gltf.root.animations {
        match clips::read(&gltf, animation, (&hierarchy, &placed), &mut number_count) {
            Ok(clip) => rig.add_clip(clip),
            Err(cause) => builder.warn(format!("its clip {:?} is left out: {cause}", animation.name)),
        }
    }
    builder.set_rig(rig, vertex_count);

    let (mut shadings, mut target_vertices) = (HashMap::new(), 0);
    for mesh in &placed {
        for primitive in &mesh.primitives {
            let shading = match shadings.get(&primitive.material) {
                Some(known) => *known,
                None => *shadings.entry(primitive.material).or_insert(materials::add(
                    &gltf,
                    model,
                    primitive.material,
                    builder,
                )?),
            };
            add_primitive(&gltf, mesh, primitive, shading, builder, &mut target_vertices)?;
        }
    }
    Ok(())
}

fn note_left_out(root: &Root, hierarchy: &Hierarchy, builder: &mut MeshBuilder) {
    if root.meshes.iter().flat_map(|mesh| &mesh.primitives).any(|primitive| primitive.mode() < Primitive::TRIANGLES) {
        builder.leave_out("lines and points");
    }
    if hierarchy.has_hidden_meshes(root) {
        builder.leave_out("meshes that are hidden or in other scenes");
    }
    for name in root.extensions_used.iter().chain(&root.extensions_required) {
        if !KNOWN_EXTENSIONS.contains(&name.as_str()) {
            builder.leave_out(name);
        }
    }
}

fn add_primitive(
    gltf: &GltfFile,
    mesh: &PlacedMesh,
    primitive: &Primitive,
    (shading, uv_set): (Shading, Whole),
    builder: &mut MeshBuilder,
    target_vertices: &mut u64,
) -> Result<(), String> {
    let positions = Accessor::new(gltf, primitive.attributes["POSITION"])?;
    let attribute_of = |attributes: &Attributes, name: &str| {
        let Some(&index) = attributes.get(name) else { return Ok(None) };
        let accessor = Accessor::new(gltf, index)?;
        let too_short = || damaged(&format!("accessor {index} has fewer elements than its mesh has vertices"));
        if accessor.count >= positions.count { Ok(Some(accessor)) } else { Err(too_short()) }
    };
    let attribute = |name: &str| attribute_of(&primitive.attributes, name);
    let (normals, uvs, colors) =
        (attribute("NORMAL")?, attribute(&format!("TEXCOORD_{uv_set}"))?, attribute("COLOR_0")?);
    let mut skin = Vec::new();
    for set in 0..2 {
        skin.extend(attribute(&format!("JOINTS_{set}"))?.zip(attribute(&format!("WEIGHTS_{set}"))?));
    }
    let mut targets = Vec::new();
    for (weight, target) in
        mesh.weights.clone().zip(&primitive.targets).filter(|(weight, _)| builder.needs_target(*weight))
    {
        targets.push((
            weight,
            attribute_of(target, "POSITION")?,
            attribute_of(target, "NORMAL")?.filter(|_| normals.is_some()),
        ));
    }

    let mut indices = triangle_indices(gltf, primitive, positions.count)?;
    // Many primitives may share one long list of vertices.
    let used = (indices.len() < positions.count).then(|| {
        let mut used = indices.clone();
        used.sort_unstable();
        used.dedup();
        indices = indices.iter().map(|index| used.partition_point(|other| other < index) as u32).collect();
        used
    });
    let count = used.as_ref().map_or(positions.count, Vec::len);
    *target_vertices += (count * targets.len() * mesh.carriers.len()) as u64;
    if *target_vertices > MAX_TARGET_VERTICES {
        return Err(format!(
            "its morph targets have over {MAX_TARGET_VERTICES} vertices, which is the limit; export fewer"
        ));
    }
    builder.reserve_vertices(&shading, count * mesh.carriers.len());
    for carrier in mesh.carriers.clone() {
        let mut end = 0;
        for index in (0..count).map(|position| used.as_ref().map_or(position, |used| used[position] as usize)) {
            let read = |accessor: &Option<Accessor>| accessor.as_ref().map_or(Vec4::ZERO, |it| it.vector(index));
            let joints = skin.iter().flat_map(|(joints, weights)| {
                (0..4).filter_map(move |at| {
                    Some((mesh.skin.clone().nth(joints.number(index, at) as usize)?, weights.number(index, at) as f32))
                })
            });
            let delta = |(weight, position, normal): &(usize, _, _)| {
                MorphDelta::new(*weight, read(position).xyz(), read(normal).xyz())
            };
            let vertex = SourceVertex {
                position: positions.vector(index).xyz().as_dvec3(),
                normal: read(&normals).xyz(),
                uv: read(&uvs).xy(),
                color: colors
                    .as_ref()
                    .map(|it| if it.width == 4 { it.vector(index) } else { it.vector(index).with_w(1.0) }),
                influences: Influences::strongest(joints, carrier),
                deltas: &targets.iter().filter_map(delta).collect::<Vec<_>>(),
            };
            end = builder.add_vertex(&shading, vertex) + 1;
        }
        builder.add_triangles(&shading, indices.iter().map(|index| end - count as u32 + index));
    }
    Ok(())
}

/// Three indices for each triangle. Both sides of a triangle are drawn, so their order does not matter.
fn triangle_indices(gltf: &GltfFile, primitive: &Primitive, vertex_count: usize) -> Result<Vec<u32>, String> {
    let stored = primitive.indices.map(|accessor| Accessor::new(gltf, accessor)).transpose()?;
    let count = triangle_count(primitive, stored.as_ref().map_or(vertex_count, |stored| stored.count) as u64) as usize;
    let index = |corner: usize| {
        let place = match primitive.mode() {
            Primitive::TRIANGLES => corner,
            Primitive::FAN if corner.is_multiple_of(3) => 0,
            _ => corner / 3 + corner % 3,
        };
        stored.as_ref().map_or(place as u32, |stored| stored.number(place, 0) as u32)
    };
    let indices: Vec<u32> = (0..3 * count).map(index).collect();
    if let Some(index) = indices.iter().find(|&&index| index as usize >= vertex_count) {
        return Err(damaged(&format!("a triangle has the index {index}, out of range for {vertex_count} vertices")));
    }
    Ok(indices)
}

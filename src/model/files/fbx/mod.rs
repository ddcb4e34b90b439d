//! FBX, binary and text.

mod rig;
mod scene;

use std::collections::HashMap;

use glam::{Affine2, DVec2, DVec4, Vec3};

use self::rig::index;
use self::scene::{load, matrix, vector};
use super::builder::{MAX_DELTAS, MeshBuilder, Shading, SourceVertex, check_size};
use super::material::{BLEND_CUTOFF, DEFAULT_COLOR, FLIP_V, Material, TextureFile};
use super::model_file::ModelFile;
use crate::library::color::linear_from_srgb;
use crate::model::Wrap;
use crate::model::rig::{Influences, MorphDelta};
use crate::source::FileStamp;

pub fn named_files(file: &FileStamp) -> Result<Vec<String>, String> {
    let scene = load(file, false)?;
    Ok(scene.materials.iter().flat_map(|material| textures(material)).flatten().map(path_of).collect())
}

pub fn read(model: ModelFile, builder: &mut MeshBuilder) -> Result<(), String> {
    let scene = load(model.file, true)?;
    let with_meshes = || scene.nodes.iter().filter_map(|node| Some((&**node, &**node.mesh.as_ref()?)));
    let drawn = || with_meshes().filter(|(node, _)| node.visible);
    let total = |count: fn(&ufbx::Mesh) -> usize| drawn().map(|(_, mesh)| count(mesh) as u64).sum::<u64>();
    let joint_count = scene.nodes.len() + scene.skin_clusters.len();
    check_size(total(|mesh| mesh.num_triangles), total(|mesh| mesh.num_indices), joint_count as u64)?;
    let left_out = [
        (
            total(|mesh| mesh.num_line_faces + mesh.num_point_faces) > 0 || !scene.line_curves.is_empty(),
            "lines and points",
        ),
        (!scene.nurbs_surfaces.is_empty(), "NURBS surfaces"),
        (!scene.lights.is_empty(), "lights"),
        (drawn().count() < with_meshes().count(), "hidden meshes"),
    ];
    for (_, what) in left_out.into_iter().filter(|(is_there, _)| *is_there) {
        builder.leave_out(what);
    }
    let rig = rig::read(&scene, model.file.length() as usize, builder);
    builder.set_rig(rig, total(|mesh| mesh.num_indices));

    let mut shadings = HashMap::new();
    for (node, mesh) in drawn() {
        let deltas = deltas(mesh, builder)?;
        let carrier = scene.skin_clusters.len() + index(&node.element);
        for part in &mesh.material_parts {
            let own = node.materials.get(part.index as usize);
            let shading = *shadings.entry(own.map(|own| index(&own.element))).or_insert_with(|| {
                let plain = Material { color: DEFAULT_COLOR, ..Material::default() };
                let material = own.map_or(plain, |own| material(own, model));
                if material.cutoff == Some(BLEND_CUTOFF) {
                    builder.leave_out("blended transparency");
                }
                builder.add_material(&material)
            });
            add_faces(mesh, part, carrier, &deltas, &shading, builder);
        }
    }
    Ok(())
}

/// The textures of the base colour, the opacity and the normals.
fn textures(material: &ufbx::Material) -> [Option<&ufbx::Texture>; 3] {
    let (pbr, fbx) = (&material.pbr, &material.fbx);
    let maps =
        [[&pbr.base_color, &fbx.diffuse_color], [&pbr.opacity, &fbx.transparency_color], [&pbr.normal_map, &fbx.bump]];
    // A layered texture, or a node of a shader, stands for the first picture in it.
    maps.map(|choices| choices.into_iter().find_map(|map| map.texture.as_ref()?.file_textures.first()).map(|it| &**it))
}

fn path_of(texture: &ufbx::Texture) -> String {
    if texture.relative_filename.is_empty() { &texture.absolute_filename } else { &texture.relative_filename }
        .to_string()
}

fn material(material: &ufbx::Material, model: ModelFile) -> Material {
    let picture = |texture: &ufbx::Texture| -> TextureFile {
        match texture.content.is_empty() {
            true => model.companion(&path_of(texture)).cloned(),
            false => Ok(FileStamp::embedded(&path_of(texture), texture.content.to_vec().into())),
        }
    };
    let [texture, opacity, normal_map] = textures(material);
    let first = texture.or(normal_map);
    let to_texture = first.map(|texture| matrix(&texture.uv_to_texture).as_mat4()).unwrap_or_default();
    let [x, y] = [to_texture.x_axis, to_texture.y_axis].map(|column| column.truncate().truncate());
    // As in Blender, the offset is added last, and is not inverted with the scale.
    let offset = first.map_or(Vec3::ZERO, |texture| vector(texture.uv_transform.translation).as_vec3()).truncate();
    let number = |map: &ufbx::MaterialMap| if map.has_value { map.value_vec4.x as f32 } else { 1.0 };
    let alpha = if opacity.is_none() { number(&material.pbr.opacity) } else { 1.0 };
    let wrap = |mode| if mode == ufbx::WrapMode::Clamp { Wrap::Clamp } else { Wrap::Repeat };
    let base = &material.pbr.base_color;
    Material {
        color: if base.has_value { color(base.value_vec4).as_vec4() } else { DEFAULT_COLOR }.with_w(alpha),
        is_color_replaced: true,
        cutoff: if alpha < 0.99 { Some(BLEND_CUTOFF) } else { opacity.map(|_| 0.5) },
        texture: texture.map(picture),
        opacity: opacity.map(picture),
        normal_map: normal_map.map(picture),
        normal_scale: Some(number(&material.fbx.bump_factor)).filter(|scale| *scale != 0.0).unwrap_or(1.0),
        wrap: first.map(|texture| [texture.wrap_u, texture.wrap_v].map(wrap)).unwrap_or_default(),
        uv_transform: FLIP_V * Affine2::from_cols(x, y, offset),
        ..Material::default()
    }
}

fn color(ufbx::Vec4 { x, y, z, w }: ufbx::Vec4) -> DVec4 {
    DVec4::new(x, y, z, w)
}

/// What the blend shapes add, by vertex. Of a channel with several shapes, only the last counts.
fn deltas(mesh: &ufbx::Mesh, builder: &MeshBuilder) -> Result<HashMap<u32, Vec<MorphDelta>>, String> {
    let channels = mesh.blend_deformers.iter().flat_map(|deformer| &deformer.channels);
    let shapes = channels.filter_map(|channel| Some((index(&channel.element), channel.target_shape.as_ref()?)));
    let shapes: Vec<_> = shapes.filter(|(weight, _)| builder.needs_target(*weight)).collect();
    if shapes.iter().map(|(_, shape)| shape.num_offsets).sum::<usize>() > MAX_DELTAS {
        return Err(format!("its blend shapes move over {MAX_DELTAS} vertices, which is the limit; export fewer"));
    }
    let mut deltas: HashMap<u32, Vec<MorphDelta>> = HashMap::new();
    for (weight, shape) in shapes {
        for (&vertex, &offset) in shape.offset_vertices.iter().zip(&shape.position_offsets) {
            deltas.entry(vertex).or_default().extend(MorphDelta::new(weight, vector(offset).as_vec3(), Vec3::ZERO));
        }
    }
    Ok(deltas)
}

fn add_faces(
    mesh: &ufbx::Mesh,
    part: &ufbx::MeshPart,
    carrier: usize,
    deltas: &HashMap<u32, Vec<MorphDelta>>,
    shading: &Shading,
    builder: &mut MeshBuilder,
) {
    let influences = |vertex: u32| {
        let joints = mesh.skin_deformers.first().and_then(|skin| {
            let own = skin.vertices.get(vertex as usize)?;
            let weights = skin.weights.iter().skip(own.weight_begin as usize).take(own.num_weights as usize);
            Some(weights.filter_map(|it| {
                Some((index(&skin.clusters.get(it.cluster_index as usize)?.element), it.weight as f32))
            }))
        });
        Influences::strongest(joints.into_iter().flatten(), carrier)
    };
    // Games keep masks in the colours of a mesh that has a texture.
    let has_colors = mesh.vertex_color.exists && !shading.has_texture;
    let mut known: HashMap<(u32, [u32; 8]), u32> = HashMap::new();
    let mut corners = Vec::new();
    for &face in &part.face_indices {
        let count = 3 * ufbx::triangulate_face_vec(&mut corners, mesh, mesh.faces[face as usize]) as usize;
        for corner in corners[..count].iter().map(|&corner| corner as usize) {
            let vertex = mesh.vertex_indices[corner];
            let normal =
                if mesh.vertex_normal.exists { vector(mesh.vertex_normal[corner]).as_vec3() } else { Vec3::ZERO };
            let uv = mesh
                .vertex_uv
                .exists
                .then(|| mesh.vertex_uv[corner])
                .map_or(DVec2::ZERO, |uv| DVec2::new(uv.x, uv.y))
                .as_vec2();
            let tint = if has_colors { color(mesh.vertex_color[corner]).as_vec4().truncate() } else { Vec3::ONE };
            let key = [normal.x, normal.y, normal.z, uv.x, uv.y, tint.x, tint.y, tint.z].map(f32::to_bits);
            let added = *known.entry((vertex, key)).or_insert_with(|| {
                let (position, deltas) =
                    (vector(mesh.vertex_position[corner]), deltas.get(&vertex).map_or(&[][..], Vec::as_slice));
                let color = Some(tint.map(linear_from_srgb).extend(1.0));
                builder.add_vertex(
                    shading,
                    SourceVertex { position, normal, uv, color, influences: influences(vertex), deltas },
                )
            });
            builder.add_triangles(shading, [added]);
        }
    }
}

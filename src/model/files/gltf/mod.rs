//! glTF 2.0: the meshes of a file's scene, merged into one.

mod accessor;
mod container;
mod material;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use glam::{Mat3, Mat4, Quat, Vec3, Vec4, Vec4Swizzles};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Index};
use indexmap::IndexMap;

use self::accessor::Accessor;
use self::container::{GltfFile, damaged, decoded_path, is_embedded};
use self::material::{Material, image_file};
use super::{MAX_TRIANGLES, ModelFile, check_triangle_count, read_texture};
use crate::model::{Part, Vertex};
use crate::source::FileStamp;

/// Each node's transform to the model's space.
type Transforms = BTreeMap<Index<json::Node>, Mat4>;

pub fn named_files(file: &FileStamp) -> Result<Vec<String>, String> {
    let root = GltfFile::open(file)?.root;
    let textures =
        root.materials.iter().filter_map(|material| material.pbr_metallic_roughness.base_color_texture.as_ref());
    let images = textures.filter_map(|info| root.get(root.get(info.index)?.source)?.uri.as_ref());
    let uris = root.buffers.iter().filter_map(|buffer| buffer.uri.as_ref()).chain(images);
    Ok(uris.filter(|uri| !is_embedded(uri)).map(|uri| decoded_path(uri)).collect())
}

pub fn read(model: ModelFile) -> Result<Vec<Part>, String> {
    let mut gltf = GltfFile::open(model.file)?;
    let transforms = transforms(&gltf)?;
    check_size(&gltf, &transforms)?;
    gltf.load_buffers(model)?;
    let mut parts = IndexMap::new();
    let mut images = HashMap::new();
    for (&index, &transform) in &transforms {
        let node = gltf.get("node", index)?;
        let joints = node.skin.map(|skin| joint_transforms(&gltf, skin, &transforms)).transpose()?;
        for primitive in primitives(&gltf, node)? {
            let material = Material::new(&gltf, primitive.material)?;
            let image = material.image.map(|image| (image, material.cutoff.is_some()));
            if let Some((source, is_cut_out)) = image.filter(|image| !images.contains_key(image)) {
                images.insert((source, is_cut_out), read_texture(&image_file(&gltf, model, source)?, is_cut_out)?);
            }
            let texture = image.map(|image| images[&image].clone());
            let part = parts.entry((image, material.wrap));
            let part = part.or_insert(Part { texture, wrap: material.wrap, ..Part::default() });
            add_primitive(part, &gltf, primitive, &material, transform, joints.as_deref())?;
        }
    }
    Ok(parts.into_values().collect())
}

/// Of the nodes of the default scene or, if there is no scene, of all.
fn transforms(gltf: &GltfFile) -> Result<Transforms, String> {
    let root = &gltf.root;
    let roots = match root.scene.map(|scene| gltf.get("scene", scene)).transpose()?.or(root.scenes.first()) {
        Some(scene) => scene.nodes.clone(),
        None => {
            let children: BTreeSet<Index<json::Node>> =
                root.nodes.iter().flat_map(|node| node.children.iter().flatten()).copied().collect();
            (0..root.nodes.len() as u32).map(Index::<json::Node>::new).filter(|node| !children.contains(node)).collect()
        }
    };
    let mut transforms = Transforms::new();
    let mut pending: Vec<_> = roots.into_iter().map(|node| (node, Mat4::IDENTITY)).collect();
    while let Some((index, parent)) = pending.pop() {
        let node = gltf.get("node", index)?;
        let rotation = node.rotation.and_then(|rotation| Vec4::from(rotation.0).try_normalize());
        let from_parts = Mat4::from_scale_rotation_translation(
            node.scale.map_or(Vec3::ONE, Vec3::from),
            rotation.map_or(Quat::IDENTITY, Quat::from_vec4),
            node.translation.map_or(Vec3::ZERO, Vec3::from),
        );
        let transform = parent * node.matrix.as_ref().map_or(from_parts, Mat4::from_cols_array);
        if transforms.insert(index, transform).is_some() {
            return Err(damaged(&format!("node {index} has two parents, or is its own")));
        }
        pending.extend(node.children.iter().flatten().map(|&child| (child, transform)));
    }
    Ok(transforms)
}

/// Those of a node's mesh that have triangles.
fn primitives<'a>(gltf: &'a GltfFile, node: &json::Node) -> Result<Vec<&'a Primitive>, String> {
    let Some(mesh) = node.mesh else { return Ok(Vec::new()) };
    let has_triangles = |primitive: &&Primitive| {
        matches!(primitive.mode, Valid(Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan))
            && primitive.attributes.contains_key(&Valid(Semantic::Positions))
    };
    Ok(gltf.get("mesh", mesh)?.primitives.iter().filter(has_triangles).collect())
}

/// From the counts in the JSON, before any buffer is read.
fn check_size(gltf: &GltfFile, transforms: &Transforms) -> Result<(), String> {
    let (mut triangles, mut vertices) = (0_u64, 0_u64);
    for &node in transforms.keys() {
        for primitive in primitives(gltf, gltf.get("node", node)?)? {
            let count = |accessor| gltf.get("accessor", accessor).map(|accessor: &json::Accessor| accessor.count.0);
            let positions = primitive.attributes[&Valid(Semantic::Positions)];
            let corners = count(primitive.indices.unwrap_or(positions))?;
            triangles = triangles.saturating_add(triangle_count(primitive, corners));
            vertices = vertices.saturating_add(count(positions)?.min(corners));
        }
    }
    check_triangle_count(triangles)?;
    if vertices > 3 * MAX_TRIANGLES {
        return Err(format!("it has {vertices} vertices, and the limit is {}; decimate it", 3 * MAX_TRIANGLES));
    }
    Ok(())
}

fn triangle_count(primitive: &Primitive, corners: u64) -> u64 {
    if primitive.mode == Valid(Mode::Triangles) { corners / 3 } else { corners.saturating_sub(2) }
}

/// Each joint's transform from the mesh's space to the model's.
fn joint_transforms(gltf: &GltfFile, skin: Index<json::Skin>, transforms: &Transforms) -> Result<Vec<Mat4>, String> {
    let skin = gltf.get("skin", skin)?;
    let inverses = skin.inverse_bind_matrices.map(|accessor| Accessor::new(gltf, accessor)).transpose()?;
    let of_joint = |(index, joint)| {
        let inverse =
            |accessor: &Accessor| Mat4::from_cols_array(&std::array::from_fn(|at| accessor.number(index, at) as f32));
        transforms.get(joint).map_or(Mat4::IDENTITY, |joint| *joint * inverses.as_ref().map_or(Mat4::IDENTITY, inverse))
    };
    Ok(skin.joints.iter().enumerate().map(of_joint).collect())
}

fn add_primitive(
    part: &mut Part,
    gltf: &GltfFile,
    primitive: &Primitive,
    material: &Material,
    transform: Mat4,
    joints: Option<&[Mat4]>,
) -> Result<(), String> {
    let positions = Accessor::new(gltf, primitive.attributes[&Valid(Semantic::Positions)])?;
    let attribute = |semantic| {
        let Some(&index) = primitive.attributes.get(&Valid(semantic)) else { return Ok(None) };
        let accessor = Accessor::new(gltf, index)?;
        let too_short = || damaged(&format!("accessor {index} has fewer elements than its mesh has vertices"));
        if accessor.count >= positions.count { Ok(Some(accessor)) } else { Err(too_short()) }
    };
    let normals = attribute(Semantic::Normals)?;
    let uvs = attribute(Semantic::TexCoords(material.uv_set))?;
    let colors = attribute(Semantic::Colors(0))?;
    let skin = joints.zip(attribute(Semantic::Joints(0))?.zip(attribute(Semantic::Weights(0))?));
    let with_normals = |transform: Mat4| (transform, Mat3::from_mat4(transform).inverse_or_zero().transpose());
    let rigid = with_normals(transform);
    let vertex = |index: usize| {
        let skinned = skin.as_ref().and_then(|(joints, (indices, weights))| {
            let weights = weights.vector(index);
            let weighted = |at: usize| Some(*joints.get(indices.number(index, at) as usize)? * weights[at]);
            (weights.element_sum() > 0.0).then(|| (0..4).filter_map(weighted).sum::<Mat4>() / weights.element_sum())
        });
        let (transform, for_normals) = skinned.map_or(rigid, with_normals);
        let read =
            |accessor: &Option<Accessor>| accessor.as_ref().map_or(Vec4::ZERO, |accessor| accessor.vector(index));
        let color = match &colors {
            Some(colors) if colors.width == 4 => colors.vector(index),
            Some(colors) => colors.vector(index).with_w(1.0),
            None => Vec4::ONE,
        };
        let position = (transform * positions.vector(index).with_w(1.0)).xyz();
        let uv = material.uv_transform.transform_point2(read(&uvs).xy());
        Vertex::new(position, for_normals * read(&normals).xyz(), uv, material.color * color, material.cutoff)
    };

    let indices = triangle_indices(gltf, primitive, positions.count)?;
    // Many primitives may share one long list of vertices.
    if indices.len() < positions.count {
        part.append(indices.iter().map(|&index| vertex(index as usize)), (0..indices.len() as u32).collect());
    } else {
        part.append((0..positions.count).map(vertex), indices);
    }
    Ok(())
}

/// Three for each triangle. Both sides of a triangle are drawn, so their order does not matter.
fn triangle_indices(gltf: &GltfFile, primitive: &Primitive, vertex_count: usize) -> Result<Vec<u32>, String> {
    let stored = primitive.indices.map(|accessor| Accessor::new(gltf, accessor)).transpose()?;
    let count = triangle_count(primitive, stored.as_ref().map_or(vertex_count, |stored| stored.count) as u64) as usize;
    let index = |corner: usize| {
        let place = match primitive.mode {
            Valid(Mode::Triangles) => corner,
            Valid(Mode::TriangleFan) if corner.is_multiple_of(3) => 0,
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

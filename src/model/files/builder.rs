//! Collects the triangles that a reader finds into one mesh, in its stored pose.

use std::sync::Arc;

use glam::{Affine2, DVec3, Vec2, Vec3, Vec4};
use indexmap::{IndexMap, IndexSet};

use super::material::{Material, Textures};
use crate::assets::Asset;
use crate::cache::hash_of;
use crate::model::rig::{Influences, MorphDelta, Rig, RigPose, Skin, SkinVertex};
use crate::model::{Bounds, Mesh, Part, Vertex};

pub const MAX_TRIANGLES: u64 = 10_000_000;
/// Counts the joints of skins, and the nodes and instances that carry meshes.
const MAX_JOINTS: u64 = 1_000_000;
/// Counts each vertex that each morph target moves. An `f32` can hold an index up to this.
pub const MAX_DELTAS: usize = 8_000_000;
/// Counts the times and values in the keys of all clips.
pub const MAX_KEY_NUMBERS: usize = 50_000_000;
/// A model with more joints or vertices keeps its stored pose.
const MAX_ANIMATED_JOINTS: usize = 20_000;
const MAX_ANIMATED_VERTICES: usize = 3_000_000;
/// Further from its origin, the squares of a model's coordinates would overflow.
const MAX_COORDINATE: f32 = 1e9;
const MAX_WARNINGS: usize = 8;

#[derive(Clone, Copy, Debug, Hash)]
pub struct ReadOptions {
    /// Whether the middle of the model's base becomes its origin.
    pub is_centered: bool,
    pub has_normal_maps: bool,
}

pub struct MeshBuilder {
    options: ReadOptions,
    /// By a hash of their textures and samplers.
    parts: IndexMap<u64, (Part, Skin)>,
    textures: Textures,
    rig: Rig,
    stored_pose: RigPose,
    /// Positions are kept relative to this, so that those of a survey lose no precision.
    origin: Option<DVec3>,
    warnings: IndexSet<String>,
    left_out: IndexSet<String>,
}

/// What the vertices of one material get.
#[derive(Clone, Copy)]
pub struct Shading {
    part: usize,
    color: Vec4,
    cutoff: Option<f32>,
    uv_transform: Affine2,
    pub has_texture: bool,
}

/// A vertex as its file has it.
#[derive(Default)]
pub struct SourceVertex<'a> {
    pub position: DVec3,
    pub normal: Vec3,
    pub uv: Vec2,
    pub color: Option<Vec4>,
    pub influences: Influences,
    pub deltas: &'a [MorphDelta],
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self { is_centered: false, has_normal_maps: true }
    }
}

/// Refuses a model that is over the limits. Readers call this before they allocate for it.
pub fn check_size(triangles: u64, vertices: u64, joints: u64) -> Result<(), String> {
    let limits = [
        ("triangles", triangles, MAX_TRIANGLES),
        ("vertices", vertices, 3 * MAX_TRIANGLES),
        ("joints and instances", joints, MAX_JOINTS),
    ];
    match limits.into_iter().find(|(_, count, limit)| count > limit) {
        Some((what, count, limit)) => {
            Err(format!("it has {count} {what}, and the limit is {limit}; decimate it, or split it into several files"))
        }
        None => Ok(()),
    }
}

impl MeshBuilder {
    pub fn new(options: ReadOptions) -> Self {
        let (parts, textures, rig, stored_pose, warnings, left_out) = Default::default();
        Self { options, parts, textures, rig, stored_pose, origin: None, warnings, left_out }
    }

    /// Comes before any vertex that has influences or deltas. `vertex_count` need not be exact.
    pub fn set_rig(&mut self, mut rig: Rig, vertex_count: u64) {
        let is_too_large =
            rig.joints.len().max(rig.nodes.len()) > MAX_ANIMATED_JOINTS || vertex_count > MAX_ANIMATED_VERTICES as u64;
        if is_too_large && !std::mem::take(&mut rig.clips).is_empty() {
            self.warn(format!(
                "its clips are left out: at most {MAX_ANIMATED_JOINTS} joints and {MAX_ANIMATED_VERTICES} vertices can be animated"
            ));
        }
        (self.stored_pose, self.rig) = (rig.pose(None, 0.0), rig);
    }

    /// Whether the morph target with this weight can change the picture.
    pub fn needs_target(&self, weight: usize) -> bool {
        !self.rig.clips.is_empty() || self.rig.weights[weight] != 0.0
    }

    pub fn warn(&mut self, warning: String) {
        self.warnings.insert(warning);
    }

    /// Notes a kind of thing that the file has and the picture lacks, such as "lights".
    pub fn leave_out(&mut self, what: &str) {
        self.left_out.insert(what.to_owned());
    }

    pub fn add_material(&mut self, material: &Material) -> Shading {
        let warn = &mut |warning| _ = self.warnings.insert(warning);
        let (texture, has_texture) = self.textures.base_color(material, warn);
        let normal_map = self.options.has_normal_maps.then(|| self.textures.normal_map(material, warn)).flatten();
        let &Material { wrap, is_pixelated, cutoff, uv_transform, color, .. } = material;
        let identity = |texture: &Option<Arc<Asset>>| texture.as_ref().map(Arc::as_ptr);
        let entry = self.parts.entry(hash_of((identity(&texture), identity(&normal_map), wrap, is_pixelated)));
        let part = entry.index();
        entry.or_insert((Part { texture, normal_map, wrap, is_pixelated, ..Part::default() }, Skin::default()));
        let color = if has_texture && material.is_color_replaced { Vec4::ONE } else { color };
        Shading { part, color, cutoff, uv_transform, has_texture }
    }

    pub fn reserve_vertices(&mut self, shading: &Shading, count: usize) {
        self.parts[shading.part].0.vertices.reserve(count);
    }

    /// Returns the vertex's index for [`Self::add_triangles`].
    pub fn add_vertex(&mut self, shading: &Shading, source: SourceVertex) -> u32 {
        let SourceVertex { position, normal, uv, color, influences, deltas } = source;
        let (placed, placed_normal) = self.stored_pose.place(position, normal, influences, deltas);
        let origin = *self.origin.get_or_insert(if placed.length() > 1e3 { placed.round() } else { DVec3::ZERO });
        let (part, skin) = &mut self.parts[shading.part];
        let (uv, color) = (shading.uv_transform.transform_point2(uv), shading.color * color.unwrap_or(Vec4::ONE));
        part.vertices.push(Vertex::new((placed - origin).as_vec3(), placed_normal, uv, color, shading.cutoff));
        if !self.rig.clips.is_empty() {
            let deltas = if skin.deltas.len() + deltas.len() <= MAX_DELTAS {
                deltas
            } else {
                self.left_out.insert(format!("morph targets past the first {MAX_DELTAS} vertices that they move"));
                &[]
            };
            let [first_delta, delta_count] = [skin.deltas.len(), deltas.len()].map(|count| count as f32);
            skin.vertices.push(SkinVertex {
                position: position.as_vec3(),
                first_delta,
                normal,
                delta_count,
                influences,
            });
            skin.deltas.extend(deltas);
        }
        part.vertices.len() as u32 - 1
    }

    /// Takes three indices for each triangle.
    pub fn add_triangles(&mut self, shading: &Shading, indices: impl IntoIterator<Item = u32>) {
        self.parts[shading.part].0.indices.extend(indices);
    }

    pub fn finish(mut self, key: u64) -> Result<Mesh, String> {
        let origin = self.origin.unwrap_or_default();
        let positions = || self.parts.values().flat_map(|(part, _)| &part.vertices).map(|vertex| vertex.position);
        let mut absolute = positions().map(|position| position + origin.as_vec3());
        if let Some(position) = absolute.find(|at| !at.is_finite() || at.abs().max_element() > MAX_COORDINATE) {
            return Err(format!(
                "it has a vertex at {position}; remove that, or mend the transform that puts it there"
            ));
        } else if self.parts.values().all(|(part, _)| part.indices.is_empty()) {
            return Err("it has no triangles; export it with its meshes".to_owned());
        }
        let bounds = Bounds::of(positions());
        let shift = if self.options.is_centered { -bounds.centre().with_y(bounds.low.y).as_dvec3() } else { origin };
        self.rig.offset = shift - origin;
        let has_clips = !self.rig.clips.is_empty();
        let parts = self.parts.into_values().map(|(mut part, skin)| {
            for vertex in &mut part.vertices {
                vertex.position = (vertex.position.as_dvec3() + shift).as_vec3();
            }
            Part { skin: has_clips.then(|| Arc::new(skin)), ..part }
        });
        let mut mesh = Mesh { rig: has_clips.then(|| Arc::new(self.rig)), ..Mesh::new(key, parts) };

        let more = self.warnings.len().saturating_sub(MAX_WARNINGS);
        mesh.warnings.extend(self.warnings.into_iter().take(MAX_WARNINGS));
        mesh.warnings.extend((more > 0).then(|| format!("it has {more} more such problems")));
        if !self.left_out.is_empty() {
            mesh.warnings.push(format!("the picture leaves out its {}", Vec::from_iter(self.left_out).join(", ")));
        }
        if mesh.bounds.size() == Vec3::ZERO {
            mesh.warnings.push("its stored pose has a scale of 0, so only a clip can show it".to_owned());
        } else if mesh.is_far_from_origin() {
            let kilometres = mesh.bounds.centre().length() / 1000.0;
            mesh.warnings
                .push(format!("it lies {kilometres:.0} km from its origin; switch on `centered` to bring it there"));
        }
        Ok(mesh)
    }
}

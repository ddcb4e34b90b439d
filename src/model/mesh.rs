//! Triangles with their colours, in the layout that the GPU reads.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec4};
use half::f16;
use rayon::prelude::*;

use super::Bounds;
use super::rig::{Rig, Skin};
use crate::assets::{Asset, Texels, to_finite_f16};

/// Every WebGPU device allows a buffer of 256 MiB.
const MAX_PART_VERTICES: usize = (256 << 20) / size_of::<Vertex>();

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Vertex {
    pub position: Vec3,
    /// Zero where the face is flat.
    pub normal: Vec3,
    pub uv: Vec2,
    /// Linear. A point is cut out where this alpha times the texture's is below 0.5, unless this one is negative.
    pub color: [f16; 4],
}

/// The triangles that share a texture.
#[derive(Clone, Debug, Default)]
pub struct Part {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    /// Premultiplied if its vertices are cut out.
    pub texture: Option<Arc<Asset>>,
    /// In tangent space, with green up.
    pub normal_map: Option<Arc<Asset>>,
    /// Along U and along V.
    pub wrap: [Wrap; 2],
    /// Whether its texels stay sharp when they are magnified.
    pub is_pixelated: bool,
    /// Set if its mesh has clips.
    pub skin: Option<Arc<Skin>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Wrap {
    #[default]
    Repeat,
    Clamp,
    Mirror,
}

#[derive(Debug)]
pub struct Mesh {
    /// A hash of what it was made from.
    pub key: u64,
    pub parts: Vec<Part>,
    pub bounds: Bounds,
    /// The `height` at which a `model` node does not scale the mesh. For a flat mesh, that is its length.
    pub height: f32,
    /// Set if it has clips.
    pub rig: Option<Arc<Rig>>,
    /// The clip that the mesh plays.
    pub animation: Option<Animation>,
    /// What is wrong with its file, or was left out of it.
    pub warnings: Vec<String>,
}

/// One clip of a mesh, ready for the GPU.
#[derive(Debug)]
pub struct Animation {
    /// As `assets/passes/skinning.wgsl` reads them.
    pub frames: Arc<Asset>,
    /// Encloses the mesh throughout the clip.
    pub bounds: Bounds,
    /// If the clip walks, the X and Z by which it advances in a second, in the mesh's space.
    pub pace: Option<Vec2>,
}

impl Vertex {
    /// With a `cutoff`, points of a lower alpha are cut out.
    pub fn new(position: Vec3, normal: Vec3, uv: Vec2, color: Vec4, cutoff: Option<f32>) -> Self {
        let alpha = cutoff.map_or(-1.0, |cutoff| 0.5 * color.w.max(0.0) / cutoff);
        let uv = if uv.is_finite() { uv } else { Vec2::ZERO };
        Self { position, normal: normal.normalize_or_zero(), uv, color: to_finite_f16(color.with_w(alpha)) }
    }
}

impl Part {
    /// Adds triangles whose `indices` count from the first of `vertices`.
    pub fn append(&mut self, vertices: impl IntoIterator<Item = Vertex>, indices: impl IntoIterator<Item = u32>) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(vertices);
        self.indices.extend(indices.into_iter().map(|index| first + index));
    }

    pub fn texture_or_white(&self) -> Arc<Asset> {
        let white = || Asset { size: [1; 3], texels: Texels::Colors(vec![vec![[f16::ONE; 4]]]) };
        self.texture.clone().unwrap_or_else(|| Arc::new(white()))
    }

    /// Parts of at most `max_vertices` each.
    pub(super) fn split(self, max_vertices: usize) -> Vec<Self> {
        if self.vertices.len() <= max_vertices {
            return vec![self];
        }
        let part_of = |indices: &[u32]| {
            let (texture, normal_map) = (self.texture.clone(), self.normal_map.clone());
            let mut part = Self { vertices: Vec::new(), indices: Vec::new(), texture, normal_map, skin: None, ..self };
            let mut new_indices = vec![u32::MAX; self.vertices.len()];
            for &index in indices {
                if new_indices[index as usize] == u32::MAX {
                    new_indices[index as usize] = part.vertices.len() as u32;
                    part.vertices.push(self.vertices[index as usize]);
                }
                part.indices.push(new_indices[index as usize]);
            }
            part
        };
        self.indices.chunks(max_vertices / 3 * 3).map(part_of).collect()
    }
}

impl Mesh {
    pub fn new(key: u64, parts: impl IntoIterator<Item = Part>) -> Self {
        let parts = parts.into_iter().filter(|part| !part.indices.is_empty());
        let parts: Vec<Part> = parts.flat_map(|part| part.split(MAX_PART_VERTICES)).collect();
        let used =
            parts.iter().flat_map(|part| part.indices.iter().map(|&index| part.vertices[index as usize].position));
        let bounds = Bounds::of(used);
        Self { key, bounds, height: bounds.height_or_length(), parts, rig: None, animation: None, warnings: Vec::new() }
    }

    pub fn bounds_at_all_times(&self) -> Bounds {
        self.animation.as_ref().map_or(self.bounds, |animation| animation.bounds)
    }

    /// Whether its origin is so far away that it would not be found where it is placed, as in a survey's coordinates.
    pub fn is_far_from_origin(&self) -> bool {
        self.bounds.centre().length() > (20.0 * self.bounds.size().length()).max(1000.0)
    }

    pub fn triangles(&self) -> impl ParallelIterator<Item = [Vec3; 3]> {
        self.parts.par_iter().flat_map(|part| {
            let triangles = part.indices.as_chunks::<3>().0.par_iter();
            triangles.map(|corners| corners.map(|index| part.vertices[index as usize].position))
        })
    }

    pub fn byte_count(&self) -> usize {
        let of_part = |part: &Part| {
            let textures: usize = part.texture.iter().chain(&part.normal_map).map(|it| it.byte_count()).sum();
            let skin =
                part.skin.as_ref().map_or(0, |skin| size_of_val(&skin.vertices[..]) + size_of_val(&skin.deltas[..]));
            size_of_val(&part.vertices[..]) + size_of_val(&part.indices[..]) + textures + skin
        };
        let frames = self.animation.as_ref().map_or(0, |animation| animation.frames.byte_count());
        self.parts.iter().map(of_part).sum::<usize>() + frames
    }

    /// The multiple of `direction` at which a ray first meets a triangle (Möller and Trumbore, 1997).
    pub fn hit(&self, from: Vec3, direction: Vec3) -> Option<f32> {
        let distance = |[a, b, c]: [Vec3; 3]| {
            let across = direction.cross(c - a);
            let along = (from - a).cross(b - a);
            let solved =
                Vec3::new((from - a).dot(across), direction.dot(along), (c - a).dot(along)) / (b - a).dot(across);
            (solved.cmpge(Vec3::ZERO).all() && solved.x + solved.y <= 1.0).then_some(solved.z)
        };
        self.bounds.is_hit_by(from, direction).then(|| self.triangles().filter_map(distance).min_by(f32::total_cmp))?
    }
}

//! The triangles that show the ground from one point of view.
//!
//! A quadtree of square patches keeps triangles about the same size on screen. Each patch morphs
//! its vertices onto its parent's grid as it nears the distance where the parent replaces it
//! (Strugar's CDLOD, 2009), so nothing cracks or pops.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use super::{Frustum, Ground};

/// A patch is split while the eye is within this many of its widths.
const SPLIT_WITHIN: f32 = 4.0;

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Vertex {
    /// Relative to the eye, which keeps the most precision near the camera.
    pub offset: Vec3,
    pub gradient: Vec2,
    pub sunlight: f32,
}

/// Patches from near to far. Each has a separate range of vertices, and all use the same indices.
pub struct Mesh {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u16>,
    pub vertices_per_patch: usize,
}

#[derive(Clone, Copy)]
struct Patch {
    corner: Vec2,
    width: f32,
}

/// Selects the patches' levels of detail for one camera, and computes their vertices.
struct MeshBuilder<'a> {
    ground: &'a Ground,
    frustum: &'a Frustum,
    altitude: f32,
    horizon: f32,
}

impl Mesh {
    /// `detail` is the even number of quads along a patch. With a `sun`, shadows are traced.
    pub fn new(ground: &Ground, frustum: &Frustum, detail: u16, sun: Option<Vec3>) -> Self {
        let altitude = frustum.eye.y - ground.sample(frustum.eye.xz()).0;
        let backdrop = ground.backdrop.as_ref().map_or(0.0, |backdrop| backdrop.size());
        let horizon = (8.0 * ground.terrain.size()).max(backdrop).max(300.0 * altitude).max(4000.0);
        let builder = MeshBuilder { ground, frustum, altitude, horizon: horizon + frustum.eye.xz().length() };

        let patches = builder.patches();
        let vertices_per_patch = usize::from(detail + 1).pow(2);
        let mut vertices = vec![Vertex::zeroed(); patches.len() * vertices_per_patch];
        vertices.par_chunks_mut(vertices_per_patch).zip(patches).for_each(|(vertices, patch)| {
            let points = (0..=detail).flat_map(|row| (0..=detail).map(move |column| [column, row]));
            for (vertex, point) in vertices.iter_mut().zip(points) {
                *vertex = builder.vertex(patch, point, detail, sun);
            }
        });
        let row = detail + 1;
        let quads = (0..detail).flat_map(|z| (0..detail).map(move |x| z * row + x));
        let indices = quads.flat_map(|first| [0, row, row + 1, 0, row + 1, 1].map(|step| first + step)).collect();
        Self { vertices, indices, vertices_per_patch }
    }
}

impl MeshBuilder<'_> {
    fn distance(&self, position: Vec2) -> f32 {
        (position - self.frustum.eye.xz()).extend(self.altitude).length()
    }

    fn nearest(&self, patch: Patch) -> f32 {
        self.distance(self.frustum.eye.xz().clamp(patch.corner, patch.corner + patch.width))
    }

    fn patches(&self) -> Vec<Patch> {
        let widest = if self.ground.is_lifted { 2.0 } else { 16.0 };
        let lift = if self.ground.is_lifted { Ground::MAX_LIFT } else { 0.0 };
        // Far from the origin, f32 cannot tell the vertices of a small patch apart.
        let finest = (8.0 * self.ground.terrain.cell()).min(widest).max(self.horizon * 1e-5);
        let [low, high] = self.ground.range();
        let width = (2.0 * self.horizon).log2().ceil().exp2();
        let mut pending = Patch { corner: Vec2::splat(-width), width: 2.0 * width }.quarters().to_vec();
        let mut patches = Vec::new();
        while let Some(patch) = pending.pop() {
            let near = patch.corner;
            let far = patch.corner + patch.width;
            let distance = self.nearest(patch);
            if distance > self.horizon
                || !self.frustum.may_intersect_box(near.extend(low - lift).xzy(), far.extend(high + lift).xzy())
            {
                continue;
            }
            if distance < SPLIT_WITHIN * patch.width && patch.width > finest {
                pending.extend(patch.quarters());
            } else {
                patches.push(patch);
            }
        }
        patches.sort_by(|a, b| self.nearest(*a).total_cmp(&self.nearest(*b)));
        patches
    }

    fn vertex(&self, patch: Patch, point: [u16; 2], detail: u16, sun: Option<Vec3>) -> Vertex {
        let world = |point: [u16; 2]| patch.corner + Vec2::from(point.map(f32::from)) / f32::from(detail) * patch.width;
        let unmorphed = world(point);
        let on_parent = world(point.map(|index| index & !1));
        // Finer neighbours end before the first of these distances; coarser ones begin after the second.
        let start = SPLIT_WITHIN + 1.5;
        let end = 2.0 * SPLIT_WITHIN;
        let morph = ((self.distance(unmorphed) / patch.width - start) / (end - start)).clamp(0.0, 1.0);
        let eye = self.frustum.eye;
        let outward = (unmorphed.lerp(on_parent, morph) - eye.xz()).clamp_length_max(self.horizon);
        // A crest that is narrower than the triangles would alias.
        let spacing = self.distance(eye.xz() + outward) / (SPLIT_WITHIN * f32::from(detail));
        let (height, gradient) = self.ground.sample_around(eye.xz() + outward, 0.4 * spacing);
        let offset = Vec3::new(outward.x, height - eye.y, outward.y);
        Vertex { offset, gradient, sunlight: sun.map_or(1.0, |sun| self.ground.sunlight(eye + offset, sun, spacing)) }
    }
}

impl Patch {
    fn quarters(self) -> [Self; 4] {
        let width = self.width / 2.0;
        [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|step| Self { corner: self.corner + step * width, width })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;
    use std::sync::Arc;

    use super::*;
    use crate::terrain::{Beyond, Heightfield};

    #[test]
    fn every_edge_in_view_is_shared_by_two_triangles() {
        let terrain =
            Arc::new(Heightfield::from_fn(65, 200.0, |position| (position.x / 9.0).sin() * (position.y / 7.0).cos()));
        let ground = Ground { terrain, beyond: Beyond::Repeat, backdrop: None, is_lifted: false };
        let frustum = Frustum::new(Vec3::new(3.0, 6.0, -5.0), Vec3::new(50.0, 0.0, 10.0), 45.0, 1.8);
        let mesh = Mesh::new(&ground, &frustum, 8, None);

        // A triangle's edge and its neighbour's run in opposite directions, so they cancel.
        let mut unpaired = HashMap::new();
        for patch in mesh.vertices.chunks(mesh.vertices_per_patch) {
            for triangle in mesh.indices.chunks(3) {
                let vertices = [0, 1, 2, 0].map(|index| patch[usize::from(triangle[index])].offset);
                for edge in vertices.windows(2).filter(|edge| edge[0] != edge[1]) {
                    let [from, to] = [edge[0], edge[1]].map(|end| end.to_array().map(f32::to_bits));
                    unpaired.entry((from.min(to), from.max(to))).or_insert((0, edge[0])).0 +=
                        if from < to { 1 } else { -1 };
                }
            }
        }
        let in_view = |offset: Vec3| {
            offset.length() < 3000.0 && frustum.may_intersect_box(frustum.eye + offset, frustum.eye + offset)
        };
        assert!(unpaired.values().filter(|(_, offset)| in_view(*offset)).count() > 10_000);
        assert_eq!(unpaired.values().filter(|(balance, offset)| *balance != 0 && in_view(*offset)).count(), 0);
    }
}

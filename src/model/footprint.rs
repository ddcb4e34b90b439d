//! Finds the grid points of a terrain on which a model stands.

use glam::{IVec2, Vec2, Vec3, Vec3Swizzles};

use super::{Instance, Mesh};
use crate::terrain::{Footprint, Heightfield};

/// The wind passes under what is higher than this share of the model, such as an arch's span.
const CLEARANCE: f32 = 0.35;
/// The most samples along one edge of a triangle.
const MAX_SAMPLES: f32 = 1024.0;

pub fn footprint(mesh: &Mesh, instance: Instance, field: &Heightfield) -> Footprint {
    let bounds = instance.bounds(mesh);
    let point_of = |at: Vec2| ((at + field.extent() / 2.0) / field.cell()).round().as_ivec2();
    let last = IVec2::from(field.grid().map(|side| side as i32 - 1));
    let first = point_of(bounds.low.xz()).clamp(IVec2::ZERO, last);
    let size = point_of(bounds.high.xz()).clamp(IVec2::ZERO, last) - first + 1;
    // The lowest and the highest of the model, over each grid point within its bounds.
    let mut spans = vec![[f32::MAX, f32::MIN]; size.element_product() as usize];
    let mut add = |point: Vec3| {
        let at = point_of(point.xz()).saturating_sub(first);
        if at.cmpge(IVec2::ZERO).all() && at.cmplt(size).all() {
            let [low, high] = &mut spans[(at.y * size.x + at.x) as usize];
            (*low, *high) = (low.min(point.y), high.max(point.y));
        }
    };
    let is_small = bounds.size().xz().max_element() < field.cell();
    if is_small {
        add(bounds.centre().with_y(bounds.low.y));
        add(bounds.centre().with_y(bounds.high.y));
    }
    for part in mesh.parts.iter().filter(|_| !is_small) {
        for corners in part.indices.as_chunks::<3>().0 {
            let [a, b, c] = corners.map(|index| instance.to_world(part.vertices[index as usize].position));
            let longest = (b - a).xz().length().max((c - a).xz().length());
            let steps = (2.0 * longest / field.cell()).ceil().clamp(1.0, MAX_SAMPLES) as u32;
            for (to_b, to_c) in (0..=steps).flat_map(|to_b| (0..=steps - to_b).map(move |to_c| (to_b, to_c))) {
                add(a + ((b - a) * to_b as f32 + (c - a) * to_c as f32) / steps as f32);
            }
        }
    }
    let covered = (0..).zip(spans).filter_map(|(place, [low, high]): (i32, [f32; 2])| {
        let at = first + IVec2::new(place % size.x, place / size.x);
        let index = at.y as usize * field.grid()[0] + at.x as usize;
        let ground = field.heights()[index];
        (high > ground && low - ground < CLEARANCE * bounds.size().y).then_some((index, high))
    });
    Footprint(covered.collect())
}

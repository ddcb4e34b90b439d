//! A terrain node's picture: a shaded map, seen from above.

use glam::{Vec2, Vec3};
use image::Rgba32FImage;
use rayon::prelude::*;

use super::Heightfield;

const LOWLAND: Vec3 = Vec3::new(0.22, 0.12, 0.08);
const HIGHLAND: Vec3 = Vec3::new(0.9, 0.68, 0.42);
const UNCHANGED: Vec3 = Vec3::splat(0.2);
const RAISED: Vec3 = Vec3::new(1.2, 0.5, 0.12);
const LOWERED: Vec3 = Vec3::new(0.08, 0.35, 1.0);
/// The light comes from the top left, as map readers expect.
const LIGHT: Vec3 = Vec3::new(-0.62, 0.48, -0.62);
/// A change is looked for at this many points along each side.
const CHANGE_SAMPLES: usize = 128;

/// The part of a terrain that a map shows, with +X to the right and +Z down.
#[derive(Clone, Copy)]
pub struct MapView {
    center: Vec2,
    metres_per_pixel: f32,
    size: [u32; 2],
}

impl MapView {
    /// All of `field`. The copies around it are dimmed.
    pub fn whole(field: &Heightfield, size: [u32; 2]) -> Self {
        Self { center: Vec2::ZERO, metres_per_pixel: (field.extent() / pixels(size)).max_element(), size }
    }

    /// As much of `field` as fills the map.
    pub fn filled(field: &Heightfield, size: [u32; 2]) -> Self {
        Self { center: Vec2::ZERO, metres_per_pixel: (field.extent() / pixels(size)).min_element(), size }
    }

    /// `color` is given a world XZ, and the height and the gradient there.
    fn draw(self, field: &Heightfield, color: impl Fn(Vec2, f32, Vec2) -> Vec3 + Sync) -> Rgba32FImage {
        let [width, height] = self.size;
        let mut map = Rgba32FImage::new(width, height);
        map.par_chunks_mut(4).enumerate().for_each(|(index, pixel)| {
            let place = Vec2::new((index % width as usize) as f32, (index / width as usize) as f32);
            let position = self.center + (place + 0.5 - pixels(self.size) / 2.0) * self.metres_per_pixel;
            let (elevation, gradient) = field.sample(position);
            let dimming = if position.abs().cmpgt(field.extent() / 2.0).any() { 0.2 } else { 1.0 };
            (color(position, elevation, gradient) * dimming).extend(1.0).write_to_slice(pixel);
        });
        map
    }
}

/// A shaded map of the heights, in linear colour.
pub fn relief(field: &Heightfield, view: MapView) -> Rgba32FImage {
    let low = field.range()[0];
    let relief = field.relief().max(1e-6);
    view.draw(field, |_, elevation, gradient| LOWLAND.lerp(HIGHLAND, (elevation - low) / relief) * shade(gradient))
}

/// An unshaded map of a mask's values, as greys in linear colour.
pub fn mask_map(mask: &Heightfield, view: MapView) -> Rgba32FImage {
    view.draw(mask, |_, value, _| Vec3::splat(value))
}

/// The relief of `after` where it differs from `before`: orange where it is higher, and blue where it is lower.
pub fn change_map(before: &Heightfield, after: &Heightfield, size: [u32; 2]) -> Rgba32FImage {
    let rise = |at: Vec2| after.sample(at).0 - before.sample(at).0;
    let spacing = after.extent() / CHANGE_SAMPLES as f32;
    let point = |index: usize| Vec2::new((index % CHANGE_SAMPLES) as f32, (index / CHANGE_SAMPLES) as f32) + 0.5;
    let points = (0..CHANGE_SAMPLES.pow(2)).map(|index| point(index) * spacing - after.extent() / 2.0);
    let mut changes: Vec<(Vec2, f32)> = points.map(|at| (at, rise(at).abs())).collect();
    let greatest = changes.iter().map(|(_, metres)| *metres).fold(1e-4, f32::max);
    changes.retain(|(_, metres)| *metres > 0.03 * greatest);
    let typical = changes.iter().map(|(_, metres)| metres).sum::<f32>() / changes.len().max(1) as f32;

    let mut view = MapView::filled(after, size);
    let places = || changes.iter().map(|(at, _)| *at);
    if let Some((low, high)) = places().reduce(Vec2::min).zip(places().reduce(Vec2::max)) {
        let needed = (1.3 * (high - low + 4.0 * spacing) / pixels(size)).max_element();
        view.metres_per_pixel = view.metres_per_pixel.min(needed);
        let slack = ((after.extent() - view.metres_per_pixel * pixels(size)) / 2.0).max(Vec2::ZERO);
        view.center = low.midpoint(high).clamp(-slack, slack);
    }
    view.draw(after, |at, _, gradient| {
        let amount = (rise(at) / (2.5 * typical).max(1e-4)).clamp(-1.0, 1.0);
        UNCHANGED.lerp(if amount > 0.0 { RAISED } else { LOWERED }, amount.abs()) * shade(gradient)
    })
}

fn shade(gradient: Vec2) -> f32 {
    0.12 + 1.2 * Vec3::new(-gradient.x, 0.6, -gradient.y).normalize_or(Vec3::Y).dot(LIGHT).max(0.0)
}

fn pixels([width, height]: [u32; 2]) -> Vec2 {
    Vec2::new(width as f32, height as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_change_fills_the_map_with_the_colour_of_its_sign() {
        let before = Heightfield::from_fn(257, 1000.0, |at| 0.01 * at.x);
        for (metres, stronger, weaker) in [(3.0, 0, 2), (-3.0, 2, 0)] {
            let after = before.map(|at, old| old + metres * f32::from(at.distance(Vec2::new(300.0, -200.0)) < 30.0));
            let map = change_map(&before, &after, [64, 36]);
            assert!([12, 18, 24].iter().all(|&y| map[(32, y)][stronger] > 2.0 * map[(32, y)][weaker]));
            assert!((map[(2, 18)][0] - map[(2, 18)][2]).abs() < 1e-3);
        }
    }
}

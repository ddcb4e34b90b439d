//! A terrain node's preview: a shaded map, seen from above.

use glam::{Vec2, Vec3};
use image::Rgba32FImage;
use rayon::prelude::*;

use super::Heightfield;

const LOWLAND: Vec3 = Vec3::new(0.22, 0.12, 0.08);
const HIGHLAND: Vec3 = Vec3::new(0.9, 0.68, 0.42);
/// From the top left, as map readers expect.
const LIGHT: Vec3 = Vec3::new(-0.62, 0.48, -0.62);

/// The map in linear light, with +X to the right and +Z down. The copies around it are dimmed.
pub fn relief(field: &Heightfield, size: [u32; 2]) -> Rgba32FImage {
    let low = field.range()[0];
    let relief = field.relief().max(1e-6);
    map_of(field, size, |elevation, gradient| {
        let normal = Vec3::new(-gradient.x, 0.6, -gradient.y).normalize_or(Vec3::Y);
        LOWLAND.lerp(HIGHLAND, (elevation - low) / relief) * (0.12 + 1.2 * normal.dot(LIGHT).max(0.0))
    })
}

/// As [`relief`], with the mask's values as greys.
pub fn mask_map(mask: &Heightfield, size: [u32; 2]) -> Rgba32FImage {
    map_of(mask, size, |value, _| Vec3::splat(value))
}

/// `color` is given a height and its gradient.
fn map_of(field: &Heightfield, [width, height]: [u32; 2], color: impl Fn(f32, Vec2) -> Vec3 + Sync) -> Rgba32FImage {
    let metres_per_pixel = (field.extent() / Vec2::new(width as f32, height as f32)).max_element();
    let centre = Vec2::new(width as f32, height as f32) / 2.0;
    let mut map = Rgba32FImage::new(width, height);
    map.par_chunks_mut(4).enumerate().for_each(|(index, pixel)| {
        let x = index % width as usize;
        let y = index / width as usize;
        let position = (Vec2::new(x as f32, y as f32) + 0.5 - centre) * metres_per_pixel;
        let (elevation, gradient) = field.sample(position);
        let dimming = if position.abs().cmpgt(field.extent() / 2.0).any() { 0.2 } else { 1.0 };
        (color(elevation, gradient) * dimming).extend(1.0).write_to_slice(pixel);
    });
    map
}

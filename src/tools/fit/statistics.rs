//! The palette, contrast and grain of a picture's sky and ground, as numbers that hardly depend on their shapes.

use glam::Vec3;
use image::RgbImage;

use super::oklab::{mean, to_oklab};
use super::regions::{Region, Regions};

/// Pixels are ranked from dark to light, and averaged between these quantiles. The extremes are left out.
const GROUND_QUANTILES: [f32; 6] = [0.04, 0.2, 0.4, 0.6, 0.8, 0.97];
const SKY_QUANTILES: [f32; 3] = [0.1, 0.5, 0.9];
/// The quantiles of each pixel's contrast with its neighbours: grain, then sparkles.
const CONTRAST_QUANTILES: [f32; 4] = [0.25, 0.75, 0.9, 0.98];
const CONTRAST_WEIGHTS: [f32; 3] = [3.0, 1.5, 0.7];
/// A wrong hue is more visible than its distance in Oklab suggests.
const CHANNEL_WEIGHTS: Vec3 = Vec3::new(1.0, 1.5, 1.5);

/// The closer their statistics are, the more alike two pictures look. The unit is that of Oklab, where black to white is 1.
///
/// `regions` must have some of each that is `compared`.
pub fn statistics(picture: &RgbImage, regions: &Regions, compared: &[Region]) -> Vec<f64> {
    let pixels = to_oklab(picture);
    let width = picture.width() as usize;
    let mut numbers = Vec::new();
    for &region in compared {
        let indices = regions.pixels(region, picture);
        let colors: Vec<Vec3> = indices.iter().map(|&index| pixels[index]).collect();
        // The upper and the lower half tell the zenith from the horizon, and far ground from near.
        let (upper, lower) = colors.split_at(colors.len() / 2);
        numbers.extend([upper, lower].into_iter().flat_map(|half| (CHANNEL_WEIGHTS * mean(half)).to_array()));
        let quantiles = if region == Region::Sky { &SKY_QUANTILES[..] } else { &GROUND_QUANTILES };
        for (mean, spread) in slices(colors, quantiles) {
            // Without the spread of hues, patches of pink and of yellow would match orange.
            numbers.extend((CHANNEL_WEIGHTS * mean).extend(spread.y.hypot(spread.z)).to_array());
        }
        let contrast = |&index: &usize| {
            let neighbours = [index.saturating_sub(1), index + 1, index.saturating_sub(width), index + width];
            let around: f32 = neighbours.iter().map(|&other| pixels.get(other).unwrap_or(&pixels[index]).x).sum();
            Vec3::X * (pixels[index].x - around / 4.0).abs()
        };
        if region == Region::Ground {
            let contrasts = slices(indices.iter().map(contrast).collect(), &CONTRAST_QUANTILES);
            numbers.extend(contrasts.iter().zip(CONTRAST_WEIGHTS).map(|((mean, _), weight)| mean.x * weight));
        }
    }
    numbers.into_iter().map(f64::from).collect()
}

/// The mean and the standard deviation of each slice of the values, ranked by their first component.
fn slices(mut values: Vec<Vec3>, quantiles: &[f32]) -> Vec<(Vec3, Vec3)> {
    values.sort_unstable_by(|a, b| a.x.total_cmp(&b.x));
    let describe = |ends: &[f32]| {
        let [from, to] = [ends[0], ends[1]].map(|fraction| (fraction * values.len() as f32) as usize);
        let slice = &values[from..to.max(from + 1)];
        let mean = mean(slice);
        let variance = slice.iter().map(|value| (value - mean) * (value - mean)).sum::<Vec3>() / slice.len() as f32;
        (mean, variance.map(f32::sqrt))
    };
    quantiles.windows(2).map(describe).collect()
}

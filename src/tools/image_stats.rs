//! A picture's palette, contrast and sparkle, as numbers that hardly depend on the shape of its terrain.

use std::path::Path;

use glam::{Mat3, Vec3};
use image::RgbImage;

use crate::assets::raster::{LinearLight, Purpose, read_raster};
use crate::diagnostic::Diagnostic;
use crate::library::color::{byte_from_linear, linear_from_srgb};
use crate::source::FileStamp;

/// Pixels are ranked from dark to light, and averaged between these quantiles.
const TONE_QUANTILES: [f32; 8] = [0.0, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99, 1.0];
/// Hills may extend into the top of a picture, so only its lighter pixels count as sky.
const SKY_QUANTILES: [f32; 3] = [0.35, 0.65, 0.95];
/// The quantiles of each pixel's contrast with its neighbours: grain, then sparkles.
const CONTRAST_QUANTILES: [f32; 5] = [0.25, 0.75, 0.9, 0.98, 1.0];

const BANDS: usize = 8;
/// The weight of the bands. It is low, so that a fit does not try to match the terrain's shape.
const BAND_WEIGHT: f32 = 0.3;

/// The picture to match.
pub struct TargetImage {
    pub picture: RgbImage,
}

impl TargetImage {
    pub fn open(path: &Path) -> Result<Self, Diagnostic> {
        let raster = read_raster(&FileStamp::of(path.to_owned()), Purpose::Picture)
            .map_err(|cause| Diagnostic::file("read", path, cause))?;
        let [full_width, full_height] = raster.size;
        if full_width.min(full_height) < 16 {
            return Err(Diagnostic::file("match", path, "it must be at least 16 pixels each way"));
        }
        // Grain is a pixel wide up to 720 lines, and grows with the picture from there.
        let height = full_height.min(720);
        let width = (full_width * height / full_height).max(16);
        let nearest = |count: usize, full: usize| (0..count).map(move |index| (2 * index + 1) * full / (2 * count));
        let light = LinearLight::new(&raster);
        let bytes = nearest(height, full_height).flat_map(|y| {
            let row = light.row(y);
            nearest(width, full_width).flat_map(move |x| row[x].truncate().to_array().map(byte_from_linear))
        });
        Ok(Self { picture: RgbImage::from_vec(width as u32, height as u32, bytes.collect()).unwrap_or_default() })
    }
}

/// The closer these are, the more alike two pictures look. The unit is that of Oklab, where black to white is 1.
pub fn image_stats(picture: &RgbImage) -> Vec<f64> {
    let pixels = to_oklab(picture);
    let width = picture.width() as usize;
    let rows = |top: f32, bottom: f32| {
        let [top, bottom] = [top, bottom].map(|fraction| (fraction * picture.height() as f32) as usize * width);
        &pixels[top..bottom]
    };
    let ground = rows(0.55, 1.0);
    let local_contrast = |index: usize| {
        let neighbours = [index - 1, index + 1, index - width, index + width].map(|neighbour| ground[neighbour].x);
        Vec3::X * (ground[index].x - neighbours.iter().sum::<f32>() / 4.0).abs()
    };
    let contrasts: Vec<Vec3> = (width..ground.len() - width).map(local_contrast).collect();
    let mut numbers = Vec::new();
    for (pixels, quantiles, weight) in [
        (ground, &TONE_QUANTILES[..], 1.0),
        (rows(0.0, 1.0), &TONE_QUANTILES, 0.6),
        (rows(0.0, 0.2), &SKY_QUANTILES, 1.0),
    ] {
        for (mean, spread) in slices(pixels.to_vec(), quantiles) {
            // A wrong hue is more visible than its distance in Oklab suggests. Without the spread of hues,
            // patches of pink and of yellow would match orange.
            numbers.extend(
                [mean.x, 1.5 * mean.y, 1.5 * mean.z, 1.5 * spread.y.hypot(spread.z)].map(|number| weight * number),
            );
        }
    }
    for ((mean, _), weight) in slices(contrasts, &CONTRAST_QUANTILES).into_iter().zip([4.0, 2.0, 1.0, 0.7]) {
        numbers.push(mean.x * weight);
    }
    numbers.into_iter().map(f64::from).collect()
}

/// The mean colour of each band of the picture, from the top down. It depends more on the terrain than
/// [`image_stats`] does, but it cannot mistake a dark sky for a shadow.
pub fn bands(picture: &RgbImage) -> Vec<f64> {
    let pixels = to_oklab(picture);
    let band = |index: usize| &pixels[index * pixels.len() / BANDS..(index + 1) * pixels.len() / BANDS];
    let means = (0..BANDS).map(band).map(|band| BAND_WEIGHT * band.iter().sum::<Vec3>() / band.len() as f32);
    means.flat_map(|mean| mean.to_array()).map(f64::from).collect()
}

fn to_oklab(picture: &RgbImage) -> Vec<Vec3> {
    let linear: Vec<f32> = (0..=255).map(|level| linear_from_srgb(level as f32 / 255.0)).collect();
    picture.pixels().map(|pixel| oklab(pixel.0.map(|level| linear[usize::from(level)]).into())).collect()
}

/// The mean and the standard deviation of each slice of the values, ranked by their first component.
fn slices(mut values: Vec<Vec3>, quantiles: &[f32]) -> Vec<(Vec3, Vec3)> {
    values.sort_unstable_by(|a, b| a.x.total_cmp(&b.x));
    let describe = |ends: &[f32]| {
        let [from, to] = [ends[0], ends[1]].map(|fraction| (fraction * values.len() as f32) as usize);
        let slice = &values[from..to.max(from + 1)];
        let mean = slice.iter().sum::<Vec3>() / slice.len() as f32;
        let variance = slice.iter().map(|value| (value - mean) * (value - mean)).sum::<Vec3>() / slice.len() as f32;
        (mean, variance.map(f32::sqrt))
    };
    quantiles.windows(2).map(describe).collect()
}

/// Björn Ottosson's Oklab (2020), from linear sRGB.
fn oklab(light: Vec3) -> Vec3 {
    let to_lms = [
        [0.412_221_5, 0.536_332_5, 0.051_446],
        [0.211_903_5, 0.680_699_5, 0.107_397],
        [0.088_302_5, 0.281_718_8, 0.629_978_7],
    ];
    let to_lab = [
        [0.210_454_3, 0.793_617_8, -0.004_072],
        [1.977_998_5, -2.428_592_2, 0.450_593_7],
        [0.025_904, 0.782_771_8, -0.808_675_8],
    ];
    let matrix = |rows| Mat3::from_cols_array_2d(&rows).transpose();
    matrix(to_lab) * (matrix(to_lms) * light).map(f32::cbrt)
}

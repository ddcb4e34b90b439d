//! Colours in Oklab, where a distance is about as large as it looks.

use glam::{Mat3, Vec3};
use image::RgbImage;

use crate::library::color::linear_from_srgb;

pub fn mean(values: &[Vec3]) -> Vec3 {
    values.iter().sum::<Vec3>() / values.len().max(1) as f32
}

pub fn to_oklab(picture: &RgbImage) -> Vec<Vec3> {
    let linear: Vec<f32> = (0..=255).map(|level| linear_from_srgb(level as f32 / 255.0)).collect();
    picture.pixels().map(|pixel| oklab(pixel.0.map(|level| linear[usize::from(level)]).into())).collect()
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

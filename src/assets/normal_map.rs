//! Brings every way of storing a normal map into the usual one: x, y and z in red, green and blue, from 0 to 1.

use glam::{Vec2, Vec3, Vec4, Vec4Swizzles};

use super::raster::{Channels, Raster, SampleKind};

/// This many rows are enough to tell how a map is stored.
const ROWS_EXAMINED: usize = 64;

/// How one file stores its normals.
pub struct NormalEncoding {
    /// Whether the samples run from -1 to 1.
    is_signed: bool,
    layout: Layout,
}

enum Layout {
    Xyz,
    /// Blue is empty, as in BC5.
    RedGreen,
    GreyAlpha,
    /// Unity's DXT5nm.
    AlphaGreen,
}

impl NormalEncoding {
    pub fn of(raster: &Raster) -> Self {
        let rows = (0..raster.size[1]).step_by(raster.size[1].div_ceil(ROWS_EXAMINED));
        let pixels: Vec<Vec4> = rows.flat_map(|y| raster.rgba_row(y)).filter(|pixel| pixel.is_finite()).collect();
        let low = pixels.iter().copied().fold(Vec4::INFINITY, Vec4::min);
        let high = pixels.iter().copied().fold(Vec4::NEG_INFINITY, Vec4::max);
        let has_blue = high.z - low.z > 0.01 || high.z > 0.51;
        let error = |decode: fn(Vec3) -> Vec3| -> f32 {
            let of_pixel =
                |vector: Vec3| if has_blue { (vector.length() - 1.0).abs() } else { vector.truncate().length() };
            pixels.iter().map(|pixel| of_pixel(decode(pixel.xyz()))).sum()
        };
        // Floats with no negative sample are signed if that gives vectors nearer to unit length or, lacking z, flatter.
        let is_signed = match raster.kind {
            SampleKind::Unsigned { .. } => false,
            SampleKind::Signed { .. } => true,
            SampleKind::Float => low.xy().min_element() < -0.02 || error(|raw| raw) < error(|raw| 2.0 * raw - 1.0),
        };
        let has_constant_red = low.x == high.x && (low.x == 0.0 || low.x == 1.0) && !is_signed;
        let layout = match raster.channels {
            Channels::GreyAlpha => Layout::GreyAlpha,
            Channels::Rgba if has_constant_red && low.w < 1.0 => Layout::AlphaGreen,
            Channels::Rgb | Channels::Rgba if !has_blue => Layout::RedGreen,
            _ => Layout::Xyz,
        };
        Self { is_signed, layout }
    }

    pub fn convert(&self, pixel: Vec4) -> Vec4 {
        let unsigned = if self.is_signed { 0.5 * pixel + 0.5 } else { pixel };
        let with_z = |xy: Vec2| {
            let z = (1.0 - (2.0 * xy - 1.0).length_squared()).max(0.0).sqrt();
            xy.extend(0.5 * z + 0.5)
        };
        match self.layout {
            Layout::Xyz => unsigned.with_w(pixel.w),
            Layout::RedGreen => with_z(unsigned.xy()).extend(pixel.w),
            Layout::GreyAlpha => with_z(unsigned.xw()).extend(1.0),
            Layout::AlphaGreen => with_z(unsigned.wy()).extend(1.0),
        }
    }
}

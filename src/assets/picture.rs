//! Pictures as textures with mip levels.

use glam::{Vec2, Vec3, Vec4};
use half::f16;
use rayon::prelude::*;

use super::normal_map::NormalEncoding;
use super::raster::{LinearLight, Purpose, read_raster};
use super::{Asset, Texels, to_finite_f16};
use crate::source::FileStamp;

/// What a picture's samples mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PictureKind {
    Color,
    /// Colours times their alpha, so that those of clear texels do not reach the mip levels.
    Premultiplied,
    Data,
    Normals,
}

/// A picture file with mip levels that wrap at its edges. The error says why the file cannot be read.
pub fn read_picture(file: &FileStamp, kind: PictureKind) -> Result<Asset, String> {
    let raster = read_raster(file, Purpose::Picture)?;
    let light = matches!(kind, PictureKind::Color | PictureKind::Premultiplied).then(|| LinearLight::new(&raster));
    let normals = (kind == PictureKind::Normals).then(|| NormalEncoding::of(&raster));
    let size = raster.size;
    let mut texels = vec![[f16::ZERO; 4]; size[0] * size[1]];
    texels.par_chunks_mut(size[0]).enumerate().for_each(|(y, row)| {
        let pixels = light.as_ref().map_or_else(|| raster.rgba_row(y), |light| light.row(y));
        for (texel, pixel) in row.iter_mut().zip(pixels) {
            let pixel = if kind == PictureKind::Premultiplied { (pixel * pixel.w).with_w(pixel.w) } else { pixel };
            *texel = to_finite_f16(normals.as_ref().map_or(pixel, |normals| normals.convert(pixel)));
        }
    });
    Ok(with_mip_levels(texels, size))
}

/// A picture from its linear colour at each UV.
pub fn painted_picture(size: [usize; 2], color: impl Fn(Vec2) -> Vec3 + Sync) -> Asset {
    with_mip_levels(paint(size, |uv| color(uv).extend(1.0)), size)
}

/// A picture from its premultiplied colour at each UV. The alpha of its mip levels is the share of their texels that
/// have an alpha of at least `threshold`.
pub fn cut_out(size: [usize; 2], threshold: f32, color: impl Fn(Vec2) -> Vec4 + Sync) -> Asset {
    let covered = |color: Vec4| if color.w >= threshold.max(1e-4) { color / color.w } else { Vec4::ZERO };
    let mut asset = with_mip_levels(paint(size, |uv| covered(color(uv))), size);
    if let Texels::Colors(levels) = &mut asset.texels {
        levels[0] = paint(size, color);
    }
    asset
}

fn paint([width, height]: [usize; 2], color: impl Fn(Vec2) -> Vec4 + Sync) -> Vec<[f16; 4]> {
    let uv = |index: usize| {
        (Vec2::new((index % width) as f32, (index / width) as f32) + 0.5) / Vec2::new(width as f32, height as f32)
    };
    (0..width * height).into_par_iter().map(|index| to_finite_f16(color(uv(index)))).collect()
}

fn with_mip_levels(texels: Vec<[f16; 4]>, whole: [usize; 2]) -> Asset {
    let (mut levels, mut size) = (vec![texels], whole);
    while size != [1, 1] {
        let half = size.map(|side| (side / 2).max(1));
        levels.push(downsample(&levels[levels.len() - 1], size, half));
        size = half;
    }
    Asset { size: [whole[0] as u32, whole[1] as u32, 1], texels: Texels::Colors(levels) }
}

/// The default when no file is named. As a normal map it is flat.
pub fn blank_picture() -> Asset {
    Asset { size: [1; 3], texels: Texels::Colors(vec![vec![to_finite_f16(Vec4::new(0.5, 0.5, 1.0, 1.0))]]) }
}

/// The next mip level. The filter's negative lobes keep it sharper than a box filter would.
fn downsample(texels: &[[f16; 4]], [width, height]: [usize; 2], half: [usize; 2]) -> Vec<[f16; 4]> {
    const WEIGHTS: [f32; 4] = [-1.0 / 16.0, 9.0 / 16.0, 9.0 / 16.0, -1.0 / 16.0];
    let taps = |at: usize, from: usize, to: usize| {
        (0..).zip(WEIGHTS).map(move |(tap, weight)| ((at * from / to + from + tap - 1) % from, weight))
    };
    let texel = |index: usize| {
        let row = |y: usize| -> Vec4 {
            taps(index % half[0], width, half[0])
                .map(|(x, weight)| weight * Vec4::from(texels[y * width + x].map(f32::from)))
                .sum()
        };
        to_finite_f16(taps(index / half[0], height, half[1]).map(|(y, weight)| weight * row(y)).sum())
    };
    (0..half[0] * half[1]).into_par_iter().map(texel).collect()
}

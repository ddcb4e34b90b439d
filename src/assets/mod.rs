//! A shader's texture inputs, as plain texels: pictures, colour tables, tracks, gradients, curves and heights.

mod normal_map;
mod picture;
mod ramps;
pub mod raster;
mod table;
#[cfg(test)]
mod tests;
mod track;

use glam::{Vec2, Vec4};
use half::f16;
use wgpu_types::TextureFormat;

pub use picture::{PictureKind, blank_picture, cut_out, painted_picture, read_picture};
#[cfg(any(feature = "gui", test))]
pub use ramps::curve_at;
pub use ramps::{curve_rows, gradient_rows, ramp};
pub use table::ColorTable;
pub use track::{CURVE_PIECES, curve, track};

use crate::library::{Editor, Type};

/// A texture that is ready for the GPU.
#[derive(Debug)]
pub struct Asset {
    /// Width, height and depth. Only a colour table has a depth above 1.
    pub size: [u32; 3],
    pub texels: Texels,
}

#[derive(Debug)]
pub enum Texels {
    /// Mip levels, largest first. They can be filtered.
    Colors(Vec<Vec<[f16; 4]>>),
    Numbers(Vec<f32>),
    Vectors(Vec<[f32; 4]>),
}

impl Asset {
    /// Rows of heights, and an extra last row that holds the cell size in metres, then 1 if the heights tile.
    pub fn heights(heights: &[f32], [columns, rows]: [usize; 2], cell: f32, tiles: bool) -> Self {
        let numbers = [heights, &[cell], &vec![f32::from(tiles); columns - 1]].concat();
        Self { size: [columns as u32, rows as u32 + 1, 1], texels: Texels::Numbers(numbers) }
    }

    /// Texels in rows of at most 4096, for a shader that reads them by their index.
    pub fn list(texels: Vec<[f32; 4]>) -> Self {
        let width = texels.len().clamp(1, 4096);
        Self::in_rows(texels, width)
    }

    /// Texels in rows of `width`. The last row is padded with zeros.
    pub fn in_rows(mut texels: Vec<[f32; 4]>, width: usize) -> Self {
        texels.resize(texels.len().max(1).next_multiple_of(width), [0.0; 4]);
        Self { size: [width as u32, (texels.len() / width) as u32, 1], texels: Texels::Vectors(texels) }
    }

    /// The default texture for an input of this type.
    pub fn blank(ty: Type, editor: Editor) -> Self {
        match ty {
            Type::Lut => ColorTable::identity().into_asset(),
            Type::Table if editor == Editor::Track => track(&[]),
            Type::Table => ramp(vec![[0.0; 4]]),
            Type::Grid => Self { size: [1, 2, 1], texels: Texels::Vectors(vec![[0.0; 4]; 2]) },
            Type::Terrain => Self::heights(&[0.0; 4], [2; 2], 100.0, false),
            _ => blank_picture(),
        }
    }

    /// Drops the mip levels that have a side above `max_side`.
    pub fn reduced_to(mut self, max_side: u32) -> Self {
        while let Texels::Colors(levels) = &mut self.texels
            && self.size.iter().any(|side| *side > max_side)
        {
            levels.remove(0);
            self.size = self.size.map(|side| (side / 2).max(1));
        }
        self
    }

    /// The texel of a picture's mip level at a UV, without filtering. The level may be past the last.
    pub fn texel(&self, uv: Vec2, level: usize) -> Vec4 {
        let Texels::Colors(levels) = &self.texels else { return Vec4::ZERO };
        let level = level.min(levels.len() - 1);
        let [width, height, _] = self.size.map(|side| (side as usize >> level).max(1));
        let [x, y] =
            [(uv.x, width), (uv.y, height)].map(|(share, side)| ((share * side as f32) as usize).min(side - 1));
        levels[level][y * width + x].map(f32::from).into()
    }

    pub fn format(&self) -> TextureFormat {
        match self.texels {
            Texels::Colors(_) => TextureFormat::Rgba16Float,
            Texels::Numbers(_) => TextureFormat::R32Float,
            Texels::Vectors(_) => TextureFormat::Rgba32Float,
        }
    }

    pub fn byte_count(&self) -> usize {
        self.levels().iter().map(|level| level.len()).sum()
    }

    /// Each mip level's bytes.
    pub fn levels(&self) -> Vec<&[u8]> {
        match &self.texels {
            Texels::Colors(levels) => levels.iter().map(|level| bytemuck::cast_slice(level)).collect(),
            Texels::Numbers(numbers) => vec![bytemuck::cast_slice(numbers)],
            Texels::Vectors(vectors) => vec![bytemuck::cast_slice(vectors)],
        }
    }
}

/// The nearest finite value that an `rgba16float` texture can hold.
pub fn to_finite_f16(color: Vec4) -> [f16; 4] {
    color.to_array().map(|channel| f16::from_f32(if channel.is_nan() { 0.0 } else { channel.clamp(-65e3, 65e3) }))
}

//! A ground as the shaders read it. `shaders/lib/heights.wgsl` declares the same layout.

use std::sync::Arc;

use glam::Vec2;

use super::{Beyond, Ground, Heightfield};
use crate::assets::{Asset, Texels};

/// The longer side of a horizon map has a texel for each cell, and at most this many.
const MAX_HORIZON_SIDE: f32 = 2048.0;
/// The horizon map of a small terrain has about as many texels along a side as the picture has lines, in this range.
const SMALL_HORIZON_SIDES: [u32; 2] = [128, 512];

/// One of the two heightfields that add up to a ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Layer {
    Terrain,
    Backdrop,
}

impl Layer {
    pub const ALL: [Self; 2] = [Self::Terrain, Self::Backdrop];
}

impl Ground {
    /// The content of the uniform buffer.
    pub fn uniforms(&self) -> Vec<u8> {
        let describe = |layer| {
            let field = self.field(layer);
            let [columns, rows] = field.grid().map(|points| points as u32);
            let [lowest, highest] = field.range().map(f32::to_bits);
            let [tiles, repeats] = [field.tiles(), self.repeats(layer)].map(u32::from);
            [columns, rows, field.cell().to_bits(), field.last_mip_level(), lowest, highest, tiles, repeats]
        };
        let max_lift = if self.is_lifted { Self::MAX_LIFT } else { 0.0 };
        let rest = [max_lift, self.eye_clearance(), 0.0, 0.0].map(f32::to_bits);
        let words = [Layer::ALL.map(describe).as_flattened(), &rest].concat();
        bytemuck::cast_slice(&words).to_vec()
    }

    /// A layer's heights, with their coarser levels side by side below them, as `level_origin` in the shader says.
    ///
    /// The levels are not texture mips, since Mesa's software OpenGL cannot read a different mip for each vertex.
    pub fn heights(&self, layer: Layer) -> Asset {
        let field = self.field(layer);
        let [columns, rows] = field.grid();
        let mut levels = field.mip_levels().into_iter();
        let mut atlas = levels.next().unwrap_or_default();
        atlas.resize(columns * (rows + rows / 2), 0.0);
        for (level, heights) in (1..).zip(levels) {
            let left = columns - (columns >> (level - 1));
            for (row, heights) in (rows..).zip(heights.chunks(columns >> level)) {
                atlas[row * columns + left..][..heights.len()].copy_from_slice(heights);
            }
        }
        Asset { size: [columns as u32, (rows + rows / 2) as u32, 1], texels: Texels::Numbers(atlas) }
    }

    /// The size of a layer's horizon map, which covers what `horizon_area` in `shaders/lib/horizon.wgsl` says.
    pub fn horizon_size(&self, layer: Layer, picture_height: Option<u32>) -> [u32; 2] {
        let field = self.field(layer);
        if field.relief() == 0.0 {
            return [1; 2];
        }
        let grid = Vec2::from(field.grid().map(|points| points as f32));
        let cells = match self.repeats(layer) {
            true if field.tiles() => grid,
            true => 2.0 * (grid - 1.0),
            // A backdrop is far away, so its map is coarser than its heights.
            false if layer == Layer::Backdrop => Vec2::splat(grid.max_element()),
            false => Vec2::splat(2.5 * grid.max_element()),
        };
        let [fewest, most] = SMALL_HORIZON_SIDES;
        let min_side = picture_height.map_or(most, |lines| lines.next_power_of_two().clamp(fewest, most));
        let scale = cells.max_element().clamp(min_side as f32, MAX_HORIZON_SIDE) / cells.max_element();
        (cells * scale).to_array().map(|side| (side.round() as u32).max(1))
    }

    fn repeats(&self, layer: Layer) -> bool {
        layer == Layer::Terrain && self.beyond == Beyond::Repeat
    }

    /// A missing backdrop is a flat one that is too small to see.
    fn field(&self, layer: Layer) -> Arc<Heightfield> {
        match layer {
            Layer::Terrain => self.terrain.clone(),
            Layer::Backdrop => {
                self.backdrop.clone().unwrap_or_else(|| Arc::new(Heightfield::new([2; 2], 1e-6, vec![0.0; 4])))
            }
        }
    }
}

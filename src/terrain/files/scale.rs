//! Turns a file's samples into metres, and gives the land its extent.
//!
//! What a graph sets takes precedence over what the file says, so a graph that scales a file itself keeps its result.

use super::resample::with_square_cells;
use super::{HeightSamples, range_of};
use crate::assets::raster::Units;
use crate::terrain::Heightfield;

/// No land is higher, so unsigned samples above this have been stretched.
const HIGHEST_LAND: f32 = 9000.0;

#[derive(Clone, Copy)]
pub struct Scaling {
    pub size: f32,
    pub height: f32,
    /// Whether the graph sets `size` and `height`, or leaves them at their defaults.
    pub is_size_set: bool,
    pub is_height_set: bool,
    pub normalize: bool,
    pub floats: Floats,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Floats {
    Auto,
    Shares,
    Metres,
}

impl Scaling {
    pub(super) fn is_set_by_graph(self) -> bool {
        self.is_size_set || self.is_height_set || self.normalize
    }

    pub(super) fn apply(self, mut samples: HeightSamples, warnings: &mut Vec<String>) -> Heightfield {
        let tags = samples.tags;
        let is_in_metres = !self.normalize && self.is_in_metres(&samples);
        let is_certain = tags.units == Units::Metres;
        let wants_true_size =
            is_in_metres && !self.is_size_set && (!self.is_height_set || is_certain || self.floats == Floats::Metres);
        let cell = tags.cell.filter(|cell| cell.iter().all(|side| side.is_normal() && *side > 0.0));

        if is_in_metres {
            let unit = tags.height_unit.filter(|_| wants_true_size).unwrap_or(1.0);
            let [scale, offset] = tags.scale_and_offset.unwrap_or([1.0, 0.0]).map(|number| number * unit);
            if [scale, offset] != [1.0, 0.0] {
                map_in_place(&mut samples.values, |value| (f64::from(value) * scale + offset).clamp(-1e9, 1e9) as f32);
            }
        } else {
            let white = samples.white.unwrap_or(1.0);
            let height = if self.normalize { 1.0 } else { self.height };
            map_in_place(&mut samples.values, |value| (value / white * height).clamp(-1e9, 1e9));
        }

        let HeightSamples { mut grid, mut values, .. } = samples;
        let mut size = self.size;
        if let Some(cell) = cell.filter(|_| wants_true_size || is_certain) {
            if wants_true_size {
                size = limited_size(extent_of(grid, cell), warnings);
            }
            if tags.is_south_up {
                flip_rows(&mut values, grid[0]);
            }
            (grid, values) = with_square_cells(grid, values, cell);
        } else if wants_true_size && is_certain {
            warnings.push(format!("does not say how wide its land is, so it is {size} m; set `size`"));
        }
        let field = Heightfield::new(grid, size, values);
        if self.normalize { field.normalized(self.height) } else { field }
    }

    fn is_in_metres(self, samples: &HeightSamples) -> bool {
        let units = samples.tags.units;
        let range = || range_of(samples.values.iter().copied());
        match (samples.white, self.floats) {
            (_, Floats::Shares) => false,
            (Some(_), _) if units == Units::Unknown => false,
            (_, Floats::Metres) => true,
            (None, Floats::Auto) => {
                let is_stated = units == Units::Metres || samples.tags.scale_and_offset.is_some();
                let is_beyond_shares = |[low, high]: [f32; 2]| low < -0.25 || high > 1.25;
                (is_stated && !self.is_height_set) || is_beyond_shares(range())
            }
            (Some(white), Floats::Auto) => {
                let [_, highest] = range();
                let is_stretched = highest > HIGHEST_LAND && samples.tags.scale_and_offset.is_none();
                let shows_relief_as_shares = highest / white > HIGHEST_LAND / 65535.0;
                !(self.is_height_set || is_stretched || (self.is_size_set && shows_relief_as_shares))
            }
        }
    }
}

/// Metres along the longer edge.
pub fn extent_of(grid: [usize; 2], cell: [f64; 2]) -> f32 {
    let [width, depth] = [0, 1].map(|axis| grid[axis].saturating_sub(1) as f64 * cell[axis]);
    width.max(depth) as f32
}

fn limited_size(metres: f32, warnings: &mut Vec<String>) -> f32 {
    let [min, max] = Heightfield::SIZES;
    let size = metres.clamp(min, max);
    warnings
        .extend((size != metres).then(|| format!("is {metres} m wide, which is past the limit; it is {size} m here")));
    size
}

fn map_in_place(values: &mut [f32], change: impl Fn(f32) -> f32) {
    for value in values {
        *value = change(*value);
    }
}

fn flip_rows(values: &mut [f32], columns: usize) {
    values.reverse();
    values.chunks_mut(columns).for_each(<[f32]>::reverse);
}

//! What every reader of heights returns.

use crate::assets::raster::ElevationTags;
use crate::terrain::Heightfield;

pub struct HeightSamples {
    /// Columns and rows.
    pub grid: [usize; 2],
    /// Unscaled. NaN marks a missing cell.
    pub values: Vec<f32>,
    /// If the samples are unsigned, the greatest that the format can hold.
    pub white: Option<f32>,
    pub tags: ElevationTags,
}

/// Called before anything of that size is allocated.
pub fn checked_grid(columns: usize, rows: usize) -> Result<[usize; 2], String> {
    let max = Heightfield::MAX_SIDE;
    if !(2..=max).contains(&columns) || !(2..=max).contains(&rows) {
        return Err(format!("it is {columns}x{rows} points, and each side must be from 2 to {max}"));
    }
    Ok([columns, rows])
}

/// The least and the greatest value that is not NaN.
pub fn range_of(values: impl IntoIterator<Item = f32>) -> [f32; 2] {
    let widen = |[low, high]: [f32; 2], value: f32| {
        [if value < low { value } else { low }, if value > high { value } else { high }]
    };
    values.into_iter().fold([f32::INFINITY, f32::NEG_INFINITY], widen)
}

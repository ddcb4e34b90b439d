//! Reads the heights that terrain tools and surveys write. They are data, so no gamma or colour profile is applied.

mod ascii_grid;
mod fill;
mod hgt;
mod identify;
mod missing;
mod pictures;
mod raw;
mod resample;
mod scale;
#[cfg(test)]
mod tests;
mod web_tiles;

pub use identify::{HeightFileInfo, identify};
pub use raw::RawLayout;
pub use scale::{Floats, Scaling};
pub use web_tiles::TileEncoding;

use super::Heightfield;
use crate::assets::raster::ElevationTags;
use crate::source::{FileStamp, extension_of};

/// What a graph says about a file.
#[derive(Clone, Copy)]
pub struct ReadOptions {
    pub raw_layout: RawLayout,
    /// `None` for a grey picture.
    pub encoding: Option<TileEncoding>,
    pub scaling: Scaling,
}

/// What every reader of heights returns.
struct HeightSamples {
    /// Columns and rows.
    grid: [usize; 2],
    /// Unscaled. NaN marks a missing cell.
    values: Vec<f32>,
    /// If the samples are unsigned, the greatest that the format can hold.
    white: Option<f32>,
    tags: ElevationTags,
}

/// The terrain, and warnings about the file. The error says why it cannot be read.
pub fn read(file: &FileStamp, options: ReadOptions) -> Result<(Heightfield, Vec<String>), String> {
    let mut warnings = Vec::new();
    let mut samples = match extension_of(&file.path).as_str() {
        extension if raw::EXTENSIONS.contains(&extension) => raw::read(file, extension, options.raw_layout)?,
        "hgt" => hgt::read(file)?,
        _ if ascii_grid::is_ascii_grid(file) => ascii_grid::read(file)?,
        _ => pictures::read(file, options.encoding, &mut warnings)?,
    };
    let missing = missing::mark(&mut samples, options.scaling.is_set_by_graph());
    check_values(&samples, file)?;
    let cells = samples.values.len();
    if missing == cells {
        return Err("none of its cells has a height".to_owned());
    } else if missing > 0 {
        fill::fill_missing(&mut samples.values, samples.grid);
        warnings
            .push(format!("has no height in {missing} of its {cells} cells; they are filled from their neighbours"));
    }
    Ok((options.scaling.apply(samples, &mut warnings), warnings))
}

fn check_values(samples: &HeightSamples, file: &FileStamp) -> Result<(), String> {
    let is_invalid = |value: &f32| value.abs() > 1e9 * samples.white.unwrap_or(1.0);
    let Some(index) = samples.values.iter().position(is_invalid) else { return Ok(()) };
    let x = index % samples.grid[0];
    let y = index / samples.grid[0];
    let is_raw = raw::EXTENSIONS.contains(&extension_of(&file.path).as_str());
    let hint =
        if is_raw { "is `byte_order` right?" } else { "if it marks missing cells, say so with `gdal_edit -a_nodata`" };
    Err(format!("the value at {x},{y} is {:e}, which is not a valid height; {hint}", samples.values[index]))
}

/// Called before anything of that size is allocated.
fn checked_grid(columns: usize, rows: usize) -> Result<[usize; 2], String> {
    let max = Heightfield::MAX_SIDE;
    if !(2..=max).contains(&columns) || !(2..=max).contains(&rows) {
        return Err(format!("it is {columns}x{rows} points, and each side must be from 2 to {max}"));
    }
    Ok([columns, rows])
}

/// The least and the greatest value that is not NaN.
fn range_of(values: impl IntoIterator<Item = f32>) -> [f32; 2] {
    let widen = |[low, high]: [f32; 2], value: f32| {
        [if value < low { value } else { low }, if value > high { value } else { high }]
    };
    values.into_iter().fold([f32::INFINITY, f32::NEG_INFINITY], widen)
}

//! Reads the heights that terrain tools write. They are data, so no gamma is applied.

mod pictures;
mod raw;
#[cfg(test)]
mod tests;

use image::ImageFormat;

pub use raw::RawLayout;

use super::Heightfield;
use crate::assets::image_reader;
use crate::source::FileStamp;
use crate::source::extension_of;

pub struct Samples {
    /// Columns and rows.
    pub grid: [usize; 2],
    pub values: Vec<f32>,
    /// Whether the values are the file's, unscaled. If not, its format's range is mapped to 0..1.
    pub is_unbounded: bool,
}

/// The error says why the file cannot be read.
pub fn read(file: &FileStamp, layout: RawLayout) -> Result<Samples, String> {
    let extension = extension_of(&file.path);
    let samples = if matches!(extension.as_str(), "raw" | "r8" | "r16" | "r32") {
        raw::read(file, &extension, layout)?
    } else {
        match image_reader(file)?.format() {
            Some(ImageFormat::OpenExr) => pictures::read_exr(file)?,
            Some(ImageFormat::Tiff) => pictures::read_tiff(file)?,
            Some(_) => pictures::read_image(file)?,
            None => {
                return Err(
                    "it is not a PNG, TIFF or OpenEXR file, and its name does not end in .raw, .r16 or .r32".to_owned()
                );
            }
        }
    };
    match samples.values.iter().position(|value| value.is_nan() || value.abs() > 1e9) {
        Some(index) => {
            let x = index % samples.grid[0];
            let y = index / samples.grid[0];
            let value = samples.values[index];
            let hint =
                if extension.starts_with('r') { "; is `byte_order` right?" } else { "; fill the gaps in the data" };
            Err(format!("the value at {x},{y} is {value:e}, which is not a valid height{hint}"))
        }
        None => Ok(samples),
    }
}

/// Called before anything of that size is allocated.
fn checked_grid(columns: usize, rows: usize) -> Result<[usize; 2], String> {
    let max = Heightfield::MAX_SIDE;
    if !(2..=max).contains(&columns) || !(2..=max).contains(&rows) {
        return Err(format!("it is {columns}x{rows} points, and each side must be from 2 to {max}"));
    }
    Ok([columns, rows])
}

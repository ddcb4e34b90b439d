//! Headerless files that hold only samples, row by row.

use super::{HeightSamples, checked_grid};
use crate::source::FileStamp;

pub const EXTENSIONS: [&str; 4] = ["raw", "r8", "r16", "r32"];

/// The layout of a raw file, which has no header to state it. `None` is guessed from its extension and length.
#[derive(Clone, Copy, Default)]
pub struct RawLayout {
    pub is_big_endian: bool,
    /// Bytes per sample: 1 or 2 for integers, 4 for floating point.
    pub bytes: Option<usize>,
    pub columns: Option<usize>,
}

pub fn read(file: &FileStamp, extension: &str, layout: RawLayout) -> Result<HeightSamples, String> {
    let length = file.length() as usize;
    let is_square = length > 0 && layout.columns.is_none() && length.isqrt().pow(2) == length;
    let bytes = match (layout.bytes, extension) {
        (Some(bytes), _) => bytes,
        (None, "r32") => 4,
        (None, "raw") if is_square && length.is_multiple_of(4) => {
            let side = length.isqrt();
            return Err(format!("its {length} bytes could be {side}² of u8 or {}² of f32; set `raw_format`", side / 2));
        }
        (None, "raw") if is_square => 1,
        (None, "r8") => 1,
        (None, _) => 2,
    };
    let columns = layout.columns.unwrap_or((length / bytes).isqrt());
    let rows = layout.columns.map_or(columns, |columns| length / bytes / columns);
    if columns * rows * bytes != length {
        let shape = layout.columns.map_or("a square".to_owned(), |columns| format!("rows of {columns}"));
        let hint = "it may be cut off, or need `raw_columns` or `raw_format`";
        return Err(format!("its length, {length} bytes, does not fit {shape} of {}-bit samples; {hint}", 8 * bytes));
    }
    let grid = checked_grid(columns, rows)?;

    let mut content = file.read()?;
    if content.len() != length {
        return Err("it changed while it was being read".to_owned());
    }
    if layout.is_big_endian {
        content.chunks_mut(bytes).for_each(<[u8]>::reverse);
    }
    let values = match bytes {
        1 => content.iter().map(|&level| f32::from(level)).collect(),
        2 => content.as_chunks().0.iter().map(|&pair| f32::from(u16::from_le_bytes(pair))).collect(),
        _ => content.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect(),
    };
    let white = [u8::MAX.into(), u16::MAX.into()].get(bytes - 1).copied();
    Ok(HeightSamples { grid, values, white, tags: Default::default() })
}

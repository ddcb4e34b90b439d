//! SRTM tiles: one degree of big-endian metres, named after its south-west corner, as in `N46E007.hgt`.

use super::{HeightSamples, checked_grid};
use crate::assets::raster::{ElevationTags, HeightHeader, Units, cell_from_degrees};
use crate::source::FileStamp;

pub fn read(file: &FileStamp) -> Result<HeightSamples, String> {
    let HeightHeader { size: grid, tags } = header(file)?;
    let content = file.read()?;
    if content.len() != 2 * grid[0] * grid[1] {
        return Err("it changed while it was being read".to_owned());
    }
    let values = content.as_chunks().0.iter().map(|&pair| i16::from_be_bytes(pair).into()).collect();
    Ok(HeightSamples { grid, values, white: None, tags })
}

/// A tile has no header, so its size and cell come from its length and its name.
pub fn header(file: &FileStamp) -> Result<HeightHeader, String> {
    let length = file.length() as usize;
    let side = (length / 2).isqrt();
    let size = match length {
        _ if length == 2 * side * side => checked_grid(side, side)?,
        // Beyond 50° of latitude, the finer tiles have half as many columns.
        _ if length == 2 * 1801 * 3601 => [1801, 3601],
        _ => {
            let hint = "it may be cut off, or still be in its ZIP archive";
            return Err(format!("its length, {length} bytes, does not fit a square of 16-bit samples; {hint}"));
        }
    };
    let name = file.path.file_name().unwrap_or_default().to_string_lossy().to_ascii_uppercase();
    let latitude = name.match_indices(['N', 'S']).find_map(|(start, hemisphere)| {
        let degrees = f64::from(name.get(start + 1..start + 3)?.parse::<u8>().ok()?);
        name[start + 3..].starts_with(['E', 'W']).then_some(if hemisphere == "N" { degrees } else { -degrees })
    });
    let degrees = size.map(|points| 1.0 / (points - 1) as f64);
    let cell = cell_from_degrees(degrees, latitude.map_or(0.0, |south| south + 0.5));
    let tags = ElevationTags { units: Units::Metres, missing: Some(-32768.0), cell: Some(cell), ..Default::default() };
    Ok(HeightHeader { size, tags })
}

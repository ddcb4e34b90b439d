//! Tells a file of heights from a texture, quickly enough for a file that is dropped on the window.

use super::scale::extent_of;
use super::web_tiles::{TileEncoding, tile_metres};
use super::{ascii_grid, hgt, raw};
use crate::assets::raster::{Purpose, Units, height_header, read_raster};
use crate::source::{FileStamp, extension_of};

/// A web map's tile is never larger, and a file of this length decodes at once.
const MAX_TILE_BYTES: u64 = 2 << 20;

#[derive(Debug, Default, PartialEq)]
pub struct HeightFileInfo {
    /// Metres along the longer edge, if the file says.
    pub size: Option<f32>,
    pub is_in_metres: bool,
    pub encoding: Option<TileEncoding>,
}

/// `None` if the file is more likely a texture, or anything else.
pub fn identify(file: &FileStamp) -> Option<HeightFileInfo> {
    let header = match extension_of(&file.path).as_str() {
        extension if raw::EXTENSIONS.contains(&extension) => None,
        "hgt" => hgt::header(file).ok(),
        _ if ascii_grid::is_ascii_grid(file) => ascii_grid::header(file).ok(),
        _ if let Some(header) = height_header(file) => Some(header),
        "png" | "pngraw" | "webp" if file.length() <= MAX_TILE_BYTES => {
            let encoding = TileEncoding::detect(&read_raster(file, Purpose::Heights).ok()?)?;
            let size = tile_metres(&file.path).map(|metres| metres as f32);
            return Some(HeightFileInfo { size, is_in_metres: true, encoding: Some(encoding) });
        }
        _ => return None,
    };
    let is_in_metres = header.as_ref().is_some_and(|header| header.tags.units == Units::Metres);
    let size = header.and_then(|header| Some(extent_of(header.size, header.tags.cell?)));
    Some(HeightFileInfo { size: size.filter(|size| size.is_normal() && *size > 0.0), is_in_metres, encoding: None })
}

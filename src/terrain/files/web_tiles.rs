//! The elevation tiles of web maps, which pack metres into red, green and blue.

use std::f64::consts::PI;
use std::path::Path;

use super::HeightSamples;
use crate::assets::raster::{Channels, ElevationTags, Raster, Samples, Units, mercator_scale};

const EQUATOR_METRES: f64 = 40_075_016.7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TileEncoding {
    /// Mapbox's and MapTiler's.
    TerrainRgb,
    /// Mapzen's.
    Terrarium,
}

impl TileEncoding {
    /// The value of the input `encoding` that selects it.
    pub fn name(self) -> &'static str {
        match self {
            Self::TerrainRgb => "terrain_rgb",
            Self::Terrarium => "terrarium",
        }
    }

    /// The encoding under which a colourful picture becomes smooth land at a plausible height, if there is one.
    pub fn detect(raster: &Raster) -> Option<Self> {
        let pixels = || opaque_pixels(raster).into_iter().flatten().flatten().take(1 << 20);
        let count = pixels().count();
        let colourful = pixels().filter(|[red, green, blue]| red != green || green != blue).count();
        [Self::TerrainRgb, Self::Terrarium].into_iter().filter(|_| 2 * colourful > count).find(|encoding| {
            let heights = || pixels().map(|pixel| encoding.metres(pixel));
            let steps: f32 = heights().zip(heights().skip(1)).map(|(a, b)| (a - b).abs()).sum();
            let lowest = if *encoding == Self::TerrainRgb { -3400.0 } else { -11_000.0 };
            steps > 0.0 && steps < 100.0 * count as f32 && heights().all(|height| (lowest..9000.0).contains(&height))
        })
    }

    fn metres(self, [red, green, blue]: [u8; 3]) -> f32 {
        let packed = f64::from(u32::from_be_bytes([0, red, green, blue]));
        (match self {
            Self::TerrainRgb => packed / 10.0 - 10_000.0,
            Self::Terrarium => packed / 256.0 - 32_768.0,
        }) as f32
    }
}

pub fn decode(raster: &Raster, encoding: TileEncoding, path: &Path) -> Result<HeightSamples, String> {
    let pixels = opaque_pixels(raster)
        .ok_or_else(|| format!("the encoding {} needs a colour picture of 8 bits; choose grey", encoding.name()))?;
    let is_square = raster.size[0] == raster.size[1];
    let by_name = tile_metres(path).filter(|_| is_square).map(|metres| [metres / raster.size[0] as f64; 2]);
    let tags = ElevationTags {
        units: Units::Metres,
        missing: Some(encoding.metres([0; 3])),
        cell: raster.tags.cell.or(by_name),
        ..ElevationTags::default()
    };
    let values = pixels.map(|pixel| pixel.map_or(f32::NAN, |pixel| encoding.metres(pixel))).collect();
    Ok(HeightSamples { grid: raster.size, values, white: None, tags })
}

/// `None` unless the picture has colours of 8 bits. A pixel is `None` if it is transparent.
fn opaque_pixels(raster: &Raster) -> Option<impl Iterator<Item = Option<[u8; 3]>>> {
    let (Samples::U8(samples), Channels::Rgb | Channels::Rgba) = (&raster.samples, raster.channels) else {
        return None;
    };
    let is_opaque = |pixel: &[u8]| raster.channels == Channels::Rgb || pixel[3] > 0;
    Some(samples.chunks_exact(raster.stride).map(move |pixel| is_opaque(pixel).then(|| [pixel[0], pixel[1], pixel[2]])))
}

/// The width of a tile whose path ends in its zoom, column and row, as in `12/2200/1750.png` or `12-2200-1750@2x.png`.
pub fn tile_metres(path: &Path) -> Option<f64> {
    let path = path.with_extension("");
    let mut numbers = path.to_str()?.trim_end_matches("@2x").rsplit(['/', '\\', '-', '_']).map(str::parse::<u32>);
    let [row, column, zoom] = [numbers.next()?.ok()?, numbers.next()?.ok()?, numbers.next()?.ok()?];
    let tiles = 1_u32.checked_shl(zoom).filter(|&tiles| zoom <= 22 && column.max(row) < tiles).map(f64::from)?;
    let angle = PI * (1.0 - (2.0 * f64::from(row) + 1.0) / tiles);
    Some(EQUATOR_METRES / tiles * mercator_scale(angle * EQUATOR_METRES / (2.0 * PI)))
}

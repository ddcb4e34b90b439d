//! Heights in picture files. Of a colour picture, the mean of red, green and blue is taken.

use rayon::prelude::*;

use super::web_tiles::{self, TileEncoding};
use super::{HeightSamples, checked_grid};
use crate::assets::raster::{Channels, Purpose, Raster, SampleKind, Samples, Units, read_raster};
use crate::source::FileStamp;

pub fn read(
    file: &FileStamp,
    encoding: Option<TileEncoding>,
    warnings: &mut Vec<String>,
) -> Result<HeightSamples, String> {
    let raster = read_raster(file, Purpose::Heights)?;
    let grid = checked_grid(raster.size[0], raster.size[1])?;
    if let Some(encoding) = encoding {
        return web_tiles::decode(&raster, encoding, &file.path);
    }
    if let Some(encoding) = TileEncoding::detect(&raster) {
        warnings.push(format!("looks like a web map's elevation tile; set `encoding` to {}", encoding.name()));
    }
    let white = if let SampleKind::Unsigned { max } = raster.kind { Some(max) } else { None };
    let tags = raster.tags;
    let values = match raster {
        Raster { stride: 1, samples: Samples::F32(values), .. } => values,
        raster => grey(&raster, white.unwrap_or(1.0)),
    };
    Ok(HeightSamples { grid, values, white, tags })
}

fn grey(raster: &Raster, white: f32) -> Vec<f32> {
    let is_masked = raster.tags.units != Units::Unknown;
    let value = |pixel: &[f32]| match raster.channels {
        // GDAL marks what lies outside a reprojected map with alpha.
        Channels::GreyAlpha if is_masked && pixel[1] == 0.0 => f32::NAN,
        Channels::Grey | Channels::GreyAlpha => pixel[0],
        Channels::Rgb | Channels::Rgba => mean(pixel),
        Channels::Cmyk => (white - mean(pixel)) * (1.0 - pixel[3] / white),
    };
    let mut values = vec![0.0; raster.size[0] * raster.size[1]];
    values.par_chunks_mut(raster.size[0]).enumerate().for_each(|(y, row)| {
        for (slot, pixel) in row.iter_mut().zip(raster.row(y).chunks_exact(raster.stride)) {
            *slot = value(pixel);
        }
    });
    values
}

fn mean(pixel: &[f32]) -> f32 {
    (pixel[..3].iter().copied().map(f64::from).sum::<f64>() / 3.0) as f32
}

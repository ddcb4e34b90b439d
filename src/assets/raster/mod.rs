//! The one decoder of picture files. Textures, heights, colour tables and `fit` all read through it.

mod dds;
mod elevation;
mod exr;
mod formats;
mod geotiff;
mod light;
mod plain;
#[cfg(test)]
mod tests;
mod tiff;
mod tiff_half;
mod tiff_repair;

use std::fmt::Display;
use std::panic::catch_unwind;

use glam::Vec4;
use image::ImageFormat;

pub use self::elevation::{ElevationTags, Units, cell_from_degrees, cell_from_unknown_units, mercator_scale};
pub use self::formats::foreign_format;
pub use self::light::LinearLight;
use crate::source::FileStamp;

/// The most pixels along a side. Terrain tools write a power of two, plus one.
pub const MAX_SIDE: usize = 8193;

/// A picture's samples as the file holds them, row by row from the top.
#[derive(Debug)]
pub struct Raster {
    pub size: [usize; 2],
    pub channels: Channels,
    /// Samples in each pixel. Any after those of `channels` are ignored.
    pub stride: usize,
    pub samples: Samples,
    pub kind: SampleKind,
    pub icc_profile: Option<Vec<u8>>,
    pub tags: ElevationTags,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channels {
    Grey,
    GreyAlpha,
    Rgb,
    Rgba,
    Cmyk,
}

#[derive(Debug)]
pub enum Samples {
    U8(Vec<u8>),
    U16(Vec<u16>),
    /// Floats, and every integer type but `u8` and `u16`.
    F32(Vec<f32>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SampleKind {
    Unsigned { max: f32 },
    Signed { max: f32 },
    Float,
}

/// Decides which of a file's channels or bands are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Picture,
    Heights,
}

/// What a file's header says, if it suggests that the file holds heights.
pub struct HeightHeader {
    pub size: [usize; 2],
    pub tags: ElevationTags,
}

/// The format is detected from the content. The error says why the file cannot be read.
pub fn read_raster(file: &FileStamp, purpose: Purpose) -> Result<Raster, String> {
    let decode = || match formats::detect(file)? {
        ImageFormat::Tiff => tiff::read(file, purpose),
        ImageFormat::OpenExr => exr::read(file, purpose),
        ImageFormat::Dds => dds::read(file),
        format => plain::read(file, format),
    };
    catch_unwind(decode).unwrap_or_else(|_| Err(damaged("its decoder failed")))
}

pub fn is_raster(file: &FileStamp) -> bool {
    formats::detect(file).is_ok()
}

/// `None` unless the file is an elevation model, or is grey and finer than 8 bits. No pixel is decoded.
pub fn height_header(file: &FileStamp) -> Option<HeightHeader> {
    let read = || match formats::detect(file).ok()? {
        ImageFormat::Tiff => tiff::height_header(file),
        ImageFormat::OpenExr => exr::height_header(file),
        ImageFormat::Png => plain::png_height_header(file),
        _ => None,
    };
    catch_unwind(read).ok().flatten()
}

impl Raster {
    fn new(size: [usize; 2], channels: Channels, samples: Samples) -> Self {
        let kind = match samples {
            Samples::U8(_) => SampleKind::Unsigned { max: u8::MAX.into() },
            Samples::U16(_) => SampleKind::Unsigned { max: u16::MAX.into() },
            Samples::F32(_) => SampleKind::Float,
        };
        Self { size, channels, stride: channels.count(), samples, kind, icc_profile: None, tags: Default::default() }
    }

    /// A row's samples, unscaled.
    pub fn row(&self, y: usize) -> Vec<f32> {
        let length = self.size[0] * self.stride;
        let range = y * length..(y + 1) * length;
        match &self.samples {
            Samples::U8(samples) => samples[range].iter().map(|&sample| sample.into()).collect(),
            Samples::U16(samples) => samples[range].iter().map(|&sample| sample.into()).collect(),
            Samples::F32(samples) => samples[range].to_vec(),
        }
    }

    /// A row as red, green, blue and alpha, with an integer's greatest value as 1. No gamma or profile is applied.
    pub fn rgba_row(&self, y: usize) -> Vec<Vec4> {
        let rgba = |pixel: &[f32]| match self.channels {
            Channels::Grey => Vec4::splat(pixel[0]).with_w(1.0),
            Channels::GreyAlpha => Vec4::splat(pixel[0]).with_w(pixel[1]),
            Channels::Rgb => Vec4::new(pixel[0], pixel[1], pixel[2], 1.0),
            Channels::Rgba => Vec4::from_slice(pixel),
            Channels::Cmyk => ((1.0 - Vec4::from_slice(pixel)) * (1.0 - pixel[3])).with_w(1.0),
        };
        self.scaled_row(y).chunks_exact(self.stride).map(rgba).collect()
    }

    fn scaled_row(&self, y: usize) -> Vec<f32> {
        let mut row = self.row(y);
        if let SampleKind::Unsigned { max } | SampleKind::Signed { max } = self.kind {
            for sample in &mut row {
                *sample /= max;
            }
        }
        row
    }

    /// A raster of another size. `source` gives the pixel to copy to each place, or `None` for zeros.
    fn remapped(self, size: [usize; 2], source: impl Fn(usize, usize) -> Option<[usize; 2]>) -> Self {
        fn gather<T: Copy + Default>(samples: &[T], indices: impl Iterator<Item = Option<usize>>) -> Vec<T> {
            indices.map(|index| index.map_or(T::default(), |index| samples[index])).collect()
        }
        let indices = (0..size[0] * size[1]).flat_map(|pixel| {
            let first = source(pixel % size[0], pixel / size[0]).map(|[x, y]| (y * self.size[0] + x) * self.stride);
            (0..self.stride).map(move |sample| first.map(|first| first + sample))
        });
        let samples = match &self.samples {
            Samples::U8(samples) => Samples::U8(gather(samples, indices)),
            Samples::U16(samples) => Samples::U16(gather(samples, indices)),
            Samples::F32(samples) => Samples::F32(gather(samples, indices)),
        };
        Self { size, samples, ..self }
    }
}

impl Channels {
    fn count(self) -> usize {
        match self {
            Self::Grey => 1,
            Self::GreyAlpha => 2,
            Self::Rgb => 3,
            Self::Rgba | Self::Cmyk => 4,
        }
    }
}

/// Called before anything of that size is allocated.
fn checked_size(width: usize, height: usize) -> Result<[usize; 2], String> {
    if width.max(height) > MAX_SIDE || width.min(height) == 0 {
        return Err(format!("it is {width}x{height} pixels, and each side must be from 1 to {MAX_SIDE}"));
    }
    Ok([width, height])
}

/// The error for an invalid file, as a phrase that follows "cannot read FILE:".
fn damaged(cause: impl Display) -> String {
    format!("it is damaged or cut off ({})", cause.to_string().trim())
}

/// The error for a valid file. `remedy` says how to convert it.
fn unsupported(feature: impl Display, remedy: &str) -> String {
    format!("it uses {feature}, which dunelab cannot read; {remedy}")
}

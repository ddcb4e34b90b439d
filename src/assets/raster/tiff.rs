//! TIFF and BigTIFF, of which the first full-size picture is read.

use std::io::{Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

use image::ImageFormat;
use tiff_reader::source::{SharedSource, TiffSource};
use tiff_reader::{ColorModel, ExtraSample, Ifd, OpenOptions, RasterLayout, TiffError, TiffFile};

use super::tiff_repair::RepairingSource;
use super::{
    Channels, HeightHeader, Purpose, Raster, SampleKind, Samples, Units, checked_size, damaged, geotiff, plain,
    tiff_half, unsupported,
};
use crate::source::{BufReadSeek, FileStamp};

const REMEDY: &str = "convert it with `gdal_translate -co COMPRESS=DEFLATE IN out.tif`";
const SUBFILE_TYPE: u16 = 254;
const ORIENTATION: u16 = 274;
const ICC_PROFILE: u16 = 34675;

struct FileSource {
    content: Mutex<Box<dyn BufReadSeek>>,
    length: u64,
}

pub fn read(file: &FileStamp, purpose: Purpose) -> Result<Raster, String> {
    let source = FileSource::open(file)?;
    let tiff = open(source.clone(), 0)?;
    let ifd = main_picture(&tiff)?.clone();
    let size = checked_size(ifd.width() as usize, ifd.height() as usize)?;
    // Only the `image` crate has the compressions of fax machines.
    if matches!(ifd.compression(), 3 | 4) {
        return plain::read(file, ImageFormat::Tiff);
    }
    // Room for five samples of 64 bits in each pixel, and for a tile that is larger than the picture.
    let max_bytes = 40 * size[0] * size[1] + (64 << 20);
    let mut raster = if tiff_half::has_half_floats(&ifd) {
        let index = tiff.ifds().iter().position(|other| other.offset() == ifd.offset()).unwrap_or(0);
        tiff_half::read(file, &ifd, index, max_bytes)?
    } else {
        decode_or_repair(source, &ifd, purpose, max_bytes)?
    };
    raster.icc_profile = ifd.tag(ICC_PROFILE).and_then(|tag| tag.value.as_bytes()).map(<[u8]>::to_vec);
    if purpose == Purpose::Heights {
        fill_sparse_blocks(&mut raster, &ifd);
        return Ok(raster);
    }
    Ok(oriented(raster, ifd.tag(ORIENTATION).and_then(|tag| tag.value.as_u16()).unwrap_or(1)))
}

pub fn height_header(file: &FileStamp) -> Option<HeightHeader> {
    let tiff = open(FileSource::open(file).ok()?, 0).ok()?;
    let ifd = main_picture(&tiff).ok()?;
    let mut tags = geotiff::read_tags(ifd);
    // Only unsigned samples are commonly stretched to their format's range.
    if tags.units == Units::ProbablyMetres && *ifd.sample_format().ok()?.first()? != 1 {
        tags.units = Units::Metres;
    }
    let is_grey = matches!(ifd.color_model().ok()?, ColorModel::Grayscale { .. });
    let is_fine = ifd.samples_per_pixel() == 1 && *ifd.bits_per_sample().ok()?.first()? > 8;
    let size = [ifd.width(), ifd.height()].map(|side| side as usize);
    (is_grey && (is_fine || tags.units != Units::Unknown)).then_some(HeightHeader { size, tags })
}

fn open(source: SharedSource, decode_output_bytes: usize) -> Result<TiffFile, String> {
    let options = OpenOptions { block_cache_bytes: 0, decode_output_bytes, ..OpenOptions::default() };
    TiffFile::from_source_with_options(source, options).map_err(explain)
}

/// Some programs put a thumbnail first.
fn main_picture(tiff: &TiffFile) -> Result<&Ifd, String> {
    let is_full_size = |ifd: &&Ifd| ifd.tag(SUBFILE_TYPE).and_then(|tag| tag.value.as_u32()).unwrap_or(0) & 1 == 0;
    tiff.ifds().iter().find(is_full_size).or(tiff.ifds().first()).ok_or_else(|| damaged("it holds no picture"))
}

fn decode_or_repair(source: SharedSource, ifd: &Ifd, purpose: Purpose, max_bytes: usize) -> Result<Raster, String> {
    let tiff = open(source.clone(), max_bytes)?;
    let decoded = decode(&tiff, ifd, purpose).or_else(|error| match RepairingSource::new(source, ifd, max_bytes) {
        Some(repairing) if matches!(error, TiffError::DecompressionFailed { .. }) => {
            let repaired = open(Arc::new(repairing), max_bytes).ok().and_then(|tiff| decode(&tiff, ifd, purpose).ok());
            repaired.ok_or(error)
        }
        _ => Err(error),
    });
    decoded.map_err(explain)
}

fn decode(tiff: &TiffFile, ifd: &Ifd, purpose: Purpose) -> Result<Raster, TiffError> {
    let mut tags = geotiff::read_tags(ifd);
    let is_elevation_model = purpose == Purpose::Heights && tags.units != Units::Unknown;
    let mut layout = ifd.raster_layout()?;
    let model = ifd.color_model()?;
    let is_alpha =
        |extra: &[ExtraSample]| matches!(extra, [ExtraSample::AssociatedAlpha | ExtraSample::UnassociatedAlpha]);
    let has_bands = match &model {
        ColorModel::Grayscale { extra_samples, .. } => {
            !is_alpha(extra_samples) && (purpose == Purpose::Heights || layout.samples_per_pixel > 4)
        }
        // The palette of an elevation model only tints it.
        ColorModel::Palette { .. } => is_elevation_model,
        _ => false,
    };
    let bytes = match model {
        _ if has_bands => {
            layout.samples_per_pixel = 1;
            tiff.read_band_bytes_from_ifd(ifd, 0)?
        }
        ColorModel::Grayscale { .. } | ColorModel::Rgb { .. } | ColorModel::Cmyk { .. } => {
            tiff.read_image_bytes_from_ifd(ifd)?
        }
        _ => {
            layout = ifd.decoded_raster_layout()?;
            tiff.read_decoded_image_bytes_from_ifd(ifd)?
        }
    };
    let channels = match (&model, layout.samples_per_pixel) {
        (ColorModel::Cmyk { .. }, _) => Channels::Cmyk,
        (_, 1) => Channels::Grey,
        (_, 2) => Channels::GreyAlpha,
        (_, 3) => Channels::Rgb,
        (ColorModel::Rgb { extra_samples }, _) if extra_samples[0] == ExtraSample::Unspecified => Channels::Rgb,
        _ => Channels::Rgba,
    };
    if !matches!(channels, Channels::Grey | Channels::GreyAlpha) {
        tags.units = Units::Unknown;
    }
    let (mut samples, kind) = typed_samples(bytes, &layout);
    if matches!(model, ColorModel::Grayscale { white_is_zero: true, .. }) && !is_elevation_model {
        invert(&mut samples, kind, layout.samples_per_pixel);
    }
    let size = [layout.width, layout.height];
    Ok(Raster { stride: layout.samples_per_pixel, kind, tags, ..Raster::new(size, channels, samples) })
}

fn typed_samples(bytes: Vec<u8>, layout: &RasterLayout) -> (Samples, SampleKind) {
    fn floats<const N: usize>(bytes: &[u8], convert: impl Fn([u8; N]) -> f32) -> Samples {
        Samples::F32(bytes.as_chunks().0.iter().copied().map(convert).collect())
    }
    let levels = 2_f32.powi(layout.bits_per_sample.into());
    let kind = match layout.sample_format {
        1 => SampleKind::Unsigned { max: levels - 1.0 },
        2 => SampleKind::Signed { max: levels / 2.0 - 1.0 },
        _ => SampleKind::Float,
    };
    let samples = match (kind, layout.bytes_per_sample) {
        (SampleKind::Unsigned { .. }, 1) => Samples::U8(bytes),
        (SampleKind::Unsigned { .. }, 2) => Samples::U16(bytemuck::pod_collect_to_vec(&bytes)),
        (SampleKind::Unsigned { .. }, 4) => floats(&bytes, |bytes| u32::from_ne_bytes(bytes) as f32),
        (SampleKind::Unsigned { .. }, _) => floats(&bytes, |bytes| u64::from_ne_bytes(bytes) as f32),
        (SampleKind::Signed { .. }, 1) => floats(&bytes, |bytes| i8::from_ne_bytes(bytes).into()),
        (SampleKind::Signed { .. }, 2) => floats(&bytes, |bytes| i16::from_ne_bytes(bytes).into()),
        (SampleKind::Signed { .. }, 4) => floats(&bytes, |bytes| i32::from_ne_bytes(bytes) as f32),
        (SampleKind::Signed { .. }, _) => floats(&bytes, |bytes| i64::from_ne_bytes(bytes) as f32),
        (SampleKind::Float, 4) => floats(&bytes, f32::from_ne_bytes),
        (SampleKind::Float, _) => floats(&bytes, |bytes| f64::from_ne_bytes(bytes) as f32),
    };
    (samples, kind)
}

/// Swaps black and white in each pixel's first sample.
fn invert(samples: &mut Samples, kind: SampleKind, stride: usize) {
    fn subtract_from<T: Copy + std::ops::Sub<Output = T>>(white: T, samples: &mut [T], stride: usize) {
        for sample in samples.iter_mut().step_by(stride) {
            *sample = white - *sample;
        }
    }
    let white = if let SampleKind::Unsigned { max } = kind { max } else { 1.0 };
    match samples {
        Samples::U8(samples) => subtract_from(white as u8, samples, stride),
        Samples::U16(samples) => subtract_from(white as u16, samples, stride),
        Samples::F32(samples) => subtract_from(white, samples, stride),
    }
}

/// A tile or strip that is not stored holds the value for missing cells, if the file has one, and otherwise zeros.
fn fill_sparse_blocks(raster: &mut Raster, ifd: &Ifd) {
    let Some(missing) = raster.tags.missing else { return };
    let [width, height] = raster.size;
    let block_width = ifd.tile_width().map_or(width, |side| side as usize).max(1);
    let block_height = (ifd.tile_height().unwrap_or(ifd.rows_per_strip()) as usize).max(1);
    let across = width.div_ceil(block_width);
    let lengths = ifd.tile_byte_counts().or(ifd.strip_byte_counts()).unwrap_or_default();
    for (block, _) in lengths.iter().enumerate().filter(|(_, length)| **length == 0) {
        let left = block % across * block_width;
        let top = block / across * block_height;
        for y in top..(top + block_height).min(height) {
            let range =
                (y * width + left) * raster.stride..(y * width + (left + block_width).min(width)) * raster.stride;
            match &mut raster.samples {
                Samples::U8(samples) => samples[range].fill(missing as u8),
                Samples::U16(samples) => samples[range].fill(missing as u16),
                Samples::F32(samples) => samples[range].fill(missing),
            }
        }
    }
}

/// `orientation` is the tag's value, from 1 to 8.
fn oriented(raster: Raster, orientation: u16) -> Raster {
    if !(2..=8).contains(&orientation) {
        return raster;
    }
    let [width, height] = raster.size;
    let is_transposed = orientation >= 5;
    raster.remapped(if is_transposed { [height, width] } else { [width, height] }, |x, y| {
        let [x, y] = if is_transposed { [y, x] } else { [x, y] };
        let x = if matches!(orientation, 2 | 3 | 7 | 8) { width - 1 - x } else { x };
        let y = if matches!(orientation, 3 | 4 | 6 | 7) { height - 1 - y } else { y };
        Some([x, y])
    })
}

fn explain(error: TiffError) -> String {
    match error {
        TiffError::UnsupportedCompression(code) => unsupported(format!("{} compression", compression(code)), REMEDY),
        TiffError::UnsupportedPredictor(code) => unsupported(format!("predictor {code}"), REMEDY),
        TiffError::UnsupportedBitsPerSample(bits) => unsupported(format!("{bits} bits for each sample"), REMEDY),
        TiffError::UnsupportedSampleFormat(5 | 6) => {
            unsupported("complex numbers", "convert it with `gdal_translate -ot Float32 IN out.tif`")
        }
        TiffError::InvalidImageLayout(cause) | TiffError::InvalidTagValue { reason: cause, .. }
            if cause.contains("support") =>
        {
            unsupported(format!("a feature ({cause})"), REMEDY)
        }
        other => damaged(other),
    }
}

fn compression(code: u16) -> String {
    let name = match code {
        2 => "CCITT run-length",
        6 => "old-style JPEG",
        32909 => "PixarLog",
        33003 | 33005 | 34712 => "JPEG 2000",
        34661 => "JBIG",
        34676 | 34677 => "SGI LogLuv",
        34925 => "LZMA",
        50002 | 52546 => "JPEG XL",
        _ => return format!("number {code}"),
    };
    name.to_owned()
}

impl FileSource {
    fn open(file: &FileStamp) -> Result<SharedSource, String> {
        let content = Mutex::new(file.open()?);
        Ok(Arc::new(Self { content, length: file.length() }))
    }
}

impl TiffSource for FileSource {
    fn len(&self) -> u64 {
        self.length
    }

    fn read_exact_at(&self, offset: u64, length: usize) -> Result<Vec<u8>, TiffError> {
        if offset.saturating_add(length as u64) > self.length {
            return Err(TiffError::OffsetOutOfBounds { offset, length: length as u64, data_len: self.length });
        }
        let mut bytes = vec![0; length];
        let mut content = self.content.lock().unwrap_or_else(PoisonError::into_inner);
        let read = content.seek(SeekFrom::Start(offset)).and_then(|_| content.read_exact(&mut bytes));
        read.map(|()| bytes).map_err(|error| TiffError::Io(error, "the file".to_owned()))
    }
}

//! PNG, JPEG, TGA, BMP, WebP and Radiance HDR, through the `image` crate.

use std::io::{BufRead, Read};

use image::codecs::hdr::HdrDecoder;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};

use super::{Channels, ElevationTags, HeightHeader, MAX_SIDE, Raster, Samples, checked_size, damaged, unsupported};
use crate::source::FileStamp;

const REMEDY: &str = "save it as a PNG, or convert it with `magick IN out.png`";

pub fn read(file: &FileStamp, format: ImageFormat) -> Result<Raster, String> {
    let explain = |error: ImageError| {
        let feature = match &error {
            ImageError::Unsupported(cause) => Some(format!("a feature ({cause})")),
            _ if format == ImageFormat::Jpeg => file.open().ok().and_then(rare_jpeg_coding).map(str::to_owned),
            _ => None,
        };
        feature.map_or_else(|| damaged(&error), |feature| unsupported(feature, REMEDY))
    };
    let content = file.open()?;
    let mut decoder: Box<dyn ImageDecoder> = if format == ImageFormat::Hdr {
        // The strict decoder refuses the signature `#?RGBE`, which many programs write.
        Box::new(HdrDecoder::new_nonstrict(content).map_err(explain)?)
    } else {
        let mut reader = ImageReader::with_format(content, format);
        let mut limits = image::Limits::no_limits();
        limits.max_alloc = Some(16 * (MAX_SIDE as u64).pow(2));
        reader.limits(limits);
        Box::new(reader.into_decoder().map_err(explain)?)
    };
    let (width, height) = decoder.dimensions();
    checked_size(width as usize, height as usize)?;
    let icc_profile = decoder.icc_profile().ok().flatten();
    let orientation = decoder.orientation().map_err(explain)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(explain)?;
    image.apply_orientation(orientation);
    let header = (format == ImageFormat::Png).then(|| png_height_header(file)).flatten();
    Ok(Raster { icc_profile, tags: header.map(|header| header.tags).unwrap_or_default(), ..into_raster(image) })
}

pub fn png_height_header(file: &FileStamp) -> Option<HeightHeader> {
    let reader = png::Decoder::new(file.open().ok()?).read_info().ok()?;
    let info = reader.info();
    let text = info.uncompressed_latin1_text.iter().find(|chunk| chunk.keyword == ElevationTags::KEYWORD);
    let tags = text.and_then(|chunk| ElevationTags::from_text(&chunk.text)).unwrap_or_default();
    let is_fine_grey = info.color_type == png::ColorType::Grayscale && info.bit_depth == png::BitDepth::Sixteen;
    is_fine_grey.then_some(HeightHeader { size: [info.width as usize, info.height as usize], tags })
}

fn into_raster(image: DynamicImage) -> Raster {
    let size = [image.width(), image.height()].map(|side| side as usize);
    let (channels, samples) = match image {
        DynamicImage::ImageLuma8(image) => (Channels::Grey, Samples::U8(image.into_raw())),
        DynamicImage::ImageLumaA8(image) => (Channels::GreyAlpha, Samples::U8(image.into_raw())),
        DynamicImage::ImageRgb8(image) => (Channels::Rgb, Samples::U8(image.into_raw())),
        DynamicImage::ImageRgba8(image) => (Channels::Rgba, Samples::U8(image.into_raw())),
        DynamicImage::ImageLuma16(image) => (Channels::Grey, Samples::U16(image.into_raw())),
        DynamicImage::ImageLumaA16(image) => (Channels::GreyAlpha, Samples::U16(image.into_raw())),
        DynamicImage::ImageRgb16(image) => (Channels::Rgb, Samples::U16(image.into_raw())),
        DynamicImage::ImageRgba16(image) => (Channels::Rgba, Samples::U16(image.into_raw())),
        DynamicImage::ImageRgb32F(image) => (Channels::Rgb, Samples::F32(image.into_raw())),
        other => (Channels::Rgba, Samples::F32(other.into_rgba32f().into_raw())),
    };
    Raster::new(size, channels, samples)
}

/// Finds the frame header among a JPEG's segments, and names its coding if the decoder lacks that.
fn rare_jpeg_coding(mut file: impl BufRead) -> Option<&'static str> {
    file.read_exact(&mut [0; 2]).ok()?;
    loop {
        let mut start = [0; 5];
        file.read_exact(&mut start).ok()?;
        match start {
            [0xFF, 0xC0..=0xC2, .., 8] => return None,
            [0xFF, 0xC0..=0xC2, .., 12] => return Some("12-bit JPEG"),
            [0xFF, 0xC3, ..] => return Some("lossless JPEG"),
            [0xFF, 0xC9..=0xCB, ..] => return Some("JPEG's arithmetic coding"),
            [0xFF, _, high, low, _] => {
                let rest = u16::from_be_bytes([high, low]).checked_sub(3)?;
                std::io::copy(&mut file.by_ref().take(rest.into()), &mut std::io::sink()).ok()?;
            }
            _ => return None,
        }
    }
}

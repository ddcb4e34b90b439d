//! Image files, and their mip levels.

use glam::Vec4;
use half::f16;
use image::error::UnsupportedErrorKind;
use image::{ColorType, DynamicImage, ImageDecoder, ImageError, ImageReader};
use rayon::prelude::*;

use super::{Asset, Texels, to_finite_f16};
use crate::library::color::linear_from_srgb;
use crate::source::{BufReadSeek, FileStamp};

const MAX_SIDE: u32 = 8193;

/// Reads a PNG, JPEG, TIFF or OpenEXR file, whatever its extension. The error says why it cannot be read.
pub fn open_image(file: &FileStamp) -> Result<DynamicImage, String> {
    let explain = |error: ImageError| match error {
        ImageError::Unsupported(cause) if matches!(cause.kind(), UnsupportedErrorKind::Format(_)) => {
            "it is not a PNG, JPEG, TIFF or OpenEXR file".to_owned()
        }
        ImageError::Unsupported(cause) => format!("it is of a kind that cannot be read ({cause})"),
        _ => format!("it is damaged or cut off ({})", error.to_string().trim()),
    };
    let mut reader = image_reader(file)?;
    let mut limits = image::Limits::no_limits();
    limits.max_alloc = Some(40 * u64::from(MAX_SIDE).pow(2));
    reader.limits(limits);
    let mut decoder = reader.into_decoder().map_err(explain)?;
    let (width, height) = decoder.dimensions();
    if width.max(height) > MAX_SIDE || width.min(height) == 0 {
        return Err(format!("it is {width}x{height} pixels, and each side must be from 1 to {MAX_SIDE}"));
    }
    let orientation = decoder.orientation().map_err(explain)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(explain)?;
    image.apply_orientation(orientation);
    Ok(image)
}

/// A picture that tiles. If it `is_color` and not stored as floating point, it is decoded from sRGB.
pub fn read_picture(file: &FileStamp, is_color: bool) -> Result<Asset, String> {
    let image = open_image(file)?;
    let is_srgb = is_color && !matches!(image.color(), ColorType::Rgb32F | ColorType::Rgba32F);
    let decode = |channel| if is_srgb { linear_from_srgb(channel) } else { channel };
    let row = |y| {
        let pixels = image.crop_imm(0, y, image.width(), 1).into_rgba32f().into_raw();
        let texel = |&[r, g, b, alpha]: &[f32; 4]| to_finite_f16(Vec4::new(decode(r), decode(g), decode(b), alpha));
        pixels.as_chunks().0.iter().map(texel).collect::<Vec<_>>()
    };
    let mut levels: Vec<Vec<_>> = vec![(0..image.height()).into_par_iter().flat_map_iter(row).collect()];
    let mut size = [image.width(), image.height()].map(|side| side as usize);
    while size != [1, 1] {
        let half = size.map(|side| (side / 2).max(1));
        levels.push(downsample(&levels[levels.len() - 1], size, half));
        size = half;
    }
    Ok(Asset { size: [image.width(), image.height(), 1], texels: Texels::Colors(levels) })
}

/// The default when no file is named. As a normal map it is flat.
pub fn blank_picture() -> Asset {
    Asset { size: [1; 3], texels: Texels::Colors(vec![vec![to_finite_f16(Vec4::new(0.5, 0.5, 1.0, 1.0))]]) }
}

/// The next mip level. The filter's negative lobes keep it sharper than a box filter would.
fn downsample(texels: &[[f16; 4]], [width, height]: [usize; 2], half: [usize; 2]) -> Vec<[f16; 4]> {
    const WEIGHTS: [f32; 4] = [-1.0 / 16.0, 9.0 / 16.0, 9.0 / 16.0, -1.0 / 16.0];
    let taps = |at: usize, from: usize, to: usize| {
        (0..).zip(WEIGHTS).map(move |(tap, weight)| ((at * from / to + from + tap - 1) % from, weight))
    };
    let texel = |index: usize| {
        let row = |y: usize| -> Vec4 {
            taps(index % half[0], width, half[0])
                .map(|(x, weight)| weight * Vec4::from(texels[y * width + x].map(f32::from)))
                .sum()
        };
        to_finite_f16(taps(index / half[0], height, half[1]).map(|(y, weight)| weight * row(y)).sum())
    };
    (0..half[0] * half[1]).into_par_iter().map(texel).collect()
}

/// A reader for the format that is detected from the file's content or, failing that, its extension.
pub fn image_reader(file: &FileStamp) -> Result<ImageReader<Box<dyn BufReadSeek>>, String> {
    let mut reader = ImageReader::new(file.open().map_err(|error| error.to_string())?);
    if let Ok(format) = image::ImageFormat::from_path(&file.path) {
        reader.set_format(format);
    }
    reader.with_guessed_format().map_err(|error| error.to_string())
}

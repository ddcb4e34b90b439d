//! A baked value as a texture for an engine.

use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, Rgba32FImage};

use super::encoding_for;
use crate::diagnostic::Diagnostic;
use crate::evaluate::Encoding;
use crate::library::{Type, color};

/// Which way the green of a normal map points.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Green {
    /// Toward the image's top, -Z: OpenGL, glTF, Unity, Godot
    #[default]
    Up,
    /// Toward the image's bottom, +Z: DirectX, Unreal
    Down,
}

/// Writes a value of type `ty`, and returns how it is encoded.
pub fn write_map(path: &Path, mut map: Rgba32FImage, ty: Type, green: Green) -> Result<String, Diagnostic> {
    let is_png = encoding_for(path)? == Encoding::Display;
    let (green_sign, convention) = if green == Green::Up {
        (-1.0, "-Z, the top (Y up, as in OpenGL)")
    } else {
        (1.0, "+Z, the bottom (Y down, as in DirectX)")
    };
    for pixel in map.pixels_mut() {
        let [x, y, z, _] = pixel.0;
        pixel.0[..3].copy_from_slice(&match ty {
            Type::Direction => [x, green_sign * z, y].map(|axis| if is_png { 0.5 + 0.5 * axis } else { axis }),
            Type::Color if is_png => [x, y, z].map(color::srgb_from_linear),
            _ => [x, y, z],
        });
    }
    let map = DynamicImage::from(map);
    let stored: DynamicImage = match ty.width() {
        _ if !is_png => map,
        1 => map.into_luma16().into(),
        4 => map.into_rgba16().into(),
        _ => map.into_rgb16().into(),
    };
    let mut bytes = Cursor::new(Vec::new());
    let format = if is_png { image::ImageFormat::Png } else { image::ImageFormat::OpenExr };
    stored.write_to(&mut bytes, format).map_err(|error| Diagnostic::file("write", path, error))?;
    super::write_if_changed(path, bytes.into_inner())?;
    Ok(match (ty, is_png) {
        (Type::Direction, _) => format!(
            "a normal map from {} to 1: red is +X, green is {convention}, and blue is up",
            if is_png { 0 } else { -1 }
        ),
        (Type::Color, true) => "16-bit sRGB".to_owned(),
        (_, true) => "16-bit linear values, clipped to 0..1".to_owned(),
        (_, false) => "linear values, unclipped".to_owned(),
    })
}

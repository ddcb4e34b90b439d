//! Pictures as PNG or OpenEXR files.

use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageFormat};

use crate::diagnostic::Diagnostic;
use crate::gpu::Encoding;

/// How a picture must be drawn to be stored at `path`.
pub fn encoding_for(path: &Path) -> Result<Encoding, Diagnostic> {
    match ImageFormat::from_path(path) {
        Ok(ImageFormat::Png) => Ok(Encoding::Display),
        Ok(ImageFormat::OpenExr) => Ok(Encoding::Linear),
        _ => Err(Diagnostic::file("write", path, "a picture's name must end in .png or .exr")),
    }
}

pub fn write_picture(path: &Path, picture: &DynamicImage) -> Result<(), Diagnostic> {
    let mut bytes = Cursor::new(Vec::new());
    let encoded = match encoding_for(path)? {
        Encoding::Display => picture.to_rgb8().write_to(&mut bytes, ImageFormat::Png),
        Encoding::Linear => picture.write_to(&mut bytes, ImageFormat::OpenExr),
    };
    encoded.map_err(|error| Diagnostic::file("write", path, error))?;
    super::write(path, bytes.into_inner())
}

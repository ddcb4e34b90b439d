//! Pictures as PNG or OpenEXR files.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use image::{DynamicImage, ImageFormat};

use crate::diagnostic::Diagnostic;
use crate::evaluate::Encoding;
use crate::source::{WriteSeek, write_atomically_with};

/// How a picture must be drawn to be stored at `path`.
pub fn encoding_for(path: &Path) -> Result<Encoding, Diagnostic> {
    match ImageFormat::from_path(path) {
        Ok(ImageFormat::Png) => Ok(Encoding::Display),
        Ok(ImageFormat::OpenExr) => Ok(Encoding::Linear),
        _ => Err(Diagnostic::file("write", path, "a picture's name must end in .png or .exr")),
    }
}

/// The picture is encoded straight into the file, since a large one would not fit in memory twice.
pub fn write_picture(path: &Path, picture: &DynamicImage) -> Result<(), Diagnostic> {
    let encoding = encoding_for(path)?;
    let encode = |file: &mut dyn WriteSeek| {
        let mut file = BufWriter::new(file);
        let encoded = match encoding {
            Encoding::Display => picture.to_rgb8().write_to(&mut file, ImageFormat::Png),
            Encoding::Linear => picture.write_to(&mut file, ImageFormat::OpenExr),
        };
        encoded.map_err(io::Error::other)?;
        file.flush()
    };
    write_atomically_with(path, encode).map_err(|error| Diagnostic::file("write", path, error))
}

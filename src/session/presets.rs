//! The graphs that are built into the program.

use image::{DynamicImage, RgbaImage};
use include_dir::{Dir, include_dir};

static PRESETS: Dir = include_dir!("$CARGO_MANIFEST_DIR/graphs");

/// The built-in graphs: each one's name and text.
pub fn presets() -> impl Iterator<Item = (&'static str, &'static str)> {
    PRESETS.files().filter_map(|file| Some((file.path().file_stem()?.to_str()?, file.contents_utf8()?)))
}

/// A small picture of a preset, which `scripts/results` has rendered.
pub fn thumbnail(preset: &str) -> RgbaImage {
    static THUMBNAILS: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets/thumbnails");
    let picture =
        THUMBNAILS.get_file(format!("{preset}.png")).and_then(|file| image::load_from_memory(file.contents()).ok());
    picture.map_or(RgbaImage::new(1, 1), DynamicImage::into_rgba8)
}

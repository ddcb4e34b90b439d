//! The shaders that ship with dunelab.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use include_dir::{Dir, include_dir};

use super::file_names::{BUILT_IN_PREFIX, EMBEDDED_PREFIX};
use super::upgrade::{ShippedFile, ShippedFiles};
use crate::graph::Embedded;
use crate::source::{Source, is_same_text, slash_path};

pub static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/shaders");

/// The renderer's own passes. No project holds copies of them, so nothing is promised of them.
static INTERNAL: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets/passes");
/// The virtual folder of the internal passes, beside `lib/`.
pub const INTERNAL_FOLDER: &str = "<internal>";

/// The path and the text of each internal pass.
pub fn internal_files() -> impl Iterator<Item = (PathBuf, &'static str)> {
    INTERNAL.files().filter_map(|file| Some((Path::new(INTERNAL_FOLDER).join(file.path()), file.contents_utf8()?)))
}

pub fn shipped_shaders() -> Arc<ShippedFiles> {
    static SHIPPED: LazyLock<Arc<ShippedFiles>> = LazyLock::new(|| Arc::new(ShippedFiles::new("shaders", &BUILT_IN)));
    SHIPPED.clone()
}

/// Whether `source` is a built-in file, or a copy of one that nobody has edited.
pub fn is_unedited(source: &Source) -> bool {
    let is_copy_of = |(path, file): (&str, &ShippedFile)| {
        Path::new(&source.name).ends_with(path) && is_same_text(&source.text, file.current)
    };
    source.name.starts_with(BUILT_IN_PREFIX) || shipped_shaders().iter().any(is_copy_of)
}

/// The embedded or built-in file that is used if the user has none at `path`.
pub fn bundled_source(path: &Path, embedded: &Embedded) -> Option<Arc<Source>> {
    let key = slash_path(path);
    let shipped = shipped_shaders();
    let built_in = shipped.get(&key);
    match embedded.shaders.get(&key) {
        Some(text) if !built_in.is_some_and(|file| file.is_outdated_copy(text)) => {
            Some(Source::new(format!("{EMBEDDED_PREFIX}{key}"), text))
        }
        _ => Some(Source::new(format!("{BUILT_IN_PREFIX}{key}"), built_in?.current)),
    }
}

//! The graphs that are built into the program, in every version that was released.

use std::sync::LazyLock;

use image::{DynamicImage, RgbaImage};
use include_dir::{Dir, include_dir};

use crate::diagnostic::{Diagnostic, suggest};
use crate::library::upgrade::ShippedFiles;

static GRAPHS: Dir = include_dir!("$CARGO_MANIFEST_DIR/graphs");
static PRESETS: LazyLock<ShippedFiles> = LazyLock::new(|| ShippedFiles::new("graphs", &GRAPHS));

/// One version of a built-in graph.
#[derive(Clone, Debug)]
pub struct Preset {
    pub name: String,
    /// Counted from 1. It goes up in each release that changes the preset.
    pub number: usize,
    pub is_newest: bool,
    pub text: &'static str,
}

impl Preset {
    /// `reference` is `NAME@N`, or `NAME` for the newest version.
    pub fn find(reference: &str) -> Result<Self, Diagnostic> {
        Self::find_in(&PRESETS, reference)
    }

    fn find_in(files: &ShippedFiles, reference: &str) -> Result<Self, Diagnostic> {
        let (name, number) = reference.split_once('@').map_or((reference, None), |(name, number)| (name, Some(number)));
        let Some(file) = files.get(&format!("{name}.json")) else {
            let hint = suggest(name, presets().map(|(name, _)| name));
            return Err(Diagnostic::error(format!("there is no preset {name:?}{hint}")));
        };
        let versions: Vec<&str> = file.earlier_versions().chain([file.current]).collect();
        let newest = versions.len();
        let cause = match number.map_or(Ok(newest), str::parse) {
            Ok(number) if (1..=newest).contains(&number) => {
                let text = versions[number - 1];
                return Ok(Self { name: name.to_owned(), number, is_newest: number == newest, text });
            }
            Ok(number) if number > newest => format!("this dunelab has up to {name}@{newest}; use a newer dunelab"),
            _ => format!("a version is a number from 1, as in {name}@{newest}"),
        };
        Err(Diagnostic::error(format!("there is no preset {reference:?}: {cause}")))
    }

    /// `NAME@N`, which names this version in every later release.
    pub fn reference(&self) -> String {
        format!("{}@{}", self.name, self.number)
    }
}

/// The name and text of the newest version of each preset.
pub fn presets() -> impl Iterator<Item = (&'static str, &'static str)> {
    PRESETS.iter().filter_map(|(path, file)| Some((path.strip_suffix(".json")?, file.current)))
}

/// A small picture of a preset, which `scripts/gallery` has rendered.
pub fn thumbnail(preset: &str) -> RgbaImage {
    static THUMBNAILS: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets/thumbnails");
    let picture =
        THUMBNAILS.get_file(format!("{preset}.png")).and_then(|file| image::load_from_memory(file.contents()).ok());
    picture.map_or(RgbaImage::new(1, 1), DynamicImage::into_rgba8)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::{Document, Project};

    #[test]
    fn a_number_names_the_same_text_after_the_preset_has_changed_and_a_bare_name_the_newest() {
        let current = Preset::find("snow").unwrap();
        let later = PRESETS.clone().with_change("snow.json", |_| "changed".to_owned());
        let pinned = Preset::find_in(&later, &current.reference()).unwrap();
        assert_eq!((pinned.text, pinned.is_newest), (current.text, false));
        let newest = Preset::find_in(&later, "snow").unwrap();
        assert_eq!((newest.text, newest.number), ("changed", current.number + 1));
    }

    /// Otherwise its look could change while its own number stayed the same.
    #[test]
    fn a_preset_that_extends_another_names_its_version() {
        for (name, _) in presets() {
            let document = Document::open(Project::preset(name).unwrap());
            assert!(document.graph().variant.as_ref().is_none_or(|variant| variant.extends.contains('@')), "{name}");
        }
    }
}

//! Remembers which shader files the user has changed since the library was first read.

use crate::library::{Library, bundled_path};
use crate::source::is_same_text;

/// In a draft, the constants of each edited file are read from a buffer, which slows a shader a little.
const MAX_EDITED_FILES: usize = 4;

impl Library {
    /// Adds the files on disk whose text differs from that in `earlier` to the [`Self::edited_files`].
    pub fn noting_edits_since(mut self, earlier: &Self) -> Self {
        let before = earlier.files();
        let mut edited = earlier.edited_files.clone();
        for (path, source) in self.files() {
            let is_unchanged = before.get(path).is_some_and(|old| is_same_text(&old.text, &source.text));
            if !is_unchanged && bundled_path(&source.name).is_none() {
                edited.retain(|name| *name != source.name);
                edited.insert(0, source.name.clone());
            }
        }
        edited.truncate(MAX_EDITED_FILES);
        self.edited_files = edited;
        self
    }

    /// The names of the few files that were changed last, the latest first.
    pub fn edited_files(&self) -> &[String] {
        &self.edited_files
    }
}

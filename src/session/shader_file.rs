//! A WGSL file that is being edited. Edits are written to disk as they are made, so there is no unsaved state.

use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use crate::diagnostic::Diagnostic;
use crate::export;
use crate::library::upgrade::ShippedFile;
use crate::library::{Library, bundled_path, bundled_source, shipped_shaders};
use crate::source::{read_text, slash_path};

#[derive(Default)]
pub struct ShaderFile {
    /// Where the file is or, for a built-in file, where its copy will be.
    pub path: PathBuf,
    /// With plain line feeds, whatever the file has.
    pub text: String,
    /// What a revert goes back to: the last text that did not come from this editor.
    baseline: String,
    /// The text before the last revert.
    reverted: Option<String>,
    /// The built-in or embedded text, which is used while there is no file.
    bundled: Option<String>,
    shipped: Option<ShippedFile>,
    /// What the file held when it was last read or written; `None` while there is no file.
    saved: Option<String>,
    /// Whether the file exists only because of what was typed here.
    is_own_copy: bool,
}

impl ShaderFile {
    /// `name` is what diagnostics call the file.
    pub fn open(name: &str, shaders: &Path, library: &Library) -> Result<Self, Diagnostic> {
        let path = bundled_path(name).map_or(name.into(), |inside| shaders.join(inside));
        // A graph may embed a file under any path, but nothing is written outside the project for it.
        let is_inside = |path: &str| Path::new(path).components().all(|part| matches!(part, Component::Normal(_)));
        if !bundled_path(name).is_none_or(is_inside) {
            let cause = format!("{name} cannot be edited: its copy would be outside {}", shaders.display());
            return Err(Diagnostic::error(cause));
        }
        let inside = path.strip_prefix(shaders).ok();
        let bundled = inside.and_then(|inside| Some(bundled_source(inside, &library.embedded)?.text.clone()));
        let shipped = inside.and_then(|inside| shipped_shaders().get(&slash_path(inside)).cloned());
        let mut file = Self { path, shipped, bundled, ..Self::default() };
        file.load()?;
        Ok(Self { baseline: file.text.clone(), ..file })
    }

    /// Whether diagnostics call this file, or the built-in text that stands for it, by this name.
    pub fn is_named(&self, name: &str) -> bool {
        bundled_path(name)
            .map_or(self.path == Path::new(name), |inside| self.bundled.is_some() && self.path.ends_with(inside))
    }

    /// Whether there is no copy yet among the user's files.
    pub fn is_built_in(&self) -> bool {
        self.saved.is_none() && self.bundled.is_some()
    }

    /// Text in a legacy code page cannot be written back as it was.
    pub fn is_legacy_encoding(&self) -> bool {
        self.saved.as_ref().is_some_and(|text| text.contains(char::REPLACEMENT_CHARACTER))
    }

    pub fn is_modified(&self) -> bool {
        self.text != self.saved_text()
    }

    /// The text that is in use. An unedited but outdated copy is replaced by the built-in text.
    fn saved_text(&self) -> String {
        let text = match (&self.saved, &self.shipped) {
            (Some(saved), Some(shipped)) if shipped.is_outdated_copy(saved) => shipped.current,
            (Some(saved), _) => saved,
            (None, _) => self.bundled.as_deref().unwrap_or_default(),
        };
        text.replace("\r\n", "\n")
    }

    /// Reads the text from the file, discarding any edits.
    pub fn load(&mut self) -> Result<(), Diagnostic> {
        self.read_saved()?;
        self.text = self.saved_text();
        Ok(())
    }

    /// If another program has changed the file, its text becomes the baseline, so that no revert removes it.
    fn read_saved(&mut self) -> Result<(), Diagnostic> {
        let on_disk = self.on_disk()?;
        if on_disk != self.saved {
            self.saved = on_disk;
            self.baseline = self.saved_text();
            self.reverted = None;
            self.is_own_copy = false;
        }
        Ok(())
    }

    pub fn can_revert(&self) -> bool {
        self.text != self.baseline
    }

    /// Removes the edits that were made here. The text still has to be saved.
    pub fn revert(&mut self) {
        self.reverted = Some(std::mem::replace(&mut self.text, self.baseline.clone()));
    }

    pub fn can_undo_revert(&self) -> bool {
        self.reverted.is_some() && !self.can_revert()
    }

    pub fn undo_revert(&mut self) {
        if let Some(text) = self.reverted.take() {
            self.text = text;
        }
    }

    /// Writes the text, unless another program has changed the file since it was read.
    pub fn save(&mut self) -> Result<(), Diagnostic> {
        if self.on_disk()? != self.saved {
            return Err(Diagnostic::file("replace", &self.path, "it has changed on disk"));
        }
        self.overwrite()
    }

    /// Writes the text even if the file has changed. A revert brings back what another program had written, or removes
    /// the copy that typing made of a built-in file.
    pub fn overwrite(&mut self) -> Result<(), Diagnostic> {
        // A file that cannot be read can still be replaced.
        _ = self.read_saved();
        if self.is_own_copy && self.can_undo_revert() {
            std::fs::remove_file(&self.path).map_err(|error| Diagnostic::file("remove", &self.path, error))?;
            (self.saved, self.is_own_copy) = (None, false);
            return Ok(());
        }
        self.is_own_copy |= self.is_built_in() && self.is_modified();
        let has_crlf = self.saved.as_ref().is_some_and(|text| text.contains("\r\n"));
        let text = if has_crlf { self.text.replace('\n', "\r\n") } else { self.text.clone() };
        export::write(&self.path, &text)?;
        self.saved = Some(text);
        Ok(())
    }

    fn on_disk(&self) -> Result<Option<String>, Diagnostic> {
        match read_text(&self.path) {
            Ok(text) => Ok(Some(text)),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(Diagnostic::file("read", &self.path, error)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::TempDir;

    #[test]
    fn line_endings_are_kept_and_a_change_on_disk_is_not_overwritten() {
        let folder = TempDir::new();
        let path = folder.write("a.wgsl", "one\r\n");
        let mut file = ShaderFile::open(path.to_str().unwrap(), &folder.path(""), &Library::default()).unwrap();
        file.text += "two\n";
        file.save().unwrap();
        assert_eq!(read_text(&path).unwrap(), "one\r\ntwo\r\n");
        folder.write("a.wgsl", "external");
        file.text += "three";
        assert!(file.save().unwrap_err().message.contains("changed on disk"));
        assert_eq!(read_text(&path).unwrap(), "external");
    }
}

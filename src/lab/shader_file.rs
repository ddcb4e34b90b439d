//! A WGSL file that is being edited. The file on disk stays the only truth: edits are written through.

use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use crate::diagnostic::Diagnostic;
use crate::export;
use crate::library::{Library, fallback, lent_path};
use crate::source::read_text;

pub struct ShaderFile {
    /// Where it is or, for a built-in file, where its copy will be.
    pub path: PathBuf,
    /// With plain line feeds, whatever the file has.
    pub text: String,
    /// The text when it was opened.
    pub original: String,
    /// The built-in or embedded text, which is used while there is no file.
    lent: Option<String>,
    /// What the file held when it was last read or written; `None` while there is no file.
    stored: Option<String>,
}

impl ShaderFile {
    /// `name` is what diagnostics call the file.
    pub fn open(name: &str, shaders: &Path, library: &Library) -> Result<Self, Diagnostic> {
        let path = lent_path(name).map_or(name.into(), |inside| shaders.join(inside));
        // A graph may embed a file under any path, but nothing is written outside the project for it.
        if lent_path(name)
            .is_some_and(|inside| !Path::new(inside).components().all(|part| matches!(part, Component::Normal(_))))
        {
            return Err(Diagnostic::error(format!(
                "{name} cannot be edited: its copy would lie outside {}",
                shaders.display()
            )));
        }
        let lent =
            path.strip_prefix(shaders).ok().and_then(|inside| Some(fallback(inside, &library.embedded)?.text.clone()));
        let mut file = Self { path, text: String::new(), original: String::new(), lent, stored: None };
        file.load()?;
        Ok(Self { original: file.text.clone(), ..file })
    }

    /// Whether there is no copy yet among the user's files.
    pub fn is_built_in(&self) -> bool {
        self.stored.is_none() && self.lent.is_some()
    }

    /// Text in a legacy code page cannot be written back as it was.
    pub fn is_legacy(&self) -> bool {
        self.stored.as_ref().is_some_and(|text| text.contains(char::REPLACEMENT_CHARACTER))
    }

    pub fn is_modified(&self) -> bool {
        self.text != self.stored_text()
    }

    fn stored_text(&self) -> String {
        self.stored.as_deref().or(self.lent.as_deref()).unwrap_or_default().replace("\r\n", "\n")
    }

    /// Takes the text from the file, in place of any edits.
    pub fn load(&mut self) -> Result<(), Diagnostic> {
        self.stored = self.on_disk()?;
        self.text = self.stored_text();
        Ok(())
    }

    /// Writes the text, unless another program has changed the file since it was read.
    pub fn store(&mut self) -> Result<(), Diagnostic> {
        if self.on_disk()? != self.stored {
            return Err(Diagnostic::file("replace", &self.path, "it has changed on disk"));
        }
        self.overwrite()
    }

    pub fn overwrite(&mut self) -> Result<(), Diagnostic> {
        let has_returns = self.stored.as_ref().is_some_and(|text| text.contains("\r\n"));
        let text = if has_returns { self.text.replace('\n', "\r\n") } else { self.text.clone() };
        export::write(&self.path, &text)?;
        self.stored = Some(text);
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
    use crate::testing::Scratch;

    #[test]
    fn line_ends_are_kept_and_a_change_on_disk_is_not_overwritten() {
        let folder = Scratch::new();
        let path = folder.write("a.wgsl", "one\r\n");
        let mut file = ShaderFile::open(path.to_str().unwrap(), &folder.path(""), &Library::default()).unwrap();
        file.text += "two\n";
        file.store().unwrap();
        assert_eq!(read_text(&path).unwrap(), "one\r\ntwo\r\n");
        folder.write("a.wgsl", "theirs");
        file.text += "three";
        assert!(file.store().unwrap_err().message.contains("changed on disk"));
        assert_eq!(read_text(&path).unwrap(), "theirs");
    }
}

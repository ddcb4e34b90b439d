//! A WGSL file that is being edited. The file on disk stays the only truth: edits are written through.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostic;
use crate::library::{BUILT_IN, BUILT_IN_MARK, Library};
use crate::source::{read_text, write_atomically};

const TEMPLATE: &str = include_str!("../../assets/new_node.wgsl");

pub struct ShaderFile {
    /// Where it is or, for a built-in file, where its copy will be.
    pub path: PathBuf,
    /// With plain line feeds, whatever the file has.
    pub text: String,
    /// The text when it was opened.
    pub original: String,
    built_in: Option<&'static str>,
    /// What the file held when it was last read or written; `None` while there is no file.
    stored: Option<String>,
}

impl ShaderFile {
    /// `name` is what diagnostics call the file.
    pub fn open(name: &str, shaders: &Path) -> Result<Self, Diagnostic> {
        let path = name.strip_prefix(BUILT_IN_MARK).map_or(name.into(), |inside| shaders.join(inside));
        let built_in = path.strip_prefix(shaders).ok().and_then(|inside| BUILT_IN.get_file(inside)?.contents_utf8());
        let mut file = Self { path, text: String::new(), original: String::new(), built_in, stored: None };
        file.load()?;
        Ok(Self { original: file.text.clone(), ..file })
    }

    /// Writes the file of a new node type, from a template.
    pub fn create_node(name: &str, shaders: &Path, library: &Library) -> Result<PathBuf, Diagnostic> {
        let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let cause = if !is_word {
            "a node's name is letters, digits and _, and starts with a letter".to_owned()
        } else if naga::keywords::wgsl::RESERVED_SET.contains(name) {
            format!("{name:?} is a reserved word of WGSL")
        } else if library.entry(name).is_some() {
            format!("there is already a node type {name:?}")
        } else {
            return Self::add_node(name, &TEMPLATE.replace("new_node", name), shaders);
        };
        Err(Diagnostic::error(cause))
    }

    /// Stores a node file among the user's. Another of that name is never replaced.
    pub fn add_node(name: &str, text: &str, shaders: &Path) -> Result<PathBuf, Diagnostic> {
        let path = shaders.join("nodes").join(format!("{name}.wgsl"));
        if path.symlink_metadata().is_err() {
            write_atomically(&path, text.as_bytes()).map_err(|error| Diagnostic::file("write", &path, error))?;
        } else if read_text(&path).ok().as_deref() != Some(text) {
            return Err(Diagnostic::file("create", &path, "another file has that name"));
        }
        Ok(path)
    }

    /// Whether there is no copy yet among the user's files.
    pub fn is_built_in(&self) -> bool {
        self.stored.is_none() && self.built_in.is_some()
    }

    /// Text in a legacy code page cannot be written back as it was.
    pub fn is_legacy(&self) -> bool {
        self.stored.as_ref().is_some_and(|text| text.contains(char::REPLACEMENT_CHARACTER))
    }

    pub fn is_modified(&self) -> bool {
        self.text != self.stored_text()
    }

    fn stored_text(&self) -> String {
        self.stored.as_deref().or(self.built_in).unwrap_or_default().replace("\r\n", "\n")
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
        write_atomically(&self.path, text.as_bytes()).map_err(|error| Diagnostic::file("write", &self.path, error))?;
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
        let mut file = ShaderFile::open(path.to_str().unwrap(), &folder.path("")).unwrap();
        file.text += "two\n";
        file.store().unwrap();
        assert_eq!(read_text(&path).unwrap(), "one\r\ntwo\r\n");
        folder.write("a.wgsl", "theirs");
        file.text += "three";
        assert!(file.store().unwrap_err().message.contains("changed on disk"));
        assert_eq!(read_text(&path).unwrap(), "theirs");
    }
}

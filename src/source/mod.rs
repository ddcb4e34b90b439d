//! Text files: reading them however they are encoded, naming places in them, replacing them safely.

mod decode;
mod stamp;
mod store;

use std::fmt;
use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

pub use decode::{MAX_MEBIBYTES, read_text};
pub use stamp::{Blob, Content, Stamp};
pub use store::write_atomically;

/// A piece of text and the name that messages call it by.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into() })
    }

    /// The place that covers `bytes` of this text.
    pub fn at(self: &Arc<Self>, bytes: Range<usize>) -> Place {
        let start = self.text.floor_char_boundary(bytes.start);
        let end = self.text.ceil_char_boundary(bytes.end.max(start));
        Place { source: self.clone(), bytes: start..end }
    }
}

/// A stretch of a [`Source`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    source: Arc<Source>,
    bytes: Range<usize>,
}

impl Place {
    pub fn file(&self) -> &str {
        &self.source.name
    }

    /// Counted from 1.
    pub fn line(&self) -> usize {
        self.source.text[..self.bytes.start].matches('\n').count() + 1
    }

    /// Counted from 1, in characters as editors do.
    pub fn column(&self) -> usize {
        self.line_in_parts()[0].chars().count() + 1
    }

    /// The place's first line: the text before the place, in it, and after it.
    pub fn line_in_parts(&self) -> [&str; 3] {
        let (before, rest) = self.source.text.split_at(self.bytes.start);
        let before = before.rsplit('\n').next().unwrap_or_default();
        let rest = rest.split(['\r', '\n']).next().unwrap_or_default();
        let (within, after) = rest.split_at(self.bytes.len().min(rest.len()));
        [before, within, after]
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file(), self.line(), self.column())
    }
}

/// Removes `.` and folds `..` without asking the file system, so it works for missing files too.
pub fn tidy_path(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match (part, tidy.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = tidy.pop(),
            _ => tidy.push(part),
        }
    }
    tidy
}

/// Resolves a path written inside a file that lies in `folder`. Either slash separates folders.
pub fn resolve_path(folder: &Path, written: &str) -> PathBuf {
    tidy_path(&folder.join(written.replace('\\', "/")))
}

/// How a file in `folder` would write `path`: relative, unless the two share only the root.
pub fn relative_path(folder: &Path, path: &Path) -> String {
    let [folder, path] = [folder, path].map(|path| tidy_path(&std::path::absolute(path).unwrap_or(path.to_owned())));
    let shared = folder.ancestors().enumerate().find(|(_, above)| above.parent().is_some() && path.starts_with(above));
    let written = shared.map_or(path.clone(), |(steps, above)| {
        std::iter::repeat_n(Path::new(".."), steps).chain(path.strip_prefix(above)).collect()
    });
    written.to_string_lossy().replace('\\', "/")
}

/// Whether two paths lead to one file that exists.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// The folder that holds `file`; `.` for a bare name.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_not_bytes() {
        let source = Source::new("a.wgsl", "first\r\n砂漠 oops here\r\n");
        let start = source.text.find("oops").unwrap();
        let place = source.at(start..start + 4);
        assert_eq!(place.to_string(), "a.wgsl:2:4");
        assert_eq!(place.line_in_parts(), ["砂漠 ", "oops", " here"]);
    }

    #[test]
    fn places_inside_a_character_or_past_the_end_are_pulled_in() {
        let source = Source::new("a", "砂");
        assert_eq!(source.at(1..2).line_in_parts(), ["", "砂", ""]);
        assert_eq!(source.at(9..20).to_string(), "a:1:2");
    }

    #[test]
    fn written_paths_take_either_slash() {
        assert_eq!(resolve_path(Path::new("a/nodes"), r"..\lib\.\x.wgsl"), Path::new("a/lib/x.wgsl"));
        assert_eq!(resolve_path(Path::new("a"), "../../x"), Path::new("../x"));
    }
}

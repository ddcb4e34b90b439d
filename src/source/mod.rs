//! Reading and writing files, and source locations for diagnostics.

mod atomic_write;
mod decode;
mod file_stamp;
mod paths;
mod user_folder;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

pub use atomic_write::{WriteSeek, check_writable, remove_abandoned_files, write_atomically, write_atomically_with};
pub use decode::{MAX_MEBIBYTES, decode, read_text, with_line_feeds};
pub use file_stamp::{Blob, BufReadSeek, FileStamp};
pub use paths::{
    absolute_path, extension_of, folder_of, is_same_file, normalize_path, relative_path, resolve_path, slash_path,
};
pub use user_folder::UserFolder;

/// A source text and the file name that diagnostics show for it.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into() })
    }

    /// The span of `bytes`, clamped to the text and widened to character boundaries.
    pub fn at(self: &Arc<Self>, bytes: Range<usize>) -> Span {
        let start = self.text.floor_char_boundary(bytes.start);
        let end = self.text.ceil_char_boundary(bytes.end.max(start));
        Span { source: self.clone(), bytes: start..end }
    }
}

/// A byte range in a [`Source`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    source: Arc<Source>,
    bytes: Range<usize>,
}

impl Span {
    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }

    pub fn bytes(&self) -> Range<usize> {
        self.bytes.clone()
    }

    pub fn file(&self) -> &str {
        &self.source.name
    }

    /// Counted from 1.
    pub fn line(&self) -> usize {
        self.source.text[..self.bytes.start].matches('\n').count() + 1
    }

    /// Counted from 1, in characters as editors do.
    pub fn column(&self) -> usize {
        self.split_line()[0].chars().count() + 1
    }

    /// The line on which the span starts, split into the text before the span, inside it and after it.
    pub fn split_line(&self) -> [&str; 3] {
        let (before, rest) = self.source.text.split_at(self.bytes.start);
        let before = before.rsplit('\n').next().unwrap_or_default();
        let rest = rest.split(['\r', '\n']).next().unwrap_or_default();
        let (within, after) = rest.split_at(self.bytes.len().min(rest.len()));
        [before, within, after]
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file(), self.line(), self.column())
    }
}

/// The offset at which the line with `offset` starts.
pub fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind('\n').map_or(0, |newline| newline + 1)
}

/// The offset of the first line feed from `offset` on, or else of the end of the text.
pub fn line_end(text: &str, offset: usize) -> usize {
    text[offset..].find('\n').map_or(text.len(), |length| offset + length)
}

/// What ends the lines of `text`, and so should end a new one.
pub fn line_ending(text: &str) -> &'static str {
    if text.contains("\r\n") { "\r\n" } else { "\n" }
}

/// Whether two texts are equal apart from line endings, which editors and version control often convert.
pub fn is_same_text(a: &str, b: &str) -> bool {
    let normalize = |text: &str| text.trim_end_matches(['\r', '\n']).replace("\r\n", "\n").replace('\r', "\n");
    a == b || normalize(a) == normalize(b)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_not_bytes() {
        let source = Source::new("a.wgsl", "first\r\n砂漠 oops here\r\n");
        let start = source.text.find("oops").unwrap();
        let span = source.at(start..start + 4);
        assert_eq!(span.to_string(), "a.wgsl:2:4");
        assert_eq!(span.split_line(), ["砂漠 ", "oops", " here"]);
    }

    #[test]
    fn spans_are_widened_to_whole_characters_and_clamped_to_the_text() {
        let source = Source::new("a", "砂");
        assert_eq!(source.at(1..2).split_line(), ["", "砂", ""]);
        assert_eq!(source.at(9..20).to_string(), "a:1:2");
    }
}

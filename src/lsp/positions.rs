//! Converts between byte offsets and the protocol's lines and UTF-16 columns.

use std::ops::Range as Bytes;

use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use crate::wgsl::Patch;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Position {
    pub line: usize,
    pub character: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

/// A text whose lines end in any of `\n`, `\r\n` and `\r`.
pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

impl<'a> Lines<'a> {
    pub fn of(text: &'a str) -> Self {
        let breaks = text.match_indices(['\n', '\r']).filter(|(at, _)| !text[*at..].starts_with("\r\n"));
        Self { text, starts: [0].into_iter().chain(breaks.map(|(at, _)| at + 1)).collect() }
    }

    /// A position past the end of its line, or of the text, means that end.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(&start) = self.starts.get(line) else { return self.text.len() };
        let mut units = 0;
        let is_reached = |(_, next): &(usize, char)| {
            units += next.len_utf16();
            units > character || matches!(next, '\n' | '\r')
        };
        self.text[start..].char_indices().find(is_reached).map_or(self.text.len(), |(at, _)| start + at)
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        Position { line, character: self.text[self.starts[line]..offset].encode_utf16().count() }
    }

    pub fn end_of_line(&self, line: usize) -> Position {
        self.position(self.offset(Position { line, character: usize::MAX }))
    }

    pub fn bytes(&self, range: Range) -> Bytes<usize> {
        let start = self.offset(range.start);
        start..self.offset(range.end).max(start)
    }

    pub fn range(&self, bytes: Bytes<usize>) -> Range {
        Range { start: self.position(bytes.start), end: self.position(bytes.end) }
    }

    pub fn text_edit(&self, patch: &Patch) -> Json {
        json!({ "range": self.range(patch.bytes.clone()), "newText": patch.text })
    }
}

//! The editor's text as it is laid out, addressed in bytes.

use std::ops::Range;
use std::sync::Arc;

use egui::text::{CCursor, CCursorRange};
use egui::{Galley, Pos2, Rect, Response};

use crate::library::edits::ColorLiteral;

pub struct TextView {
    pub galley: Arc<Galley>,
    /// Where the galley is on screen.
    pub origin: Pos2,
    /// The `TextEdit`'s response.
    pub response: Response,
    pub colors: Vec<ColorLiteral>,
}

impl TextView {
    pub fn text(&self) -> &str {
        self.galley.text()
    }

    /// The rectangle of `bytes`, which are on one line.
    pub fn rect_of(&self, bytes: Range<usize>) -> Rect {
        let [start, end] = [bytes.start, bytes.end].map(|at| self.galley.pos_from_cursor(cursor_at(self.text(), at)));
        Rect::from_min_max(start.min, end.max).translate(self.origin.to_vec2())
    }

    /// The nearest place between two characters.
    pub fn offset_at(&self, position: Pos2) -> usize {
        offset_of(self.text(), self.galley.cursor_from_pos(position - self.origin))
    }

    /// The rectangle of a line's text, counted from 0.
    pub fn line_rect(&self, line: usize) -> Option<Rect> {
        Some(self.galley.rows.get(line)?.rect().translate(self.origin.to_vec2()))
    }
}

fn cursor_at(text: &str, offset: usize) -> CCursor {
    CCursor::new(text[..text.floor_char_boundary(offset)].chars().count())
}

fn offset_of(text: &str, cursor: CCursor) -> usize {
    text.char_indices().nth(cursor.index.0).map_or(text.len(), |(at, _)| at)
}

pub fn cursors_at(text: &str, bytes: Range<usize>) -> CCursorRange {
    CCursorRange::two(cursor_at(text, bytes.start), cursor_at(text, bytes.end))
}

pub fn bytes_of(text: &str, cursors: CCursorRange) -> Range<usize> {
    let [first, second] = [cursors.primary, cursors.secondary].map(|cursor| offset_of(text, cursor));
    first.min(second)..first.max(second)
}

/// `line` and `column` count from 1, and the column counts characters.
pub fn offset_at_place(text: &str, [line, column]: [usize; 2]) -> usize {
    let start: usize = text.split_inclusive('\n').take(line - 1).map(str::len).sum();
    start + offset_of(text[start..].lines().next().unwrap_or_default(), CCursor::new(column - 1))
}

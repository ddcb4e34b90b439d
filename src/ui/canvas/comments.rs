//! Where the parts of a comment frame lie, and which cards it holds.

use egui::{Context, Rect, Vec2, vec2};
use indexmap::IndexSet;

use super::Canvas;
use crate::graph::CommentFrame;
use crate::ui::desk::Desk;

const TITLE_HEIGHT: f32 = 30.0;
pub const SMALLEST: Vec2 = vec2(120.0, 60.0);

pub fn rect_of(frame: &CommentFrame) -> Rect {
    let [left, top, width, height] = frame.area;
    Rect::from_min_size([left, top].into(), vec2(width, height).max(SMALLEST))
}

pub fn area_of(rect: Rect) -> [f32; 4] {
    [rect.left(), rect.top(), rect.width(), rect.height()].map(f32::round)
}

pub fn title_of(frame: &CommentFrame) -> Rect {
    rect_of(frame).with_max_y(rect_of(frame).top() + TITLE_HEIGHT)
}

pub fn corner_of(frame: &CommentFrame) -> Rect {
    Rect::from_center_size(rect_of(frame).max - Vec2::splat(6.0), Vec2::splat(24.0))
}

/// The frame that fits around some cards.
pub fn around(cards: Rect) -> Rect {
    cards.expand(14.0).with_min_y(cards.top() - TITLE_HEIGHT - 6.0)
}

impl Canvas {
    pub(super) fn riders(&self, frame: &CommentFrame) -> IndexSet<String> {
        self.cards
            .iter()
            .filter(|card| rect_of(frame).contains(card.rect().center()))
            .map(|card| card.id.clone())
            .collect()
    }

    /// Puts a comment frame around the selection or, if there is none, at the pointer.
    pub fn add_comment(&mut self, context: &Context, desk: &mut Desk) {
        let empty = || Rect::from_min_size(self.spot(context), vec2(360.0, 200.0));
        let area = if desk.selection.is_empty() { empty() } else { around(self.selection_area(desk)) };
        self.shift(desk, &IndexSet::new(), Vec2::ZERO);
        desk.add_comment(area);
    }
}

//! The geometry of a comment frame, and which cards it contains.

use egui::{Context, Rect, Vec2, vec2};
use indexmap::IndexSet;

use super::GraphPanel;
use crate::graph::{CommentFrame, Edit, Graph};
use crate::ui::state::Selection;

const TITLE_HEIGHT: f32 = 30.0;
/// From a fitted frame's edge to its cards: at the sides and below, and above.
pub const MARGIN: f32 = 14.0;
pub const TOP_MARGIN: f32 = TITLE_HEIGHT + 6.0;
pub const MIN_SIZE: Vec2 = vec2(120.0, 60.0);

pub fn rect_of(frame: &CommentFrame) -> Rect {
    let [left, top, width, height] = frame.area;
    Rect::from_min_size([left, top].into(), vec2(width, height).max(MIN_SIZE))
}

pub fn area_of(rect: Rect) -> [f32; 4] {
    [rect.left(), rect.top(), rect.width(), rect.height()].map(f32::round)
}

pub fn title_bar(frame: &CommentFrame) -> Rect {
    rect_of(frame).with_max_y(rect_of(frame).top() + TITLE_HEIGHT)
}

pub fn resize_handle(frame: &CommentFrame) -> Rect {
    Rect::from_center_size(rect_of(frame).max - Vec2::splat(6.0), Vec2::splat(24.0))
}

/// The frame that fits around some cards.
pub fn around(cards: Rect) -> Rect {
    cards.expand(MARGIN).with_min_y(cards.top() - TOP_MARGIN)
}

impl GraphPanel {
    pub(super) fn cards_inside(&self, frame: &CommentFrame) -> IndexSet<String> {
        let inside = self.cards.iter().filter(|card| rect_of(frame).contains(card.rect().center()));
        inside.map(|card| card.id.clone()).collect()
    }

    /// The edits that put a comment frame around the selected nodes or, if there are none, at the pointer.
    pub fn add_comment(&mut self, context: &Context, graph: &Graph, selection: &Selection) -> Vec<Edit> {
        let rect = if selection.nodes.is_empty() {
            Rect::from_min_size(self.insert_position(context), vec2(360.0, 200.0))
        } else {
            around(self.selection_bounds(selection))
        };
        let mut frames = graph.comment_frames.clone();
        frames.push(CommentFrame { title: "Comment".to_owned(), area: area_of(rect) });
        let mut edits = self.layout_edits(graph);
        edits.push(Edit::SetCommentFrames(frames));
        edits
    }
}

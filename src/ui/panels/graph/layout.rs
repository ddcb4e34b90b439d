//! Keeps the canvas in step with the graph, and decides where its cards go.

use std::sync::Arc;

use egui::{Pos2, Rect, vec2};

use super::GraphPanel;
use super::canvas::{Canvas, Card, WIDTH};
use crate::compile::Plan;
use crate::diagnostic::Diagnostic;
use crate::graph::{CommentFrame, Edit, Graph};
use crate::session::Document;
use crate::ui::state::Selection;

/// What the cards were made from.
pub struct CanvasSource {
    plan: Arc<Plan>,
    problems: Vec<Diagnostic>,
    /// The graph's frames without their areas, so that moving one rebuilds no cards.
    frames: Vec<CommentFrame>,
}

impl GraphPanel {
    /// Rebuilds the cards if they are out of date, and gives each a position. `None` keeps the last `problems`.
    pub(super) fn refresh(&mut self, document: &Document, problems: Option<&[Diagnostic]>) {
        let (graph, plan) = (document.graph(), document.plan());
        let frames: Vec<_> =
            graph.comment_frames.iter().map(|frame| CommentFrame { area: None, ..frame.clone() }).collect();
        let source = self.source.take();
        let problems = problems.or(source.as_ref().map(|old| &old.problems[..])).unwrap_or_default().to_vec();
        let is_current =
            |old: &CanvasSource| Arc::ptr_eq(&old.plan, plan) && old.problems == problems && old.frames == frames;
        if !source.as_ref().is_some_and(is_current) {
            let old = std::mem::replace(&mut self.canvas, Canvas::new(document, &problems, &self.expanded));
            self.canvas.keep_positions(&old);
            let is_rewired =
                !self.canvas.wires.iter().map(|wire| &wire.wire).eq(old.wires.iter().map(|wire| &wire.wire));
            self.arranged_for.take_if(|_| is_rewired && self.canvas.lacks_lanes());
        }
        let folding = |frames: &[CommentFrame]| frames.iter().map(CommentFrame::is_folded).collect::<Vec<_>>();
        let is_folded_alike = source.is_none_or(|old| folding(&old.frames) == folding(&frames));
        self.source = Some(CanvasSource { plan: plan.clone(), problems, frames });
        self.arranged_for.take_if(|_| !is_folded_alike || !graph.is_arranged_automatically());
        self.place(graph);
    }

    fn place(&mut self, graph: &Graph) {
        let (canvas, room) = (&mut self.canvas, self.pan_zoom.room());
        canvas.read_positions(graph);
        let all = 0..canvas.cards.len();
        let mut unplaced: Vec<usize> = all.clone().filter(|&card| !canvas.cards[card].is_placed).collect();
        let mut origin = Pos2::ZERO;
        if graph.is_arranged_automatically() {
            let aspect = room.x / room.y;
            let is_reshaped = |old: f32| self.pan_zoom.fits_content && (old / aspect).ln().abs() > 0.25;
            if !unplaced.is_empty() || self.arranged_for.is_none_or(is_reshaped) {
                (unplaced, self.arranged_for, self.pan_zoom.fits_content) = (all.collect(), Some(aspect), true);
            }
        } else {
            canvas.read_reroutes(graph);
            let placed = canvas.cards.iter().filter(|card| card.is_placed).map(|card| card.rect());
            origin = placed.reduce(Rect::union).map_or(origin, |bounds| bounds.left_bottom() + vec2(0.0, 60.0));
        }
        if !unplaced.is_empty() {
            canvas.find_frames(graph);
            canvas.frames.retain(|frame| !graph.comment_frames[frame.index].nodes.is_empty());
            canvas.arrange(&unplaced, room, origin);
        }
        canvas.move_from_under_rows();
        canvas.find_frames(graph);
    }

    pub(super) fn toggle_expanded(&mut self, id: String, document: &Document) {
        if !self.expanded.remove(&id) {
            self.expanded.insert(id);
        }
        let problems = self.source.take().map(|old| old.problems);
        self.refresh(document, problems.as_deref());
    }

    /// The edits that store every position as it is shown.
    pub(super) fn layout_edits(&mut self, document: &Document) -> Vec<Edit> {
        self.refresh(document, None);
        self.canvas.layout_edits(document.graph())
    }

    /// Call when an edit has given a position to a graph that had none. All its cards then stay where they are.
    pub fn keep_arrangement(&mut self, document: &mut Document) {
        let graph = document.graph();
        let is_stored = |card: &Card| match card.frame {
            Some(frame) => graph.comment_frames.get(frame).is_none_or(|frame| frame.area.is_some()),
            None => graph.layout.contains_key(card.id()) || !graph.nodes.contains_key(card.id()),
        };
        if self.arranged_for.is_some() && !self.canvas.cards.iter().all(is_stored) {
            document.edit(Edit::SetReroutes(self.canvas.reroutes(true)));
            document.edit_all(self.layout_edits(document));
        }
    }

    /// The edits that leave every position to the lab. Frames keep their nodes, and empty ones go above all.
    pub fn arrange(&mut self, document: &Document) -> Vec<Edit> {
        self.refresh(document, None);
        let mut frames = self.listing_frames(document.graph(), |_| true);
        let mut left = 0.0;
        for frame in &mut frames {
            frame.area = frame.area.filter(|_| frame.nodes.is_empty()).map(|[_, _, width, height]| {
                left += width + 20.0;
                [left - width - 20.0, -height - 20.0, width, height]
            });
        }
        self.arranged_for = None;
        vec![Edit::ClearLayout, Edit::SetReroutes(Vec::new()), Edit::SetCommentFrames(frames)]
    }

    /// The sorted indices of the cards that have a selected node.
    pub(super) fn selected_cards(&self, selection: &Selection) -> Vec<usize> {
        let is_selected = |&card: &usize| self.canvas.cards[card].nodes.iter().any(|id| selection.contains(id));
        (0..self.canvas.cards.len()).filter(is_selected).collect()
    }

    /// The selected nodes, each with the position that it is shown at.
    pub fn selected_subgraph(&mut self, document: &Document, selection: &Selection) -> Graph {
        document.graph().edited(self.layout_edits(document)).subgraph(|id| selection.contains(id))
    }

    /// The nearest place at which a copy of the selection covers no card.
    pub fn position_beside(&self, selection: &Selection) -> Pos2 {
        let bounds = self.canvas.bounds_of(&self.selected_cards(selection));
        if bounds.is_positive() {
            self.canvas.free_position(bounds.size(), bounds.min + vec2(0.0, 1.0))
        } else {
            self.free_position()
        }
    }

    /// The position nearest to the panel's middle at which a new node covers no other.
    pub fn free_position(&self) -> Pos2 {
        let size = vec2(WIDTH, 200.0);
        self.canvas.free_position(size, self.pan_zoom.visible().center() - size / 2.0)
    }
}

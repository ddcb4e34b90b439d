//! Adds, folds and unfolds frames.

use egui::{Context, Rect, vec2};

use super::canvas::{CardWire, OpenFrame};
use super::{GraphPanel, Reveal};
use crate::graph::{CommentFrame, Edit, Graph};
use crate::session::Document;
use crate::ui::state::Selection;

impl GraphPanel {
    /// The graph's frames. The open ones that `lists` accepts get a list of their nodes in place of an area.
    pub(super) fn listing_frames(&self, graph: &Graph, lists: impl Fn(&OpenFrame) -> bool) -> Vec<CommentFrame> {
        let mut frames = graph.comment_frames.clone();
        for frame in self.canvas.frames.iter().filter(|frame| lists(frame) && !frame.cards.is_empty()) {
            if frames[frame.index].nodes.is_empty() {
                frames[frame.index].nodes = self.canvas.nodes_of(&frame.cards);
            }
            frames[frame.index].area = None;
        }
        frames
    }

    /// Puts a frame around the selected nodes or, if there are none, at the pointer. Returns its index.
    pub fn add_frame(&mut self, context: &Context, document: &mut Document, selection: &Selection) -> usize {
        self.refresh(document, None);
        let cards = self.selected_cards(selection);
        let mut frame =
            CommentFrame { title: "Frame".to_owned(), nodes: self.canvas.nodes_of(&cards), ..CommentFrame::default() };
        if cards.is_empty() {
            frame.area =
                Some(OpenFrame::area_of(Rect::from_min_size(self.insert_position(context), vec2(360.0, 200.0))));
        }
        // The positions are stored first, so that nothing moves.
        document.edit_all(self.layout_edits(document));
        let frames = [&document.graph().comment_frames[..], &[frame]].concat();
        document.edit(Edit::SetCommentFrames(frames));
        document.edit_all(self.layout_edits(document));
        document.graph().comment_frames.len() - 1
    }

    /// Folds or unfolds the frame with this index. Where the graph has positions, the other cards make room.
    pub fn toggle_fold(&mut self, document: &mut Document, index: usize) {
        self.refresh(document, None);
        let graph = document.graph();
        let has_positions = !graph.is_arranged_automatically();
        if let Some(frame) = self.canvas.frame(index).filter(|frame| !frame.cards.is_empty()) {
            let mut frames = self.listing_frames(graph, |inner| inner.is_within(&frame.cards));
            frames[index].folded = true;
            frames[index].area = has_positions.then(|| OpenFrame::area_of(self.canvas.bounds_of(&frame.cards)));
            let inside = frame.cards.clone();
            let crosses = |wire: &&mut CardWire| inside.contains(&wire.from.card) != inside.contains(&wire.to.card);
            for wire in self.canvas.wires.iter_mut().filter(crosses) {
                wire.points.clear();
            }
            let stored = if has_positions { self.canvas.layout_edits(graph) } else { Vec::new() };
            document.edit_all(stored.into_iter().chain([Edit::SetCommentFrames(frames)]));
        } else if let Some(card) = self.canvas.cards.iter().find(|card| card.frame == Some(index)) {
            let (old, mut frames) = (card.rect(), graph.comment_frames.clone());
            (frames[index].folded, frames[index].area) = (false, None);
            document.edit(Edit::SetCommentFrames(frames));
            if !document.graph().is_arranged_automatically() {
                self.open_in_place(document, index, old);
            }
            self.to_reveal = Some(Reveal::Frame(index));
        }
    }

    /// Moves the frame that was just unfolded to where its card was.
    fn open_in_place(&mut self, document: &mut Document, index: usize, old: Rect) {
        let holders: Vec<(usize, Vec<String>)> =
            self.canvas.frames.iter().map(|frame| (frame.index, self.canvas.nodes_of(&frame.cards))).collect();
        self.refresh(document, None);
        let Some(cards) = self.canvas.frame(index).map(|frame| frame.cards.clone()) else { return };
        self.canvas.translate(&cards, old.min - self.canvas.bounds_of(&cards).min);
        // The frames that held the card hold its nodes, wherever those lie now.
        for frame in &mut self.canvas.frames {
            if let Some((_, nodes)) = holders.iter().find(|(index, _)| *index == frame.index) {
                frame.cards = (0..self.canvas.cards.len())
                    .filter(|&card| nodes.iter().any(|id| id == self.canvas.cards[card].id()))
                    .collect();
            }
        }
        self.canvas.frames.sort_by_key(|frame| frame.cards.len());
        self.canvas.fit_frames(|frame| frame.is_within(&cards));
        let rect = self.canvas.frame(index).map_or(old, |frame| frame.rect);
        self.canvas.make_room(&cards, rect, old);
        document.edit_all(self.canvas.layout_edits(document.graph()));
    }
}

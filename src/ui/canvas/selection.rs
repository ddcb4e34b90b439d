//! Picking cards up: clicks and drags on them, and the nodes that are selected.

use egui::{PointerButton, Rect, Response, Vec2};
use indexmap::IndexSet;

use super::Canvas;
use super::card::Card;
use crate::graph::{Edit, Graph};
use crate::ui::command::Command;
use crate::ui::desk::Desk;

impl Canvas {
    /// Clicks and drags on one card.
    pub(super) fn handle(&mut self, index: usize, frame: &Response, desk: &mut Desk) {
        let card = &self.cards[index];
        let is_adding = frame.ctx.input(|input| input.modifiers.shift);
        let is_on_fold =
            frame.interact_pointer_pos().zip(card.fold_button()).is_some_and(|(at, fold)| fold.contains(at));
        let is_grabbed = frame.drag_started_by(PointerButton::Primary) || frame.secondary_clicked();
        if frame.clicked() && is_on_fold {
            if !self.unfolded.remove(&card.id) {
                self.unfolded.insert(card.id.clone());
            }
            self.dealt = None;
        } else if frame.clicked() && is_adding {
            if !desk.selection.shift_remove(&card.id) {
                desk.selection.insert(card.id.clone());
            }
        } else if frame.clicked() || (is_grabbed && !desk.selection.contains(&card.id)) {
            desk.select(&card.id);
            desk.commands.extend(frame.double_clicked().then_some(Command::EditSource));
        }
        if frame.clicked() {
            frame.ctx.request_repaint();
        }
        if frame.dragged_by(PointerButton::Primary) && frame.drag_delta() != Vec2::ZERO {
            self.shift(desk, &desk.selection.clone(), frame.drag_delta());
            self.splice = (desk.selection.len() == 1).then(|| self.find_splice(index)).flatten();
        } else if frame.drag_stopped()
            && let Some(splice) = self.splice.take()
        {
            splice.make(desk);
        }
    }

    /// Moves some nodes. The first move fixes every place, so that the file reopens as it looks now.
    pub(super) fn shift(&mut self, desk: &mut Desk, moved: &IndexSet<String>, shift: Vec2) {
        let layout = &desk.document.graph().layout;
        let cards = self.cards.iter().filter(|card| moved.contains(&card.id) || !layout.contains_key(&card.id));
        let edit = |card: &Card| {
            let to = card.corner + shift * f32::from(moved.contains(&card.id));
            Edit::Move { id: card.id.clone(), to: ((to * 10.0).round() / 10.0).into() }
        };
        let edits: Vec<Edit> = cards.map(edit).collect();
        desk.document.edit_all(edits);
        self.scroll.is_framing &= shift == Vec2::ZERO;
        self.place(desk);
    }

    /// The selected nodes, each with the place that it has on the canvas.
    pub fn excerpt(&self, desk: &Desk) -> Graph {
        let mut excerpt = desk.document.graph().excerpt(|id| desk.selection.contains(id));
        excerpt.layout.extend(self.selected(desk).map(|card| (card.id.clone(), card.corner.into())));
        excerpt
    }

    pub fn selection_area(&self, desk: &Desk) -> Rect {
        self.selected(desk).map(Card::rect).reduce(Rect::union).unwrap_or(Rect::ZERO)
    }

    fn selected(&self, desk: &Desk) -> impl Iterator<Item = &Card> {
        self.cards.iter().filter(|card| desk.selection.contains(&card.id))
    }
}

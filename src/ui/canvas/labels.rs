//! Names what the canvas paints, for screen readers.

use egui::{Rect, Sense, Ui, WidgetType};

use super::{Canvas, PIN_REACH, comments, face};
use crate::lab::Gallery;
use crate::ui::desk::Desk;
use crate::ui::reader::describe;

impl Canvas {
    pub(super) fn label(&self, ui: &Ui, desk: &Desk, gallery: &Gallery) {
        // This does nothing unless a screen reader is listening.
        if ui.ctx().accesskit_node_builder(ui.id(), |_| ()).is_none() {
            return;
        }
        let label = |rect: Rect, words: String| {
            let response = ui.interact(self.scroll.transform * rect, ui.id().with(&words), Sense::hover());
            describe(&response, WidgetType::Other, &words);
        };
        for (index, frame) in desk.document.graph().comment_frames.iter().enumerate() {
            label(comments::title_of(frame), format!("Comment {}: {}", index + 1, frame.title));
            label(comments::corner_of(frame), format!("Corner of comment {}", index + 1));
        }
        for card in self.cards_in_sight() {
            label(card.preview(), format!("{} node", card.id));
            if let Some(button) = card.fold_button() {
                label(button, format!("{} more pins", card.id));
            }
            if !card.problems.is_empty() {
                label(face::badge(card), format!("{} problem", card.id));
            }
            for (note, _) in face::notes(card, desk, gallery) {
                label(card.header(), format!("{}: {note}", card.id));
            }
            for (id, pin, at) in card.pins(0).filter_map(|(id, pin)| Some((id, pin, card.place(pin)?))) {
                let side = if id.is_output { "output" } else { "input" };
                label(Rect::from_center_size(at, PIN_REACH), format!("{}.{} {side}", card.id, pin.name));
            }
        }
    }
}

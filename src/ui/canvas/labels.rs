//! Names what the canvas paints, for screen readers.

use egui::{Rect, Sense, Ui, WidgetInfo, WidgetType};

use super::{Canvas, PIN_REACH, face, sweep};
use crate::lab::Gallery;
use crate::ui::desk::Desk;

impl Canvas {
    pub(super) fn label(&self, ui: &Ui, desk: &Desk, gallery: &Gallery) {
        // This does nothing unless a screen reader is listening.
        if ui.ctx().accesskit_node_builder(ui.id(), |_| ()).is_none() {
            return;
        }
        let label = |rect: Rect, words: String| {
            let response = ui.interact(self.scroll.transform * rect, ui.id().with(&words), Sense::hover());
            response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, &words));
        };
        for (index, frame) in desk.document.graph().comment_frames.iter().enumerate() {
            label(sweep::title_of(frame), format!("Comment {}: {}", index + 1, frame.title));
            label(sweep::corner_of(frame), format!("Corner of comment {}", index + 1));
        }
        for card in self.cards_in_sight() {
            label(card.preview(), format!("{} node", card.id));
            card.fold_button().inspect(|&button| label(button, format!("{} more pins", card.id)));
            card.problems.first().inspect(|_| label(face::badge(card), format!("{} problem", card.id)));
            face::notes(card, desk, gallery)
                .into_iter()
                .for_each(|(note, _)| label(card.header(), format!("{}: {note}", card.id)));
            for (id, pin, at) in card.pins(0).filter_map(|(id, pin)| Some((id, pin, card.place(pin)?))) {
                let side = if id.is_output { "output" } else { "input" };
                label(Rect::from_center_size(at, PIN_REACH), format!("{}.{} {side}", card.id, pin.name));
            }
        }
    }
}

//! Names what the canvas paints, for screen readers.

use egui::{Rect, Sense, Ui};

use super::fields::fields_of;
use super::{GraphPanel, PIN_HIT_RADIUS, card_painter, comments};
use crate::ui::state::PanelInputs;
use crate::ui::widgets::painted_widget;

impl GraphPanel {
    pub(super) fn label_for_screen_readers(&self, ui: &Ui, inputs: PanelInputs) {
        // This does nothing unless a screen reader is listening.
        if ui.ctx().accesskit_node_builder(ui.id(), |_| ()).is_none() {
            return;
        }
        let label = |rect: Rect, text: String| {
            painted_widget(ui, self.pan_zoom.transform * rect, ui.id().with(&text), Sense::hover(), &text);
        };
        for (index, frame) in inputs.document.graph().comment_frames.iter().enumerate() {
            label(comments::title_bar(frame), format!("Comment {}: {}", index + 1, frame.title));
            label(comments::resize_handle(frame), format!("Corner of comment {}", index + 1));
        }
        for (card, pin) in self.cards.iter().flat_map(|card| card.inputs.iter().map(move |pin| (card, pin))) {
            for (number, point) in (1..).zip(&pin.reroutes) {
                let area = Rect::from_center_size(*point, PIN_HIT_RADIUS);
                label(area, format!("{}.{} reroute {number}", card.id, pin.name));
            }
        }
        for card in self.visible_cards() {
            label(card.preview(), format!("{} node", card.id));
            if let Some(button) = card.fold_button() {
                label(button, format!("{} more pins", card.id));
            }
            for field in fields_of(card, inputs) {
                label(field.rect, format!("{}.{} is {}", card.id, field.port.name, field.text()));
            }
            if !card.problems.is_empty() {
                label(card.badge(), format!("{} problem", card.id));
            }
            for (note, _) in card_painter::notes(card, inputs) {
                label(card.header(), format!("{}: {note}", card.id));
            }
            for (id, pin, at) in card.pins(0).filter_map(|(id, pin)| Some((id, pin, card.pin_position(pin)?))) {
                let side = if id.is_output { "output" } else { "input" };
                label(Rect::from_center_size(at, PIN_HIT_RADIUS), format!("{}.{} {side}", card.id, pin.name));
            }
        }
    }
}

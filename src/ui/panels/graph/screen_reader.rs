//! Names what the canvas paints, for screen readers.

use egui::{Rect, Sense, Ui};

use super::GraphPanel;
use super::canvas::PIN_HIT_RADIUS;
use super::fields::fields_of;
use super::paint::{note_of, state_of};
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
        for frame in &self.canvas.frames {
            let (number, title) = (frame.index + 1, &inputs.document.graph().comment_frames[frame.index].title);
            label(frame.title_bar(), format!("Frame {number}: {title}"));
            label(frame.fold_button(), format!("Fold {title}"));
            label(frame.resize_handle(), format!("Corner of frame {number}"));
        }
        for wire in &self.canvas.wires {
            let name = format!("{}.{}", self.canvas.cards[wire.to.card].title, self.canvas.pin(wire.to).name);
            for (number, point) in (1..).zip(&wire.points) {
                label(Rect::from_center_size(*point, PIN_HIT_RADIUS), format!("{name} reroute {number}"));
            }
        }
        for card in self.visible_cards() {
            let (title, is_frame) = (&card.title, card.frame.is_some());
            label(card.preview(), format!("{title} {}", if is_frame { "frame" } else { "node" }));
            if let Some(button) = card.button() {
                label(button, if is_frame { format!("Unfold {title}") } else { format!("{title} more ports") });
            }
            for field in fields_of(card, inputs, self.pan_zoom.zoom()) {
                label(field.rect, format!("{title}.{} is {}", field.port.name, field.text()));
            }
            if !card.problems.is_empty() {
                label(card.badge(), format!("{title} problem"));
            }
            let state = state_of(card, inputs).map(|(_, meaning)| meaning.to_owned());
            for note in state.into_iter().chain(note_of(card, inputs).map(|(note, _)| note)) {
                label(card.header(), format!("{title}: {note}"));
            }
            for (id, pin, at) in card.pins(0) {
                let side = if id.is_output { "output" } else { "input" };
                label(Rect::from_center_size(at, PIN_HIT_RADIUS), format!("{title}.{} {side}", pin.name));
            }
        }
    }
}

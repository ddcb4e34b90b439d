//! What happens to wires apart from joining two pins: pulling one off, dropping one, and splicing a node in.

use std::collections::HashMap;

use egui::epaint::CubicBezierShape;
use egui::{Color32, Pos2, Rect, Stroke, Ui, vec2};

use super::card::{Card, PinId};
use super::palette::{Loose, Palette};
use super::{Canvas, PIN_REACH, WIRE_BEND};
use crate::graph::Edit;
use crate::ui::desk::Desk;
use crate::ui::theme;

/// A wire that the dragged node would be put into.
pub struct Splice {
    pub curve: CubicBezierShape,
    edits: Vec<Edit>,
}

/// Every wire whose two ends are on the canvas: its output, its input and its curve.
pub fn wires(cards: &[Card]) -> Vec<(PinId, PinId, [Pos2; 4])> {
    let indices: HashMap<&str, usize> = cards.iter().map(|card| card.id.as_str()).zip(0..).collect();
    let inputs = cards.iter().enumerate().flat_map(|(index, card)| card.pins(index));
    let wires = inputs.filter_map(|(input, pin)| {
        let (wire, end) = (pin.wire.as_ref()?, cards[input.card].place(pin)?);
        let card = *indices.get(wire.node.as_str())?;
        let output = PinId { card, pin: cards[card].output_of(wire), is_output: true };
        let start = cards[card].place(output.of(cards).1)?;
        // As egui-snarl bends it.
        let bend = vec2(WIRE_BEND.min(start.distance(end) / 6.0), 0.0);
        Some((output, input, [start, start + bend, end - bend, end]))
    });
    wires.collect()
}

impl Canvas {
    pub(super) fn pin_at(&self, at: Pos2) -> Option<PinId> {
        let pins = self.cards.iter().enumerate().flat_map(|(index, card)| card.pins(index));
        let mut places = pins.filter_map(|(id, pin)| Some((id, self.cards[id.card].place(pin)?)));
        places.find(|(_, centre)| Rect::from_center_size(*centre, 2.0 * PIN_REACH).contains(at)).map(|(id, _)| id)
    }

    /// Explains the pin under the pointer, and acts on a wire that is let go away from any pin.
    pub(super) fn pull_wire(&mut self, ui: &Ui, desk: &mut Desk, met_pin: bool) {
        let (pointer, at) = (ui.input(|input| input.pointer.clone()), self.pointer(ui.ctx()));
        let hovered = at.and_then(|at| self.pin_at(at));
        if let Some(pin) = hovered {
            let tooltip = egui::Tooltip::always_open(
                ui.ctx().clone(),
                ui.layer_id(),
                ui.id().with("pin"),
                egui::PopupAnchor::Pointer,
            );
            tooltip.gap(14.0).show(|ui| ui.label(&pin.of(&self.cards).1.help));
        }
        if pointer.primary_pressed() {
            self.held = self.pressed(ui.ctx()).and_then(|at| self.pin_at(at));
        }
        let Some(held) = self.held.take_if(|_| pointer.any_released()) else { return };
        ui.ctx().request_repaint();
        let (card, pin) = held.of(&self.cards);
        match at {
            _ if met_pin || hovered == Some(held) => {}
            _ if pin.wire.is_some() => desk.set(&card.id, &pin.name, None),
            Some(at) => match self.cards.iter().position(|card| card.rect().contains(at)) {
                Some(target) if target != held.card && hovered.is_none() => {
                    self.loose(held).plug(desk, &self.cards[target].id);
                }
                Some(_) => {}
                None => self.palette = Some(Palette::new(at, self.scroll.transform * at, Some(self.loose(held)))),
            },
            None => {}
        }
    }

    fn loose(&self, held: PinId) -> Loose {
        match held.of(&self.cards) {
            (card, pin) if held.is_output => Loose::From(card.wire_from(held.pin), pin.ty),
            (card, pin) => Loose::Into(card.id.clone(), pin.name.clone(), pin.declared),
        }
    }

    /// The nearest wire under a card that has none of its own, of those that its node fits into.
    pub(super) fn find_splice(&self, index: usize) -> Option<Splice> {
        let (card, wires) = (&self.cards[index], wires(&self.cards));
        let kind =
            card.kind.as_ref().filter(|_| wires.iter().all(|(from, to, _)| from.card != index && to.card != index))?;
        let splices = wires.into_iter().filter_map(|(from, to, points)| {
            let curve = CubicBezierShape::from_points_stroke(
                points,
                false,
                Color32::TRANSPARENT,
                Stroke::new(6.0, theme::ACCENT),
            );
            let under =
                (0..=48).map(|step| curve.sample(step as f32 / 48.0)).filter(|point| card.rect().contains(*point));
            let distance = under.map(|point| point.distance(card.rect().center())).min_by(f32::total_cmp)?;
            let ((_, source), (target, socket)) = (from.of(&self.cards), to.of(&self.cards));
            let ((_, input), (_, output)) = (kind.input_for(source.ty)?, kind.output_for(socket.declared)?);

            let edits = vec![
                Edit::wire(socket.wire.clone()?, &card.id, &input.name),
                Edit::wire(kind.wire(&card.id, output), &target.id, &socket.name),
            ];
            Some((distance, Splice { curve, edits }))
        });
        splices.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, splice)| splice)
    }
}

impl Splice {
    pub fn make(self, desk: &mut Desk) {
        let outcome = desk.document.edit_if_sound(self.edits);
        desk.report_fault(outcome.err());
    }
}

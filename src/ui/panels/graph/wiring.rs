//! What happens to wires apart from joining two pins: pulling one off, dropping one, and splicing a node in.

use std::collections::HashMap;

use egui::epaint::CubicBezierShape;
use egui::{Color32, PopupAnchor, Pos2, Rect, Stroke, Tooltip, Ui, vec2};

use super::card::{Card, PinId};
use super::search::NodeSearch;
use super::{GraphPanel, PIN_HIT_RADIUS, WIRE_BEND};
use crate::graph::{Edit, PortRef};
use crate::ui::command::{Command, EditCommand, LooseWire};
use crate::ui::widgets::{help_label, theme};

/// A wire that the dragged node would be put into.
pub struct Splice {
    pub curves: Vec<CubicBezierShape>,
    pub edits: Vec<Edit>,
}

/// A wire whose two ends are on the canvas.
pub struct CardWire {
    pub from: PinId,
    pub to: PinId,
    /// The control points of each of its parts. It has one more part than reroute points.
    pub curves: Vec<[Pos2; 4]>,
}

impl CardWire {
    /// Points along it, each with the index of its part.
    pub fn samples(&self) -> impl Iterator<Item = (usize, Pos2)> {
        self.shapes(Stroke::NONE).enumerate().flat_map(|(part, curve)| {
            let steps = (curve.points[0].distance(curve.points[3]) / 4.0).clamp(1.0, 500.0) as u16;
            (0..=steps).map(move |step| (part, curve.sample(f32::from(step) / f32::from(steps))))
        })
    }

    pub fn shapes(&self, stroke: Stroke) -> impl Iterator<Item = CubicBezierShape> {
        let shape = move |points| CubicBezierShape::from_points_stroke(points, false, Color32::TRANSPARENT, stroke);
        self.curves.iter().copied().map(shape)
    }
}

pub fn wires(cards: &[Card]) -> Vec<CardWire> {
    let indices: HashMap<&str, usize> = cards.iter().map(|card| card.id.as_str()).zip(0..).collect();
    let inputs = cards.iter().enumerate().flat_map(|(index, card)| card.pins(index));
    let wires = inputs.filter_map(|(to, pin)| {
        let wire = pin.wire.as_ref()?;
        let end = cards[to.card].pin_position(pin)?;
        let card = *indices.get(wire.node.as_str())?;
        let from = PinId { card, pin: cards[card].output_of(wire), is_output: true };
        let start = cards[card].pin_position(from.of(cards).1)?;
        let points = [&[start], &pin.reroutes[..], &[end]].concat();
        let curve = |&[start, end]: &[Pos2; 2]| {
            // The same control points as egui-snarl uses.
            let bend = vec2(WIRE_BEND.min(start.distance(end) / 6.0), 0.0);
            [start, start + bend, end - bend, end]
        };
        Some(CardWire { from, to, curves: points.array_windows().map(curve).collect() })
    });
    wires.collect()
}

impl GraphPanel {
    pub(super) fn pin_at(&self, at: Pos2) -> Option<PinId> {
        let pins = self.cards.iter().enumerate().flat_map(|(index, card)| card.pins(index));
        let mut positions = pins.filter_map(|(id, pin)| Some((id, self.cards[id.card].pin_position(pin)?)));
        let is_hit = |center| Rect::from_center_size(center, 2.0 * PIN_HIT_RADIUS).contains(at);
        positions.find_map(|(id, center)| is_hit(center).then_some(id))
    }

    pub(super) fn show_pin_tooltip(&self, ui: &Ui) {
        if let Some(pin) = self.pointer(ui.ctx()).and_then(|at| self.pin_at(at)) {
            let tooltip =
                Tooltip::always_open(ui.ctx().clone(), ui.layer_id(), ui.id().with("pin"), PopupAnchor::Pointer);
            tooltip.gap(14.0).show(|ui| help_label(ui, &pin.of(&self.cards).1.help, theme::TEXT));
        }
    }

    /// Handles a wire that is released away from any pin.
    pub(super) fn release_wire(&mut self, ui: &Ui, hit_pin: bool) -> Option<Command> {
        let pointer = ui.input(|input| input.pointer.clone());
        if pointer.primary_pressed() {
            self.pressed_pin = self.pressed(ui.ctx()).and_then(|at| self.pin_at(at));
        }
        if !pointer.any_released() {
            return None;
        }
        let pressed_pin = self.pressed_pin.take()?;
        ui.ctx().request_repaint();
        let at = self.pointer(ui.ctx());
        let hovered = at.and_then(|at| self.pin_at(at));
        let (card, pin) = pressed_pin.of(&self.cards);
        if hit_pin || hovered == Some(pressed_pin) {
            return None;
        } else if pin.wire.is_some() {
            return Some(Command::clear_input(&card.id, &pin.name));
        }
        let at = at?;
        let wire = self.loose_wire(pressed_pin);
        let Some(target) = self.cards.iter().position(|card| card.rect().contains(at)) else {
            self.search = Some(NodeSearch::new(at, self.pan_zoom.transform * at, Some(wire)));
            return None;
        };
        let node = self.cards[target].id.clone();
        (target != pressed_pin.card && hovered.is_none())
            .then_some(Command::Edit(EditCommand::ConnectLoose(wire, node)))
    }

    fn loose_wire(&self, pressed_pin: PinId) -> LooseWire {
        match pressed_pin.of(&self.cards) {
            (card, pin) if pressed_pin.is_output => LooseWire::From(card.wire_from(pressed_pin.pin), pin.ty),
            (card, pin) => LooseWire::Into(PortRef::new(&card.id, &pin.name), pin.declared),
        }
    }

    /// The nearest wire under a card that has no wires, among those that its node can be inserted into.
    pub(super) fn find_splice(&self, index: usize) -> Option<Splice> {
        let card = &self.cards[index];
        let wires = wires(&self.cards);
        if wires.iter().any(|wire| wire.from.card == index || wire.to.card == index) {
            return None;
        }
        let node_type = card.node_type.as_ref()?;
        let splices = wires.into_iter().filter_map(|wire| {
            let CardWire { from, to, .. } = wire;
            let under = wire.samples().map(|(_, point)| point).filter(|point| card.rect().contains(*point));
            let distance = under.map(|point| point.distance(card.rect().center())).min_by(f32::total_cmp)?;
            let (_, source) = from.of(&self.cards);
            let (target, target_pin) = to.of(&self.cards);
            let (_, input) = node_type.input_for(source.ty)?;
            let (_, output) = node_type.output_for(target_pin.declared)?;

            let edits = vec![
                Edit::wire(target_pin.wire.clone()?, &card.id, &input.name),
                Edit::wire(node_type.wire(&card.id, output), &target.id, &target_pin.name),
            ];
            Some((distance, Splice { curves: wire.shapes(Stroke::new(6.0, theme::ACCENT)).collect(), edits }))
        });
        splices.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, splice)| splice)
    }
}

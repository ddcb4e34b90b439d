//! Dropping a wire, and dropping a node into one.

use egui::{Context, Pos2, Rect};

use super::GraphPanel;
use super::canvas::{Canvas, Card, Hit, PinId};
use super::input_menu::InputMenu;
use super::search::NodeSearch;
use crate::graph::{Edit, PortRef, Wire};
use crate::library::Type;
use crate::ui::command::{Command, EditCommand, LooseWire};
use crate::ui::state::{PanelInputs, Selection};

/// A wire whose free end follows the pointer.
pub struct HeldWire {
    /// Where its fixed end is.
    pub anchor: Pos2,
    wire: LooseWire,
    /// The wires that the fixed end's pin gives, if that pin is an output.
    sources: Vec<Wire>,
    /// If it was pulled off a pin: that pin's inputs, and the edits that remove it from them.
    pulled_off: Option<(Vec<PortRef>, Vec<Edit>)>,
}

impl HeldWire {
    /// From an input that has wires, the last is pulled off.
    pub fn new(canvas: &Canvas, pin: PinId) -> Self {
        let plugged = canvas.wires.iter().rfind(|wire| wire.to == pin);
        let pulled_off = plugged.map(|wire| (canvas.pin(pin).ports.clone(), canvas.rewire(wire, None)));
        let fixed = plugged.map_or(pin, |wire| wire.from);
        let wire = match canvas.pin(fixed) {
            pin if fixed.is_output => LooseWire::From(pin.wires[0].clone(), pin.ty),
            pin => LooseWire::Into(pin.ports[0].clone(), pin.declared),
        };
        Self { anchor: canvas.pin_position(fixed), wire, sources: canvas.pin(fixed).wires.clone(), pulled_off }
    }

    pub fn is_from_output(&self) -> bool {
        matches!(self.wire, LooseWire::From(..))
    }

    pub fn ty(&self) -> Type {
        let (LooseWire::From(_, ty) | LooseWire::Into(_, ty)) = self.wire;
        ty
    }
}

impl GraphPanel {
    pub(super) fn drop_wire(&mut self, held: HeldWire, context: &Context, inputs: PanelInputs) -> Vec<Command> {
        let HeldWire { wire, sources, pulled_off, .. } = held;
        let (left, removal) = pulled_off.unwrap_or_default();
        let at = self.pointer(context);
        let connect = |from: &[Wire], to: &[PortRef]| -> Vec<Command> {
            let pairs = from.iter().flat_map(|from| to.iter().map(move |to| (from, to)));
            pairs.map(|(from, to)| Command::Edit(EditCommand::Connect(from.clone(), to.clone()))).collect()
        };
        let hit = at.map_or(Hit::Background, |at| self.canvas.hit(at, self.pan_zoom.zoom()));
        let on_screen = self.pan_zoom.transform * at.unwrap_or_default();
        let added = match (hit, wire) {
            (Hit::Pin(pin), LooseWire::From(..)) if !pin.is_output && self.canvas.pin(pin).ports == left => {
                return Vec::new();
            }
            (Hit::Pin(pin), LooseWire::From(..)) if !pin.is_output => connect(&sources, &self.canvas.pin(pin).ports),
            (Hit::Pin(pin), LooseWire::From(..)) => return connect(&self.canvas.pin(pin).wires, &left),
            (Hit::Pin(pin), LooseWire::Into(to, _)) if pin.is_output => connect(&self.canvas.pin(pin).wires, &[to]),
            (Hit::Pin(_), LooseWire::Into(..)) => Vec::new(),
            (Hit::Card(card), wire) => Vec::from_iter(self.drop_on_card(card, wire, on_screen, inputs)),
            (_, wire) => {
                self.search = at.filter(|_| left.is_empty()).map(|at| NodeSearch::new(at, on_screen, Some(wire)));
                Vec::new()
            }
        };
        [Command::edits(removal)].into_iter().chain(added).collect()
    }

    /// Connects `wire` to the card, or opens a menu if the card hides pins that fit.
    fn drop_on_card(&mut self, card: usize, wire: LooseWire, on_screen: Pos2, inputs: PanelInputs) -> Option<Command> {
        let card = &self.canvas.cards[card];
        let (LooseWire::From(Wire { node: own, .. }, _) | LooseWire::Into(PortRef { node: own, .. }, _)) = &wire;
        if card.frame.is_none() && own == card.id() {
            return None;
        }
        let menu = InputMenu::new(inputs.document, card, &wire, on_screen);
        let hides_pins =
            card.frame.is_some() || (card.extra_pins > 0 && !card.is_expanded && matches!(wire, LooseWire::From(..)));
        match menu.only_choice() {
            Some(command) => Some(command),
            None if hides_pins && !menu.is_empty() => {
                self.input_menu = Some(menu);
                None
            }
            None => Some(Command::Edit(EditCommand::ConnectLoose(wire, card.id().to_owned()))),
        }
    }

    /// The nearest wire under one selected node without wires that it can be inserted into, and the edits for that.
    pub(super) fn find_splice(&self, selection: &Selection) -> Option<(usize, Vec<Edit>)> {
        let canvas = &self.canvas;
        let index = canvas.card_of(selection.active().filter(|_| selection.nodes.len() == 1)?)?;
        let card: &Card = &canvas.cards[index];
        let is_wired = canvas.wires.iter().any(|wire| wire.from.card == index || wire.to.card == index);
        let node_type = card.node_type.as_ref().filter(|_| !is_wired && card.frame.is_none())?;
        let splices = canvas.wires.iter().enumerate().filter_map(|(index, wire)| {
            let source = Some(canvas.pin(wire.from)).filter(|pin| pin.wires.len() == 1)?;
            let (_, input) = node_type.input_for(source.ty)?;
            let (_, output) = node_type.output_for(canvas.pin(wire.to).declared)?;
            let under = canvas.samples(wire).map(|(_, point)| point).filter(|point| card.rect().contains(*point));
            let distance = under.map(|point| point.distance(card.rect().center())).min_by(f32::total_cmp)?;
            let mut edits = canvas.rewire(wire, Some(node_type.wire(card.id(), output)));
            edits.push(Edit::wire(wire.wire.clone(), card.id(), &input.name));
            Some((distance, index, edits))
        });
        splices.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, wire, edits)| (wire, edits))
    }

    /// The two ends of the wire move apart if the node would cover them.
    pub(super) fn splice(&mut self, selection: &Selection, inputs: PanelInputs) -> Option<Command> {
        let (wire, wiring) = self.find_splice(selection)?;
        let (cards, wire) = (self.selected_cards(selection), &self.canvas.wires[wire]);
        let rect = self.canvas.bounds_of(&cards);
        let [start, end] = [wire.from, wire.to].map(|pin| self.canvas.pin_position(pin).x);
        self.canvas.make_room(
            &cards,
            rect,
            Rect::from_pos(Pos2::new(rect.center().x.min(end).max(start), rect.center().y)),
        );
        let edits = [self.canvas.layout_edits(inputs.document.graph()), wiring].concat();
        Some(Command::Edit(EditCommand::ApplyIfValid(edits)))
    }
}

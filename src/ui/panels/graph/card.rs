//! A node as the canvas shows it: its pins, and the position of each part.

use std::sync::Arc;

use egui::{Pos2, Rect, Vec2, pos2, vec2};

use crate::diagnostic::Diagnostic;
use crate::graph::{Input, Node, Wire};
use crate::library::{NodeType, Port, Stage, Type};
use crate::session::Document;
use crate::ui::widgets::{port_help, problems_of_node};

pub const WIDTH: f32 = 144.0;
const HEADER_HEIGHT: f32 = 24.0;
const PREVIEW_HEIGHT: f32 = WIDTH * 9.0 / 16.0;
const ROW_HEIGHT: f32 = 17.0;
/// A node with more input pins than this shows only the first and the wired ones, until unfolded.
const MAX_PINS_WITHOUT_FOLDING: usize = 3;

pub struct Card {
    pub id: String,
    /// `None` if the node's type is unknown.
    pub node_type: Option<Arc<NodeType>>,
    /// The id of the step whose preview it shows. For a group, that is a step inside it.
    pub preview_step: String,
    pub is_bypassed: bool,
    /// Whether the graph is a variant that adds or changes this node.
    pub is_overridden: bool,
    pub problems: Vec<Diagnostic>,
    pub inputs: Vec<Pin>,
    pub outputs: Vec<Pin>,
    /// How many input pins folding hides.
    pub foldable: usize,
    pub is_unfolded: bool,
    pub corner: Pos2,
    rows: usize,
}

pub struct Pin {
    pub name: String,
    pub ty: Type,
    /// As its node type declares it: `Any` is not resolved.
    pub declared: Type,
    pub help: String,
    /// What is plugged into an input.
    pub wire: Option<Wire>,
    /// From the card's corner. `None` while it is folded away.
    offset: Option<Vec2>,
}

/// One pin of one card, by their indices.
#[derive(Clone, Copy, PartialEq)]
pub struct PinId {
    pub card: usize,
    pub pin: usize,
    pub is_output: bool,
}

impl PinId {
    pub fn of(self, cards: &[Card]) -> (&Card, &Pin) {
        let card = &cards[self.card];
        (card, &(if self.is_output { &card.outputs } else { &card.inputs })[self.pin])
    }
}

impl Card {
    pub fn new(document: &Document, problems: &[Diagnostic], id: &str, node: &Node, is_unfolded: bool) -> Self {
        let plan = document.plan();
        let node_type = plan.library.node_type(&node.type_name);
        let step = plan.find(id).map(|step| &plan[step]);
        let pin = |port: &Port| {
            let ty = step.map_or(port.ty, |step| step.type_of(port));
            let help = port_help(port);
            Pin { name: port.name.clone(), ty, declared: port.ty, help, wire: None, offset: None }
        };
        let mut inputs: Vec<Pin> =
            node_type.iter().flat_map(|node_type| &node_type.inputs).filter(|port| port.pin).map(pin).collect();
        let mut outputs: Vec<Pin> = node_type.iter().flat_map(|node_type| &node_type.outputs).map(pin).collect();
        // Wires stay visible even where their input or node type has vanished.
        let unknown_pin = |name: &str| pin(&Port::new(name, Type::Any, "The node's type has no such pin."));
        for (name, _) in node.wires() {
            if inputs.iter().all(|pin| pin.name != name) {
                inputs.push(unknown_pin(name));
            }
        }
        if outputs.is_empty() {
            outputs.push(unknown_pin("out"));
        }

        // A single output sits in the header.
        let mut rows = if outputs.len() == 1 { 0 } else { outputs.len() };
        let row_y = |row: usize| HEADER_HEIGHT + PREVIEW_HEIGHT + 2.0 + (row as f32 + 0.5) * ROW_HEIGHT;
        for (row, pin) in outputs.iter_mut().enumerate() {
            pin.offset = Some(vec2(WIDTH, if rows == 0 { HEADER_HEIGHT / 2.0 } else { row_y(row) }));
        }
        let count = inputs.len();
        let mut foldable = 0;
        for (index, pin) in inputs.iter_mut().enumerate() {
            if let Some(Input::Wire(wire)) = node.inputs.get(&pin.name) {
                pin.wire = Some(wire.clone());
            }
            let is_main = index == 0 || count <= MAX_PINS_WITHOUT_FOLDING || pin.wire.is_some();
            let is_main = is_main
                || node_type
                    .is_some_and(|node_type| node_type.stage == Stage::Scene && index < MAX_PINS_WITHOUT_FOLDING);
            foldable += usize::from(!is_main);
            if is_main || is_unfolded {
                pin.offset = Some(vec2(0.0, row_y(rows)));
                rows += 1;
            }
        }
        Self {
            id: id.to_owned(),
            node_type: node_type.cloned(),
            preview_step: step.map_or(id, |step| &step.id).to_owned(),
            is_bypassed: node.bypass,
            is_overridden: document.graph().base().is_some_and(|base| base.nodes.get(id) != Some(node)),
            problems: problems_of_node(problems, plan, id).cloned().collect(),
            inputs,
            outputs,
            foldable,
            is_unfolded,
            corner: Pos2::ZERO,
            rows,
        }
    }

    pub fn rect(&self) -> Rect {
        Rect::from_min_size(
            self.corner,
            vec2(WIDTH, HEADER_HEIGHT + PREVIEW_HEIGHT + 4.0 + self.rows as f32 * ROW_HEIGHT),
        )
    }

    pub fn header(&self) -> Rect {
        Rect::from_min_size(self.corner, vec2(WIDTH, HEADER_HEIGHT))
    }

    pub fn preview(&self) -> Rect {
        Rect::from_min_size(self.header().left_bottom(), vec2(WIDTH, PREVIEW_HEIGHT))
    }

    /// The button that folds and unfolds, at the end of the first input's row.
    pub fn fold_button(&self) -> Option<Rect> {
        if self.foldable == 0 {
            return None;
        }
        let row = self.pin_position(self.inputs.first()?)?;
        Some(Rect::from_center_size(pos2(self.rect().right() - 18.0, row.y), vec2(30.0, ROW_HEIGHT - 1.0)))
    }

    /// The centre of one of this card's pins, if it is shown.
    pub fn pin_position(&self, pin: &Pin) -> Option<Pos2> {
        pin.offset.map(|offset| self.corner + offset)
    }

    pub fn pins(&self, card: usize) -> impl Iterator<Item = (PinId, &Pin)> {
        [(&self.inputs, false), (&self.outputs, true)].into_iter().flat_map(move |(pins, is_output)| {
            pins.iter().enumerate().map(move |(index, pin)| (PinId { card, pin: index, is_output }, pin))
        })
    }

    /// The output that a wire from this node names.
    pub fn output_of(&self, wire: &Wire) -> usize {
        self.outputs.iter().position(|pin| Some(&pin.name) == wire.output.as_ref()).unwrap_or(0)
    }

    pub fn wire_from(&self, output: usize) -> Wire {
        Wire::new(&self.id, (self.outputs.len() > 1).then_some(&self.outputs[output].name))
    }
}

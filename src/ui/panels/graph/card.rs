//! A node as the canvas shows it: its pins, and the position of each part.

use std::sync::Arc;

use egui::{Pos2, Rect, pos2, vec2};

use crate::diagnostic::Diagnostic;
use crate::graph::{Input, Node, Wire};
use crate::library::{Editor, NodeType, Port, Stage, Type};
use crate::model::ModelNode;
use crate::session::Document;
use crate::ui::widgets::{port_help, problems_of_node};

pub const WIDTH: f32 = 144.0;
const HEADER_HEIGHT: f32 = 24.0;
const PREVIEW_HEIGHT: f32 = WIDTH * 9.0 / 16.0;
const ROW_HEIGHT: f32 = 17.0;
/// A node with more input pins than this shows only the first and the wired ones, until unfolded.
const MAX_PINS_WITHOUT_FOLDING: usize = 3;
/// The least heights on screen at which a title and a pin's name can be read. Both grow into the preview to keep them.
const READABLE_HEADER: f32 = 15.0;
const READABLE_ROW: f32 = 11.5;
/// The share of the preview that rows may take.
const MAX_ROW_GROWTH: f32 = 0.75;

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
    /// The values that are shown over the preview: its first choice, and its main number.
    pub fields: Vec<String>,
    /// Where the graph has it.
    pub corner: Pos2,
    /// How far an unfolded card above it moves it down. It is never saved.
    pub y_offset: f32,
    /// Of the canvas.
    pub zoom: f32,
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
    /// The points that it passes through.
    pub reroutes: Vec<Pos2>,
    place: PinPlace,
}

#[derive(Clone, Copy, PartialEq)]
enum PinPlace {
    FoldedAway,
    Header,
    InputRow(usize),
    OutputRow(usize),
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
            let (name, help) = (port.name.clone(), port_help(port));
            Pin { name, ty, declared: port.ty, help, wire: None, reroutes: Vec::new(), place: PinPlace::FoldedAway }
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

        for (row, pin) in outputs.iter_mut().enumerate() {
            pin.place = if rows == 0 { PinPlace::Header } else { PinPlace::OutputRow(row) };
        }
        let count = inputs.len();
        let is_scene = node_type.is_some_and(|node_type| node_type.stage == Stage::Scene);
        let mut foldable = 0;
        for (index, pin) in inputs.iter_mut().enumerate() {
            if let Some(Input::Wire(wire)) = node.inputs.get(&pin.name) {
                pin.wire = Some(wire.clone());
            }
            let is_scene_input = is_scene && index < MAX_PINS_WITHOUT_FOLDING;
            let is_main = index == 0 || count <= MAX_PINS_WITHOUT_FOLDING || pin.wire.is_some() || is_scene_input;
            foldable += usize::from(!is_main);
            if is_main || is_unfolded {
                pin.place = PinPlace::InputRow(rows);
                rows += 1;
            }
        }
        let has_row = |port: &Port| inputs.iter().any(|pin| pin.name == port.name && pin.place != PinPlace::FoldedAway);
        let fields = node_type.map(|node_type| {
            main_inputs(node_type, node).filter(|port| !has_row(port)).map(|port| port.name.clone()).collect()
        });
        Self {
            id: id.to_owned(),
            fields: fields.unwrap_or_default(),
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
            y_offset: 0.0,
            zoom: 1.0,
            rows,
        }
    }

    pub fn rect(&self) -> Rect {
        let height = HEADER_HEIGHT + PREVIEW_HEIGHT + 4.0 + self.rows as f32 * ROW_HEIGHT;
        Rect::from_min_size(self.corner + vec2(0.0, self.y_offset), vec2(WIDTH, height))
    }

    /// Where it would be if no card were unfolded.
    pub fn folded_rect(&self) -> Rect {
        let unfolded_rows = if self.is_unfolded { self.foldable } else { 0 };
        Rect::from_min_size(self.corner, self.rect().size() - vec2(0.0, unfolded_rows as f32 * ROW_HEIGHT))
    }

    pub fn header(&self) -> Rect {
        let height = (READABLE_HEADER / self.zoom).clamp(HEADER_HEIGHT, HEADER_HEIGHT + PREVIEW_HEIGHT);
        Rect::from_min_size(self.rect().min, vec2(WIDTH, height))
    }

    pub fn preview(&self) -> Rect {
        let bottom = self.rect().bottom() - 4.0 - self.rows as f32 * self.row_height();
        self.rect().with_min_y(self.header().bottom()).with_max_y(bottom.max(self.header().bottom()))
    }

    /// Whether its rows are high enough on screen for text.
    pub fn has_readable_rows(&self) -> bool {
        self.row_height() * self.zoom >= READABLE_ROW - 0.01
    }

    pub fn row_height(&self) -> f32 {
        let readable = (READABLE_ROW / self.zoom).max(ROW_HEIGHT);
        let growth = self.rows as f32 * (readable - ROW_HEIGHT) + self.header().height() - HEADER_HEIGHT;
        if growth <= MAX_ROW_GROWTH * PREVIEW_HEIGHT && readable <= 2.0 * ROW_HEIGHT { readable } else { ROW_HEIGHT }
    }

    /// The button that folds and unfolds, at the end of the first input's row.
    pub fn fold_button(&self) -> Option<Rect> {
        if self.foldable == 0 {
            return None;
        }
        let row = self.pin_position(self.inputs.first()?)?;
        let size = vec2(1.75 * self.row_height(), self.row_height() - 1.0);
        Some(Rect::from_center_size(pos2(self.rect().right() - 3.0 - size.x / 2.0, row.y), size))
    }

    /// The mark that it has a problem.
    pub fn badge(&self) -> Rect {
        Rect::from_center_size(self.preview().right_top() + vec2(-16.0, 16.0), vec2(22.0, 22.0))
    }

    /// The centre of one of this card's pins, if it is shown.
    pub fn pin_position(&self, pin: &Pin) -> Option<Pos2> {
        let row_y = |row: usize| self.rect().bottom() - 2.0 - ((self.rows - row) as f32 - 0.5) * self.row_height();
        match pin.place {
            PinPlace::FoldedAway => None,
            PinPlace::Header => Some(self.header().right_center()),
            PinPlace::InputRow(row) => Some(pos2(self.rect().left(), row_y(row))),
            PinPlace::OutputRow(row) => Some(pos2(self.rect().right(), row_y(row))),
        }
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

/// The first choice. Also the number that says how strong the node's effect is, or else a first input that is a number.
fn main_inputs<'a>(node_type: &'a NodeType, node: &Node) -> impl Iterator<Item = &'a Port> {
    let has_path = matches!(node.inputs.get("path"), Some(Input::Value(path)) if path.as_str() != Some(""));
    // A model's file replaces its shape.
    let is_model_file = has_path && ModelNode::of(node_type) == Some(ModelNode::Model);
    let shows_choice = node_type.stage != Stage::Scene && !is_model_file;
    let choice = node_type.inputs.iter().find(|port| shows_choice && port.editor == Editor::Choice);
    let strengths = ["strength", "intensity", "amount", "opacity", "gain", "exposure", "height"];
    let named = strengths.into_iter().find_map(|name| node_type.port(name));
    choice.into_iter().chain(named.or(node_type.inputs.first()).filter(|port| port.ty == Type::Number))
}

/// Moves cards down, so that none is covered by the rows that a card above it has unfolded.
pub fn make_room(cards: &mut [Card]) {
    const GAP: f32 = 10.0;
    for card in &mut *cards {
        card.y_offset = 0.0;
    }
    if !cards.iter().any(|card| card.is_unfolded) {
        return;
    }
    let mut order: Vec<usize> = (0..cards.len()).collect();
    order.sort_by(|&a, &b| cards[a].corner.y.total_cmp(&cards[b].corner.y));
    let mut grown: Vec<usize> = Vec::new();
    for index in order {
        let own = cards[index].folded_rect();
        let above = grown.iter().map(|&other| &cards[other]).filter(|other| {
            other.rect().x_range().intersects(own.x_range()) && other.folded_rect().bottom() <= own.top()
        });
        let y_offset = above.map(|other| other.rect().bottom() + GAP - own.top()).fold(0.0, f32::max);
        cards[index].y_offset = y_offset;
        grown.extend((y_offset > 0.0 || cards[index].is_unfolded).then_some(index));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::Project;

    #[test]
    fn a_model_shows_its_shape_only_while_it_has_no_file() {
        let document = Document::open(Project::preset("journey").unwrap());
        let mut node = document.graph().nodes["wanderer"].clone();
        for (path, shows_shape) in [("", true), ("camel.glb", false)] {
            node.inputs.insert("path".to_owned(), Input::Value(path.into()));
            let card = Card::new(&document, &[], "wanderer", &node, false);
            assert_eq!(card.fields.iter().any(|name| name == "shape"), shows_shape, "{path}");
        }
    }
}

//! A node or a folded frame as the canvas shows it: its pins, and the position of each part.

use std::sync::Arc;

use egui::{Pos2, Rect, pos2, vec2};

use crate::diagnostic::Diagnostic;
use crate::graph::{PortRef, Wire};
use crate::library::{NodeType, Port, Type};
use crate::ui::widgets::{port_help, square};

pub const WIDTH: f32 = 144.0;
pub const ROW_HEIGHT: f32 = 19.0;
const HEADER_HEIGHT: f32 = 38.0;
const PREVIEW_HEIGHT: f32 = WIDTH * 9.0 / 16.0;

#[derive(Default)]
pub struct Card {
    pub title: String,
    /// The ids of the nodes that the card stands for. The preview is the last node's.
    pub nodes: Vec<String>,
    /// The index of the frame, if it is a folded one.
    pub frame: Option<usize>,
    /// The type of the last of `nodes`, if the library has it.
    pub node_type: Option<Arc<NodeType>>,
    /// The id of the step whose preview it shows. For a group, that is a step inside it.
    pub preview_step: String,
    pub is_bypassed: bool,
    /// Whether the graph is a variant that adds or changes one of its nodes.
    pub is_overridden: bool,
    pub problems: Vec<Diagnostic>,
    pub inputs: Vec<Pin>,
    pub outputs: Vec<Pin>,
    /// How many input pins are hidden unless it is expanded.
    pub extra_pins: usize,
    pub is_expanded: bool,
    /// The input whose value it shows apart from its pins: a choice in the header, or a number in the last row.
    pub main_input: Option<String>,
    pub rows: usize,
    pub corner: Pos2,
    /// Whether `corner` has been set.
    pub is_placed: bool,
    /// How far the card is pushed down by one above that has grown. This is never saved.
    pub y_offset: f32,
}

pub struct Pin {
    pub name: String,
    pub ty: Type,
    /// The port's type as the node type declares it: `Any` is not resolved.
    pub declared: Type,
    pub help: String,
    /// The inputs that the pin stands for. A folded frame has one pin for all that share a wire.
    pub ports: Vec<PortRef>,
    /// What is plugged into an input. An output has the wire that would come from it, or on a folded frame several.
    pub wires: Vec<Wire>,
    pub is_list: bool,
    pub place: PinPlace,
}

#[derive(Clone, Copy, PartialEq)]
pub enum PinPlace {
    Hidden,
    Header,
    InputRow(usize),
    OutputRow(usize),
}

/// One pin of one card, by their indices.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PinId {
    pub card: usize,
    pub pin: usize,
    pub is_output: bool,
}

impl Pin {
    /// `ty` is what the port carries on this node.
    pub fn new(port: &Port, ty: Type) -> Self {
        let (name, help, is_list) = (port.name.clone(), port_help(port), port.is_list);
        Self { name, ty, declared: port.ty, help, ports: vec![], wires: vec![], is_list, place: PinPlace::Hidden }
    }
}

impl Card {
    /// The id of the node whose preview the card shows.
    pub fn id(&self) -> &str {
        self.nodes.last().map_or("", String::as_str)
    }

    /// Puts a single output in the header. The others, and the inputs that are `shown`, get a row each.
    pub(super) fn place_pins(&mut self, is_shown: impl Fn(usize, &Pin) -> bool) {
        self.rows = if self.outputs.len() == 1 { 0 } else { self.outputs.len() };
        for (row, pin) in self.outputs.iter_mut().enumerate() {
            pin.place = if self.rows == 0 { PinPlace::Header } else { PinPlace::OutputRow(row) };
        }
        for (_, pin) in self.inputs.iter_mut().enumerate().filter(|(index, pin)| is_shown(*index, pin)) {
            pin.place = PinPlace::InputRow(self.rows);
            self.rows += 1;
        }
    }

    pub fn rect(&self) -> Rect {
        let height = HEADER_HEIGHT + PREVIEW_HEIGHT + 4.0 + self.rows as f32 * ROW_HEIGHT;
        Rect::from_min_size(self.corner + vec2(0.0, self.y_offset), vec2(WIDTH, height))
    }

    /// The card's rectangle if no card were expanded.
    pub fn collapsed_rect(&self) -> Rect {
        let extra_rows = if self.is_expanded { self.extra_pins } else { 0 };
        Rect::from_min_size(self.corner, self.rect().size() - vec2(0.0, extra_rows as f32 * ROW_HEIGHT))
    }

    pub fn header(&self) -> Rect {
        Rect::from_min_size(self.rect().min, vec2(WIDTH, HEADER_HEIGHT))
    }

    pub fn preview(&self) -> Rect {
        Rect::from_min_size(self.header().left_bottom(), vec2(WIDTH, PREVIEW_HEIGHT))
    }

    pub fn row(&self, row: usize) -> Rect {
        Rect::from_min_size(
            self.preview().left_bottom() + vec2(0.0, 2.0 + row as f32 * ROW_HEIGHT),
            vec2(WIDTH, ROW_HEIGHT),
        )
    }

    /// The button that unfolds a frame, or the one that shows and hides a node's further pins.
    pub fn button(&self) -> Option<Rect> {
        if self.frame.is_some() {
            return Some(square(self.header().right_bottom() + vec2(-22.0, -11.0), 20.0));
        }
        let row = self.pin_position(self.inputs.first().filter(|_| self.extra_pins > 0)?)?;
        Some(Rect::from_center_size(pos2(self.rect().right() - 20.0, row.y), vec2(34.0, ROW_HEIGHT - 2.0)))
    }

    /// Where the mark for a problem goes.
    pub fn badge(&self) -> Rect {
        square(self.rect().right_top() + vec2(-14.0, 2.0), 24.0)
    }

    /// The centre of one of this card's pins, if it is shown.
    pub fn pin_position(&self, pin: &Pin) -> Option<Pos2> {
        match pin.place {
            PinPlace::Hidden => None,
            PinPlace::Header => Some(self.header().right_center()),
            PinPlace::InputRow(row) => Some(self.row(row).left_center()),
            PinPlace::OutputRow(row) => Some(self.row(row).right_center()),
        }
    }

    /// The pins that are shown, with their centres. `card` is its own index.
    pub fn pins(&self, card: usize) -> impl Iterator<Item = (PinId, &Pin, Pos2)> {
        [(&self.inputs, false), (&self.outputs, true)].into_iter().flat_map(move |(pins, is_output)| {
            let shown = move |(index, pin)| Some((PinId { card, pin: index, is_output }, pin, self.pin_position(pin)?));
            pins.iter().enumerate().filter_map(shown)
        })
    }
}

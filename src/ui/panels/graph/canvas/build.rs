//! Makes the cards and the wires of a graph.

use std::collections::{HashMap, HashSet};

use super::card::{Card, Pin, PinId};
use super::{Canvas, CardWire};
use crate::diagnostic::Diagnostic;
use crate::graph::{Input, Node, PortRef, Wire};
use crate::library::{Editor, NodeType, Port, Stage, Type};
use crate::model::ModelNode;
use crate::session::Document;
use crate::ui::widgets::problems_of_node;

/// A node with more input pins than this shows only the first and the wired ones, until it is expanded.
const MAX_PINS_SHOWN: usize = 3;
/// Names of inputs that say nothing outside their node.
const VAGUE_NAMES: [&str; 5] = ["a", "b", "value", "amount", "out"];

impl Canvas {
    /// Nothing has a position yet. The nodes that are `expanded` show all their pins.
    pub fn new(document: &Document, problems: &[Diagnostic], expanded: &HashSet<String>) -> Self {
        let graph = document.graph();
        let mut cards = Vec::new();
        let mut folded: Vec<Vec<Card>> = graph.comment_frames.iter().map(|_| Vec::new()).collect();
        for (id, node) in &graph.nodes {
            let card = Card::of_node(document, problems, id, node, expanded.contains(id));
            graph.folded_frame_of(id).map_or(&mut cards, |frame| &mut folded[frame]).push(card);
        }
        let frames = folded.into_iter().enumerate().filter(|(_, members)| !members.is_empty());
        cards.extend(frames.map(|(frame, members)| Card::of_frame(document, frame, members)));
        Self { wires: wires_of(document, &cards), cards, frames: Vec::new() }
    }
}

impl Card {
    fn of_node(document: &Document, problems: &[Diagnostic], id: &str, node: &Node, is_expanded: bool) -> Self {
        let plan = document.plan();
        let node_type = plan.library.node_type(&node.type_name);
        let step = plan.find(id).map(|step| &plan[step]);
        let pin = |port: &Port| Pin::new(port, step.map_or(port.ty, |step| step.type_of(port)));
        let mut inputs: Vec<Pin> =
            node_type.iter().flat_map(|node_type| &node_type.inputs).filter(|port| port.pin).map(pin).collect();
        let mut outputs: Vec<Pin> = node_type.iter().flat_map(|node_type| &node_type.outputs).map(pin).collect();
        // Wires stay visible even where their input or node type has vanished.
        let unknown_pin = |name: &str| pin(&Port::new(name, Type::Any, "The node's type has no such port."));
        for (name, _) in node.wires() {
            if inputs.iter().all(|pin| pin.name != name) {
                inputs.push(unknown_pin(name));
            }
        }
        outputs.extend(outputs.is_empty().then(|| unknown_pin("out")));
        for pin in &mut inputs {
            pin.ports = vec![PortRef::new(id, &pin.name)];
            pin.wires = node.inputs.get(&pin.name).map_or(Vec::new(), |input| input.wires().to_vec());
        }
        let has_several = outputs.len() > 1;
        for pin in &mut outputs {
            pin.wires = vec![Wire::new(id, has_several.then_some(&pin.name))];
        }

        let is_scene = node_type.is_some_and(|node_type| node_type.stage == Stage::Scene);
        let always_shown = if is_scene || inputs.len() <= MAX_PINS_SHOWN { MAX_PINS_SHOWN } else { 1 };
        let is_main = |index: usize, pin: &Pin| index < always_shown || !pin.wires.is_empty();
        let mut card = Self {
            title: id.to_owned(),
            nodes: vec![id.to_owned()],
            node_type: node_type.cloned(),
            preview_step: step.map_or(id, |step| &step.id).to_owned(),
            is_bypassed: node.bypass,
            is_overridden: document.graph().base().is_some_and(|base| base.nodes.get(id) != Some(node)),
            problems: problems_of_node(problems, plan, id).cloned().collect(),
            extra_pins: inputs.iter().enumerate().filter(|(index, pin)| !is_main(*index, pin)).count(),
            inputs,
            outputs,
            is_expanded,
            ..Self::default()
        };
        card.place_pins(|index, pin| is_expanded || is_main(index, pin));
        let has_row = |port: &Port| card.pins(0).any(|(id, pin, _)| !id.is_output && pin.name == port.name);
        if let Some(port) = node_type.and_then(|node_type| main_input(node_type, node)).filter(|port| !has_row(port)) {
            card.rows += usize::from(port.editor != Editor::Choice);
            card.main_input = Some(port.name.clone());
        }
        card
    }

    /// The card of a folded frame, with a pin for each wire that crosses the frame's edge.
    fn of_frame(document: &Document, index: usize, mut members: Vec<Self>) -> Self {
        let (graph, frame) = (document.graph(), &document.graph().comment_frames[index]);
        members.sort_by_cached_key(|member| frame.nodes.iter().position(|id| id == member.id()));
        let inside: HashSet<String> = members.iter().map(|member| member.title.clone()).collect();
        let mut leaving: Vec<_> = graph
            .wires()
            .filter(|(reader, _, wire)| inside.contains(&wire.node) && !inside.contains(*reader))
            .collect();
        // Outputs stand in the order of the inputs that they feed, so that their wires do not cross.
        leaving.sort_by_cached_key(|(reader, input, _)| {
            document.node_type_of(reader).and_then(|found| found.input(input))
        });
        let mut outputs = Vec::new();
        let mut card = Self { title: frame.title.clone(), frame: Some(index), is_bypassed: true, ..Self::default() };
        for member in members {
            for mut pin in member.inputs {
                pin.wires.retain(|wire| !inside.contains(&wire.node));
                match card.inputs.iter_mut().find(|known| known.wires == pin.wires && !known.is_list && !pin.is_list) {
                    Some(known) => known.ports.extend(pin.ports),
                    None if pin.wires.is_empty() => {}
                    None => {
                        let (name, source) = (pin.name.clone(), pin.wires[0].node.clone());
                        pin.help = format!("{}.{}", member.title, pin.help);
                        add_pin(&mut card.inputs, pin, &name, source);
                    }
                }
            }
            for (output, mut pin) in member.outputs.into_iter().enumerate() {
                let is_this = |wire: &Wire| wire.output.as_ref().map_or(output == 0, |name| *name == pin.name);
                let own = (0..leaving.len()).filter(|&at| leaving[at].2.node == member.title && is_this(leaving[at].2));
                let own: Vec<usize> = own.collect();
                pin.ports = own.iter().map(|&at| PortRef::new(leaving[at].0, leaving[at].1)).collect();
                pin.help = format!("{}.{}", member.title, pin.help);
                outputs.extend(own.first().map(|&place| (place, pin)));
            }
            card.nodes.push(member.title);
            card.problems.extend(member.problems);
            card.is_overridden |= member.is_overridden;
            card.is_bypassed &= member.is_bypassed;
            (card.node_type, card.preview_step) = (member.node_type, member.preview_step);
        }
        outputs.sort_by_key(|(place, _)| *place);
        for (_, pin) in outputs {
            let (input, source) = (pin.ports[0].port.clone(), pin.wires[0].node.clone());
            // Outputs that go into the same lists share a pin.
            match card.outputs.iter_mut().find(|known| known.ports == pin.ports) {
                Some(known) => known.wires.extend(pin.wires),
                None => add_pin(&mut card.outputs, pin, &input, source),
            }
        }
        card.problems.sort_by_key(|problem| !problem.is_error());
        card.place_pins(|_, _| true);
        card
    }
}

/// A folded frame's pin is named after the `input` that its wire leads to, or else after the wire's `source`.
fn add_pin(pins: &mut Vec<Pin>, pin: Pin, input: &str, source: String) {
    let is_clear = !VAGUE_NAMES.contains(&input) && pins.iter().all(|other| other.name != input);
    pins.push(Pin { name: if is_clear { input.to_owned() } else { source }, ..pin });
}

/// The number that says how strong the node's effect is, or else its first choice, or else a first input that is a number.
fn main_input<'a>(node_type: &'a NodeType, node: &Node) -> Option<&'a Port> {
    let has_path = matches!(node.inputs.get("path"), Some(Input::Value(path)) if path.as_str() != Some(""));
    let is_model = ModelNode::of(node_type) == Some(ModelNode::Model);
    // A model's file replaces its shape.
    let shows_choice = node_type.stage != Stage::Scene && !(is_model && has_path);
    let choice = node_type.inputs.iter().find(|port| shows_choice && port.editor == Editor::Choice);
    let leading = choice.filter(|port| ["mode", "operation", "shape"].contains(&port.name.as_str()));
    let strengths = ["strength", "intensity", "amount", "opacity", "gain", "exposure", "height"];
    let is_number = |port: &&Port| port.ty == Type::Number;
    let strength = strengths.into_iter().find_map(|name| node_type.port(name)).filter(is_number);
    leading.or(strength).or(choice).or(node_type.inputs.first().filter(is_number))
}

fn wires_of(document: &Document, cards: &[Card]) -> Vec<CardWire> {
    let mut outputs: HashMap<&str, Vec<(PinId, &Wire)>> = HashMap::new();
    let pins = || cards.iter().enumerate().flat_map(|(index, card)| card.pins(index));
    for (id, pin, _) in pins().filter(|(id, ..)| id.is_output) {
        for wire in &pin.wires {
            outputs.entry(&wire.node).or_default().push((id, wire));
        }
    }
    let plugged =
        pins().filter(|(id, ..)| !id.is_output).flat_map(|(to, pin, _)| pin.wires.iter().map(move |wire| (to, wire)));
    let join = |(to, wire): (PinId, &Wire)| {
        let candidates = outputs.get(wire.node.as_str())?;
        let output = wire.output.as_ref().or_else(|| Some(&document.node_type_of(&wire.node)?.outputs[0].name));
        let (from, _) = candidates.iter().find(|(_, own)| own.output.as_ref() == output).or(candidates.first())?;
        Some(CardWire { from: *from, to, wire: wire.clone(), points: Vec::new() })
    };
    plugged.filter_map(join).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::Project;

    #[test]
    fn a_model_shows_its_shape_only_while_it_has_no_file() {
        let document = Document::open(Project::preset("journey").unwrap());
        let mut node = document.graph().nodes["wanderer"].clone();
        for (path, shown) in [("", "shape"), ("camel.glb", "height")] {
            node.inputs.insert("path".to_owned(), Input::Value(path.into()));
            assert_eq!(Card::of_node(&document, &[], "wanderer", &node, false).main_input.unwrap(), shown);
        }
    }
}

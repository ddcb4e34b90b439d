//! The active node's help and inputs.

mod color;
mod file;
mod group_ports;
mod heading;
mod input_row;
mod pending_text;
mod ramps;
mod value;
mod winds;

use egui::{CollapsingHeader, Color32, Id, RichText, ScrollArea, Ui, UiBuilder};

pub use heading::focus_name;
pub use value::edit as edit_value;

use self::input_row::InputRow;
use crate::graph::Node;
use crate::library::{Port, Stage};
use crate::ui::command::Command;
use crate::ui::state::PanelInputs;
use crate::ui::widgets::{help_label, probe_value, problems_of_node, theme, with_help};

pub fn show(ui: &mut Ui, inputs: PanelInputs) -> Vec<Command> {
    let graph = inputs.document.graph();
    let mut commands = Vec::new();
    let active = inputs.selection.active().and_then(|id| graph.nodes.get_key_value(id));
    let frame = inputs.selection.frame.or_else(|| graph.folded_frame_of(active?.0));
    if let Some(index) = frame {
        heading::of_frame(ui, graph, index, inputs.selection, &mut commands);
    }
    if let Some((id, node)) = active {
        let file = inputs.document.plan().library.file_of(&node.type_name);
        heading::of_node(ui, id, node, file, inputs.view.shows_node(id), &mut commands);
        ui.separator();
        let scroll_area = ScrollArea::vertical().id_salt(id).auto_shrink(false);
        scroll_area.show(ui, |ui| show_node(ui, inputs, id, node, &mut commands));
    } else if frame.is_none() {
        ui.weak("Click a node to see its inputs.");
    }
    commands
}

fn show_node(ui: &mut Ui, inputs: PanelInputs, id: &str, node: &Node, commands: &mut Vec<Command>) {
    for problem in problems_of_node(inputs.problems, inputs.document.plan(), id) {
        // A problem inside a group names its inner node.
        let text = if problem.node.as_deref() == Some(id) { problem.message.clone() } else { problem.headline() };
        ui.colored_label(theme::of_problem(problem), text);
    }
    let Some(node_type) = inputs.document.node_type_of(id) else {
        ui.weak("Its values and wires are kept until its type is back.");
        return;
    };
    if !node_type.doc.is_empty() {
        with_help(help_label(ui, node_type.summary(), theme::DIM), &node_type.doc);
    }
    for value in probe_value::of_node(&inputs.textures.results, id) {
        ui.horizontal(|ui| {
            ui.colored_label(theme::ACCENT, format!("{} at the probe", value.output));
            probe_value::show(ui, value);
        });
    }
    let graph = inputs.document.graph();
    let plan = inputs.document.plan();
    let number = plan.find(id).and_then(|step| plan.model_number(step));
    let mut batches = inputs.textures.results.ground_view.iter().flat_map(|view| &view.models.batches);
    let mesh = batches.find(|batch| Some(batch.instances[0].surface) == number).map(|batch| &batch.mesh);
    let clips: Vec<String> = mesh.iter().flat_map(|mesh| mesh.clips()).map(|clip| clip.name.clone()).collect();
    let mut show_input = |ui: &mut Ui, port: &Port| {
        let row = InputRow {
            id,
            port,
            given: node.inputs.get(&port.name),
            inherited: graph.overridden(id, &port.name),
            drawn_input: inputs.view.drawn_input(),
            clips: &clips,
            time: (node_type.stage != Stage::Terrain && !port.is_fixed).then_some(inputs.view.settings.time),
        };
        // A field keeps the focus only if its id does not depend on the problems above it.
        let scope = UiBuilder::new().id(Id::new(("input row", id, &port.name)));
        ui.scope_builder(scope, |ui| commands.extend(row.show(ui)));
    };
    let mut ports: Vec<&Port> = node_type.inputs.iter().collect();
    ports.sort_by_key(|port| &port.section);
    for ports in ports.chunk_by(|a, b| a.section == b.section) {
        let mut show_all = |ui: &mut Ui| {
            for port in ports {
                show_input(ui, port);
            }
        };
        match &ports[0].section {
            Some((_, title)) => {
                let header =
                    CollapsingHeader::new(RichText::new(title).color(Color32::WHITE)).id_salt((&node_type.name, title));
                header.default_open(true).show_unindented(ui, show_all);
            }
            None => show_all(ui),
        }
    }
    if let Some(interface) = &graph.interface {
        commands.extend(group_ports::show(ui, interface, id, node_type));
    }
    for name in node.inputs.keys().filter(|name| node_type.input(name).is_none()) {
        let button = ui.add(egui::Button::new(format!("Remove {name}")).sense(egui::Sense::CLICK));
        if button.on_hover_text(format!("{} has no such input.", node_type.name)).clicked() {
            commands.push(Command::clear_input(id, name));
        }
    }
}

//! Inside a group: a switch for each input and output of a node, which exposes it on the group's node.

use egui::{Button, Ui};

use crate::graph::{Edit, Interface, PortRef};
use crate::library::NodeType;
use crate::ui::command::Command;
use crate::ui::widgets::named;

pub fn show(ui: &mut Ui, current: &Interface, id: &str, node_type: &NodeType) -> Option<Command> {
    let mut interface = current.clone();
    ui.separator();
    ui.weak("Shown on the group's node. An input's value here is its default there.");
    ui.horizontal_wrapped(|ui| {
        let ports =
            node_type.inputs.iter().map(|port| (port, false)).chain(node_type.outputs.iter().map(|port| (port, true)));
        for (port, is_output) in ports {
            let port_ref = PortRef::new(id, &port.name);
            let is_exposed = if is_output {
                interface.outputs.values().any(|exposed| *exposed == port_ref)
            } else {
                interface.input_name(&port_ref).is_some()
            };
            let (side, label) =
                if is_output { ("output", format!("{} »", port.name)) } else { ("input", port.name.clone()) };
            let button = ui.add(Button::new(label).selected(is_exposed).sense(egui::Sense::CLICK));
            if named(button, &format!("Show {side} {}", port.name)).clicked() {
                match (is_exposed, is_output) {
                    (false, _) => _ = interface.expose(port_ref, is_output),
                    (true, true) => interface.outputs.retain(|_, exposed| *exposed != port_ref),
                    (true, false) => interface.hide_inputs(|exposed| *exposed == port_ref),
                }
            }
        }
    });
    (interface != *current).then(|| Command::edits([Edit::SetInterface(interface)]))
}

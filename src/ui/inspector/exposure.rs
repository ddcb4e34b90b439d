//! Inside a group: a switch for each input and output of a node, which shows it on the outside.

use egui::{Button, RichText, Ui};

use crate::graph::{Edit, Socket};
use crate::library::NodeType;
use crate::ui::desk::Desk;
use crate::ui::reader::named;

pub fn show(ui: &mut Ui, desk: &mut Desk, id: &str, kind: &NodeType) {
    let Some(mut interface) = desk.document.graph().interface.clone() else { return };
    ui.separator();
    ui.weak("Shown on the group's node. An input's value here is its default there.");
    ui.horizontal_wrapped(|ui| {
        let ports = kind.inputs.iter().map(|port| (port, false)).chain(kind.outputs.iter().map(|port| (port, true)));
        for (port, is_output) in ports {
            let socket = Socket::new(id, &port.name);
            let is_shown = if is_output {
                interface.outputs.values().any(|own| *own == socket)
            } else {
                interface.input_name(&socket).is_some()
            };
            let (side, words) = if is_output {
                ("output", RichText::new(format!("{} »", port.name)))
            } else {
                ("input", RichText::new(&port.name))
            };
            if named(ui.add(Button::new(words).selected(is_shown)), &format!("Show {side} {}", port.name)).clicked() {
                match (is_shown, is_output) {
                    (false, _) => _ = interface.expose(socket, is_output),
                    (true, true) => interface.outputs.retain(|_, own| *own != socket),
                    (true, false) => interface.hide_inputs(|own| *own == socket),
                }
            }
        }
    });
    if Some(&interface) != desk.document.graph().interface.as_ref() {
        desk.document.edit(Edit::Expose(interface));
    }
}

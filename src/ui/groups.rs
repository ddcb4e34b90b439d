//! Making a group, going into one, and choosing what it shows on the outside.

use egui::{Button, Checkbox, Key, RichText, ScrollArea, TextEdit, Ui};

use super::app::App;
use super::canvas::Canvas;
use super::command::Command;
use super::desk::Desk;
use super::inspector::named;
use super::safety::Safety;
use super::theme;
use crate::diagnostic::Diagnostic;
use crate::graph::{Edit, Socket};
use crate::lab::{Document, Grouping, on_worker};
use crate::library::NodeType;

/// A graph that waits, with its unsaved edits and their autosave, while one of its groups is open.
pub struct Outer {
    pub desk: Desk,
    canvas: Canvas,
    safety: Safety,
}

impl App {
    /// Returns false if the node is no group.
    pub(super) fn enter_group(&mut self, id: &str) -> bool {
        let outer = &mut self.desk.document;
        let Some(document) = on_worker(move || Document::enter(outer, id)) else { return false };
        let mut desk = Desk::new(document, self.desk.wake.clone(), self.desk.terrains.clone());
        (desk.camera, desk.shot, desk.pin) = (self.desk.camera, self.desk.shot, self.desk.pin);
        let safety = Safety::new(self.home.autosave.clone(), &desk.document);
        let (desk, safety) = (std::mem::replace(&mut self.desk, desk), std::mem::replace(&mut self.safety, safety));
        self.outers.push(Outer { desk, safety, canvas: std::mem::take(&mut self.canvas) });
        (self.comparison, self.explorer) = Default::default();
        true
    }

    pub(super) fn leave_group(&mut self) {
        if let Some(Outer { desk, canvas, safety }) = self.outers.pop() {
            (self.desk, self.canvas, self.safety) = (desk, canvas, safety);
            self.canvas.resume();
            (self.comparison, self.explorer) = Default::default();
            self.desk.document.reload_library();
        }
    }
}

/// The questions before a group is made.
pub fn sheet(ui: &mut Ui, grouping: &mut Grouping, refusal: Option<&Diagnostic>) -> Option<Command> {
    ui.weak("The nodes move into a file of this name in shaders/nodes, which any graph here can use.");
    let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
    named(ui.add(TextEdit::singleline(&mut grouping.name).hint_text("its name, such as my_light")), "Group name")
        .request_focus();
    refusal.inspect(|refusal| _ = ui.colored_label(theme::ERROR, refusal.headline()));
    ui.add_space(6.0);
    ui.horizontal_top(|ui| {
        for (title, is_output) in [("Inputs", false), ("Outputs", true)] {
            ui.vertical(|ui| {
                ui.set_width(240.0);
                ui.colored_label(theme::ACCENT, title);
                ScrollArea::vertical().id_salt(title).max_height(260.0).min_scrolled_height(260.0).show(ui, |ui| {
                    for port in grouping.ports.iter_mut().filter(|port| port.is_output == is_output) {
                        let name = format!("{}.{}", port.socket.node, port.socket.port);
                        ui.add_enabled(!port.is_needed, Checkbox::new(&mut port.is_chosen, name))
                            .on_disabled_hover_text("A wire crosses here.");
                    }
                });
            });
        }
    });
    (ui.button("Make the group").clicked() || is_entered).then(|| Command::MakeGroup(Box::new(grouping.clone())))
}

/// Inside a group: a switch for each input and output of a node, which shows it on the outside.
pub fn exposure(ui: &mut Ui, desk: &mut Desk, id: &str, kind: &NodeType) {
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

//! Asks for the kind and the name of a new node type.

use egui::{Key, TextEdit, Ui};

use crate::diagnostic::Diagnostic;
use crate::session::node_files::{TEMPLATES, Template};
use crate::ui::command::Command;
use crate::ui::widgets::{named, theme};

/// `error` is why the last name was refused.
pub fn show(ui: &mut Ui, name: &mut String, template: &mut Template, error: Option<&Diagnostic>) -> Option<Command> {
    ui.weak("A node type is one WGSL function. It starts as a small example.");
    ui.horizontal(|ui| {
        for offered in TEMPLATES {
            ui.selectable_value(template, offered, offered.kind);
        }
    });
    ui.label(template.help);
    let is_enter_pressed = ui.input(|input| input.key_pressed(Key::Enter));
    let row = ui.horizontal(|ui| {
        named(ui.add(TextEdit::singleline(name).hint_text("its name, such as strata")), "Name").request_focus();
        ui.button("Create").clicked()
    });
    if let Some(error) = error {
        ui.colored_label(theme::ERROR, error.headline());
    }
    (row.inner || is_enter_pressed).then(|| Command::CreateNodeType(name.trim().to_owned(), *template))
}

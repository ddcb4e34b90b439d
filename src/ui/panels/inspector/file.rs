//! The widget for an input that names a file.

use egui::{TextEdit, Ui};

use super::pending_text::PendingText;
use crate::graph::PortRef;
use crate::ui::command::{Command, FilePurpose};
use crate::ui::widgets::named;

/// A typed path is applied when the field loses focus, so that half a name is not reported as missing.
pub fn edit(ui: &mut Ui, input: PortRef, path: &str) -> Option<Command> {
    let name = &input.port;
    let id = ui.id().with("path");
    let mut pending = PendingText::resume(ui, id, path);
    let field =
        TextEdit::singleline(&mut pending.text).id(id).hint_text("no file").desired_width(ui.available_width() - 36.0);
    let is_finished = named(ui.add(field), name).lost_focus() && pending.text != path;
    let typed = pending.keep(ui);
    let browse = named(ui.button("…"), &format!("Choose {name}")).on_hover_text("Choose a file").clicked();
    let typed = is_finished.then(|| Command::set_value(&input.node, name, typed.into()));
    typed.or(browse.then_some(Command::PickFile(FilePurpose::Input(input))))
}

//! The menu bar, and the menu of node types.

use egui::{Align, Button, Layout, MenuBar, RichText, Ui};

use super::command::Command;
use super::desk::Desk;
use super::files::{Errand, Leave};
use super::theme;
use crate::lab::{Project, presets};
use crate::library::Library;

/// Returns the command that was clicked.
pub fn show(ui: &mut Ui, desk: &Desk, is_code_open: bool) -> Option<Command> {
    let mut clicked = None;
    let mut items = |ui: &mut Ui, commands: &[Command]| {
        for command in commands {
            let keys = command.shortcut().map(|keys| ui.ctx().format_shortcut(&keys)).unwrap_or_default();
            if ui.add_enabled(command.is_enabled(desk), Button::new(command.label()).shortcut_text(keys)).clicked() {
                clicked = Some(command.clone());
            }
        }
    };
    let (mut added, mut toggled) = (None, None);
    MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| {
            items(ui, &[Command::Ask(Errand::Open)]);
            let projects = presets().filter_map(|(name, _)| Project::preset(name).ok());
            let commands: Vec<_> = projects.map(|project| Command::Leave(Leave::For(project))).collect();
            ui.menu_button("Open preset", |ui| items(ui, &commands));
            ui.separator();
            items(ui, &[Command::Save, Command::Ask(Errand::SaveAs)]);
            items(ui, &[Errand::ExportJson, Errand::ExportWgsl].map(Command::Ask));
            ui.separator();
            items(ui, &[Command::Leave(Leave::Quit)]);
        });
        ui.menu_button("Edit", |ui| {
            items(ui, &[Command::Undo, Command::Redo]);
            ui.separator();
            items(ui, &[Command::Bypass, Command::Delete, Command::Arrange]);
        });
        ui.menu_button("Add", |ui| added = node_types(ui, &desk.document.plan().library).map(Command::Add));
        ui.menu_button("View", |ui| {
            items(ui, &[Command::ViewNode, Command::FrameAll, Command::TogglePlay, Command::ToggleCode])
        });
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            toggled = ui.selectable_label(is_code_open, "WGSL").clicked().then_some(Command::ToggleCode);
            let mark = if desk.document.is_modified() { " (unsaved)" } else { "" };
            ui.label(RichText::new(desk.document.project().name() + mark).color(theme::DIM));
        });
    });
    clicked.or(added).or(toggled)
}

/// A submenu for each category. Returns the name of the type that was clicked.
pub fn node_types(ui: &mut Ui, library: &Library) -> Option<String> {
    let mut clicked = None;
    for (category, kinds) in library.by_category() {
        ui.menu_button(category, |ui| {
            for kind in kinds {
                let button = ui.button(&kind.name);
                if (if kind.doc.is_empty() { button } else { button.on_hover_text(kind.summary()) }).clicked() {
                    clicked = Some(kind.name.clone());
                }
            }
        });
    }
    clicked
}

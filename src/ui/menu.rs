//! The menu bar.

use std::path::PathBuf;

use egui::{Align, Button, Layout, MenuBar, RichText, Ui};

use super::command::Command;
use super::desk::Desk;
use super::dock::Pane;
use super::errand::Errand;
use super::files::Leave;
use super::groups::Outer;
use super::sheets::Sheet;
use super::theme;
use super::variants::Rival;
use crate::lab::{Project, presets};

pub fn show(ui: &mut Ui, desk: &mut Desk, recent: &[PathBuf], outers: &[Outer]) {
    use Command::*;
    MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| file_menu(ui, desk, recent));
        ui.menu_button("Edit", |ui| {
            let groups: [&[Command]; 4] = [
                &[Undo, Redo],
                &[Cut, Copy, Paste(None), Duplicate, Delete, SelectAll],
                &[Rename, Bypass, Reset, MakeOutput, EditSource],
                &[Comment, Group, Leave(self::Leave::Group(None)), Arrange],
            ];
            items(ui, desk, &groups);
        });
        ui.menu_button("Add", |ui| add_menu(ui, desk));
        ui.menu_button("Variant", |ui| variant_menu(ui, desk));
        ui.menu_button("View", |ui| {
            let groups: [&[Command]; 4] = [
                &[ViewNode, FrameAll, TogglePlay],
                &[ToggleFalseColor, ToggleCosts],
                &Pane::ALL.map(Reveal),
                &[ResetPanels],
            ];
            items(ui, desk, &groups);
        });
        ui.menu_button("Help", |ui| items(ui, desk, &[&[Sheet(self::Sheet::Keys)]]));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let name = desk.document.project().name();
            let (mark, color) =
                if desk.document.is_modified() { (" (unsaved)", theme::ACCENT) } else { ("", theme::DIM) };
            let base =
                desk.document.graph().variant.as_ref().map(|variant| format!(", a variant of {}", variant.extends));
            ui.label(RichText::new(name + &base.unwrap_or_default() + mark).color(color));
            if let Some(outer) = outers.last() {
                ui.weak("inside the group");
                if ui.button(format!("Back to {}", outer.desk.document.project().name())).clicked() {
                    desk.ask(Leave(self::Leave::Group(None)));
                }
            }
        });
    });
}

/// A button for each command, and a line between groups.
pub fn items(ui: &mut Ui, desk: &mut Desk, groups: &[&[Command]]) {
    for (index, group) in groups.iter().enumerate() {
        if index > 0 {
            ui.separator();
        }
        for command in *group {
            let keys = command.shortcut().map(|keys| ui.ctx().format_shortcut(&keys)).unwrap_or_default();
            let button = Button::new(command.label()).shortcut_text(keys).selected(command.is_on(desk));
            if ui.add_enabled(command.is_enabled(desk), button).clicked() {
                desk.ask(command.clone());
            }
        }
    }
}

fn file_menu(ui: &mut Ui, desk: &mut Desk, recent: &[PathBuf]) {
    items(ui, desk, &[&[Command::New, Command::Ask(Errand::Open), Command::Sheet(Sheet::Presets)]]);
    ui.add_enabled_ui(!recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            for file in recent {
                let name = file.file_name().unwrap_or_default().to_string_lossy();
                let folder = file.parent().and_then(|folder| folder.file_name()).unwrap_or_default().to_string_lossy();
                if ui.add(Button::new(name).shortcut_text(folder)).on_hover_text(file.to_string_lossy()).clicked() {
                    desk.open_file(file);
                }
            }
        })
    });
    let groups: [&[Command]; 4] = [
        &[],
        &[Command::Save, Command::Ask(Errand::SaveAs), Command::Ask(Errand::SaveVariant)],
        &[
            Command::Sheet(Sheet::PICTURE),
            Command::Ask(Errand::SHARE),
            Command::Sheet(Sheet::Export(desk.last_export.clone())),
        ],
        &[Command::Leave(Leave::Quit)],
    ];
    items(ui, desk, &groups);
}

fn variant_menu(ui: &mut Ui, desk: &mut Desk) {
    let rivals = [Command::Compare(Rival::Base), Command::Compare(Rival::LastSave), Command::Ask(Errand::Compare)];
    items(ui, desk, &[&[Command::Ask(Errand::SaveVariant)], &rivals]);
    ui.menu_button("Compare with a preset", |ui| {
        for project in presets().filter_map(|(name, _)| Project::preset(name).ok()) {
            if ui.button(project.name()).clicked() {
                desk.ask(Command::Compare(Rival::Other(project)));
            }
        }
    });
    items(ui, desk, &[&[], &[Pane::Explore, Pane::Match].map(Command::Reveal)]);
}

fn add_menu(ui: &mut Ui, desk: &mut Desk) {
    items(ui, desk, &[&[Command::Search, Command::Sheet(Sheet::NewNode(String::new()))], &[]]);
    for (category, kinds) in desk.document.plan().library.clone().by_category() {
        ui.menu_button(category, |ui| {
            for kind in kinds {
                let button = ui.button(&kind.name);
                if (if kind.doc.is_empty() { button } else { button.on_hover_text(kind.summary()) }).clicked() {
                    desk.ask(Command::Add(kind.name.clone()));
                }
            }
        });
    }
}

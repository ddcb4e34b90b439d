//! The menu bar.

use std::path::PathBuf;

use egui::{Align, Button, Layout, MenuBar, RichText, Ui};

use crate::session::{Document, Project, presets};
use crate::ui::command::{Action, Command, CompareTarget, Pane};
use crate::ui::state::PanelInputs;
use crate::ui::widgets::{action_menu, theme, with_help};

/// `parent` is the graph around the open one, if that is a group.
pub fn show(ui: &mut Ui, inputs: PanelInputs, recent: &[PathBuf], parent: Option<&Project>) -> Vec<Command> {
    use Action::*;
    let edit_menu: &[&[Action]] = &[
        &[Undo, Redo],
        &[Cut, Copy, Paste, Duplicate, Delete, SelectAll],
        &[Rename, Bypass, ResetValues, MakeOutput, EditSource],
        &[AddFrame, ToggleFold, Arrange],
        &[Group, Ungroup, LeaveGroup],
    ];
    let view_menu: &[&[Action]] = &[
        &[ViewNode, FrameAll, TogglePlay, KeySceneCamera],
        &[ChooseReference, ToggleCameraFrame, ToggleFalseColor, ToggleCosts],
        &Pane::ALL.map(ShowPane),
        &[ToggleMaximized, ResetPanes],
    ];
    let mut commands = Vec::new();
    MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| file_menu(ui, inputs, recent, &mut commands));
        ui.menu_button("Edit", |ui| commands.extend(action_menu(ui, inputs, edit_menu)));
        ui.menu_button("Add", |ui| add_menu(ui, inputs, &mut commands));
        ui.menu_button("Variant", |ui| variant_menu(ui, inputs, &mut commands));
        ui.menu_button("View", |ui| commands.extend(action_menu(ui, inputs, view_menu)));
        ui.menu_button("Help", |ui| commands.extend(action_menu(ui, inputs, &[&[Tutorial, Manual, Shortcuts]])));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.label(title(inputs.document));
            if let Some(parent) = parent {
                ui.weak("inside the group");
                if ui.button(format!("Back to {}", parent.name())).clicked() {
                    commands.push(Command::Action(LeaveGroup));
                }
            }
        });
    });
    commands
}

fn title(document: &Document) -> RichText {
    let mut text = document.project().name();
    if let Some(variant) = &document.graph().variant {
        text += &format!(", a variant of {}", variant.extends);
    }
    if document.is_modified() {
        RichText::new(text + " (unsaved)").color(theme::ACCENT)
    } else {
        RichText::new(text).color(theme::DIM)
    }
}

fn file_menu(ui: &mut Ui, inputs: PanelInputs, recent: &[PathBuf], commands: &mut Vec<Command>) {
    use Action::*;
    commands.extend(action_menu(ui, inputs, &[&[New, Open, Presets]]));
    ui.add_enabled_ui(!recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            for file in recent {
                let name = file.file_name().unwrap_or_default().to_string_lossy();
                let folder = file.parent().and_then(|folder| folder.file_name()).unwrap_or_default().to_string_lossy();
                if ui.add(Button::new(name).shortcut_text(folder)).on_hover_text(file.to_string_lossy()).clicked() {
                    commands.push(Command::OpenFile(file.clone()));
                }
            }
        })
    });
    let sections: &[&[Action]] = &[
        &[RecoverUnsaved],
        &[Save, SaveAs, SaveVariant],
        &[SavePicture, SaveVideo, ExportJson, ExportForGame],
        &[Quit],
    ];
    commands.extend(action_menu(ui, inputs, sections));
}

fn add_menu(ui: &mut Ui, inputs: PanelInputs, commands: &mut Vec<Command>) {
    commands.extend(action_menu(ui, inputs, &[&[Action::Search, Action::NewNodeType]]));
    ui.separator();
    for (category, node_types) in inputs.document.plan().library.by_category() {
        ui.menu_button(category, |ui| {
            for node_type in node_types {
                let mut button = ui.button(&node_type.name);
                if !node_type.doc.is_empty() {
                    button = with_help(button, node_type.summary());
                }
                if button.clicked() {
                    commands.push(Command::AddNode(node_type.name.clone()));
                }
            }
        });
    }
}

fn variant_menu(ui: &mut Ui, inputs: PanelInputs, commands: &mut Vec<Command>) {
    use Action::*;
    let sections: &[&[Action]] = &[&[SaveVariant], &[CompareWithBase, CompareWithLastSave, CompareWithFile]];
    commands.extend(action_menu(ui, inputs, sections));
    ui.menu_button("Compare with a preset", |ui| {
        for project in presets().filter_map(|(name, _)| Project::preset(name).ok()) {
            if ui.button(project.name()).clicked() {
                commands.push(Command::Compare(CompareTarget::Other(project)));
            }
        }
    });
    ui.separator();
    commands.extend(action_menu(ui, inputs, &[&[ShowPane(Pane::Variations), ShowPane(Pane::Fit)]]));
}

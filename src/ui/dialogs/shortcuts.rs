//! The list of shortcuts and gestures.

use egui::{Grid, Ui};

use crate::ui::command::{Action, CodeAction, SHORTCUTS, shortcut_of};
use crate::ui::widgets::theme;

const GRAPH_GESTURES: &[[&str; 2]] = &[
    ["Add a node", "Right-click"],
    ["Add a node that fits", "Drop a wire on nothing"],
    ["Insert a node", "Drop it on a wire"],
    ["Remove a wire", "Pull it off, or right-click it"],
    ["Add or remove a reroute point", "Double-click a wire"],
    ["Select several", "Drag a box, or Shift-click"],
    ["Open source, a group or a frame", "Double-click"],
    ["Pan", "Right-, middle- or Alt-drag"],
    ["Zoom", "Wheel"],
];

const PICTURE_GESTURES: &[[&str; 2]] = &[
    ["Orbit", "Drag"],
    ["Pan", "Middle- or Shift-drag"],
    ["Fly", "Right-drag, with W A S D Q E"],
    ["Fly faster", "Shift"],
    ["Steer a walker", "W A S D, while time plays"],
    ["Move the sun", "Drag its ring"],
    ["Leave a tool", "Esc"],
];

pub fn show(ui: &mut Ui) {
    let row = |ui: &mut Ui, action: &str, binding: &str| {
        ui.label(action);
        ui.weak(binding);
        ui.end_row();
    };
    let mut actions: Vec<Action> = SHORTCUTS.iter().map(|(_, _, action)| *action).collect();
    actions.dedup();
    let code_actions = CodeAction::menu_items(ui.ctx());
    ui.horizontal_top(|ui| {
        for (index, column) in actions.chunks((actions.len() + code_actions.len() + 3).div_ceil(2)).enumerate() {
            Grid::new(index).spacing([18.0, 4.0]).show(ui, |ui| {
                for (action, keys) in column.iter().filter_map(|&action| Some((action, shortcut_of(action)?))) {
                    row(ui, action.label().trim_end_matches('…'), &ui.ctx().format_shortcut(&keys));
                }
                if index == 1 {
                    ui.colored_label(theme::ACCENT, "Source");
                    ui.end_row();
                    for (_, label, keys) in &code_actions {
                        row(ui, label, keys);
                    }
                    row(ui, "Change a number", "Drag it");
                    row(ui, "Show a variable everywhere", "Ctrl-click it");
                }
            });
            ui.add_space(24.0);
        }
        Grid::new("gestures").spacing([18.0, 4.0]).show(ui, |ui| {
            for (panel, gestures) in [("Graph", GRAPH_GESTURES), ("Viewport", PICTURE_GESTURES)] {
                ui.colored_label(theme::ACCENT, panel);
                ui.end_row();
                for [action, binding] in gestures {
                    row(ui, action, binding);
                }
            }
        });
    });
}

//! The items of a menu.

use egui::{Button, Ui};

use crate::ui::command::{Action, Command, shortcut_of};
use crate::ui::state::PanelInputs;

/// A button for each action, with a line between sections. Returns the one that was clicked.
pub fn action_menu(ui: &mut Ui, inputs: PanelInputs, sections: &[&[Action]]) -> Option<Command> {
    let mut clicked = None;
    for (index, section) in sections.iter().enumerate() {
        if index > 0 {
            ui.separator();
        }
        for &action in *section {
            let keys = shortcut_of(action).map(|keys| ui.ctx().format_shortcut(&keys)).unwrap_or_default();
            let button = Button::new(action.label()).shortcut_text(keys).selected(action.is_checked(inputs));
            if ui.add_enabled(action.is_enabled(inputs), button).clicked() {
                clicked = Some(Command::Action(action));
            }
        }
    }
    clicked
}

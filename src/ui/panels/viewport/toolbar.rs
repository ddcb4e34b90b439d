//! The tools at the viewport's left edge, and the buttons for the view at its right.

use egui::{Button, RichText, Ui, UiBuilder, vec2};
use egui_phosphor::regular as icons;

use crate::ui::command::{Action, Command, shortcut_of};
use crate::ui::state::PanelInputs;
use crate::ui::widgets::{named, theme};

/// The toolbar's width, including the gap beside it.
pub const WIDTH: f32 = 42.0;

pub fn show(ui: &mut Ui, inputs: PanelInputs, is_playing: bool) -> Option<Command> {
    let tools = [
        (Action::SelectTool, icons::CURSOR, "Click a model to move it. Esc returns here from any tool."),
        (Action::ProbeTool, icons::CROSSHAIR, "Click a pixel to see the value of each node and variable there."),
        (Action::BrushTool, icons::PAINT_BRUSH, "Sculpts the terrain, or paints the selected mask."),
        (Action::PathTool, icons::PATH, "Edits the path of a walker or a trail, if the graph has one."),
        (Action::TogglePlay, icons::PLAY, "While time plays, W, A, S and D steer a walker."),
    ];
    let views = [
        (Action::ToggleCameraFrame, icons::FRAME_CORNERS, "Marks what the shot takes in."),
        (Action::ChooseReference, icons::IMAGE, "Compares the viewport with an image."),
    ];
    let mut command = None;
    let mut button = |ui: &mut Ui, &(action, icon, help): &(Action, &str, &str)| {
        let is_on = action.is_checked(inputs) || (action == Action::TogglePlay && is_playing);
        let button = Button::selectable(is_on, RichText::new(icon).size(17.0)).min_size(vec2(28.0, 26.0));
        let name = action.label().trim_end_matches('…');
        let keys =
            shortcut_of(action).map(|keys| format!(" ({})", ui.ctx().format_shortcut(&keys))).unwrap_or_default();
        let help = format!("{name}{keys}\n{help}");
        let button = named(ui.add_enabled(action.is_enabled(inputs), button), &format!("Tool: {name}"));
        if button.on_hover_text(&help).on_disabled_hover_text(&help).clicked() {
            command = Some(Command::Action(action));
        }
    };
    let room = ui.max_rect();
    for (group, left) in [(&tools[..], room.left()), (&views, room.right() - 34.0)] {
        theme::overlay().inner_margin(3.0).show(
            &mut ui.new_child(UiBuilder::new().max_rect(room.with_min_x(left))),
            |ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                for tool in group {
                    button(ui, tool);
                }
            },
        );
    }
    command
}

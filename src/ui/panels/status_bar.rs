//! The bar at the bottom of the window.

use egui::{Align, Button, Label, Layout, ProgressBar, RichText, Ui};

use crate::diagnostic::Diagnostic;
use crate::ui::command::{Action, Command, Pane};
use crate::ui::state::PanelInputs;
use crate::ui::widgets::{problem_link, theme};

const HINT: &str =
    "Double-click a node for its source, or a stack to unfold it. A adds a node, and F1 lists the shortcuts.";

pub fn show(ui: &mut Ui, inputs: PanelInputs) -> Vec<Command> {
    let results = &inputs.textures.results;
    let mut commands = Vec::new();
    ui.horizontal(|ui| {
        if ui.add(Button::new(problem_count(inputs.problems)).frame_when_inactive(false)).clicked() {
            commands.push(Command::Action(Action::ShowPane(Pane::Problems)));
        }
        ui.separator();
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let time = format!("{} ms", results.picture_time.as_millis());
            ui.weak(if results.is_busy { "drawing…" } else { &time }).on_hover_text(format!("On {}", results.adapter));
            ui.separator();
            commands.extend(activity(ui, inputs));
            ui.separator();
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| commands.extend(message(ui, inputs)));
        });
    });
    commands
}

fn problem_count(problems: &[Diagnostic]) -> RichText {
    match problems {
        [] => RichText::new("No problems").weak(),
        [only] => RichText::new("1 problem").color(theme::of_problem(only)),
        all @ [worst, ..] => RichText::new(format!("{} problems", all.len())).color(theme::of_problem(worst)),
    }
}

/// The background task, or else the shaders that are in use.
fn activity(ui: &mut Ui, inputs: PanelInputs) -> Option<Command> {
    if let Some((title, progress)) = inputs.task {
        let is_cancelled = ui.button("Cancel").clicked();
        ui.add(ProgressBar::new(progress).desired_width(190.0).corner_radius(3.0).text(title));
        return is_cancelled.then_some(Command::CancelTask);
    }
    let shaders = inputs.document.project().shaders();
    if shaders.is_dir() {
        let name = shaders.file_name().unwrap_or_default().display();
        ui.weak(format!("Watching {name}/")).on_hover_text(shaders.to_string_lossy());
    } else {
        ui.weak("Built-in shaders").on_hover_text("Editing one makes a copy of your own.");
    }
    None
}

/// How the last command went, or else the worst problem, or else a hint.
fn message(ui: &mut Ui, inputs: PanelInputs) -> Option<Command> {
    let text = match (inputs.message, inputs.problems.first()) {
        (Some(Err(problem)), _) => RichText::new(problem.headline()).color(theme::of_problem(problem)),
        (Some(Ok(report)), worst) if !worst.is_some_and(Diagnostic::is_error) => RichText::new(report),
        (_, Some(worst)) => return problem_link(ui, worst, Label::truncate),
        (_, None) => RichText::new(HINT).weak(),
    };
    ui.add(Label::new(text).truncate());
    None
}

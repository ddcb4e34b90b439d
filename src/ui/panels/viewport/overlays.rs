//! The notes over the picture. Each says how it differs from the graph's own picture, and has a button to undo that.

use egui::{ProgressBar, Ui};

use super::{brush, drawn_input, editable_scene};
use crate::evaluate::{SimulationStatus, is_marked};
use crate::library::{Editor, Type, is_shader_file};
use crate::tools::ProbeValue;
use crate::ui::command::{Action, Command};
use crate::ui::panels::scopes;
use crate::ui::state::{PanelInputs, ShownLocal, Tool};
use crate::ui::widgets::{probe_value, theme};

pub fn show(ui: &mut Ui, inputs: PanelInputs, is_playing: bool, commands: &mut Vec<Command>) {
    let results = &inputs.textures.results;
    if results.is_paused
        && note_with_button(ui, "Drawing is paused: the graphics driver lost the device twice in a row", "Resume")
    {
        commands.push(Command::ResumeDrawing);
    }
    if inputs.textures.main.is_some() && is_outdated(inputs) {
        note(ui, |ui| ui.colored_label(theme::ERROR, "Last good image"));
    }
    if let Some(problem) = &results.non_finite {
        note(ui, |ui| {
            ui.colored_label(theme::of_bytes(scopes::NON_FINITE_COLOR), "■");
            ui.label("NaN or infinite, first made by");
            let line = problem.span.as_ref().filter(|span| is_shader_file(span.file()));
            let line = line.map(|span| format!(", line {}", span.line())).unwrap_or_default();
            let link = ui.button(problem.node.clone().unwrap_or_default() + &line).on_hover_text(&problem.message);
            commands.extend(link.clicked().then(|| Command::GoTo(problem.clone())));
        });
    }
    let local = inputs.view.local.as_ref().map(|ShownLocal { node, label }| format!("{label} in {node}"));
    if let Some(subject) = local.or(inputs.view.node.clone())
        && note_with_button(ui, &format!("Preview of {subject}"), "Back to output")
    {
        commands.push(Command::ShowNode(None));
    }
    if let Some(SimulationStatus { node, percent }) = &results.progress {
        let bar = ProgressBar::new(f32::from(*percent) / 100.0).desired_width(180.0).corner_radius(3.0);
        note(ui, |ui| ui.add(bar.text(format!("Simulating {node}: {percent}%"))));
    }
    let is_done = match drawn_input(inputs) {
        Some((_, port, _)) if port.editor == Editor::Strokes => note(ui, |ui| {
            commands.extend(brush::options(ui, inputs.view.brush.for_port(port), port));
            ui.button("Done").clicked()
        }),
        Some(_) => note_with_button(
            ui,
            "Click or drag to continue the track. Drag a point to move it, and right-click to delete it",
            "Done",
        ),
        None => false,
    };
    if is_done {
        commands.push(Command::SetTool(Tool::Select));
    }
    if let Some(steering) = &inputs.view.steering {
        commands.extend(note(ui, |ui| {
            ui.colored_label(theme::ACCENT, format!("Your run of {}", steering.walker));
            let keep = ui.button("Keep as its path").on_hover_text("With its timing, so that a video repeats it.");
            keep.clicked().then_some(Command::KeepRun).or(ui.button("Discard").clicked().then_some(Command::DiscardRun))
        }));
    } else if is_playing && inputs.steerable_walker().is_some() {
        note(ui, |ui| ui.label("Walk with W, A, S and D, or the arrow keys"));
    }
    if inputs.view.settings.camera.is_some() {
        note(ui, |ui| camera_buttons(ui, inputs, commands));
    }
    if inputs.view.false_color {
        note(ui, |ui| {
            scopes::legend(ui);
            commands.extend(ui.button("True colour").clicked().then_some(Command::Action(Action::ToggleFalseColor)));
        });
    }
    if let Some(at) = inputs.view.probe_at {
        commands.extend(note(ui, |ui| probed_pixel(ui, inputs, at)));
    }
}

/// Whether an error keeps the picture from showing the files as they are now.
fn is_outdated(inputs: PanelInputs) -> bool {
    let Some(step) = inputs.step else { return true };
    if !inputs.problems.iter().any(|problem| problem.is_error()) {
        return false;
    }
    let plan = inputs.document.plan();
    let shown = plan.upstream([step]);
    let is_shown = |id: &String| plan.find(id).is_some_and(|step| shown.contains(&step));
    inputs.problems.iter().any(|problem| problem.is_error() && problem.node.as_ref().is_none_or(is_shown))
}

fn camera_buttons(ui: &mut Ui, inputs: PanelInputs, commands: &mut Vec<Command>) {
    if ui.button("Reset view").clicked() {
        commands.push(Command::SetCamera(None));
    }
    if editable_scene(inputs).is_some() && ui.button(Action::SetSceneCamera.label()).clicked() {
        commands.push(Command::Action(Action::SetSceneCamera));
    }
}

/// The first value at the probe that is NaN or infinite, among the nodes that reach a picture which has marks.
fn marked_value(inputs: PanelInputs<'_>) -> Option<&ProbeValue> {
    let results = &inputs.textures.results;
    let plan = inputs.document.plan();
    let step = inputs.step.filter(|_| results.non_finite.is_some() && inputs.view.local.is_none())?;
    let is_marked_value = |value: &&ProbeValue| value.ty == Type::Image && value.numbers.iter().copied().any(is_marked);
    let values = || plan.upstream([step]).into_iter().flat_map(|step| probe_value::of_node(results, &plan[step].id));
    let image = values().find(is_marked_value);
    let is_shown = image.is_some() || !plan[step].node_type.stage.makes_image();
    values().find(|value| is_shown && !value.is_finite()).or(image)
}

fn probed_pixel(ui: &mut Ui, inputs: PanelInputs, at: [f32; 2]) -> Option<Command> {
    let results = &inputs.textures.results;
    let [x, y] =
        results.probed_pixel.unwrap_or([0, 1].map(|axis| (at[axis] * inputs.view.settings.size[axis] as f32) as u32));
    ui.colored_label(theme::ACCENT, format!("Pixel {x}, {y}"));
    let plan = inputs.document.plan();
    let id = inputs.step.map_or("", |step| &plan[step].id);
    // A post node may have turned the NaN into an ordinary colour.
    if let Some(value) = marked_value(inputs) {
        ui.label(format!("{} gives", value.node));
        probe_value::show(ui, value);
    } else if let Some(value) = probe_value::shown_of_node(results, plan, id).filter(|_| inputs.view.local.is_none()) {
        probe_value::show(ui, value);
    }
    ui.button("Unpin").clicked().then_some(Command::ProbeAt(None))
}

fn note<R>(ui: &mut Ui, content: impl FnOnce(&mut Ui) -> R) -> R {
    theme::overlay().show(ui, |ui| ui.horizontal(content).inner).inner
}

/// Returns whether the button was clicked.
fn note_with_button(ui: &mut Ui, text: &str, button: &str) -> bool {
    note(ui, |ui| {
        ui.colored_label(theme::ACCENT, text);
        ui.button(button).clicked()
    })
}

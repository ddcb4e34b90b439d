//! The problems panel.

use egui::{Label, RichText, ScrollArea, Ui};

use crate::diagnostic::Diagnostic;
use crate::ui::command::Command;
use crate::ui::widgets::problem_link;

const MAX_LISTED: usize = 100;

pub fn show(ui: &mut Ui, problems: &[Diagnostic]) -> Vec<Command> {
    let mut commands = Vec::new();
    if problems.is_empty() {
        ui.weak("Nothing is wrong.");
    }
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for problem in problems.iter().take(MAX_LISTED) {
            commands.extend(problem_link(ui, problem, Label::wrap));
            for line in problem.excerpt().unwrap_or_default().lines() {
                ui.add(Label::new(RichText::new(line).monospace().weak()).truncate());
            }
            ui.separator();
        }
    });
    commands
}

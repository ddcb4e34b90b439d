//! The problems panel.

use std::path::Path;

use egui::{CursorIcon, Label, RichText, ScrollArea, Sense, Ui};

use super::command::Command;
use super::desk::Desk;
use super::theme;
use crate::diagnostic::Diagnostic;

pub fn list(ui: &mut Ui, desk: &mut Desk) {
    const SHOWN: usize = 100;
    if desk.problems.is_empty() {
        ui.weak("Nothing is wrong.");
    }
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for problem in desk.problems.iter().take(SHOWN) {
            desk.commands.extend(link(ui, problem, Label::wrap));
            if let Some(excerpt) = problem.excerpt() {
                for line in excerpt.lines() {
                    ui.add(Label::new(RichText::new(line).monospace().weak()).truncate());
                }
            }
            ui.separator();
        }
    });
}

/// A problem on one line, which leads to its place when it is clicked.
pub fn link(ui: &mut Ui, problem: &Diagnostic, fit: fn(Label) -> Label) -> Option<Command> {
    let place = problem.place.as_ref().map(|place| {
        let file = Path::new(place.file()).file_name().unwrap_or_default().display();
        format!("{file}:{}:{}: ", place.line(), place.column())
    });
    let words = RichText::new(place.unwrap_or_default() + &problem.headline()).color(theme::of_problem(problem));
    let label = ui.add(fit(Label::new(words).sense(Sense::click()))).on_hover_cursor(CursorIcon::PointingHand);
    label.clicked().then(|| Command::Jump(problem.clone()))
}

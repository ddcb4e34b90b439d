//! The problems panel and the status bar.

use std::path::Path;

use egui::{Align, CursorIcon, Label, Layout, RichText, ScrollArea, Sense, Ui};

use super::command::Command;
use super::desk::Desk;
use super::dock::Pane;
use super::theme;
use crate::diagnostic::Diagnostic;
use crate::lab::Gallery;

const HINT: &str = "Press A to add a node, and double-click one for its source. F1 lists the shortcuts.";

pub fn list(ui: &mut Ui, desk: &mut Desk) {
    const SHOWN: usize = 100;
    if desk.problems.is_empty() {
        ui.weak("Nothing is wrong.");
    }
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for problem in desk.problems.iter().take(SHOWN) {
            desk.commands.extend(link(ui, problem, Label::wrap));
            if let Some(excerpt) = problem.excerpt() {
                excerpt
                    .lines()
                    .for_each(|line| _ = ui.add(Label::new(RichText::new(line).monospace().weak()).truncate()));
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

pub fn status_bar(ui: &mut Ui, desk: &mut Desk, gallery: &Gallery) {
    ui.horizontal(|ui| {
        let count = match desk.problems.as_slice() {
            [] => RichText::new("No problems").weak(),
            [only] => RichText::new("1 problem").color(theme::of_problem(only)),
            all @ [worst, ..] => RichText::new(format!("{} problems", all.len())).color(theme::of_problem(worst)),
        };
        if ui.add(egui::Button::new(count).frame_when_inactive(false)).clicked() {
            desk.ask(Command::Reveal(Pane::Problems));
        }
        ui.separator();
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let time = format!("{} ms", gallery.picture_time.as_millis());
            ui.weak(if gallery.is_busy { "drawing…" } else { &time }).on_hover_text(format!("On {}", gallery.adapter));
            ui.separator();
            let shaders = desk.document.project().shaders();
            if let Some(chore) = &desk.chore {
                chore.show(ui);
            } else if shaders.is_dir() {
                let name = shaders.file_name().unwrap_or_default().display();
                ui.weak(format!("Watching {name}/")).on_hover_text(shaders.to_string_lossy());
            } else {
                ui.weak("Built-in shaders").on_hover_text("Editing one makes a copy of your own.");
            }
            ui.separator();
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| news(ui, desk));
        });
    });
}

/// How the last action went, or else the worst problem, or else a hint.
fn news(ui: &mut Ui, desk: &mut Desk) {
    let words = match (&desk.outcome, desk.problems.first()) {
        (Err(problem), _) => RichText::new(problem.headline()).color(theme::of_problem(problem)),
        (Ok(report), worst) if !report.is_empty() && !worst.is_some_and(Diagnostic::is_error) => RichText::new(report),
        (Ok(_), Some(worst)) => return desk.commands.extend(link(ui, worst, Label::truncate)),
        (Ok(_), None) => RichText::new(HINT).weak(),
    };
    ui.add(Label::new(words).truncate());
}

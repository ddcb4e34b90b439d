//! The bar at the window's foot.

use egui::{Align, Label, Layout, RichText, Ui};

use super::command::Command;
use super::desk::Desk;
use super::dock::Pane;
use super::problems::link;
use super::theme;
use crate::diagnostic::Diagnostic;
use crate::lab::Gallery;

const HINT: &str = "Press A to add a node, and double-click one for its source. F1 lists the shortcuts.";

pub fn show(ui: &mut Ui, desk: &mut Desk, gallery: &Gallery) {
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

//! The problems panel and the status bar.

use egui::{Align, Label, Layout, RichText, ScrollArea, Ui};

use super::desk::Desk;
use super::theme;
use crate::diagnostic::Diagnostic;
use crate::lab::Gallery;

const HINT: &str = "Right-click the canvas to add a node. Drag the picture to orbit; right-drag pans.";

pub fn list(ui: &mut Ui, desk: &mut Desk) {
    const SHOWN: usize = 100;
    let mut clicked = None;
    ScrollArea::vertical().min_scrolled_height(110.0).max_height(110.0).auto_shrink([false, true]).show(ui, |ui| {
        for problem in desk.problems.iter().take(SHOWN) {
            clicked = entry(ui, problem).or(clicked.take());
        }
    });
    clicked.inspect(|id| desk.select(id));
}

/// Returns the problem's node if that was clicked.
fn entry(ui: &mut Ui, problem: &Diagnostic) -> Option<String> {
    let heading = ui.horizontal_wrapped(|ui| {
        let clicked = problem.node.clone().filter(|id| ui.button(id).on_hover_text("Select this node").clicked());
        if let Some(place) = &problem.place {
            ui.add(Label::new(RichText::new(place.to_string()).monospace()).selectable(true));
        }
        ui.add(Label::new(RichText::new(&problem.message).color(theme::of_problem(problem))).selectable(true));
        clicked
    });
    if let Some(excerpt) = problem.excerpt() {
        ui.add(Label::new(RichText::new(excerpt).monospace().weak()).extend());
    }
    heading.inner
}

pub fn status_bar(ui: &mut Ui, desk: &Desk, gallery: &Gallery) {
    ui.horizontal(|ui| {
        match desk.problems.as_slice() {
            [] => ui.weak("No problems"),
            [only] => ui.colored_label(theme::of_problem(only), "1 problem"),
            all @ [worst, ..] => ui.colored_label(theme::of_problem(worst), format!("{} problems", all.len())),
        };
        ui.separator();
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let time = format!("{} ms", gallery.picture_time.as_millis());
            ui.weak(if gallery.is_busy { "drawing…" } else { &time }).on_hover_text(format!("On {}", gallery.adapter));
            ui.separator();
            let shaders = desk.document.project().shaders();
            if shaders.is_dir() {
                ui.weak(format!("Watching {}", shaders.display()));
            } else {
                ui.weak("Built-in shaders").on_hover_text("`dunelab new DIR` starts a project with shaders to edit.");
            }
            ui.separator();
            let words = match &desk.outcome {
                Ok(report) if report.is_empty() => RichText::new(HINT).weak(),
                Ok(report) => RichText::new(report),
                Err(problem) => RichText::new(problem.headline()).color(theme::ERROR),
            };
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(Label::new(words).truncate()));
        });
    });
}

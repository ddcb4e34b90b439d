//! A question that stops the lab until it is answered.

use egui::{Context, Modal};

/// A question that must be answered. Escape gives the first answer.
pub fn choose(context: &Context, question: &str, answers: &[&str]) -> Option<usize> {
    let modal = Modal::new(egui::Id::new(question)).show(context, |ui| {
        ui.label(question);
        ui.add_space(8.0);
        let clicks = ui.horizontal(|ui| answers.iter().map(|answer| ui.button(*answer).clicked()).collect::<Vec<_>>());
        clicks.inner.iter().position(|&clicked| clicked)
    });
    modal.inner.or(context.input(|input| input.key_pressed(egui::Key::Escape)).then_some(0))
}

//! A question that blocks the window until it is answered.

use egui::{Context, Id, Key, Modal, Modifiers};

/// Each answer is a button's label and the value that it returns. Escape gives the first.
pub fn question<T: Copy>(context: &Context, text: &str, answers: &[(&str, T)]) -> Option<T> {
    let modal = Modal::new(Id::new(text)).show(context, |ui| {
        ui.label(text);
        ui.add_space(8.0);
        let mut clicked = None;
        ui.horizontal(|ui| {
            for &(label, answer) in answers {
                if ui.button(label).clicked() {
                    clicked = Some(answer);
                }
            }
        });
        clicked
    });
    let is_dismissed = context.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
    modal.inner.or(is_dismissed.then_some(answers[0].1))
}

//! The panel that shows the generated WGSL.

use std::sync::{Arc, mpsc};

use egui::{Label, ScrollArea, TextStyle, Ui};

use super::highlighted;
use crate::compile::{Plan, StepId};
use crate::diagnostic::Diagnostic;
use crate::export;
use crate::lab::worker;
use crate::library::Shader;
use crate::ui::desk::Desk;

#[derive(Default)]
pub struct Generated {
    /// What the text was last asked to show.
    subject: Option<(Arc<Plan>, StepId)>,
    pending: Option<mpsc::Receiver<Result<Shader, Diagnostic>>>,
    shader: Option<Result<Shader, Diagnostic>>,
}

impl Generated {
    pub fn show(&mut self, ui: &mut Ui, desk: &Desk) {
        self.follow(desk);
        let text = self.shader.iter().flatten().map(Shader::text).next().unwrap_or_default();
        ui.horizontal(|ui| {
            ui.weak("What the viewport's nodes compile to.");
            if ui.button("Copy").clicked() {
                ui.ctx().copy_text(text.to_owned());
            }
        });
        ui.separator();
        if let Some(Err(problem)) = &self.shader {
            ui.weak(problem.headline());
        }
        let (lines, height) = (text.lines().collect::<Vec<_>>(), ui.text_style_height(&TextStyle::Monospace));
        ui.spacing_mut().item_spacing.y = 1.0;
        // The node files come first; the part that follows the wiring is at the end.
        ScrollArea::both().auto_shrink(false).stick_to_bottom(true).show_rows(ui, height, lines.len(), |ui, rows| {
            for line in &lines[rows] {
                ui.add(Label::new(highlighted(ui, line)).extend().selectable(true));
            }
        });
    }

    /// Compiles what the viewport shows, on a worker, one plan at a time.
    fn follow(&mut self, desk: &Desk) {
        match self.pending.as_ref().map(mpsc::Receiver::try_recv) {
            Some(Err(mpsc::TryRecvError::Empty)) => return,
            Some(outcome) => (self.shader, self.pending) = (outcome.ok(), None),
            None => {}
        }
        let (plan, Some(step)) = (desk.document.plan().clone(), desk.viewed_step()) else { return };
        if self.subject.as_ref().is_none_or(|(old_plan, old_step)| !Arc::ptr_eq(old_plan, &plan) || *old_step != step) {
            let ((outbox, inbox), wake) = (mpsc::channel(), desk.wake.clone());
            (self.subject, self.pending) = (Some((plan.clone(), step)), Some(inbox));
            _ = worker("code").spawn(move || {
                let program = export::wgsl(&plan, (step, plan.shown_output(step)), false);
                outbox.send(program.map(|program| program.shader)).map(|()| wake()).is_ok()
            });
        }
    }
}

//! The panel that shows the generated WGSL.

use std::sync::{Arc, mpsc};

use egui::{Label, ScrollArea, TextStyle, Ui};

use super::highlight::highlighted;
use crate::compile::{Binding, Plan, StepId};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Wake, worker};
use crate::export;
use crate::wgsl::Shader;

#[derive(Default)]
pub struct GeneratedPanel {
    /// The plan and step that were last sent to be compiled.
    requested: Option<(Arc<Plan>, StepId)>,
    pending: Option<mpsc::Receiver<Result<Shader, Diagnostic>>>,
    shader: Option<Result<Shader, Diagnostic>>,
}

impl GeneratedPanel {
    /// `step` is what the viewport shows.
    pub fn show(&mut self, ui: &mut Ui, plan: &Arc<Plan>, step: Option<StepId>, wake: &Wake) {
        self.update(plan, step, wake);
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
        let lines = text.lines().collect::<Vec<_>>();
        let height = ui.text_style_height(&TextStyle::Monospace);
        ui.spacing_mut().item_spacing.y = 1.0;
        // The node files come first; the part that is generated from the wiring is at the end.
        ScrollArea::both().auto_shrink(false).stick_to_bottom(true).show_rows(ui, height, lines.len(), |ui, rows| {
            for line in &lines[rows] {
                ui.add(Label::new(highlighted(ui, line, &[], &Default::default())).extend().selectable(true));
            }
        });
    }

    /// Compiles what the viewport shows, on a worker, one plan at a time.
    fn update(&mut self, plan: &Arc<Plan>, step: Option<StepId>, wake: &Wake) {
        match self.pending.as_ref().map(mpsc::Receiver::try_recv) {
            Some(Err(mpsc::TryRecvError::Empty)) => return,
            Some(outcome) => {
                self.shader = outcome.ok();
                self.pending = None;
            }
            None => {}
        }
        let Some(step) = step else { return };
        let plan = plan.clone();
        if self.requested.as_ref().is_none_or(|(old_plan, old_step)| !Arc::ptr_eq(old_plan, &plan) || *old_step != step)
        {
            let (sender, receiver) = mpsc::channel();
            let wake = wake.clone();
            self.requested = Some((plan.clone(), step));
            self.pending = Some(receiver);
            _ = worker("code").spawn(move || {
                let program = export::wgsl(&plan, (step, plan.shown_output(step)), Binding::Constants);
                if sender.send(program.map(|program| program.shader.clone())).is_ok() {
                    wake();
                }
            });
        }
    }
}

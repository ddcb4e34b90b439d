//! The one piece of long work that may run beside the painter, and its bar.

use egui::{ProgressBar, Ui};

use super::desk::Desk;
use crate::diagnostic::Diagnostic;
use crate::lab::{Job, Pace, Studio};

/// What is left to do on the window's thread when the work has ended well.
type Sequel = Box<dyn FnOnce(&mut Desk) + Send>;

pub struct Chore {
    title: String,
    job: Job<Sequel>,
}

impl Desk {
    /// Does `work` in a studio of its own, and then hands its result to `sequel`.
    pub fn start<T: Send + 'static>(
        &mut self,
        title: &str,
        work: impl FnOnce(&mut Studio, Pace) -> Result<T, Diagnostic> + Send + 'static,
        sequel: impl FnOnce(&mut Desk, T) + Send + 'static,
    ) {
        if let Some(chore) = &self.chore {
            return self.report(Err(Diagnostic::error(format!("Wait for \"{}\", or cancel it", chore.title))));
        }
        self.report_fault(None);
        let mut studio = Studio::sharing(self.terrains.clone());
        let job = Job::start(self.wake.clone(), move |pace| {
            let result = work(&mut studio, pace)?;
            Ok(Box::new(move |desk: &mut Desk| sequel(desk, result)) as Sequel)
        });
        self.chore = Some(Chore { title: title.to_owned(), job });
    }

    pub(super) fn finish_chore(&mut self) {
        if let Some(outcome) = self.chore.as_ref().and_then(|chore| chore.job.outcome()) {
            self.chore = None;
            match outcome {
                Ok(sequel) => sequel(self),
                Err(problem) => self.report(Err(problem)),
            }
        }
    }
}

impl Chore {
    pub fn show(&self, ui: &mut Ui) {
        if ui.button("Cancel").clicked() {
            self.job.cancel();
        }
        ui.add(ProgressBar::new(self.job.share()).desired_width(190.0).corner_radius(3.0).text(&self.title));
    }
}

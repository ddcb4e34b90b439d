//! Writes exports and pictures while the lab goes on.

use std::path::{Path, PathBuf};

use super::desk::Desk;
use crate::diagnostic::Diagnostic;
use crate::export;
use crate::gpu::Shot;
use crate::lab::{Delivery, Export, Format, Pace, Paced, Studio};

impl Desk {
    pub fn export(&mut self, export: &Export, path: &Path) {
        let wrote = format!("Wrote {}", path.display());
        let report = move |desk: &mut Desk, delivery: Delivery| {
            let report = delivery.note.map_or(wrote.clone(), |note| format!("{wrote}: {note}"));
            desk.report(delivery.warnings.into_iter().next().map_or(Ok(report), Err));
        };
        if export.format != Format::Json {
            self.last_export = export.clone();
        }
        match export.prepare(&self.document, path) {
            Ok(work) => self.start("Exporting", move |studio, pace| work(studio, &Paced(pace, 0.0)), report),
            Err(error) => self.report_fault(error.0.into_iter().find(Diagnostic::is_error)),
        }
    }

    /// What the viewport shows, at another size.
    pub fn save_picture(&mut self, size: [u32; 2], path: PathBuf) {
        if let Err(refusal) = self.document.protect(&path) {
            return self.report(Err(refusal));
        }
        let (plan, step, shot) = (self.document.plan().clone(), self.viewed_step(), self.shot);
        let work = move |studio: &mut Studio, pace: Pace| {
            let step = step.ok_or_else(|| Diagnostic::error("there is no picture until the errors are mended"))?;
            let shot = Shot { size, encoding: export::encoding_for(&path)?, ..shot };
            let picture = studio.draw_paced(&plan, step, &shot, Paced(pace, 0.3))?;
            pace(0.8)?;
            export::write_picture(&path, &picture).map(|()| format!("Wrote {}", path.display()))
        };
        self.start("Saving a picture", work, |desk, report| desk.report(Ok(report)));
    }
}

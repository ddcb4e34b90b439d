//! How long work reports its progress, and how it is cancelled.

use std::ops::Range;

use crate::compile::Step;
use crate::diagnostic::Diagnostic;
use crate::terrain::SnapshotFn;

/// Long work calls this with the fraction that is done. An error means that it has been cancelled.
pub type ProgressCallback<'a> = &'a (dyn Fn(f32) -> Result<(), Diagnostic> + Sync);

/// Receives the progress of a terrain build, and may cancel it.
pub trait TerrainProgress: Sync {
    /// A node is about to run.
    fn begin(&self, _step: &Step) {}

    /// Called very often, from any thread.
    fn is_cancelled(&self) -> bool {
        false
    }

    /// A simulation has done this fraction of its work.
    fn advance(&self, _step: &Step, _fraction: f32, _snapshot: SnapshotFn) {}
}

impl TerrainProgress for () {}

/// Lets a [`ProgressCallback`] follow and cancel a terrain build, which is this part of the whole work.
pub struct CancelToken<'a>(pub ProgressCallback<'a>, pub Range<f32>);

impl CancelToken<'_> {
    /// Fails if the work has been cancelled.
    pub fn check(&self) -> Result<(), Diagnostic> {
        self.report(0.0)
    }

    /// Reports that this fraction of the token's part is done. Fails if the work has been cancelled.
    pub fn report(&self, fraction: f32) -> Result<(), Diagnostic> {
        let Self(report_progress, part) = self;
        report_progress(part.start + (part.end - part.start) * fraction)
    }
}

impl TerrainProgress for CancelToken<'_> {
    fn advance(&self, _: &Step, fraction: f32, _: SnapshotFn) {
        _ = self.report(fraction);
    }

    fn is_cancelled(&self) -> bool {
        self.check().is_err()
    }
}

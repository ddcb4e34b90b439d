//! How long work reports its progress, and how it is cancelled.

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

/// Lets a [`ProgressCallback`] cancel a terrain build. Each check reports the same fraction.
pub struct CancelToken<'a>(pub ProgressCallback<'a>, pub f32);

impl CancelToken<'_> {
    /// Fails if the work has been cancelled.
    pub fn check(&self) -> Result<(), Diagnostic> {
        self.0(self.1)
    }
}

impl TerrainProgress for CancelToken<'_> {
    fn is_cancelled(&self) -> bool {
        self.check().is_err()
    }
}

//! Finds the work that earlier runs left unsaved, and restores it.

use std::path::Path;
use std::time::Duration;

use super::App;
use super::restart::Restart;
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Task, Workers};
use crate::session::UnsavedWork;
use crate::ui::dialogs::Dialog;

/// How long a process that was killed just before this one started may still hold its lock.
const LOCK_TIMEOUT: Duration = Duration::from_millis(1500);

/// A search of the autosave folder, on another thread.
pub struct RecoverySearch {
    reason: SearchReason,
    task: Task<Vec<UnsavedWork>>,
}

/// Decides when the search's result is shown.
#[derive(Clone, Copy, PartialEq)]
pub enum SearchReason {
    /// Shown if any unsaved work is found.
    Startup,
    /// Shown if unsaved work on the open graph is found.
    GraphOpened,
    /// Shown even if nothing is found.
    Menu,
}

impl RecoverySearch {
    pub fn start(reason: SearchReason, workers: &Workers, autosave_root: &Path) -> Self {
        let root = autosave_root.to_owned();
        let timeout = if reason == SearchReason::Startup { LOCK_TIMEOUT } else { Duration::ZERO };
        Self { reason, task: Task::start(workers, move |_| Ok(UnsavedWork::find_all(&root, timeout))) }
    }
}

impl App {
    pub(super) fn search_for_unsaved(&mut self, reason: SearchReason) {
        // The search at startup shows more than this one would.
        if reason == SearchReason::Menu || self.recovery.is_none() {
            self.recovery = Some(RecoverySearch::start(reason, &self.workers, &self.config.autosave));
        }
    }

    /// The result waits while another dialog is open.
    pub(super) fn finish_recovery_search(&mut self) {
        if self.is_modal_open() {
            return;
        }
        let Some(search) = &self.recovery else { return };
        let Some(result) = search.task.take_result() else { return };
        let reason = search.reason;
        let mut found = result.unwrap_or_default();
        if reason == SearchReason::Startup
            && let Some(process) = Restart::previous_process()
        {
            self.resume_after_restart(process, &mut found);
        }
        let is_shown = match reason {
            SearchReason::Startup => !found.is_empty(),
            SearchReason::GraphOpened => found.iter().any(|work| work.is_of(self.editor.document.project())),
            SearchReason::Menu => true,
        };
        self.recovery = None;
        self.dialog = is_shown.then_some(Dialog::Recovery(found));
    }

    /// Restores, without a question, the edits that `process` made on the open graph, and takes them out of `found`.
    fn resume_after_restart(&mut self, process: u32, found: &mut Vec<UnsavedWork>) {
        let project = self.editor.document.project();
        let index = found.iter().position(|work| work.is_from(process) && work.is_of(project));
        let restored = index.map_or(Ok(()), |index| self.restore(found.remove(index)));
        let notice = "The graphics driver lost the device, so dunelab started again. Your edits are kept";
        self.editor.report(restored.map(|()| notice.to_owned()));
    }

    /// The open graph must be the one that the work was done on.
    pub(super) fn restore(&mut self, work: UnsavedWork) -> Result<(), Diagnostic> {
        work.restore(&mut self.editor.document)?;
        self.editor.autosave.supersede(work, &self.editor.document);
        Ok(())
    }
}

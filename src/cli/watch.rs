//! The loop of the commands that run again after each save.

use std::slice;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use super::print_to_stderr;
use crate::diagnostic::Error;
use crate::session::{Document, Editing};

/// Waits for the files of some documents to be saved.
pub struct SaveWatcher(mpsc::Receiver<()>);

impl SaveWatcher {
    pub fn start(documents: &mut [Document]) -> Self {
        let (sender, receiver) = mpsc::channel();
        let wake = Arc::new(move || _ = sender.send(()));
        for document in documents {
            document.watch(wake.clone());
        }
        Self(receiver)
    }

    /// Returns once `documents` have loaded a change, or after `timeout`.
    pub fn wait(&self, documents: &mut [Document], timeout: Duration) {
        let started = Instant::now();
        let mut has_changed = false;
        while !has_changed && self.0.recv_timeout(timeout.saturating_sub(started.elapsed())).is_ok() {
            for document in documents.iter_mut() {
                has_changed |= document.refresh();
            }
        }
    }
}

/// Calls `write` now, and after each save of one of the document's files. It prints `success` or the error, and goes on.
///
/// `write` is told whether a draft will do, and returns whether it wrote one. It is then called again when editing pauses.
pub fn write_after_each_save(
    mut document: Document,
    success: &str,
    mut write: impl FnMut(&Document, bool) -> Result<bool, Error>,
) -> ! {
    let watcher = SaveWatcher::start(slice::from_mut(&mut document));
    let mut editing = Editing::default();
    loop {
        let started = Instant::now();
        let allows_draft = editing.is_active(&document.plan().library);
        let written = write(&document, allows_draft);
        match &written {
            Ok(is_draft) => {
                let kind = if *is_draft { " as a draft" } else { "" };
                print_to_stderr(format!("{success}{kind} in {} ms", started.elapsed().as_millis()));
            }
            Err(error) => print_to_stderr(error),
        }
        let timeout = if written == Ok(true) { editing.time_until_pause() } else { Duration::MAX };
        watcher.wait(slice::from_mut(&mut document), timeout);
    }
}

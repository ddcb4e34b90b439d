//! The loop of the commands that write a file after each save.

use std::path::Path;
use std::sync::{Arc, mpsc};
use std::time::Instant;

use super::print_to_stderr;
use crate::diagnostic::Error;
use crate::session::Document;

/// Calls `write` now, and after each save of one of the document's files. An error is printed, and ends nothing.
pub fn write_after_each_save(
    mut document: Document,
    output: &Path,
    mut write: impl FnMut(&Document) -> Result<(), Error>,
) -> ! {
    let (wake, woken) = mpsc::channel();
    document.watch(Arc::new(move || _ = wake.send(())));
    loop {
        let started = Instant::now();
        match write(&document) {
            Ok(()) => print_to_stderr(format!("wrote {} in {} ms", output.display(), started.elapsed().as_millis())),
            Err(error) => print_to_stderr(error),
        }
        while woken.recv().is_ok() && !document.refresh() {}
    }
}

//! Tells whether a shader file is being edited. Until that pauses, a draft will do, and then the true picture follows.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::library::Library;

/// Editing has paused after this long without a save. A dragged number is saved more often.
const PAUSE: Duration = Duration::from_millis(400);

#[derive(Default)]
pub struct Editing {
    library: Option<Arc<Library>>,
    last_save: Option<Instant>,
}

impl Editing {
    /// A library that differs from the last one counts as a save.
    pub fn is_active(&mut self, library: &Arc<Library>) -> bool {
        let last = self.library.replace(library.clone());
        if last.is_some_and(|last| !Arc::ptr_eq(&last, library)) && !library.edited_files().is_empty() {
            self.last_save = Some(Instant::now());
            return true;
        }
        !self.time_until_pause().is_zero()
    }

    pub fn time_until_pause(&self) -> Duration {
        self.last_save.map_or(Duration::ZERO, |saved| PAUSE.saturating_sub(saved.elapsed()))
    }
}

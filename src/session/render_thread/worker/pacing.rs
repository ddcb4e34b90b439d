//! Decides from the GPU's measured time whether a moving picture is drawn in full.

use std::time::{Duration, Instant};

/// If new views take longer than this, a moving camera gets pictures of half the size.
const FRAME_BUDGET: Duration = Duration::from_millis(25);
/// A hardware GPU counts as slow only after this many frames in a row, since one may be held up by another program.
const SLOW_FRAME_COUNT: u32 = 4;

pub struct Pacing {
    is_shared: bool,
    /// How many of the last full-size new views exceeded [`FRAME_BUDGET`].
    slow_frames: u32,
    /// When the GPU finished the last frame that was measured.
    idle_since: Option<Instant>,
}

impl Pacing {
    /// The window's own device is taken to be fast until it proves slow, and a separate one the reverse.
    pub fn new(is_shared: bool) -> Self {
        Self { is_shared, slow_frames: (!is_shared).into(), idle_since: None }
    }

    pub fn is_slow(&self) -> bool {
        self.slow_frames >= if self.is_shared { SLOW_FRAME_COUNT } else { 1 }
    }

    /// Whether previews follow a moving camera and the running time.
    pub fn allows_live_previews(&self) -> bool {
        self.is_shared && !self.is_slow()
    }

    /// Returns the time that a frame took, without its wait behind the one before.
    pub fn record(&mut self, started: Instant, finished: Instant, is_new_view: bool) -> Duration {
        let time = finished.saturating_duration_since(self.idle_since.map_or(started, |idle| idle.max(started)));
        self.idle_since = Some(finished);
        if is_new_view {
            self.slow_frames = if time > FRAME_BUDGET { self.slow_frames.saturating_add(1) } else { 0 };
        }
        time
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether it is slow after each frame. All frames are started at once, so each queues behind the last.
    fn verdicts(is_shared: bool, milliseconds: &[u64]) -> Vec<bool> {
        let mut pacing = Pacing::new(is_shared);
        let started = Instant::now();
        let mut finished = started;
        let verdict = |&time: &u64| {
            finished += Duration::from_millis(time);
            pacing.record(started, finished, true);
            pacing.is_slow()
        };
        milliseconds.iter().map(verdict).collect()
    }

    #[test]
    fn a_shared_gpu_is_slow_only_while_it_keeps_missing_the_budget() {
        assert_eq!(verdicts(true, &[20, 20, 90, 20, 20]), [false; 5]);
        assert_eq!(verdicts(true, &[40, 40, 40, 40, 10]), [false, false, false, true, false]);
    }

    #[test]
    fn a_separate_device_is_slow_after_one_miss() {
        assert!(Pacing::new(false).is_slow());
        assert_eq!(verdicts(false, &[10, 40]), [false, true]);
    }
}

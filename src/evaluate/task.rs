//! Long work on its own thread, with progress and a way to cancel it.

use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};
use std::sync::{Arc, mpsc};

use super::progress::ProgressCallback;
use super::workers::Workers;
use crate::diagnostic::{Diagnostic, catch_panic};

/// Dropping it cancels the work, and does not wait for it.
pub struct Task<T> {
    state: Arc<State>,
    result: mpsc::Receiver<Result<T, Diagnostic>>,
    /// Held so that the wait for the thread comes after the work has been cancelled.
    _workers: Workers,
}

#[derive(Default)]
struct State {
    percent: AtomicU8,
    is_cancelled: AtomicBool,
}

impl<T: Send + 'static> Task<T> {
    pub fn start(
        workers: &Workers,
        work: impl FnOnce(ProgressCallback) -> Result<T, Diagnostic> + Send + 'static,
    ) -> Self {
        let state = Arc::<State>::default();
        let (sender, result) = mpsc::channel();
        let shared = state.clone();
        let wake = workers.wake.clone();
        // If the thread cannot start, the sender is dropped, and `take_result` reports a failure.
        _ = workers.spawn("task", move || {
            let report_progress = |fraction: f32| {
                // Each wake repaints the whole window, so progress is reported in steps of 5%.
                let percent = (fraction * 20.0) as u8 * 5;
                if shared.percent.fetch_max(percent, Ordering::Relaxed) < percent {
                    wake();
                }
                if shared.is_cancelled.load(Ordering::Relaxed) { Err(Diagnostic::warning("Cancelled")) } else { Ok(()) }
            };
            _ = sender.send(catch_panic("the task", || work(&report_progress)).flatten());
            wake();
        });
        Self { state, result, _workers: workers.clone() }
    }

    /// The fraction that is done.
    pub fn progress(&self) -> f32 {
        f32::from(self.state.percent.load(Ordering::Relaxed)) / 100.0
    }

    /// The result, once there is one. It is returned only once.
    pub fn take_result(&self) -> Option<Result<T, Diagnostic>> {
        match self.result.try_recv() {
            Ok(result) => Some(result),
            Err(mpsc::TryRecvError::Empty) => None,
            Err(mpsc::TryRecvError::Disconnected) => Some(Err(Diagnostic::error("cannot start a thread for the task"))),
        }
    }
}

impl<T> Task<T> {
    pub fn cancel(&self) {
        self.state.is_cancelled.store(true, Ordering::Relaxed);
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.cancel();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dropping_a_task_cancels_it_and_only_the_last_workers_wait_for_its_thread() {
        let workers = Workers::without_exit_timeout();
        let (release, released) = mpsc::channel();
        let (report, reports) = mpsc::channel();
        let task = Task::start(&workers, move |report_progress| {
            released.recv().unwrap();
            report.send(report_progress(0.5).is_err()).unwrap();
            Ok(())
        });
        drop(task);
        release.send(()).unwrap();
        drop(workers);
        assert_eq!(reports.try_recv(), Ok(true));
    }

    #[test]
    fn a_panic_in_a_task_is_reported_as_a_bug() {
        let task = Task::<()>::start(&Workers::default(), |_| panic!("index 7"));
        let problem = task.result.recv().unwrap().unwrap_err();
        assert_eq!(problem.message, "the task failed because of a bug in dunelab: index 7");
    }
}

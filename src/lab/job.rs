//! Long work on a thread of its own, with progress and a way to cancel it.

use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use super::{Wake, Witness, worker};
use crate::diagnostic::Diagnostic;

/// Long work calls this with the share that is done, and stops if it fails.
pub type Pace<'a> = &'a (dyn Fn(f32) -> Result<(), Diagnostic> + Sync);

/// Lets a pace cancel a terrain's build, during which the share that is done stands still.
pub struct Paced<'a>(pub Pace<'a>, pub f32);

impl Paced<'_> {
    pub fn go_on(&self) -> Result<(), Diagnostic> {
        self.0(self.1)
    }
}

impl Witness for Paced<'_> {
    fn is_cancelled(&self) -> bool {
        self.go_on().is_err()
    }
}

pub struct Job<T> {
    state: Arc<State>,
    outcome: mpsc::Receiver<Result<T, Diagnostic>>,
}

#[derive(Default)]
struct State {
    percent: AtomicU8,
    is_cancelled: AtomicBool,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(wake: Wake, work: impl FnOnce(Pace) -> Result<T, Diagnostic> + Send + 'static) -> Self {
        let (state, (outbox, outcome)) = (Arc::<State>::default(), mpsc::channel());
        let shared = state.clone();
        _ = worker("job").spawn(move || {
            let pace = |share: f32| {
                // Each wake draws the whole window, so it is kept to steps of 5%.
                let percent = (share * 20.0) as u8 * 5;
                if shared.percent.swap(percent, Ordering::Relaxed) != percent {
                    wake();
                }
                if shared.is_cancelled.load(Ordering::Relaxed) { Err(Diagnostic::warning("Cancelled")) } else { Ok(()) }
            };
            _ = outbox.send(work(&pace));
            wake();
        });
        Self { state, outcome }
    }

    pub fn share(&self) -> f32 {
        f32::from(self.state.percent.load(Ordering::Relaxed)) / 100.0
    }

    /// The result, once there is one. It is handed over only once.
    pub fn outcome(&self) -> Option<Result<T, Diagnostic>> {
        match self.outcome.try_recv() {
            Ok(outcome) => Some(outcome),
            Err(mpsc::TryRecvError::Empty) => None,
            Err(mpsc::TryRecvError::Disconnected) => {
                Some(Err(Diagnostic::error("the work failed; the terminal has the details")))
            }
        }
    }
}

impl<T> Job<T> {
    pub fn cancel(&self) {
        self.state.is_cancelled.store(true, Ordering::Relaxed);
    }
}

impl<T> Drop for Job<T> {
    /// Waits a little for the thread, since a driver may crash if the program ends while it draws.
    fn drop(&mut self) {
        self.cancel();
        _ = self.outcome.recv_timeout(Duration::from_secs(5));
    }
}

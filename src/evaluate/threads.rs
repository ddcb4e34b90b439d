//! Threads with enough stack to compile shaders, and a lock for the state that they share.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

/// Called from another thread when there is something new to show.
pub type Wake = Arc<dyn Fn() + Send + Sync>;

/// A thread that may compile shaders. naga recurses once for each term of an expression.
pub fn worker(name: &str) -> thread::Builder {
    thread::Builder::new().name(name.to_owned()).stack_size(512 << 20)
}

/// Does `work` on a [`worker`], and waits for it.
pub fn on_worker<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let mut work = Some(work);
    let joined = thread::scope(|scope| {
        worker("worker").spawn_scoped(scope, || work.take().map(|work| work())).map(|thread| thread.join())
    });
    match (joined, work) {
        (Ok(Ok(Some(result))), _) => result,
        (Ok(Err(panic)), _) => std::panic::resume_unwind(panic),
        // The thread could not be started, so the work runs on this one.
        (_, work) => work.expect("work that was never started is still here")(),
    }
}

/// Locks even if a thread has panicked: the data behind these locks is valid between any two statements.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

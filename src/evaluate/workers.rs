//! What the background threads of one window share.

use std::io;
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::evaluator::Evaluator;
use super::terrain_cache::TerrainCache;
use super::threads::{Wake, lock, worker};
use crate::gpu::Gpu;

/// A shader that never ends must not keep the program from ending.
const EXIT_TIMEOUT: Duration = Duration::from_secs(5);

/// Starts the threads that may draw. Stopping one of them never blocks.
///
/// A driver may crash if the program ends while it draws, so dropping the last clone waits for them all.
#[derive(Clone)]
pub struct Workers {
    pub wake: Wake,
    pub terrains: Arc<TerrainCache>,
    /// The window's device, if render threads are to draw on it.
    pub window_gpu: Option<Gpu>,
    threads: Arc<JoinOnDrop>,
}

struct JoinOnDrop {
    handles: Mutex<Vec<JoinHandle<()>>>,
    timeout: Duration,
}

impl Workers {
    pub fn new(wake: Wake, terrains: Arc<TerrainCache>, window_gpu: Option<Gpu>) -> Self {
        Self {
            wake,
            terrains,
            window_gpu,
            threads: Arc::new(JoinOnDrop { handles: Mutex::default(), timeout: EXIT_TIMEOUT }),
        }
    }

    /// For tests whose outcome must not depend on the machine's speed.
    #[cfg(test)]
    pub fn without_exit_timeout() -> Self {
        Self { threads: Arc::new(JoinOnDrop { handles: Mutex::default(), timeout: Duration::MAX }), ..Self::default() }
    }

    /// An evaluator with its own GPU device, which shares the terrain cache.
    pub fn evaluator(&self) -> Evaluator {
        Evaluator::sharing(self.terrains.clone(), None)
    }

    pub fn spawn(&self, name: &str, work: impl FnOnce() + Send + 'static) -> io::Result<()> {
        let mut threads = lock(&self.threads.handles);
        threads.retain(|thread| !thread.is_finished());
        threads.push(worker(name).spawn(work)?);
        Ok(())
    }
}

impl Default for Workers {
    /// With no window to wake, and no disk cache.
    fn default() -> Self {
        Self::new(Arc::new(|| ()), Arc::default(), None)
    }
}

impl Drop for JoinOnDrop {
    fn drop(&mut self) {
        let started = Instant::now();
        while !lock(&self.handles).iter().all(JoinHandle::is_finished) && started.elapsed() < self.timeout {
            thread::sleep(Duration::from_millis(2));
        }
    }
}

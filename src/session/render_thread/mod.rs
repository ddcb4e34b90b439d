//! Draws on a background thread, so that the window never waits. A new request replaces any earlier one.

mod messages;
#[cfg(test)]
mod tests;
mod worker;

use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

pub use messages::{RenderRequest, RenderResults};

use self::messages::{Job, Message};
use self::worker::RenderWorker;
use crate::compile::StepId;
use crate::diagnostic::Diagnostic;
use crate::evaluate::{SimulationStatus, TerrainWorker, Workers, lock};

/// If one picture takes longer than this, as a driver's compiler may, a new edit starts a new render thread.
const DRAW_TIMEOUT: Duration = Duration::from_secs(20);

pub struct RenderThread {
    messages: mpsc::Sender<Message>,
    last: Option<RenderRequest>,
    /// The terrains that the last request needs.
    terrains: Arc<[Vec<StepId>; 2]>,
    results: Arc<Mutex<RenderResults>>,
    terrain_worker: Option<TerrainWorker>,
    workers: Workers,
    draw_timeout: Duration,
}

impl RenderThread {
    pub fn start(workers: &Workers) -> Self {
        Self::start_with(workers, RenderResults::default())
    }

    fn start_with(workers: &Workers, results: RenderResults) -> Self {
        let (messages, inbox) = mpsc::channel();
        let results = Arc::new(Mutex::new(results));
        let terrain_sender = messages.clone();
        let shared_results = results.clone();
        let wake = workers.wake.clone();
        let report = move |progress: Option<SimulationStatus>| {
            let before = std::mem::replace(&mut lock(&shared_results).progress, progress.clone());
            // Each wake repaints the whole window, and with a software driver that slows the simulation.
            let coarse_percent = |progress: Option<SimulationStatus>| progress.map(|progress| progress.percent / 4);
            if coarse_percent(before) != coarse_percent(progress) {
                wake();
            }
        };
        let deliver = move |terrain_set| _ = terrain_sender.send(Message::Terrains(terrain_set));
        let render_worker = RenderWorker::new(workers, inbox, results.clone());
        let started = TerrainWorker::start(workers, deliver, report)
            .and_then(|terrain_worker| workers.spawn("render", move || render_worker.run()).map(|()| terrain_worker));
        lock(&results).picture_problem =
            started.as_ref().err().map(|error| Diagnostic::error(format!("cannot start drawing: {error}")));
        Self {
            messages,
            last: None,
            terrains: Arc::default(),
            results,
            terrain_worker: started.ok(),
            workers: workers.clone(),
            draw_timeout: DRAW_TIMEOUT,
        }
    }

    /// Asks for pictures. Repeating the last request costs nothing.
    pub fn request(&mut self, request: RenderRequest) {
        if self.last.as_ref().is_some_and(|last| last.is_same_as(&request)) || lock(&self.results).is_paused {
            return;
        }
        if self.is_stuck() && self.last.as_ref().is_some_and(|last| !Arc::ptr_eq(&last.plan, &request.plan)) {
            // The old thread is abandoned, since nothing can interrupt a driver.
            *self = Self::start_with(&self.workers, RenderResults { drawing_since: None, ..self.results() });
        }
        let has_new_steps = self.last.as_ref().is_none_or(|last| !last.has_same_steps_as(&request));
        if has_new_steps {
            self.terrains = Arc::new(request.terrains());
        }
        let mut results = lock(&self.results);
        results.last_request += 1;
        results.is_busy = true;
        let job = Job { number: results.last_request, request: request.clone(), terrains: self.terrains.clone() };
        drop(results);
        _ = self.messages.send(Message::Job(job));
        if has_new_steps && let Some(terrain_worker) = &self.terrain_worker {
            let [viewport, previews] = (*self.terrains).clone();
            terrain_worker.request(&request.plan, viewport, previews);
        }
        self.last = Some(request);
    }

    pub fn pause(&self) {
        lock(&self.results).is_paused = true;
    }

    /// The next request is drawn from the start.
    pub fn resume(&mut self) {
        *self = Self::start_with(&self.workers, RenderResults { is_paused: false, ..self.results() });
    }

    /// Whether the current draw has taken so long that it may never end.
    pub fn is_stuck(&self) -> bool {
        lock(&self.results).drawing_since.is_some_and(|since| since.elapsed() >= self.draw_timeout)
    }

    pub fn is_busy(&self) -> bool {
        lock(&self.results).is_busy
    }

    pub fn results(&self) -> RenderResults {
        lock(&self.results).clone()
    }
}

impl Drop for RenderThread {
    fn drop(&mut self) {
        _ = self.messages.send(Message::Stop);
    }
}

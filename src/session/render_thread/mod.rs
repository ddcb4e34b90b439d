//! Draws on a background thread, so that the window never waits. A new request replaces any earlier one.

#[cfg(test)]
mod tests;
mod worker;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use image::RgbaImage;

use self::worker::RenderWorker;
use crate::compile::{Camera, Plan, StepId};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{GroundView, SimulationStatus, TerrainSet, TerrainWorker, WorkCounters, Workers, lock};
use crate::tools::{ProbeValue, ScopeResults, Scopes};

/// A single picture that takes longer than this may never end, so a new edit starts a new render thread.
const DRAW_TIMEOUT: Duration = Duration::from_secs(20);

/// What the window wants to see.
#[derive(Clone, Debug)]
pub struct RenderRequest {
    pub plan: Arc<Plan>,
    /// The step whose picture fills the viewport.
    pub shown: Option<StepId>,
    pub size: [u32; 2],
    pub camera: Option<Camera>,
    /// Whether the camera is moving, so that the previews can wait.
    pub is_moving: bool,
    pub time: f32,
    /// Whether time is running. The previews keep the time at which it was last paused.
    pub is_playing: bool,
    pub thumbnails: Vec<StepId>,
    pub thumbnail_size: [u32; 2],
    pub scopes: Scopes,
    /// The pixel to probe, as fractions of the picture's width and height.
    pub probe_at: Option<[f32; 2]>,
}

/// The last good pictures, and the status of drawing.
#[derive(Clone, Debug, Default)]
pub struct RenderResults {
    pub picture: Option<Arc<RgbaImage>>,
    pub ground_view: Option<GroundView>,
    pub scope_results: Arc<ScopeResults>,
    /// The values at the probed_steps pixel.
    pub readings: Arc<[ProbeValue]>,
    /// By node id.
    pub thumbnails: HashMap<String, Arc<RgbaImage>>,
    /// Why the picture is older than the graph, if it is.
    pub picture_problem: Option<Diagnostic>,
    pub thumbnail_problem: Option<Diagnostic>,
    /// How long the picture's first sample took.
    pub picture_time: Duration,
    /// Of the simulation that is running.
    pub progress: Option<SimulationStatus>,
    pub adapter: String,
    pub work: WorkCounters,
    /// Whether the last request is still being drawn.
    pub is_busy: bool,
    /// The number of the last request.
    last_request: u64,
    /// When the current draw started.
    drawing_since: Option<Instant>,
}

pub struct RenderThread {
    messages: mpsc::Sender<Message>,
    last: Option<RenderRequest>,
    results: Arc<Mutex<RenderResults>>,
    terrain_worker: Option<TerrainWorker>,
    workers: Workers,
    draw_timeout: Duration,
}

enum Message {
    /// With its number.
    Request(u64, RenderRequest),
    Terrains(TerrainSet),
    /// Runs inside the next draw, so that a test can block it or make it panic.
    #[cfg(test)]
    DrawHook(Box<dyn FnOnce() + Send>),
    Stop,
}

impl RenderRequest {
    /// A request for no pictures, with a viewport and thumbnails of this size.
    pub fn new(plan: Arc<Plan>, size: [u32; 2]) -> Self {
        Self {
            plan,
            shown: None,
            size,
            camera: None,
            is_moving: false,
            time: 0.0,
            is_playing: false,
            thumbnails: Vec::new(),
            thumbnail_size: size,
            scopes: Scopes::default(),
            probe_at: None,
        }
    }

    fn is_same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.plan, &other.plan)
            && self.shown == other.shown
            && self.size == other.size
            && self.camera == other.camera
            && self.is_moving == other.is_moving
            && self.time == other.time
            && self.is_playing == other.is_playing
            && self.thumbnails == other.thumbnails
            && self.thumbnail_size == other.thumbnail_size
            && self.scopes == other.scopes
            && self.probe_at == other.probe_at
    }

    /// The terrains of the viewport, and those of the thumbnails.
    fn terrains(&self) -> [Vec<StepId>; 2] {
        [self.plan.terrains_for(self.shown), self.plan.terrains_for(self.thumbnails.iter().copied())]
    }
}

impl RenderThread {
    pub fn start(workers: &Workers) -> Self {
        Self::start_with(workers, RenderResults::default())
    }

    fn start_with(workers: &Workers, results: RenderResults) -> Self {
        let (messages, inbox) = mpsc::channel();
        let results = Arc::new(Mutex::new(results));
        let evaluator = workers.evaluator();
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
        let terrain_worker = TerrainWorker::start(
            evaluator.terrains.clone(),
            move |terrain_set| _ = terrain_sender.send(Message::Terrains(terrain_set)),
            report,
        );
        let render_worker = RenderWorker::new(evaluator, results.clone(), workers.wake.clone());
        let started = terrain_worker.and_then(|terrain_worker| {
            workers.spawn("render", move || render_worker.run(&inbox)).map(|()| terrain_worker)
        });
        lock(&results).picture_problem =
            started.as_ref().err().map(|error| Diagnostic::error(format!("cannot start drawing: {error}")));
        Self {
            messages,
            last: None,
            results,
            terrain_worker: started.ok(),
            workers: workers.clone(),
            draw_timeout: DRAW_TIMEOUT,
        }
    }

    /// Asks for pictures. Repeating the last request costs nothing.
    pub fn request(&mut self, request: RenderRequest) {
        if self.last.as_ref().is_some_and(|last| last.is_same_as(&request)) {
            return;
        }
        if self.is_stuck() && self.last.as_ref().is_some_and(|last| !Arc::ptr_eq(&last.plan, &request.plan)) {
            // The old thread and its device are abandoned, since nothing can interrupt a shader.
            *self = Self::start_with(&self.workers, RenderResults { drawing_since: None, ..self.results() });
        }
        let mut results = lock(&self.results);
        results.last_request += 1;
        results.is_busy = true;
        _ = self.messages.send(Message::Request(results.last_request, request.clone()));
        if let Some(terrain_worker) = &self.terrain_worker {
            let [viewport, previews] = request.terrains();
            terrain_worker.request(&request.plan, viewport, previews);
        }
        self.last = Some(request);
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

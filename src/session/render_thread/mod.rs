//! Draws on a thread of its own, so that the window never waits. The newest order wins.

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

/// A single picture that takes longer than this may never end, so a new edit gets a new painter.
const PATIENCE: Duration = Duration::from_secs(20);

/// What the window wants to see.
#[derive(Clone, Debug)]
pub struct RenderRequest {
    pub plan: Arc<Plan>,
    /// The step whose picture fills the viewport.
    pub shown: Option<StepId>,
    pub size: [u32; 2],
    pub camera: Option<Camera>,
    /// Whether the camera is on the move, so that the previews can wait.
    pub is_moving: bool,
    pub time: f32,
    /// Whether time is running. The previews keep the time at which it last stood still.
    pub is_playing: bool,
    pub thumbnails: Vec<StepId>,
    pub thumbnail_size: [u32; 2],
    pub scopes: Scopes,
    /// The pixel to probe, as shares of the picture's width and height.
    pub probe_at: Option<[f32; 2]>,
}

/// The last good pictures, and how drawing is going.
#[derive(Clone, Debug, Default)]
pub struct RenderResults {
    pub picture: Option<Arc<RgbaImage>>,
    pub ground_view: Option<GroundView>,
    pub scope_results: Arc<ScopeResults>,
    /// At the pinned pixel.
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
    /// Whether the last order is still being drawn.
    pub is_busy: bool,
    requested: u64,
    /// When the picture that is being drawn was begun.
    drawing_since: Option<Instant>,
}

pub struct RenderThread {
    messages: mpsc::Sender<Message>,
    last: Option<RenderRequest>,
    results: Arc<Mutex<RenderResults>>,
    terrain_worker: Option<TerrainWorker>,
    workers: Workers,
    pub(super) patience: Duration,
}

enum Message {
    RenderRequest(u64, RenderRequest),
    TerrainSet(TerrainSet),
    Stop,
}

impl RenderRequest {
    /// An order for nothing yet, with a viewport and thumbnails of this size.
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
        let wishes = |request: &Self| {
            (
                request.shown,
                request.size,
                request.camera,
                request.is_moving,
                request.time,
                request.is_playing,
                request.thumbnail_size,
            )
        };
        Arc::ptr_eq(&self.plan, &other.plan)
            && wishes(self) == wishes(other)
            && (&self.thumbnails, self.scopes, self.probe_at) == (&other.thumbnails, other.scopes, other.probe_at)
    }

    /// The terrains of the viewport, and those of the thumbnails.
    fn terrains(&self) -> [Vec<StepId>; 2] {
        [self.plan.terrains_for(self.shown), self.plan.terrains_for(self.thumbnails.iter().copied())]
    }
}

impl RenderThread {
    pub fn start(workers: &Workers) -> Self {
        Self::resume(workers, RenderResults::default())
    }

    fn resume(workers: &Workers, results: RenderResults) -> Self {
        let (messages, inbox) = mpsc::channel();
        let results = Arc::new(Mutex::new(results));
        let evaluator = workers.evaluator();
        let deliveries = messages.clone();
        let board = results.clone();
        let alert = workers.wake.clone();
        let report = move |progress: Option<SimulationStatus>| {
            let before = std::mem::replace(&mut lock(&board).progress, progress.clone());
            // Each wake draws the whole window, which a software driver would take from the simulation.
            let stage = |progress: Option<SimulationStatus>| progress.map(|progress| progress.percent / 4);
            if stage(before) != stage(progress) {
                alert();
            }
        };
        let terrain_worker = TerrainWorker::start(
            evaluator.terrains.clone(),
            move |terrain_set| _ = deliveries.send(Message::TerrainSet(terrain_set)),
            report,
        );
        let render_worker = RenderWorker::new(evaluator, results.clone(), workers.wake.clone());
        let threads = terrain_worker.and_then(|terrain_worker| {
            workers.spawn("render", move || render_worker.serve(&inbox)).map(|()| terrain_worker)
        });
        lock(&results).picture_problem =
            threads.as_ref().err().map(|error| Diagnostic::error(format!("cannot start drawing: {error}")));
        Self {
            messages,
            last: None,
            results,
            terrain_worker: threads.ok(),
            workers: workers.clone(),
            patience: PATIENCE,
        }
    }

    /// Asks for pictures. Repeating the last order costs nothing.
    pub fn request(&mut self, request: RenderRequest) {
        if self.last.as_ref().is_some_and(|last| last.is_same_as(&request)) {
            return;
        }
        if self.is_stuck() && self.last.as_ref().is_some_and(|last| !Arc::ptr_eq(&last.plan, &request.plan)) {
            // The old thread and its device are left to themselves: nothing can interrupt a shader.
            *self = Self::resume(&self.workers, RenderResults { drawing_since: None, ..self.results() });
        }
        let mut results = lock(&self.results);
        results.requested += 1;
        results.is_busy = true;
        _ = self.messages.send(Message::RenderRequest(results.requested, request.clone()));
        if let Some(terrain_worker) = &self.terrain_worker {
            let [viewport, previews] = request.terrains();
            terrain_worker.request(&request.plan, viewport, previews);
        }
        self.last = Some(request);
    }

    pub fn is_stuck(&self) -> bool {
        lock(&self.results).drawing_since.is_some_and(|since| since.elapsed() > self.patience)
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

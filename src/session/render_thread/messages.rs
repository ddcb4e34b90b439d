//! What the window asks of the render thread, and what it gets back.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::compile::{Camera, Plan, StepId};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{GpuWork, GroundView, Histograms, Picture, SimulationStatus, StateStatus, TerrainSet};
use crate::tools::{LocalValues, ProbeValue};

/// What the window wants to see.
#[derive(Clone, Debug)]
pub struct RenderRequest {
    pub plan: Arc<Plan>,
    /// The step whose picture fills the viewport.
    pub shown: Option<StepId>,
    /// The label of a local variable of `shown`, if it is shown in place of the output.
    pub shown_local: Option<String>,
    pub size: [u32; 2],
    pub camera: Option<Camera>,
    /// Whether the camera is moving. The previews then wait, unless the GPU is fast.
    pub is_moving: bool,
    /// Whether the keyboard steers a walker. Each frame then has a new plan, so the previews wait on any GPU.
    pub is_steering: bool,
    pub time: f32,
    /// Whether time is running. Previews that wait keep the time at which it was last paused.
    pub is_playing: bool,
    /// Whether time is running by itself, and not being scrubbed. Simulations then carry on through an edit.
    pub keeps_state: bool,
    pub thumbnails: Vec<StepId>,
    pub thumbnail_size: [u32; 2],
    pub has_histograms: bool,
    pub shows_false_color: bool,
    /// The pixel to probe, as fractions of the picture's width and height.
    pub probe_at: Option<[f32; 2]>,
    /// The steps whose local variables are wanted at the probed pixel.
    pub probed_steps: Vec<StepId>,
}

/// The last good pictures, and the status of drawing.
#[derive(Clone, Debug, Default)]
pub struct RenderResults {
    pub picture: Option<Picture>,
    /// To be drawn over the picture: false colour, and marks on NaN and infinite pixels.
    pub overlay: Option<Picture>,
    pub ground_view: Option<GroundView>,
    pub histograms: Option<Arc<Histograms>>,
    /// Names the node that made some pixels NaN or infinite.
    pub non_finite: Option<Diagnostic>,
    /// The values at the probed pixel.
    pub probe_values: Arc<[ProbeValue]>,
    /// The pixel that was probed. A click on a mark probes the NaN or infinite pixel that causes it.
    pub probed_pixel: Option<[u32; 2]>,
    /// The local variables of each probed step, with its id.
    pub locals: Arc<[(String, LocalValues)]>,
    /// By node id.
    pub thumbnails: Arc<HashMap<String, Picture>>,
    /// Why the picture is older than the graph, if it is.
    pub picture_problem: Option<Diagnostic>,
    pub thumbnail_problem: Option<Diagnostic>,
    pub scopes_problem: Option<Diagnostic>,
    pub terrain_warnings: Arc<[Diagnostic]>,
    /// How long the picture's first sample took.
    pub picture_time: Duration,
    /// The progress of the terrain simulation that is running.
    pub progress: Option<SimulationStatus>,
    /// The status of the simulations and particles in the picture.
    pub state: Option<StateStatus>,
    /// The time of the last request whose picture has been drawn, or has failed.
    pub shown_time: f32,
    pub adapter: String,
    pub work: GpuWork,
    /// Whether the last request is still being drawn.
    pub is_busy: bool,
    /// Whether nothing is drawn until the user resumes, because the device was lost twice in a row.
    pub is_paused: bool,
    /// The number of the last request.
    pub(super) last_request: u64,
    /// When the current draw started.
    pub(super) drawing_since: Option<Instant>,
}

/// A request as the render thread gets it.
pub(super) struct Job {
    pub number: u64,
    pub request: RenderRequest,
    /// The result of [`RenderRequest::terrains`].
    pub terrains: Arc<[Vec<StepId>; 2]>,
}

#[cfg(test)]
pub(super) type DrawHook = Box<dyn FnOnce(&mut crate::evaluate::Evaluator) + Send>;

pub(super) enum Message {
    Job(Job),
    Terrains(TerrainSet),
    /// Runs inside the next draw, so that a test can block it or make it panic.
    #[cfg(test)]
    DrawHook(DrawHook),
    Stop,
}

impl RenderRequest {
    /// A request for no pictures, with a viewport and thumbnails of this size.
    pub fn new(plan: Arc<Plan>, size: [u32; 2]) -> Self {
        Self {
            plan,
            shown: None,
            shown_local: None,
            size,
            camera: None,
            is_moving: false,
            is_steering: false,
            time: 0.0,
            is_playing: false,
            keeps_state: false,
            thumbnails: Vec::new(),
            thumbnail_size: size,
            has_histograms: false,
            shows_false_color: false,
            probe_at: None,
            probed_steps: Vec::new(),
        }
    }

    pub(super) fn has_same_steps_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.plan, &other.plan)
            && self.shown == other.shown
            && self.thumbnails == other.thumbnails
            && self.probed_steps == other.probed_steps
    }

    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        self.has_same_steps_as(other)
            && self.size == other.size
            && self.camera == other.camera
            && self.is_moving == other.is_moving
            && self.is_steering == other.is_steering
            && self.time == other.time
            && self.is_playing == other.is_playing
            && self.keeps_state == other.keeps_state
            && self.thumbnail_size == other.thumbnail_size
            && self.has_histograms == other.has_histograms
            && self.shows_false_color == other.shows_false_color
            && self.probe_at == other.probe_at
            && self.shown_local == other.shown_local
    }

    /// The terrains of the viewport, and those of the thumbnails.
    pub(super) fn terrains(&self) -> [Vec<StepId>; 2] {
        let previewed = self.thumbnails.iter().chain(&self.probed_steps).copied();
        [self.plan.terrains_for(self.shown), self.plan.terrains_for(previewed)]
    }
}

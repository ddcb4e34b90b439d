//! The painter's own thread: draws what is stale, the most wanted first.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use image::RgbaImage;

use super::{Message, RenderRequest, RenderResults};
use crate::compile::StepId;
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluator, TerrainSet, Wake, lock};
use crate::gpu::{Quality, RenderSettings};
use crate::library::{Stage, hash_of};
use crate::tools::{probe_all, trace_nan};

/// If a new view takes longer than this, a moving camera gets drafts at half the size.
const FLUID_FRAME: Duration = Duration::from_millis(25);

/// A finished thumbnail is shrunk from a picture of about this height.
const FINE_LINES: u32 = 288;

pub struct RenderWorker {
    evaluator: Evaluator,
    terrain_set: TerrainSet,
    results: Arc<Mutex<RenderResults>>,
    wake: Wake,
    /// The keys of the pictures in the gallery. The picture's is that of its first sample.
    picture: (u64, u32),
    /// Each with how many times larger it was drawn.
    thumbnails: HashMap<String, (u64, u32)>,
    /// Stands for all that the readings in the gallery depend on.
    probed: Option<u64>,
    is_slow: bool,
    thumbnail_time: f32,
}

impl RenderWorker {
    pub fn new(evaluator: Evaluator, results: Arc<Mutex<RenderResults>>, wake: Wake) -> Self {
        Self {
            evaluator,
            terrain_set: TerrainSet::default(),
            results,
            wake,
            picture: (0, 0),
            thumbnails: HashMap::new(),
            probed: None,
            is_slow: true,
            thumbnail_time: 0.0,
        }
    }

    pub(super) fn serve(mut self, inbox: &mpsc::Receiver<Message>) {
        let mut next = None;
        let mut current = None;
        while let Some(first) = next.take().or_else(|| inbox.recv().ok()) {
            for message in [first].into_iter().chain(inbox.try_iter()) {
                match message {
                    Message::RenderRequest(number, request) => current = Some((number, request)),
                    Message::TerrainSet(terrain_set) => self.terrain_set = terrain_set,
                    Message::Stop => return,
                }
            }
            let Some((number, request)) = &current else { continue };
            let mut is_outdated = || {
                next = next.take().or_else(|| inbox.try_recv().ok());
                next.is_some()
            };
            if self.fill(request, &mut is_outdated) {
                let is_growing = !self.terrain_set.is_final(&request.plan, &request.terrains().concat());
                self.publish(|results| results.is_busy = is_growing || results.requested > *number);
            }
        }
    }

    /// Draws the picture, then the thumbnails, then the picture's further samples, then finer thumbnails.
    /// Returns false if it stopped for a newer order.
    fn fill(&mut self, request: &RenderRequest, is_outdated: &mut dyn FnMut() -> bool) -> bool {
        let full = RenderSettings { camera: request.camera, time: request.time, ..RenderSettings::new(request.size) };
        let draft = RenderSettings { size: request.size.map(|side| side.div_ceil(2)), quality: Quality::Draft, ..full };
        let is_growing = !self.terrain_set.is_final(&request.plan, &request.plan.terrains_for(request.shown));
        let first = RenderSettings {
            samples: 1,
            ..if (request.is_moving || request.is_playing || is_growing) && self.is_slow { draft } else { full }
        };
        self.paint_picture(request, &first, 1);
        if request.is_moving {
            return true;
        }

        self.thumbnails.retain(|id, _| request.plan.find(id).is_some());
        // A node that is at fault keeps its last good preview.
        if request.plan.problems.is_empty() {
            lock(&self.results).thumbnails.retain(|id, _| self.thumbnails.contains_key(id));
        }
        self.thumbnail_time = if request.is_playing { self.thumbnail_time } else { request.time };
        let settings = RenderSettings {
            size: request.thumbnail_size,
            time: self.thumbnail_time,
            quality: Quality::Thumbnail,
            ..first
        };
        if !self.paint_thumbnails(request, &settings, false, is_outdated) {
            return false;
        }
        self.probe(request, &first);
        if request.is_playing || is_growing {
            return true;
        }

        for samples in 2..=full.samples {
            if is_outdated() {
                return false;
            }
            self.paint_picture(request, &first, samples);
        }
        self.evaluator.trim_caches();
        !is_outdated() && self.paint_thumbnails(request, &settings, true, is_outdated)
    }

    fn paint_picture(&mut self, request: &RenderRequest, first: &RenderSettings, samples: u32) {
        let Some(step) = request.shown else {
            let mut results = lock(&self.results);
            results.picture_problem = None;
            results.scope_results = Arc::default();
            self.picture = (0, 0);
            return;
        };
        let key = hash_of((Evaluator::key(&self.terrain_set, &request.plan, step, first), request.scopes));
        if self.picture.0 == key && self.picture.1 >= samples {
            return;
        }
        let started = Instant::now();
        let before = self.evaluator.work();
        match self.draw(request, step, &RenderSettings { samples, ..*first }) {
            Ok(picture) => {
                self.picture = (key, samples.max(self.evaluator.samples(first.quality)));
                if first.quality == Quality::Full && self.evaluator.work().geometry_passes > before.geometry_passes {
                    self.is_slow = started.elapsed() > FLUID_FRAME;
                }
                let ground_view = Evaluator::ground_view(&self.terrain_set, &request.plan, step, first);
                self.publish(|results| {
                    results.picture = Some(picture.clone());
                    results.ground_view = ground_view;
                    results.picture_problem = None;
                    results.picture_time = if samples == 1 { started.elapsed() } else { results.picture_time };
                });
                if samples == 1 || samples == RenderSettings::SAMPLES {
                    self.examine(request, step, &RenderSettings { samples, ..*first }, &picture);
                }
            }
            Err(problem) if problem.is_error() => {
                // It is not tried again until something changes.
                self.picture = (key, u32::MAX);
                self.publish(|results| results.picture_problem = Some(problem));
            }
            Err(_terrain_is_not_ready) => {}
        }
    }

    /// Looks into the picture that was just drawn.
    fn examine(&mut self, request: &RenderRequest, step: StepId, settings: &RenderSettings, picture: &RgbaImage) {
        let has_light = request.scopes.need_light() && request.plan[step].kind.stage != Stage::Terrain;
        let light = has_light.then(|| self.evaluator.read_hdr(settings, false).ok()).flatten();
        let fault = trace_nan(&mut self.evaluator, &self.terrain_set, &request.plan, step, settings).ok().flatten();
        let scope_results = request.scopes.examine(picture, light.as_ref(), fault);
        if !(scope_results.is_empty() && lock(&self.results).scope_results.is_empty()) {
            self.publish(|results| results.scope_results = Arc::new(scope_results));
        }
    }

    fn probe(&mut self, request: &RenderRequest, settings: &RenderSettings) {
        let plan = &request.plan;
        let terrain_set = &self.terrain_set;
        let pixel = request.probe_at.map(|probe_at| {
            [0, 1].map(|axis| ((probe_at[axis] * settings.size[axis] as f32) as u32).min(settings.size[axis] - 1))
        });
        let key = pixel.map(|pixel| {
            let nodes: Vec<_> =
                plan.steps().map(|(id, step)| (&step.id, step.value_hash, terrain_set.key(plan, [id]))).collect();
            hash_of((pixel, nodes, self.picture.0))
        });
        if std::mem::replace(&mut self.probed, key) != key {
            let readings =
                pixel.and_then(|pixel| probe_all(&mut self.evaluator, terrain_set, plan, settings, pixel).ok());
            self.publish(|results| results.readings = readings.unwrap_or_default().into());
        }
    }

    /// Returns false if it stopped for a newer order.
    ///
    /// A `fine` thumbnail is drawn large and shrunk, so that its grain looks as the viewport's does.
    fn paint_thumbnails(
        &mut self,
        request: &RenderRequest,
        settings: &RenderSettings,
        fine: bool,
        is_outdated: &mut dyn FnMut() -> bool,
    ) -> bool {
        let factor = if fine { (FINE_LINES / settings.size[1].max(1)).max(1) } else { 1 };
        let large = RenderSettings {
            size: settings.size.map(|side| side * factor),
            quality: if fine { Quality::FineThumbnail } else { settings.quality },
            ..*settings
        };
        let mut problem = None;
        for &step in &request.thumbnails {
            let id = &request.plan[step].id;
            let key = Evaluator::key(&self.terrain_set, &request.plan, step, settings);
            if self.thumbnails.get(id).is_some_and(|&(own, own_factor)| own == key && own_factor >= factor) {
                continue;
            }
            match self.draw(request, step, &large) {
                Ok(picture) => {
                    let picture = Arc::new(image::imageops::thumbnail(&*picture, settings.size[0], settings.size[1]));
                    self.thumbnails.insert(id.clone(), (key, factor));
                    self.publish(|results| _ = results.thumbnails.insert(id.clone(), picture));
                }
                Err(fault) => problem = problem.or(Some(fault).filter(Diagnostic::is_error)),
            }
            // Asked after drawing, or a stream of orders would keep every thumbnail waiting.
            if is_outdated() {
                return false;
            }
        }
        lock(&self.results).thumbnail_problem = problem;
        true
    }

    fn draw(
        &mut self,
        request: &RenderRequest,
        step: StepId,
        settings: &RenderSettings,
    ) -> Result<Arc<RgbaImage>, Diagnostic> {
        lock(&self.results).drawing_since = Some(Instant::now());
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            self.evaluator.draw_with(&self.terrain_set, &request.plan, step, settings)
        }));
        lock(&self.results).drawing_since = None;
        match outcome {
            Ok(outcome) => Ok(Arc::new(outcome?.into_rgba8())),
            Err(_) => {
                self.evaluator.close_renderer();
                Err(Diagnostic::error("drawing failed inside dunelab or the driver; the terminal has the details"))
            }
        }
    }

    fn publish(&self, change: impl FnOnce(&mut RenderResults)) {
        let mut results = lock(&self.results);
        change(&mut results);
        results.work = self.evaluator.work();
        self.evaluator.adapter_name().unwrap_or_default().clone_into(&mut results.adapter);
        drop(results);
        (self.wake)();
    }
}

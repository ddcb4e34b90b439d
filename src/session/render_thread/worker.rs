//! The render thread's loop: draws whatever is outdated, the most important first.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use image::RgbaImage;

use super::{Message, RenderRequest, RenderResults};
use crate::compile::StepId;
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluator, TerrainSet, Wake, lock};
use crate::gpu::{Quality, RenderSettings, catch_panic};
use crate::library::{Stage, hash_of};
use crate::tools::{probe_all, trace_nan};

/// If a new view takes longer than this, a moving camera gets drafts at half the size.
const FRAME_BUDGET: Duration = Duration::from_millis(25);

/// A fine thumbnail is downsampled from a picture of about this height.
const FINE_THUMBNAIL_HEIGHT: u32 = 288;

pub struct RenderWorker {
    evaluator: Evaluator,
    terrain_set: TerrainSet,
    results: Arc<Mutex<RenderResults>>,
    wake: Wake,
    picture: Option<DrawnPicture>,
    /// By node id.
    thumbnails: HashMap<String, DrawnThumbnail>,
    /// A hash of all that the published probe values depend on.
    probe_key: Option<u64>,
    /// Whether the last new view exceeded [`FRAME_BUDGET`].
    is_slow: bool,
    thumbnail_time: f32,
    #[cfg(test)]
    draw_hook: Option<Box<dyn FnOnce() + Send>>,
}

/// Identifies the published picture.
#[derive(Clone, Copy)]
struct DrawnPicture {
    /// That of its first sample.
    key: u64,
    samples: u32,
}

/// Identifies a published thumbnail.
struct DrawnThumbnail {
    key: u64,
    /// How many times larger it was drawn.
    scale: u32,
}

impl RenderWorker {
    pub fn new(evaluator: Evaluator, results: Arc<Mutex<RenderResults>>, wake: Wake) -> Self {
        Self {
            evaluator,
            terrain_set: TerrainSet::default(),
            results,
            wake,
            picture: None,
            thumbnails: HashMap::new(),
            probe_key: None,
            is_slow: true,
            thumbnail_time: 0.0,
            #[cfg(test)]
            draw_hook: None,
        }
    }

    pub(super) fn run(mut self, inbox: &mpsc::Receiver<Message>) {
        let mut next = None;
        let mut current = None;
        while let Some(first) = next.take().or_else(|| inbox.recv().ok()) {
            for message in [first].into_iter().chain(inbox.try_iter()) {
                match message {
                    Message::Request(number, request) => current = Some((number, request)),
                    Message::Terrains(terrain_set) => self.terrain_set = terrain_set,
                    #[cfg(test)]
                    Message::DrawHook(hook) => self.draw_hook = Some(hook),
                    Message::Stop => return,
                }
            }
            let Some((number, request)) = &current else { continue };
            let mut is_outdated = || {
                next = next.take().or_else(|| inbox.try_recv().ok());
                next.is_some()
            };
            match catch_panic("drawing", || self.render(request, &mut is_outdated)) {
                Ok(true) => {}
                Ok(false) => continue,
                Err(bug) => self.recover_from_panic(bug),
            }
            let is_simulating = !self.terrain_set.is_final(&request.plan, &request.terrains().concat());
            self.publish(|results| results.is_busy = is_simulating || results.last_request > *number);
        }
    }

    /// Reports the bug, and makes the next request draw everything again on a new device.
    fn recover_from_panic(&mut self, bug: Diagnostic) {
        self.evaluator.close_renderer();
        self.picture = None;
        self.thumbnails.clear();
        self.probe_key = None;
        let mut results = lock(&self.results);
        results.drawing_since = None;
        results.picture_problem = Some(bug);
    }

    /// Draws the picture, then the thumbnails, then the picture's further samples, then finer thumbnails.
    /// Returns false if it stopped for a newer message.
    fn render(&mut self, request: &RenderRequest, is_outdated: &mut dyn FnMut() -> bool) -> bool {
        let full = RenderSettings { camera: request.camera, time: request.time, ..RenderSettings::new(request.size) };
        let draft = RenderSettings { size: request.size.map(|side| side.div_ceil(2)), quality: Quality::Draft, ..full };
        let is_simulating = !self.terrain_set.is_final(&request.plan, &request.plan.terrains_for(request.shown));
        let is_changing = request.is_moving || request.is_playing || is_simulating;
        let first_sample = RenderSettings { samples: 1, ..if is_changing && self.is_slow { draft } else { full } };
        self.update_picture(request, &first_sample, 1);
        if request.is_moving {
            return true;
        }

        self.thumbnails.retain(|id, _| request.plan.find(id).is_some());
        // A node with an error keeps its last good preview.
        if request.plan.problems.is_empty() {
            lock(&self.results).thumbnails.retain(|id, _| self.thumbnails.contains_key(id));
        }
        if !request.is_playing {
            self.thumbnail_time = request.time;
        }
        let thumbnail = RenderSettings {
            size: request.thumbnail_size,
            time: self.thumbnail_time,
            quality: Quality::Thumbnail,
            ..first_sample
        };
        if !self.update_thumbnails(request, &thumbnail, false, is_outdated) {
            return false;
        }
        self.update_probe(request, &first_sample);
        if request.is_playing || is_simulating {
            return true;
        }

        for samples in 2..=full.samples {
            if is_outdated() {
                return false;
            }
            self.update_picture(request, &first_sample, samples);
        }
        self.evaluator.trim_caches();
        !is_outdated() && self.update_thumbnails(request, &thumbnail, true, is_outdated)
    }

    fn update_picture(&mut self, request: &RenderRequest, first_sample: &RenderSettings, samples: u32) {
        let Some(step) = request.shown else {
            let mut results = lock(&self.results);
            results.picture_problem = None;
            results.scope_results = Arc::default();
            self.picture = None;
            return;
        };
        let key = hash_of((Evaluator::key(&self.terrain_set, &request.plan, step, first_sample), request.scopes));
        if self.picture.is_some_and(|drawn| drawn.key == key && drawn.samples >= samples) {
            return;
        }
        let settings = RenderSettings { samples, ..*first_sample };
        let started = Instant::now();
        let before = self.evaluator.work();
        match self.draw(request, step, &settings) {
            Ok(picture) => {
                let cached_samples = self.evaluator.samples(settings.quality);
                self.picture = Some(DrawnPicture { key, samples: samples.max(cached_samples) });
                if settings.quality == Quality::Full && self.evaluator.work().geometry_passes > before.geometry_passes {
                    self.is_slow = started.elapsed() > FRAME_BUDGET;
                }
                let ground_view = Evaluator::ground_view(&self.terrain_set, &request.plan, step, &settings);
                self.publish(|results| {
                    results.picture = Some(picture.clone());
                    results.ground_view = ground_view;
                    results.picture_problem = None;
                    if samples == 1 {
                        results.picture_time = started.elapsed();
                    }
                });
                if samples == 1 || samples == RenderSettings::SAMPLES {
                    self.update_scopes(request, step, &settings, &picture);
                }
            }
            Err(problem) if problem.is_error() => {
                // It is not tried again until something changes.
                self.picture = Some(DrawnPicture { key, samples: u32::MAX });
                self.publish(|results| results.picture_problem = Some(problem));
            }
            Err(_terrain_is_not_ready) => {}
        }
    }

    /// `picture` must be the one that was drawn last.
    fn update_scopes(&mut self, request: &RenderRequest, step: StepId, settings: &RenderSettings, picture: &RgbaImage) {
        let reads_hdr = request.scopes.need_hdr() && request.plan[step].node_type.stage != Stage::Terrain;
        let hdr = if reads_hdr { self.evaluator.read_hdr(settings, false).ok() } else { None };
        let nan_report =
            trace_nan(&mut self.evaluator, &self.terrain_set, &request.plan, step, settings).ok().flatten();
        let scope_results = request.scopes.analyse(picture, hdr.as_ref(), nan_report);
        if !(scope_results.is_empty() && lock(&self.results).scope_results.is_empty()) {
            self.publish(|results| results.scope_results = Arc::new(scope_results));
        }
    }

    fn update_probe(&mut self, request: &RenderRequest, settings: &RenderSettings) {
        let plan = &request.plan;
        let terrain_set = &self.terrain_set;
        let pixel = request.probe_at.map(|probe_at| {
            [0, 1].map(|axis| ((probe_at[axis] * settings.size[axis] as f32) as u32).min(settings.size[axis] - 1))
        });
        let key = pixel.map(|pixel| {
            let nodes: Vec<_> =
                plan.steps().map(|(id, step)| (&step.id, step.value_hash, terrain_set.key(plan, [id]))).collect();
            hash_of((pixel, nodes, self.picture.map(|drawn| drawn.key)))
        });
        if self.probe_key == key {
            return;
        }
        self.probe_key = key;
        let values = pixel.and_then(|pixel| probe_all(&mut self.evaluator, terrain_set, plan, settings, pixel).ok());
        self.publish(|results| results.readings = values.unwrap_or_default().into());
    }

    /// Returns false if it stopped for a newer message.
    ///
    /// A fine thumbnail is drawn large and downsampled, so that its grain looks like the viewport's.
    fn update_thumbnails(
        &mut self,
        request: &RenderRequest,
        settings: &RenderSettings,
        is_fine: bool,
        is_outdated: &mut dyn FnMut() -> bool,
    ) -> bool {
        let scale = if is_fine { (FINE_THUMBNAIL_HEIGHT / settings.size[1].max(1)).max(1) } else { 1 };
        let scaled = RenderSettings {
            size: settings.size.map(|side| side * scale),
            quality: if is_fine { Quality::FineThumbnail } else { settings.quality },
            ..*settings
        };
        let mut first_error = None;
        for &step in &request.thumbnails {
            let id = &request.plan[step].id;
            let key = Evaluator::key(&self.terrain_set, &request.plan, step, settings);
            if self.thumbnails.get(id).is_some_and(|drawn| drawn.key == key && drawn.scale >= scale) {
                continue;
            }
            match self.draw(request, step, &scaled) {
                Ok(picture) => {
                    let picture = Arc::new(image::imageops::thumbnail(&*picture, settings.size[0], settings.size[1]));
                    self.thumbnails.insert(id.clone(), DrawnThumbnail { key, scale });
                    self.publish(|results| _ = results.thumbnails.insert(id.clone(), picture));
                }
                Err(problem) if problem.is_error() => first_error = first_error.or(Some(problem)),
                Err(_terrain_is_not_ready) => {}
            }
            // Checked after drawing, or a stream of requests would keep every thumbnail waiting.
            if is_outdated() {
                return false;
            }
        }
        lock(&self.results).thumbnail_problem = first_error;
        true
    }

    /// A panic fails only this picture, so that the others are still drawn.
    fn draw(
        &mut self,
        request: &RenderRequest,
        step: StepId,
        settings: &RenderSettings,
    ) -> Result<Arc<RgbaImage>, Diagnostic> {
        lock(&self.results).drawing_since = Some(Instant::now());
        let result = catch_panic("drawing", || {
            #[cfg(test)]
            if let Some(hook) = self.draw_hook.take() {
                hook();
            }
            self.evaluator.draw_with(&self.terrain_set, &request.plan, step, settings)
        });
        lock(&self.results).drawing_since = None;
        match result {
            Ok(picture) => Ok(Arc::new(picture?.into_rgba8())),
            Err(bug) => {
                self.evaluator.close_renderer();
                Err(bug)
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

//! The render thread's loop: draws whatever is outdated, the most important first.

mod feedback;
mod inbox;
mod pacing;
mod probe;
mod replay;
mod thumbnails;
mod viewport;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use self::feedback::Feedback;
use self::inbox::Inbox;
use self::pacing::Pacing;
use self::probe::Probes;
use self::thumbnails::DrawnThumbnail;
use self::viewport::DrawnPicture;
use super::messages::{Job, Message, RenderRequest, RenderResults};
use crate::compile::Plan;
use crate::diagnostic::{Diagnostic, catch_panic};
use crate::evaluate::{Evaluation, Evaluator, Playback, Quality, RenderSettings, TerrainSet, Wake, Workers, lock};
use crate::gpu::Gpu;
use crate::session::editing::Editing;

/// How often the GPU is asked for its results, while there is nothing else to do.
const POLL_INTERVAL: Duration = Duration::from_millis(1);

pub struct RenderWorker {
    evaluator: Evaluator,
    terrain_set: TerrainSet,
    /// The plan and the terrains that the published warnings are about.
    warnings_revision: Option<[u64; 2]>,
    results: Arc<Mutex<RenderResults>>,
    wake: Wake,
    picture: Option<DrawnPicture>,
    /// By node id.
    thumbnails: HashMap<String, DrawnThumbnail>,
    thumbnail_time: f32,
    feedback: Feedback,
    probes: Probes,
    pacing: Pacing,
    editing: Editing,
    last_loss: Option<Instant>,
    inbox: Inbox,
    #[cfg(test)]
    draw_hook: Option<super::messages::DrawHook>,
}

impl RenderWorker {
    pub(super) fn new(workers: &Workers, inbox: mpsc::Receiver<Message>, results: Arc<Mutex<RenderResults>>) -> Self {
        Self {
            evaluator: Evaluator::sharing(workers.terrains.clone(), workers.window_gpu.clone()),
            terrain_set: TerrainSet::default(),
            warnings_revision: None,
            results,
            wake: workers.wake.clone(),
            picture: None,
            thumbnails: HashMap::new(),
            thumbnail_time: 0.0,
            feedback: Feedback::default(),
            probes: Probes::default(),
            pacing: Pacing::new(workers.window_gpu.is_some()),
            editing: Editing::default(),
            last_loss: None,
            inbox: Inbox::new(inbox),
            #[cfg(test)]
            draw_hook: None,
        }
    }

    pub(super) fn run(mut self) {
        let mut current = None;
        while self.inbox.wait_for_message(Duration::MAX) {
            // Before the messages are read, so that the frame after the wait is drawn from the newest.
            if let Err(bug) = catch_panic("drawing", || self.limit_frames_in_flight()) {
                self.recover_from_panic(bug);
            }
            while let Some(message) = self.inbox.take() {
                match message {
                    Message::Job(job) => current = Some(job),
                    Message::Terrains(terrain_set) => self.terrain_set = terrain_set,
                    #[cfg(test)]
                    Message::DrawHook(hook) => self.draw_hook = Some(hook),
                    Message::Stop => return,
                }
            }
            let Some(job) = &current else { continue };
            self.update_terrain_warnings(&job.request.plan);
            match catch_panic("drawing", || self.complete(job)) {
                Ok(true) => {}
                Ok(false) => continue,
                Err(bug) => self.recover_from_panic(bug),
            }
            let is_simulating = job.terrains.iter().any(|steps| !self.terrain_set.is_final(&job.request.plan, steps));
            self.publish(|results| results.is_busy = is_simulating || results.last_request > job.number);
        }
    }

    fn update_terrain_warnings(&mut self, plan: &Plan) {
        let revision = Some([plan.serial, self.terrain_set.revision()]);
        if std::mem::replace(&mut self.warnings_revision, revision) != revision {
            lock(&self.results).terrain_warnings = self.evaluator.warnings(&self.terrain_set, plan).into();
        }
    }

    /// Reports the bug, and makes the next request draw everything again with a new renderer.
    fn recover_from_panic(&mut self, bug: Diagnostic) {
        self.evaluator.renderer.current = None;
        self.picture = None;
        self.thumbnails.clear();
        self.feedback = Feedback::default();
        self.probes = Probes::default();
        let mut results = lock(&self.results);
        results.drawing_since = None;
        results.picture_problem = Some(bug);
    }

    /// Draws a job, and collects what the GPU reports of it. Returns false if it stopped for a newer message.
    fn complete(&mut self, job: &Job) -> bool {
        loop {
            let marked = self.feedback.marks_non_finite;
            let allows_draft = self.editing.is_active(&job.request.plan.library);
            if !self.render(job, allows_draft) {
                return false;
            }
            while self.collect_feedback() {
                if self.inbox.wait_for_message(POLL_INTERVAL) {
                    return false;
                }
            }
            if allows_draft && self.inbox.wait_for_message(self.editing.time_until_pause()) {
                return false;
            }
            // Whether the picture needs marks is known only once it has been measured.
            if !allows_draft && marked == self.feedback.marks_non_finite {
                return true;
            }
        }
    }

    /// Draws the picture, then the thumbnails, then the picture's further samples, then finer thumbnails, then what
    /// the next edit of a shader will need. A draft ends after the thumbnails.
    /// Returns false if it stopped for a newer message.
    fn render(&mut self, job: &Job, allows_draft: bool) -> bool {
        let request = &job.request;
        let RenderRequest { size, camera, time, .. } = *request;
        let playback = if request.keeps_state { Playback::Playing } else { Playback::Exact };
        let full = RenderSettings { camera, time, allows_draft, playback, ..RenderSettings::new(size) };
        // A walker that is steered needs a quick answer more than a sharp one.
        let divisor = if request.is_steering { 3 } else { 2 };
        let coarse = RenderSettings { size: size.map(|side| side.div_ceil(divisor)), quality: Quality::Coarse, ..full };
        let is_simulating = !self.terrain_set.is_final(&request.plan, &job.terrains[0]);
        let is_changing = request.is_moving || request.is_playing || is_simulating;
        let first_sample =
            RenderSettings { samples: 1, ..if is_changing && self.pacing.is_slow() { coarse } else { full } };
        if !self.replay(request, &first_sample, request.shown) {
            return false;
        }
        self.update_picture(request, &first_sample, 1);
        lock(&self.results).shown_time = time;
        let has_live_previews = self.pacing.allows_live_previews();
        if request.is_steering || request.is_moving && !has_live_previews {
            return true;
        }

        if has_live_previews || !request.is_playing {
            self.thumbnail_time = request.time;
        }
        let (size, time) = (request.thumbnail_size, self.thumbnail_time);
        let thumbnail = RenderSettings { size, time, quality: Quality::Thumbnail, ..first_sample };
        if !self.replay(request, &first_sample, request.thumbnails.iter().copied())
            || !self.update_thumbnails(request, &thumbnail, false)
        {
            return false;
        }
        self.update_probe(request, &first_sample);
        if is_changing || allows_draft {
            return true;
        }

        for samples in 2..=full.samples {
            // Each sample is awaited, so that the next edit does not queue behind all of them.
            while self.collect_feedback() && !self.inbox.wait_for_message(POLL_INTERVAL) {}
            if self.inbox.has_message() {
                return false;
            }
            self.update_picture(request, &first_sample, samples);
        }
        self.update_probe(request, &first_sample);
        if let Some(renderer) = &mut self.evaluator.renderer.current {
            renderer.trim_caches();
        }
        !self.inbox.has_message()
            && self.update_thumbnails(request, &thumbnail, true)
            && self.cache_outputs(request, &first_sample)
    }

    /// A panic fails only this draw, so that the others still happen.
    fn draw<T>(
        &mut self,
        plan: &Plan,
        settings: &RenderSettings,
        draw: impl FnOnce(&mut Evaluation) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        if lock(&self.results).is_paused {
            return Err(Diagnostic::error("drawing is paused"));
        }
        lock(&self.results).drawing_since = Some(Instant::now());
        let result = catch_panic("drawing", || {
            #[cfg(test)]
            if let Some(hook) = self.draw_hook.take() {
                hook(&mut self.evaluator);
            }
            draw(&mut self.evaluator.on(&self.terrain_set, plan, settings))
        });
        lock(&self.results).drawing_since = None;
        if self.evaluator.renderer.take_lost_devices() > 0 {
            let earlier = self.last_loss.replace(Instant::now());
            lock(&self.results).is_paused = earlier.is_some_and(|earlier| earlier.elapsed() < Gpu::STABLE_AFTER);
        }
        result.inspect_err(|_| self.evaluator.renderer.current = None).flatten()
    }

    fn publish(&self, change: impl FnOnce(&mut RenderResults)) {
        let mut results = lock(&self.results);
        change(&mut results);
        results.work = self.evaluator.renderer.work();
        if let Some(renderer) = &self.evaluator.renderer.current {
            results.adapter.clone_from(&renderer.player.gpu.adapter_name);
        }
        drop(results);
        (self.wake)();
    }
}

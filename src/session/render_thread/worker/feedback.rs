//! Collects the measurements that the GPU reports some time after a frame.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use super::RenderWorker;
use crate::compile::StepId;
use crate::evaluate::{Measurements, PendingMeasurements, Playback, RenderSettings, lock};
use crate::session::render_thread::messages::RenderRequest;
use crate::tools::trace_nan;

/// With one frame running and one queued, the GPU never waits for this thread, and the picture does not lag.
const MAX_FRAMES_IN_FLIGHT: usize = 2;

#[derive(Default)]
pub struct Feedback {
    /// The oldest first.
    pub frames: VecDeque<FrameInFlight>,
    /// Whether the last frame that was measured has a NaN or an infinity that a node made.
    pub marks_non_finite: bool,
    /// The plan and the step for which NaN or infinite pixels were last traced.
    traced: Option<(u64, StepId)>,
}

pub struct FrameInFlight {
    pub measurements: PendingMeasurements,
    pub request: RenderRequest,
    pub step: StepId,
    pub settings: RenderSettings,
    pub started: Instant,
    /// Whether the frame is full size, drew its geometry and compiled nothing. Its time then tells how fast moving will be.
    pub is_new_view: bool,
    /// A NaN in a draft is not traced, since the true picture may not have it.
    pub is_draft: bool,
}

impl RenderWorker {
    /// Waits until there is room for another frame.
    pub(super) fn limit_frames_in_flight(&mut self) {
        self.collect_feedback();
        while self.feedback.frames.len() >= MAX_FRAMES_IN_FLIGHT {
            self.collect_frame();
        }
    }

    /// Publishes whatever has arrived, and returns whether more is on its way.
    pub(super) fn collect_feedback(&mut self) -> bool {
        while self.feedback.frames.front().is_some_and(|frame| frame.measurements.is_ready()) {
            self.collect_frame();
        }
        self.collect_probes() || !self.feedback.frames.is_empty()
    }

    /// For a picture that cannot be measured.
    pub(super) fn clear_scopes(&mut self) {
        self.feedback.frames.clear();
        self.feedback.marks_non_finite = false;
        self.feedback.traced = None;
        let mut results = lock(&self.results);
        results.overlay = None;
        results.histograms = None;
        results.non_finite = None;
    }

    /// Waits for the oldest frame if it has not arrived.
    fn collect_frame(&mut self) {
        let Some(frame) = self.feedback.frames.pop_front() else { return };
        let Ok(measurements) = frame.measurements.read() else { return };
        let finished = frame.measurements.finished_at().unwrap_or_else(Instant::now);
        let time = self.pacing.record(frame.started, finished, frame.is_new_view);
        if !frame.is_draft {
            self.update_non_finite(&frame, &measurements);
        }
        let mut results = lock(&self.results);
        if frame.settings.samples == 1 {
            results.picture_time = time;
        }
        let has_histograms = measurements.histograms.is_some();
        results.histograms = measurements.histograms.map(Arc::new);
        drop(results);
        if has_histograms {
            (self.wake)();
        }
    }

    fn update_non_finite(&mut self, frame: &FrameInFlight, measurements: &Measurements) {
        let FrameInFlight { request, step, settings, .. } = frame;
        let is_clean = measurements.before_post.count + measurements.after_post.count == 0;
        let subject = (!is_clean).then_some((request.plan.serial, *step));
        let is_traced = std::mem::replace(&mut self.feedback.traced, subject) == subject;
        // Tracing waits for the GPU, so while the picture moves it is done only once. The marks follow every frame.
        let is_final = settings.samples >= RenderSettings::SAMPLES;
        if is_traced && (is_clean || !is_final) {
            return;
        }
        // The state has moved on since that frame.
        let playback = if settings.playback == Playback::Playing { Playback::Held } else { settings.playback };
        let traced = self.draw(&request.plan, &RenderSettings { playback, ..*settings }, |evaluation| {
            trace_nan(evaluation, *step, measurements)
        });
        let problem = traced.ok().flatten();
        // A local may be NaN where the node's output is not.
        self.feedback.marks_non_finite = problem.is_some() || !is_clean && request.shown_local.is_some();
        self.publish(|results| results.non_finite = problem);
    }
}

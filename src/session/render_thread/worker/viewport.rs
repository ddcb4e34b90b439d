//! Draws the viewport's picture.

use std::sync::Arc;
use std::time::Instant;

use super::RenderWorker;
use super::feedback::FrameInFlight;
use crate::cache::hash_of;
use crate::compile::StepId;
use crate::compile::passes::Overlay;
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluation, GroundView, PendingMeasurements, Picture, Quality, RenderSettings, lock};
use crate::library::Stage;
use crate::session::render_thread::messages::RenderRequest;
use crate::tools::local_subject;

/// Identifies the published picture.
#[derive(Clone, Copy)]
pub struct DrawnPicture {
    /// The key of the picture's first sample.
    pub key: u64,
    pub samples: u32,
    /// Whether a fresh compile may give another picture.
    pub is_draft: bool,
}

struct ViewportFrame {
    picture: Picture,
    overlay: Option<Picture>,
    ground_view: Option<GroundView>,
    /// An error in the scopes' own shader does not cost the picture.
    measurements: Result<Option<PendingMeasurements>, Diagnostic>,
    /// May be more than were asked for, since the samples of an unchanged scene are kept.
    samples: u32,
    is_draft: bool,
}

impl RenderWorker {
    pub(super) fn update_picture(&mut self, request: &RenderRequest, first_sample: &RenderSettings, samples: u32) {
        let Some(step) = request.shown else {
            lock(&self.results).picture_problem = None;
            self.clear_scopes();
            self.picture = None;
            return;
        };
        let overlay =
            Overlay { shows_false_color: request.shows_false_color, marks_non_finite: self.feedback.marks_non_finite };
        let picture_key = self.evaluator.on(&self.terrain_set, &request.plan, first_sample).key(step);
        let key = hash_of((picture_key, &request.shown_local, overlay, request.has_histograms));
        let is_good = |drawn: DrawnPicture| drawn.samples >= samples && (first_sample.allows_draft || !drawn.is_draft);
        if self.picture.is_some_and(|drawn| drawn.key == key && is_good(drawn)) {
            return;
        }
        let settings = RenderSettings { samples, ..*first_sample };
        let started = Instant::now();
        let before = self.evaluator.renderer.work();
        let drawn = self.draw(&request.plan, &settings, |evaluation| draw(evaluation, request, step, overlay));
        match drawn {
            Ok(ViewportFrame { picture, overlay, ground_view, measurements, samples: kept_samples, is_draft }) => {
                self.picture = Some(DrawnPicture { key, samples: kept_samples, is_draft });
                let after = self.evaluator.renderer.work();
                let is_new_view = samples == 1
                    && settings.quality == Quality::Full
                    && after.geometry_passes > before.geometry_passes
                    && after.pipelines == before.pipelines;
                let scopes_problem = measurements.as_ref().err().cloned();
                if let Ok(Some(measurements)) = measurements {
                    let request = request.clone();
                    let frame = FrameInFlight { measurements, request, step, settings, started, is_new_view, is_draft };
                    self.feedback.frames.push_back(frame);
                } else {
                    self.clear_scopes();
                }
                self.publish(|results| {
                    results.picture = Some(picture);
                    results.overlay = overlay;
                    results.ground_view = ground_view;
                    results.picture_problem = None;
                    results.scopes_problem = scopes_problem;
                });
            }
            Err(_) if !self.terrain_set.is_ready_for(&request.plan, step) => {}
            Err(problem) => {
                // It is not tried again until something changes.
                self.picture = Some(DrawnPicture { key, samples: u32::MAX, is_draft: settings.allows_draft });
                self.publish(|results| results.picture_problem = Some(problem));
            }
        }
    }

    /// Prepares for the next save of the file that is being edited. Returns false if it stopped for a newer message.
    pub(super) fn cache_outputs(&mut self, request: &RenderRequest, settings: &RenderSettings) -> bool {
        let Some(step) = request.shown else { return true };
        while self.draw(&request.plan, settings, |evaluation| evaluation.cache_next_output(step)) == Ok(true) {
            if self.inbox.has_message() {
                return false;
            }
        }
        true
    }
}

fn draw(
    evaluation: &mut Evaluation,
    request: &RenderRequest,
    step: StepId,
    overlay: Overlay,
) -> Result<ViewportFrame, Diagnostic> {
    let Evaluation { plan, settings, .. } = *evaluation;
    if plan[step].node_type.stage == Stage::Terrain {
        let picture = Picture::Pixels(Arc::new(evaluation.image(step)?.into_rgba8()));
        let (overlay, ground_view, measurements) = (None, None, Ok(None));
        return Ok(ViewportFrame { picture, overlay, ground_view, measurements, samples: u32::MAX, is_draft: false });
    }
    let mut drawing = match &request.shown_local {
        Some(label) => {
            let (_, subject) = local_subject(evaluation.evaluator, plan, &plan[step].id, step, label)?;
            evaluation.drawing(subject)?
        }
        None => evaluation.quickest_picture(step)?,
    };
    let (picture, samples, frame) = drawing.picture()?;
    let (overlay, measurements) = match drawing.scopes(overlay, request.has_histograms) {
        Ok((overlay, measurements)) => (overlay, Ok(Some(measurements))),
        Err(problem) => (None, Err(problem)),
    };
    drawing.renderer.player.submit()?;
    let ground_view = Some(GroundView::new(&frame.scene_data, &settings));
    let is_draft = drawing.is_draft();
    Ok(ViewportFrame { picture, overlay, ground_view, measurements, samples, is_draft })
}

//! Draws the previews on the nodes' cards.

use std::sync::Arc;

use super::RenderWorker;
use crate::compile::{Plan, StepId};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluation, Picture, Playback, Quality, RenderSettings, lock};
use crate::library::Stage;
use crate::session::render_thread::messages::RenderRequest;

/// A fine thumbnail is reduced from a picture of about this height.
const FINE_THUMBNAIL_HEIGHT: u32 = 288;

pub struct DrawnThumbnail {
    key: u64,
    style: ThumbnailStyle,
    picture: Picture,
}

#[derive(Clone, Copy)]
struct ThumbnailStyle {
    /// How many times larger than its own size the thumbnail is drawn.
    scale: u32,
    marks_non_finite: bool,
    allows_draft: bool,
}

impl RenderWorker {
    /// Returns false if it stopped for a newer message.
    ///
    /// A fine thumbnail is drawn large and reduced, so that its grain looks like the viewport's.
    pub(super) fn update_thumbnails(
        &mut self,
        request: &RenderRequest,
        settings: &RenderSettings,
        is_fine: bool,
    ) -> bool {
        let plan = &request.plan;
        self.forget_removed_nodes(plan);
        let scale = if is_fine { (FINE_THUMBNAIL_HEIGHT / settings.size[1].max(1)).max(1) } else { 1 };
        let scaled = RenderSettings {
            size: settings.size.map(|side| side * scale),
            quality: if is_fine { Quality::FineThumbnail } else { settings.quality },
            ..*settings
        };
        // Marking NaN takes a pass for each preview, so quick previews do it only if the viewport has marks.
        let style = ThumbnailStyle {
            scale,
            marks_non_finite: is_fine || self.feedback.marks_non_finite,
            allows_draft: settings.allows_draft,
        };
        let is_as_good = |old: ThumbnailStyle| {
            old.scale >= scale
                && old.marks_non_finite >= style.marks_non_finite
                && old.allows_draft <= style.allows_draft
        };
        let mut first_error = None;
        let mut unpublished = Vec::new();
        let mut is_complete = true;
        let is_grid = |step: StepId| plan[step].node_type.is_simulation() && plan[step].has_state();
        let mut steps = request.thumbnails.clone();
        steps.sort_by_key(|&step| !is_grid(step));
        for step in steps {
            let id = &plan[step].id;
            // A model's preview frames that model, wherever the viewport looks.
            let camera = settings.camera.filter(|_| plan[step].node_type.stage != Stage::Model);
            // While time runs, the other previews may wait. A grid's costs little, and follows it.
            let (time, playback) = match is_grid(step) || settings.time == request.time {
                true => (request.time, settings.playback),
                false => (settings.time, Playback::Held),
            };
            let [own, scaled] =
                [*settings, scaled].map(|settings| RenderSettings { camera, time, playback, ..settings });
            let key = self.evaluator.on(&self.terrain_set, plan, &own).key(step);
            if self.thumbnails.get(id).is_some_and(|drawn| drawn.key == key && is_as_good(drawn.style)) {
                continue;
            }

            match self.draw(plan, &scaled, |evaluation| draw(evaluation, step, style)) {
                Ok(picture) => {
                    // Textures are submitted together. Pixels have taken time, so each is shown at once.
                    let has_taken_time = picture.pixels().is_some();
                    self.thumbnails.insert(id.clone(), DrawnThumbnail { key, style, picture });
                    unpublished.push(id);
                    if !has_taken_time {
                        continue;
                    }
                    first_error = first_error.or(self.publish_thumbnails(&mut unpublished).err());
                }
                Err(_) if !self.terrain_set.is_ready_for(plan, step) => continue,
                Err(problem) => first_error = first_error.or(Some(problem)),
            }
            // Checked after drawing, or a stream of requests would keep every thumbnail waiting.
            if !is_grid(step) && self.inbox.has_message() {
                is_complete = false;
                break;
            }
        }
        first_error = first_error.or(self.publish_thumbnails(&mut unpublished).err());
        if is_complete {
            lock(&self.results).thumbnail_problem = first_error;
        }
        is_complete
    }

    fn publish_thumbnails(&mut self, ids: &mut Vec<&String>) -> Result<(), Diagnostic> {
        let drawn = || ids.iter().filter_map(|&id| Some((id, &self.thumbnails.get(id)?.picture)));
        if drawn().any(|(_, picture)| picture.pixels().is_none()) {
            self.evaluator.renderer.get()?.player.submit()?;
        }
        if !ids.is_empty() {
            self.publish(|results| {
                for (id, picture) in drawn() {
                    if results.thumbnails.get(id).is_none_or(|old| !old.is_same(picture)) {
                        Arc::make_mut(&mut results.thumbnails).insert(id.clone(), picture.clone());
                    }
                }
            });
        }
        ids.clear();
        Ok(())
    }

    fn forget_removed_nodes(&mut self, plan: &Plan) {
        self.thumbnails.retain(|id, _| plan.find(id).is_some());
        let published = &mut lock(&self.results).thumbnails;
        // A node with an error keeps its last good preview.
        if plan.problems.is_empty() && published.keys().any(|id| !self.thumbnails.contains_key(id)) {
            Arc::make_mut(published).retain(|id, _| self.thumbnails.contains_key(id));
        }
    }
}

/// The settings have the size at which the thumbnail is drawn, which is `scale` times its own.
fn draw(evaluation: &mut Evaluation, step: StepId, style: ThumbnailStyle) -> Result<Picture, Diagnostic> {
    let ThumbnailStyle { scale, marks_non_finite, .. } = style;
    if evaluation.plan[step].node_type.stage == Stage::Terrain {
        let relief = evaluation.image(step)?.into_rgba8();
        let [width, height] = evaluation.settings.size.map(|side| side / scale);
        return Ok(Picture::Pixels(Arc::new(image::imageops::thumbnail(&relief, width, height))));
    }
    evaluation.picture(step)?.thumbnail(scale, marks_non_finite)
}

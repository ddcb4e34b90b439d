//! Asks for the values at the pinned pixel, and publishes them when they arrive.

use std::collections::VecDeque;
use std::sync::Arc;

use super::RenderWorker;
use crate::cache::hash_of;
use crate::compile::Plan;
use crate::evaluate::{ProbePoint, RenderSettings};
use crate::session::render_thread::messages::RenderRequest;
use crate::tools::{PendingLocals, PendingProbe, marked_point};

#[derive(Default)]
pub struct Probes {
    /// The oldest first.
    pending: VecDeque<ProbeInFlight>,
    /// A hash of all that the last probe depends on.
    key: Option<u64>,
}

struct ProbeInFlight {
    plan: Arc<Plan>,
    pixel: [u32; 2],
    outputs: PendingProbe,
    /// Each with the id of its step.
    locals: Vec<(String, PendingLocals)>,
}

impl ProbeInFlight {
    fn is_ready(&self) -> bool {
        self.outputs.is_ready() && self.locals.iter().all(|(_, locals)| locals.is_ready())
    }
}

impl RenderWorker {
    /// `settings` are those of the picture's first sample.
    pub(super) fn update_probe(&mut self, request: &RenderRequest, settings: &RenderSettings) {
        let plan = &request.plan;
        let pixel = request.probe_at.map(|probe_at| {
            [0, 1].map(|axis| ((probe_at[axis] * settings.size[axis] as f32) as u32).min(settings.size[axis] - 1))
        });
        // Each further sample may add marks.
        let marked_samples = self.picture.filter(|_| self.feedback.marks_non_finite).map(|drawn| drawn.samples);
        let picture = (self.picture.map(|drawn| drawn.key), marked_samples);
        let inputs = (&request.probed_steps, plan.serial, self.terrain_set.revision(), picture, settings.allows_draft);
        let key = pixel.map(|pixel| hash_of((pixel, inputs)));
        // A probe draws every image node, so it waits while the camera moves.
        if request.is_moving || std::mem::replace(&mut self.probes.key, key) == key {
            return;
        }
        let settings =
            RenderSettings { samples: marked_samples.unwrap_or(1).min(RenderSettings::SAMPLES), ..*settings };
        match pixel.and_then(|pixel| self.request_probe(request, &settings, pixel)) {
            Some(probe) => self.probes.pending.push_back(probe),
            None => {
                self.probes.pending.clear();
                self.publish(|results| {
                    results.probe_values = Arc::default();
                    results.probed_pixel = None;
                    results.locals = Arc::default();
                });
            }
        }
    }

    /// Publishes whatever has arrived, and returns whether more is on its way.
    pub(super) fn collect_probes(&mut self) -> bool {
        while let Some(ProbeInFlight { plan, pixel, outputs, locals }) =
            self.probes.pending.pop_front_if(|probe| probe.is_ready())
        {
            let probe_values = outputs.read(&plan).unwrap_or_default();
            let locals = locals.into_iter().filter_map(|(id, locals)| Some((id, locals.read().ok()?))).collect();
            self.publish(|results| {
                results.probe_values = probe_values.into();
                results.probed_pixel = Some(pixel);
                results.locals = locals;
            });
        }
        !self.probes.pending.is_empty()
    }

    fn request_probe(
        &mut self,
        request: &RenderRequest,
        settings: &RenderSettings,
        pixel: [u32; 2],
    ) -> Option<ProbeInFlight> {
        let plan = &request.plan;
        let marked = request.shown.filter(|_| self.feedback.marks_non_finite && request.shown_local.is_none());
        let marked = marked.and_then(|step| self.draw(plan, settings, |it| marked_point(it, step, pixel)).ok()?);
        let point = marked.unwrap_or(ProbePoint::centre_of(pixel));
        let outputs = self.draw(plan, settings, |evaluation| PendingProbe::request(evaluation, point)).ok()?;
        let locals = request.probed_steps.iter().filter_map(|&step| {
            let locals = self.draw(plan, settings, |evaluation| PendingLocals::request(evaluation, step, point));
            Some((plan[step].id.clone(), locals.ok()?))
        });
        Some(ProbeInFlight { plan: plan.clone(), pixel: point.pixel, outputs, locals: locals.collect() })
    }
}

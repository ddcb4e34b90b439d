//! Brings simulations and particles to the requested time, and gives way to newer requests while that takes long.

use std::cell::Cell;
use std::time::{Duration, Instant};

use super::RenderWorker;
use crate::compile::StepId;
use crate::compile::passes::Subject;
use crate::diagnostic::Diagnostic;
use crate::evaluate::{RenderSettings, StateStatus, lock};
use crate::session::render_thread::messages::RenderRequest;

/// A replay that is shorter than this is finished, so that a stream of requests still gets pictures.
const INTERRUPTIBLE_AFTER: Duration = Duration::from_millis(150);

impl RenderWorker {
    /// Steps the simulations that the pictures of `shown` need. Drawing those pictures reports any error.
    /// Returns false if it stopped for a newer message.
    pub(super) fn replay(
        &mut self,
        request: &RenderRequest,
        settings: &RenderSettings,
        shown: impl IntoIterator<Item = StepId>,
    ) -> bool {
        let plan = &request.plan;
        let shown = Vec::from_iter(shown);
        let (results, wake, started) = (self.results.clone(), self.wake.clone(), Instant::now());
        let inbox = self.inbox.clone();
        let is_interrupted = Cell::new(false);
        let progress = |fraction: f32| {
            let mut results = lock(&results);
            // A replay that makes progress is not stuck.
            results.drawing_since = Some(Instant::now());
            if started.elapsed() < INTERRUPTIBLE_AFTER {
                return Ok(());
            }
            results.state = Some(StateStatus { time: fraction * settings.time, is_draft: false });
            drop(results);
            wake();
            is_interrupted.set(inbox.has_message());
            if is_interrupted.get() { Err(Diagnostic::error("a newer request has come")) } else { Ok(()) }
        };
        for group in plan.state_groups_for(&shown) {
            _ = self.draw(plan, settings, |evaluation| {
                evaluation.simulate(Subject::Steps(group.members[0]), Some(&progress))
            });
            if is_interrupted.get() {
                return false;
            }
        }
        let renderer = self.evaluator.renderer.current.as_ref().filter(|_| plan.has_state());
        lock(&self.results).state =
            renderer.zip(request.shown).and_then(|(renderer, step)| renderer.states.status(plan, step));
        true
    }
}

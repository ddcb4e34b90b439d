//! Finds out whether steps have failed, and names the step and the line.

use super::Simulator;
use super::stepper::step_run;
use crate::cache::hash_of;
use crate::compile::ProgramKind;
use crate::compile::passes::{FAILURE_BYTES, StepResources, Subject};
use crate::diagnostic::Diagnostic;
use crate::evaluate::drawing::{Drawing, ProbePoint};
use crate::evaluate::settings::RenderSettings;
use crate::evaluate::state::SimulatedGroup;
use crate::library::Stage;
use crate::wgsl::transforms::locals::{LocalNumber, LocalValues};

/// The first NaN or infinity that a node's steps have made.
#[derive(Clone, Copy)]
struct NonFiniteStep {
    time: f64,
    /// A position in the group.
    node: usize,
    step: u32,
    /// The index of the cell or of the particle.
    element: u32,
}

impl Simulator<'_> {
    /// Waits for the steps so far. If one has failed, it notes that in the history, and returns true.
    ///
    /// A draft that fails is dropped instead, since the true state may be sound.
    pub(super) fn find_failure(&mut self, group: &mut SimulatedGroup) -> Result<bool, Diagnostic> {
        let reports: Vec<_> = group.reports.iter().map(|report| (report, FAILURE_BYTES)).collect();
        let readback = self.renderer.player.read_buffers(&reports, true)?;
        self.renderer.player.submit()?;
        let decode = |(node, &[step, element]): (usize, &[u32; 2])| {
            (step != 0).then(|| NonFiniteStep {
                time: group.steps.clocks[node].time_of(!step),
                node,
                step: !step,
                element: !element,
            })
        };
        let words = readback.words()?;
        let first = words.as_chunks().0.iter().enumerate().filter_map(decode).min_by(|a, b| a.time.total_cmp(&b.time));
        let overrun = self.renderer.overrun_loop(&group.steps.frame, step_run(&group.steps.frame, 0.0))?;
        let (reached, checked) = (group.history.time(), group.history.checked_until);
        group.history.failure = match (overrun, first) {
            (None, None) => {
                group.history.checked_until = checked.max(reached);
                return Ok(false);
            }
            _ if group.history.draft.is_some() => {
                group.restart();
                None
            }
            (Some(problem), _) => {
                group.history.cut_after(checked);
                Some((reached, problem))
            }
            (None, Some(failed)) => Some((failed.time, self.explain(group, failed)?)),
        };
        Ok(true)
    }

    /// The error for a step that made NaN or infinity. It leaves the group just before that step.
    fn explain(&mut self, group: &mut SimulatedGroup, failed: NonFiniteStep) -> Result<Diagnostic, Diagnostic> {
        let before = failed.time.next_down();
        group.history.cut_after(before);
        self.jump_toward(group, before)?;
        while group.next_time() <= before {
            self.take_batch(group, before)?;
            self.renderer.player.finish()?;
        }
        group.history.checked_until = group.history.time();

        let StepResources { step, size: [columns, _], .. } = group.steps.frame.outputs.steps[failed.node];
        let (step, NonFiniteStep { element, time, .. }) = (&self.plan[step], failed);
        let place = match step.node_type.stage == Stage::Particles {
            true => format!("particle {element}"),
            false => format!("cell {},{}", element % columns, element / columns),
        };
        let when = if step.has_state() { format!(" (at {time:.3} s)") } else { String::new() };
        let values = self.locals_in(group, failed).ok();
        let origin = values.as_ref().and_then(|values| Some((values, values.non_finite_origin()?)));
        let is_nan = |number: &LocalNumber| matches!(number, LocalNumber::Float(float) if float.is_nan());
        let what = origin.map_or("NaN or infinity", |(values, statement)| {
            if values.numbers(&statement.record).iter().any(is_nan) { "NaN" } else { "infinity" }
        });
        let input = values.as_ref().and_then(|values| {
            let own = |name: &str| step.node_type.input(name).is_some();
            let mut parameters =
                values.locals.variables.iter().filter(|variable| variable.is_parameter && own(&variable.name));
            parameters.find(|parameter| values.non_finite_since(&parameter.record).is_some())
        });
        let cause = input.map_or(String::new(), |input| format!("; its input {:?} is not finite there", input.name));
        let message = format!(
            "the simulation blew up: step {}{when} is the first to make {what}, in {place}{cause}",
            failed.step + 1
        );
        let span = origin.map(|(values, statement)| values.locals.source.at(statement.bytes.clone()));
        Ok(Diagnostic::error(message).at(span.or(step.span.clone())).on_node(&step.id))
    }

    /// Takes the failed step again for its one cell or particle, and records the node's locals.
    fn locals_in(&mut self, group: &SimulatedGroup, failed: NonFiniteStep) -> Result<LocalValues, Diagnostic> {
        let step = group.steps.frame.outputs.steps[failed.node].step;
        let time = if self.plan[step].has_state() { failed.time as f32 } else { 0.0 };
        let (plan, scene_data) = (&*self.plan.at(time), self.scene_data);
        let renderer = &mut *self.renderer;
        renderer.set_revision(hash_of((plan.revision, self.terrain_revision)));
        group.bind_current(&mut renderer.player);
        let locals = renderer.programs.compile(plan, ProgramKind::StepLocals(step), false)?.locals.clone();
        let settings = RenderSettings { time, samples: 1, ..RenderSettings::new([2; 2]) };
        let scene_data = Box::new(|scene, shown| scene_data(plan, scene, shown));
        let mut drawing = Drawing::new(renderer, plan, Subject::ProbeLocals(step), settings, scene_data);
        (drawing.imports, drawing.traced) = (group.history.version() as u32, Some([failed.step, failed.element]));
        let mut texels = Vec::new();
        drawing.probe(ProbePoint::centre_of([0; 2]))?.append_bytes(&mut texels)?;
        Ok(LocalValues::new(locals.ok_or_else(|| Diagnostic::error("it has no locals"))?, &texels))
    }
}

//! The values of a node's local variables at one pixel, and the subject that draws one of them.

use std::sync::Arc;

use super::probe::check_pixel;
use crate::compile::passes::Subject;
use crate::compile::{Plan, ProgramKind, StepId};
use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::evaluate::{Evaluation, Evaluator, ProbePoint};
use crate::gpu::PendingTexels;
use crate::library::Stage;
use crate::wgsl::transforms::locals::{LocalValues, Locals, Variable};

/// [`LocalValues`] on their way from the GPU.
pub struct PendingLocals {
    locals: Arc<Locals>,
    texels: PendingTexels,
}

impl PendingLocals {
    pub fn request(evaluation: &mut Evaluation, step: StepId, point: ProbePoint) -> Result<Self, Diagnostic> {
        check_pixel(&evaluation.settings, point.pixel)?;
        let locals = locals_of(evaluation.evaluator, evaluation.plan, step, evaluation.settings.allows_draft)?;
        Ok(Self { texels: evaluation.drawing(Subject::ProbeLocals(step))?.probe(point)?, locals })
    }

    pub fn is_ready(&self) -> bool {
        self.texels.is_ready()
    }

    /// Waits for the values if they have not arrived.
    pub fn read(self) -> Result<LocalValues, Diagnostic> {
        let mut bytes = Vec::new();
        self.texels.append_bytes(&mut bytes)?;
        Ok(LocalValues::new(self.locals, &bytes))
    }
}

/// The steps whose locals belong to the node `id`, each with the prefix of their names: for a group, `INNER_ID/`.
pub fn steps_with_locals(plan: &Plan, id: &str, step: StepId) -> Vec<(String, StepId)> {
    if plan[step].id == id {
        return vec![(String::new(), step)];
    }
    let inner = plan.steps().filter(|(_, inner)| inner.node_type.code.is_some() && !inner.bypass);
    let prefix = |inner: &str| Some(format!("{}/", inner.strip_prefix(id)?.strip_prefix('/')?));
    inner.filter_map(|(step, inner)| Some((prefix(&inner.id)?, step))).collect()
}

/// What draws the local `name` of the node `id`, whose step is `step`. The result has the step that owns the local.
pub fn local_subject(
    evaluator: &mut Evaluator,
    plan: &Plan,
    id: &str,
    step: StepId,
    name: &str,
) -> Result<(StepId, Subject), Diagnostic> {
    let mut names = Vec::new();
    for (prefix, step) in steps_with_locals(plan, id, step) {
        let locals = locals_of(evaluator, plan, step, false)?;
        for Variable { name: plain, label, line, is_parameter, record } in &locals.variables {
            let is_meant = |name: &str| name == label || name == format!("{plain}@{line}");
            if name.strip_prefix(&prefix).is_some_and(is_meant) && !record.scalars.is_empty() {
                return Ok((step, Subject::Local(step, record.shown())));
            }
            names.extend((!is_parameter && !record.scalars.is_empty()).then(|| format!("{prefix}{label}")));
        }
    }
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let known = if names.is_empty() { "it has none".to_owned() } else { format!("it has {}", names.join(", ")) };
    let hint = did_you_mean(name, &names).unwrap_or_default();
    Err(Diagnostic::error(format!("there is no local {name:?}; {known}{hint}")).on_node(id))
}

fn locals_of(evaluator: &mut Evaluator, plan: &Plan, step: StepId, is_draft: bool) -> Result<Arc<Locals>, Diagnostic> {
    let mut compile = |kind| evaluator.renderer.get()?.programs.compile(plan, kind, is_draft);
    let cause = match &plan[step] {
        step if step.node_type.code.is_none() => "it is not written in WGSL, so it has no locals",
        step if step.node_type.stage == Stage::Terrain => "a terrain is built once, so a pixel has no locals of it",
        step if step.bypass => "it is bypassed, so its code does not run",
        _ if let Some(locals) = compile(ProgramKind::locals(plan, step))?.locals.clone() => return Ok(locals),
        _ => "it has no WGSL",
    };
    Err(Diagnostic::error(cause).on_node(&plan[step].id))
}

//! The values of a node's local variables at one pixel, and the subject that draws one of them.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::probe::check_pixel;
use crate::compile::passes::Subject;
use crate::compile::{Plan, ProgramKind, StepId};
use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::evaluate::{Evaluation, Evaluator, ProbePoint};
use crate::gpu::PendingTexels;
use crate::wgsl::transforms::locals::{Locals, Record, Scalar, Statement, Variable};

/// What one run of a node has recorded.
#[derive(Debug)]
pub struct LocalValues {
    pub locals: Arc<Locals>,
    slots: Vec<Slot>,
}

/// As `probe_locals` in `assets/passes/locals.wgsl` writes it.
#[repr(C)]
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
struct Slot {
    bits: [u32; 4],
    count: u32,
    first_non_finite_time: u32,
    last_time: u32,
    _padding: u32,
}

/// [`LocalValues`] on their way from the GPU.
pub struct PendingLocals {
    locals: Arc<Locals>,
    texels: PendingTexels,
}

/// One component of a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LocalNumber {
    Float(f32),
    Integer(i64),
    Bool(bool),
}

impl fmt::Display for LocalNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Float(number) => write!(f, "{number:?}"),
            Self::Integer(number) => write!(f, "{number}"),
            Self::Bool(flag) => write!(f, "{flag}"),
        }
    }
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
        Ok(LocalValues { slots: bytemuck::pod_collect_to_vec(&bytes[..bytes.len() / 32 * 32]), locals: self.locals })
    }
}

impl LocalValues {
    /// How often the record was written.
    pub fn count(&self, record: &Record) -> u32 {
        self.slots[record.first_slot as usize].count
    }

    /// Its last value. Empty if it was never written.
    pub fn numbers(&self, record: &Record) -> Vec<LocalNumber> {
        let words = record.slots().flat_map(|slot| &self.slots[slot as usize].bits);
        let number = |(scalar, &bits): (&Scalar, &u32)| match scalar {
            Scalar::F32 => LocalNumber::Float(f32::from_bits(bits)),
            Scalar::I32 => LocalNumber::Integer(bits.cast_signed().into()),
            Scalar::U32 => LocalNumber::Integer(bits.into()),
            Scalar::Bool => LocalNumber::Bool(bits != 0),
        };
        record.scalars.iter().zip(words).filter(|_| self.count(record) > 0).map(number).collect()
    }

    /// The parts of the source that did not run.
    pub fn skipped(&self) -> impl Iterator<Item = Range<usize>> {
        self.locals.regions.iter().filter(|(_, record)| self.count(record) == 0).map(|(bytes, _)| bytes.clone())
    }

    /// When the record first held NaN or infinity, in the order of the run.
    pub fn non_finite_since(&self, record: &Record) -> Option<u32> {
        record.slots().map(|slot| self.slots[slot as usize].first_non_finite_time).filter(|time| *time != 0).min()
    }

    /// The statement that made the NaN or infinity that the node returned.
    pub fn non_finite_origin(&self) -> Option<&Statement> {
        let result =
            self.first_non_finite(u32::MAX, |statement| statement.function == 0 && statement.variable.is_none())?;
        Some(self.origin_of(result).unwrap_or(result))
    }

    /// Follows what `statement` reads and calls. `None` if the value came in through a parameter.
    fn origin_of<'a>(&'a self, statement: &'a Statement) -> Option<&'a Statement> {
        let reads = |statement: &'a Statement| {
            let limit = self.non_finite_since(&statement.record)?;
            let is_read = |earlier: &Statement| {
                earlier.variable.is_some_and(|variable| statement.reads.contains(&variable))
                    && !self.is_overwritten(earlier, limit)
            };
            self.first_non_finite(limit, is_read)
        };
        let first = std::iter::successors(Some(statement), |&statement| reads(statement)).last()?;
        let is_parameter = first.variable.is_some_and(|variable| self.locals.variables[variable].is_parameter);
        let is_called = |result: &Statement| result.variable.is_none() && first.calls.contains(&result.function);
        let in_helper = self.first_non_finite(self.non_finite_since(&first.record)?, is_called);
        (!is_parameter).then(|| in_helper.and_then(|result| self.origin_of(result)).unwrap_or(first))
    }

    /// Whether another statement replaced what `statement` gave, after its last run and before `limit`.
    fn is_overwritten(&self, statement: &Statement, limit: u32) -> bool {
        let last_run = |statement: &Statement| self.slots[statement.record.first_slot as usize].last_time;
        let is_finite = |number: &LocalNumber| !matches!(number, LocalNumber::Float(float) if !float.is_finite());
        self.locals.statements.iter().any(|later| {
            later.variable == statement.variable
                && (last_run(statement) + 1..limit).contains(&last_run(later))
                && (later.variable.is_some_and(|variable| !later.reads.contains(&variable))
                    || self.numbers(&later.record).iter().all(is_finite))
        })
    }

    /// Of the statements that `is_wanted` accepts, the first to give NaN or infinity, if that was before `limit`.
    fn first_non_finite(&self, limit: u32, is_wanted: impl Fn(&Statement) -> bool) -> Option<&Statement> {
        let wanted = self.locals.statements.iter().filter(|statement| is_wanted(statement));
        let timed = wanted.filter_map(|statement| Some((self.non_finite_since(&statement.record)?, statement)));
        timed.filter(|(time, _)| *time < limit).min_by_key(|(time, _)| *time).map(|(_, statement)| statement)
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
        step if step.bypass => "it is bypassed, so its code does not run",
        _ if let Some(locals) = compile(ProgramKind::Locals(step))?.locals.clone() => return Ok(locals),
        _ => "it has no WGSL",
    };
    Err(Diagnostic::error(cause).on_node(&plan[step].id))
}

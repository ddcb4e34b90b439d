//! The values that one run of a node has recorded, and the statement that made a NaN among them.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::layout::{Locals, Record, Scalar, Statement};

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

impl LocalValues {
    /// `texels` are what `probe_locals` wrote.
    pub fn new(locals: Arc<Locals>, texels: &[u8]) -> Self {
        let whole_slots = texels.len() / size_of::<Slot>() * size_of::<Slot>();
        Self { slots: bytemuck::pod_collect_to_vec(&texels[..whole_slots]), locals }
    }

    /// How often the record was written.
    pub fn count(&self, record: &Record) -> u32 {
        self.slots[record.first_slot as usize].count
    }

    /// The record's last value. Empty if it was never written.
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

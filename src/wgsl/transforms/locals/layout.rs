//! Where `assets/passes/locals.wgsl` keeps the values of a node's local variables, and what each is in the source.

use std::ops::Range;
use std::sync::Arc;

use crate::source::Source;

/// All ranges are bytes of `source`.
#[derive(Debug)]
pub struct Locals {
    /// The node's file.
    pub source: Arc<Source>,
    pub variables: Vec<Variable>,
    pub statements: Vec<Statement>,
    /// Statements that run together, and the record that counts how often.
    pub regions: Vec<(Range<usize>, Record)>,
    pub slot_count: u32,
}

/// A `let`, a `var` or a parameter.
#[derive(Debug)]
pub struct Variable {
    pub name: String,
    /// Its name or, if another has that too, `NAME@LINE`.
    pub label: String,
    pub line: usize,
    pub is_parameter: bool,
    /// Holds its last value.
    pub record: Record,
}

/// A statement that sets a variable or returns a value. A parameter counts as one.
#[derive(Debug)]
pub struct Statement {
    /// `None` for a `return`.
    pub variable: Option<usize>,
    /// The index of its function, which is 0 for the node's own.
    pub function: usize,
    pub bytes: Range<usize>,
    pub record: Record,
    /// The variables that it reads.
    pub reads: Vec<usize>,
    /// The functions that it calls.
    pub calls: Vec<usize>,
}

/// Consecutive slots, each of which holds up to four scalars of one value.
#[derive(Clone, Debug)]
pub struct Record {
    pub first_slot: u32,
    /// The value's components, with those of arrays and structs in their order.
    pub scalars: Vec<Scalar>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scalar {
    F32,
    I32,
    U32,
    Bool,
}

/// The first three members of the shader's `ShownLocal`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LocalSelector(pub [u32; 3]);

impl Record {
    pub fn slots(&self) -> Range<u32> {
        self.first_slot..self.first_slot + self.scalars.len().div_ceil(4).max(1) as u32
    }

    pub fn shown(&self) -> LocalSelector {
        let scalars = self.scalars.iter().take(3).zip(0..).map(|(&scalar, part)| (scalar as u32) << (2 * part));
        LocalSelector([self.first_slot, self.scalars.len() as u32, scalars.sum()])
    }
}

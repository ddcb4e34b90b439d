//! The recorded values as editors show them, at the end of the lines that set them.

use std::collections::BTreeMap;

use super::layout::Variable;
use super::values::{LocalNumber, LocalValues};

const MAX_NUMBERS_SHOWN: usize = 4;

/// What one statement last gave.
pub struct LineValue<'a> {
    /// `None` for a returned value.
    pub variable: Option<&'a Variable>,
    pub numbers: Vec<LocalNumber>,
    /// How often it ran.
    pub count: u32,
    pub was_non_finite: bool,
}

impl LocalValues {
    /// The statements that ran, by the line on which they end. Lines count from 0.
    pub fn by_line(&self) -> BTreeMap<usize, Vec<LineValue<'_>>> {
        let mut lines: BTreeMap<usize, Vec<LineValue>> = BTreeMap::new();
        for statement in &self.locals.statements {
            let value = LineValue {
                variable: statement.variable.map(|variable| &self.locals.variables[variable]),
                numbers: self.numbers(&statement.record),
                count: self.count(&statement.record),
                was_non_finite: self.non_finite_since(&statement.record).is_some(),
            };
            if !value.numbers.is_empty() {
                let end = self.locals.source.at(statement.bytes.end..statement.bytes.end);
                lines.entry(end.line() - 1).or_default().push(value);
            }
        }
        lines
    }
}

impl LineValue<'_> {
    pub fn name(&self) -> &str {
        self.variable.map_or("return", |variable| &variable.name)
    }

    /// Its first numbers, and how often it ran if that was more than once.
    pub fn short_text(&self, format_float: fn(f32) -> String) -> String {
        let short = |number: &LocalNumber| match number {
            LocalNumber::Float(float) => format_float(*float),
            other => other.to_string(),
        };
        let mut words: Vec<String> = self.numbers.iter().take(MAX_NUMBERS_SHOWN).map(short).collect();
        words.extend((self.numbers.len() > MAX_NUMBERS_SHOWN).then(|| "…".to_owned()));
        words.extend((self.count > 1).then(|| format!("×{}", self.count)));
        words.join(" ")
    }

    pub fn full_text(&self) -> String {
        self.numbers.iter().map(LocalNumber::to_string).collect::<Vec<_>>().join("  ")
    }
}

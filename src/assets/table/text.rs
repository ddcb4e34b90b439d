//! What the tables that are text have in common.

use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};

/// Each line that is not blank, without its `#` comment, and a function that gives its span.
pub fn lines(source: &Arc<Source>) -> impl Iterator<Item = (&str, impl Fn() -> Span)> {
    let mut end = 0;
    source.text.split_inclusive(['\n', '\r']).filter_map(move |whole| {
        let bytes = end..end + whole.len();
        end = bytes.end;
        let line = whole.split('#').next().unwrap_or_default().trim();
        (!line.is_empty()).then_some((line, move || source.at(bytes.clone())))
    })
}

/// `None` if any word is not a finite number.
pub fn all_numbers(line: &str) -> Option<Vec<f32>> {
    line.split_whitespace().map(|word| word.parse().ok().filter(|number: &f32| number.is_finite())).collect()
}

pub fn error_at_end(source: &Arc<Source>, message: String) -> Diagnostic {
    let end = source.text.trim_end().len();
    Diagnostic::error(message).at(source.at(end..end))
}

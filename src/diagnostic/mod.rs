//! Errors and warnings. The terminal, the problems panel and the node badges all show the same type.

mod panic;
mod spelling;

use std::fmt;
use std::path::Path;

use serde_json::json;

use crate::source::Span;

pub use panic::{catch_panic, on_one_line};
pub use spelling::{did_you_mean, suggest};

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// The graph still renders.
    Warning,
    Error,
}

/// An error or a warning, with its source location and node if they are known.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Option<Span>,
    pub node: Option<String>,
    /// Whether it is only about a name that this installation does not know, so that saving the graph loses nothing.
    pub is_unknown_name: bool,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, message: message.into(), span: None, node: None, is_unknown_name: false }
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self::error(message).with_severity(Severity::Warning)
    }

    /// An error about a name that this installation does not know. See [`Self::is_unknown_name`].
    pub fn unknown(message: impl Into<String>) -> Self {
        Self { is_unknown_name: true, ..Self::error(message) }
    }

    /// A failure to `verb` (read, write, ...) a file.
    pub fn file(verb: &str, path: &Path, cause: impl fmt::Display) -> Self {
        Self::error(format!("cannot {verb} {}: {cause}", path.display()))
    }

    pub fn with_severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    pub fn at(self, span: impl Into<Option<Span>>) -> Self {
        Self { span: span.into(), ..self }
    }

    /// At `span`, unless it has a place already.
    pub fn or_at(self, span: Span) -> Self {
        Self { span: self.span.or(Some(span)), ..self }
    }

    pub fn on_node(self, id: &str) -> Self {
        Self { node: Some(id.to_owned()), ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Whether `other` is a duplicate: it has the same location and message, and is no more severe.
    pub fn subsumes(&self, other: &Self) -> bool {
        self.is_error() >= other.is_error() && (&self.span, &self.message) == (&other.span, &other.message)
    }

    pub fn level(&self) -> &'static str {
        if self.is_error() { "error" } else { "warning" }
    }

    /// The message, prefixed with the node's id if there is one.
    pub fn headline(&self) -> String {
        match &self.node {
            Some(id) => format!("node {id:?}: {}", self.message),
            None => self.message.clone(),
        }
    }

    /// The source line, with carets under the span.
    pub fn excerpt(&self) -> Option<String> {
        /// The limit for the text before, inside and after the span, so that a minified file does not flood the
        /// terminal.
        const MAX_CHARS: usize = 100;
        let span = self.span.as_ref()?;
        let [before, within, after] = span.split_line();
        let printable = |text: &str, skip: usize| -> String {
            let shown = text.chars().skip(skip).take(MAX_CHARS);
            shown.map(|c| if c.is_control() { ' ' } else { c }).collect()
        };
        let before = printable(before, before.chars().count().saturating_sub(MAX_CHARS));
        let within = printable(within, 0);
        let after = printable(after, 0);
        let line = span.line().to_string();
        let padding = |text: &str| " ".repeat(text.chars().count());
        let carets = "^".repeat(within.chars().count().max(1));
        Some(format!("{line} | {before}{within}{after}\n{} | {}{carets}", padding(&line), padding(&before)))
    }

    pub fn to_json(&self) -> serde_json::Value {
        let span = self.span.as_ref();
        json!({
            "severity": self.level(),
            "message": self.message,
            "file": span.map(Span::file),
            "line": span.map(Span::line),
            "column": span.map(Span::column),
            "node": self.node,
        })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(span) = &self.span {
            write!(f, "{span}: ")?;
        }
        write!(f, "{}: {}", self.level(), self.headline())?;
        for line in self.excerpt().unwrap_or_default().lines() {
            write!(f, "\n  {line}")?;
        }
        Ok(())
    }
}

/// Appends each of `found` that does not duplicate a diagnostic already in `list`.
pub fn extend_unique(list: &mut Vec<Diagnostic>, found: impl IntoIterator<Item = Diagnostic>) {
    for diagnostic in found {
        if !list.iter().any(|existing| existing.subsumes(&diagnostic)) {
            list.push(diagnostic);
        }
    }
}

/// Why an operation failed: one or more problems, each with its location and cause.
#[derive(Clone, Debug, PartialEq)]
pub struct Error(pub(crate) Vec<Diagnostic>);

/// One error or warning of an [`Error`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// If not, it is a warning.
    pub is_error: bool,
    /// The cause, without the place.
    pub message: String,
    /// The file, with the line and the column in it. Both count from 1.
    pub place: Option<(String, usize, usize)>,
    /// The id of the node that it is about.
    pub node: Option<String>,
}

impl Error {
    /// Each problem with its place, in the order in which they are displayed.
    pub fn problems(&self) -> impl Iterator<Item = Problem> {
        self.0.iter().map(|problem| Problem {
            is_error: problem.is_error(),
            message: problem.message.clone(),
            place: problem.span.as_ref().map(|span| (span.file().to_owned(), span.line(), span.column())),
            node: problem.node.clone(),
        })
    }

    /// The first error, for callers that can show only one.
    pub(crate) fn into_first(self) -> Diagnostic {
        self.0.into_iter().find(Diagnostic::is_error).unwrap_or_else(|| Diagnostic::error("the graph has errors"))
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MAX_SHOWN: usize = 50;
        let lines: Vec<String> = self.0.iter().take(MAX_SHOWN).map(Diagnostic::to_string).collect();
        f.write_str(&lines.join("\n"))?;
        match self.0.len().saturating_sub(MAX_SHOWN) {
            0 => Ok(()),
            more => write!(f, "\n... and {more} more"),
        }
    }
}

impl std::error::Error for Error {}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Source;

    #[test]
    fn a_diagnostic_shows_its_location_node_and_source_line() {
        let source = Source::new("snow.json", "{\n  \"pwoer\": 3\n}");
        let diagnostic = Diagnostic::error("no such input").at(source.at(4..11)).on_node("ice");
        insta::assert_snapshot!(diagnostic, @r#"
        snow.json:2:3: error: node "ice": no such input
          2 |   "pwoer": 3
            |   ^^^^^^^
        "#);
    }

    #[test]
    fn a_very_long_line_is_truncated_around_the_span() {
        let source = Source::new("a", format!("{0}here{0}", "x".repeat(5000)));
        let excerpt = Diagnostic::error("").at(source.at(5000..5004)).excerpt().unwrap();
        assert!(excerpt.contains("xherex") && excerpt.len() < 400);
    }
}

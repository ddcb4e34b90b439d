//! WGSL that naga has accepted, and the source map that explains what it would not accept.

use std::ops::Range;
use std::sync::Arc;

use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::explain::explain;
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};

/// Valid WGSL. Nothing else is handed to the GPU or exported.
#[derive(Clone, Debug)]
pub struct Shader {
    text: Arc<str>,
    map: Arc<SourceMap>,
}

/// Where a stretch of linked text came from.
#[derive(Debug)]
pub enum Origin {
    /// Byte for byte from this offset of a file.
    Copied(Arc<Source>, usize),
    /// In place of this part of a file.
    Replaced(Span),
    /// Generated for the node of this id.
    Node(String, Option<Span>),
    Generated,
}

/// The origins of a linked text, each with the offset at which it starts.
#[derive(Debug, Default)]
pub struct SourceMap(Vec<(usize, Origin)>);

impl SourceMap {
    pub fn push(&mut self, start: usize, origin: Origin) {
        self.0.push((start, origin));
    }

    fn explain(&self, bytes: Option<Range<usize>>, message: String) -> Diagnostic {
        let problem = Diagnostic::error(message);
        let Some(bytes) = bytes else { return problem };
        match self.0.iter().rfind(|(start, _)| *start <= bytes.start) {
            Some((start, Origin::Copied(source, offset))) => {
                problem.at(source.at(bytes.start - start + offset..bytes.end - start + offset))
            }
            Some((_, Origin::Replaced(span))) => problem.at(span.clone()),
            Some((_, Origin::Node(id, span))) => problem.at(span.clone()).on_node(id),
            Some((_, Origin::Generated)) | None => problem,
        }
    }
}

impl Shader {
    pub(super) fn validate(text: String, map: SourceMap) -> Result<Self, Diagnostic> {
        let verdict = std::panic::catch_unwind(|| judge(&text))
            .unwrap_or_else(|_| Err((None, "the WGSL compiler, naga, failed on this code".to_owned())));
        match verdict {
            Ok(()) => Ok(Self { text: text.into(), map: Arc::new(map) }),
            Err((bytes, message)) => Err(map.explain(bytes, message)),
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// An error at the place in a node file that these bytes of the text came from.
    pub fn explain(&self, bytes: Option<Range<usize>>, message: String) -> Diagnostic {
        self.map.explain(bytes, message)
    }
}

/// naga's complaint, if it has one, with the most exact stretch of text that it names.
fn judge(text: &str) -> Result<(), (Option<Range<usize>>, String)> {
    let module = naga::front::wgsl::parse_str(text).map_err(|error| {
        let label = error.labels().next();
        let mut parts = vec![error.message().to_owned()];
        let details = label.map(|(_, label)| label.to_owned()).into_iter().chain(error.notes().map(str::to_owned));
        parts.extend(details.filter(|detail| !error.message().contains(detail.as_str())));
        (label.and_then(|(span, _)| span.to_range()), parts.join("; "))
    })?;
    Validator::new(ValidationFlags::all(), Capabilities::default())
        .validate(&module)
        .map_err(|error| explain(&module, &error))?;
    Ok(())
}

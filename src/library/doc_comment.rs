//! Reads the `///` lines above a function or a parameter.

use super::annotation::{TAGS, is_decoration};
use super::module::Module;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// The comment above a node's function.
pub struct DocComment<'a> {
    pub help: String,
    tags: Vec<Tag<'a>>,
}

/// A line such as `@category Pattern`.
pub struct Tag<'a> {
    name: &'a str,
    pub value: &'a str,
    pub span: Span,
}

impl<'a> DocComment<'a> {
    /// `function` is the token of the function's name.
    pub fn read(module: &'a Module, function: usize) -> Self {
        let above_attributes = doc_lines(module, module.attributes_start(function - 1));
        let comment = if above_attributes.is_empty() { doc_lines(module, function - 1) } else { above_attributes };
        let mut lines = Vec::new();
        let mut tags = Vec::new();
        for (offset, line) in comment {
            match line.split_once(' ').filter(|(name, _)| TAGS.contains(name)) {
                Some((name, value)) => {
                    tags.push(Tag { name, value: value.trim(), span: module.source.at(offset..offset) });
                }
                None => lines.push(line),
            }
        }
        let paragraphs: Vec<String> = lines.split(|line| line.is_empty()).map(|lines| lines.join(" ")).collect();
        Self { help: paragraphs.join("\n\n").trim().to_owned(), tags }
    }

    pub fn tags(&self, name: &str) -> impl Iterator<Item = &Tag<'a>> {
        self.tags.iter().filter(move |tag| tag.name == name)
    }

    /// The last one of this name.
    pub fn tag(&self, name: &str) -> Option<&Tag<'a>> {
        self.tags.iter().rfind(|tag| tag.name == name)
    }
}

impl Tag<'_> {
    pub fn error(&self, cause: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(format!("{} {cause}", self.name)).at(self.span.clone())
    }
}

/// The text of the `///` lines directly above `token`, each with the offset of its line.
pub fn doc_lines(module: &Module, token: usize) -> Vec<(usize, &str)> {
    let text = &module.source.text;
    // The start of the token, and then of each doc comment line in turn, going up.
    let mut below = module.tokens[token].bytes.start;
    let above = &module.line_comments[..module.line_comments.partition_point(|comment| comment.start < below)];
    let mut lines = Vec::new();
    for comment in above.iter().rev() {
        let Some(content) = text[comment.clone()].strip_prefix("///") else { break };
        let line_start = module.line_start(comment.start);
        let is_alone_on_line = text[line_start..comment.start].trim().is_empty();
        let gap = &text[comment.end..below];
        let is_directly_above = gap.trim().is_empty() && gap.matches('\n').count() == 1;
        if !is_alone_on_line || !is_directly_above {
            break;
        }
        if !is_decoration(content) {
            lines.push((line_start, content.trim()));
        }
        below = line_start;
    }
    lines.reverse();
    lines
}

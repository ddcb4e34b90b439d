//! Reads the `///` lines above a function or a parameter.

use super::annotation::{TAGS, is_decoration};
use crate::diagnostic::{Diagnostic, Severity};
use crate::library::nodes::{Alias, AliasTarget};
use crate::library::ports::Port;
use crate::source::Span;
use crate::wgsl::{Kind, Node, TranslationUnit, Tree};

/// The comment above a node's function.
pub struct DocComment<'a> {
    pub help: String,
    tags: Vec<Tag<'a>>,
}

/// A line such as `@category Pattern`.
pub struct Tag<'a> {
    name: &'a str,
    pub value: &'a str,
    span: Span,
}

impl<'a> DocComment<'a> {
    pub fn read(function: Node<'a>) -> Self {
        let above_attributes = doc_lines(function.tree(), function.bytes().start);
        let comment = if above_attributes.is_empty() {
            doc_lines(function.tree(), function.word_bytes().start)
        } else {
            above_attributes
        };
        let mut lines = Vec::new();
        let mut tags = Vec::new();
        for (offset, line) in comment {
            match line
                .split_once(' ')
                .or((line == "@state").then_some((line, "")))
                .filter(|(name, _)| TAGS.contains(name))
            {
                Some((name, value)) => {
                    tags.push(Tag { name, value: value.trim(), span: function.tree().source.at(offset..offset) });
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

    /// The last tag of this name.
    pub fn tag(&self, name: &str) -> Option<&Tag<'a>> {
        self.tags.iter().rfind(|tag| tag.name == name)
    }
}

impl Tag<'_> {
    pub fn error(&self, cause: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(format!("{} {cause}", self.name)).at(self.span.clone())
    }

    pub fn warning(&self, cause: impl std::fmt::Display) -> Diagnostic {
        self.error(cause).with_severity(Severity::Warning)
    }

    /// The function `name` of the node's own file, which the tag names.
    pub fn function<'u>(&self, unit: &'u TranslationUnit, name: &str) -> Result<Node<'u>, Diagnostic> {
        let function = unit.root.tree.find(Kind::Function, name);
        function.ok_or_else(|| self.error(format!("names {name}, which is not a function of this file")))
    }
}

/// The `///` lines above an offset that are not decoration, each with the offset of its line.
pub fn doc_lines(tree: &Tree, offset: usize) -> Vec<(usize, &str)> {
    tree.doc_lines(offset).into_iter().filter(|(_, line)| !is_decoration(line)).collect()
}

/// The aliases in a node's comment. An alias for a choice or output that the node lacks is left out, with a warning.
pub fn aliases(comment: &DocComment, inputs: &[Port], outputs: &[Port], warnings: &mut Vec<Diagnostic>) -> Vec<Alias> {
    let features = AliasTarget::all(inputs, outputs);
    let mut aliases = Vec::new();
    for tag in comment.tags("@alias") {
        for entry in tag.value.split(',').filter(|entry| !entry.trim().is_empty()) {
            let (word, name) = entry.split_once('=').map_or((entry, None), |(word, name)| (word, Some(name.trim())));
            match (name, features.iter().find(|feature| Some(feature.name()) == name)) {
                (Some(name), None) => {
                    warnings.push(tag.warning(format!("names {name:?}, which is no choice or output")));
                }
                (_, feature) => aliases.push(Alias { word: word.trim().to_owned(), feature: feature.cloned() }),
            }
        }
    }
    aliases
}

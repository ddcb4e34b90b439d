//! The linker's output, and the source map that traces each part of it back to a file or a node.

use std::ops::Range;
use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};
use crate::wgsl::syntax::{Node, Patch, Tree};

/// WGSL that needs no other file. It may be invalid.
#[derive(Debug)]
pub struct LinkedText {
    pub tree: Tree,
    /// The source map: the origin of each part of the text, with the offset at which that part starts.
    origins: Vec<(usize, Origin)>,
}

/// Where a range of linked text came from.
#[derive(Clone, Debug)]
pub(super) enum Origin {
    /// Copied verbatim from a file, starting at this offset.
    Copied(Arc<Source>, usize),
    /// Substituted for this span of a file.
    Replaced(Span),
    /// Generated for the node of this id.
    Node(String, Option<Span>),
    Generated,
}

impl LinkedText {
    pub(super) fn new(text: String, origins: Vec<(usize, Origin)>) -> Self {
        Self { tree: Tree::of(text), origins }
    }

    /// The text with `patches`, which must not overlap. Inserted text counts as generated.
    pub fn patched(self: &Arc<Self>, mut patches: Vec<Patch>) -> Arc<Self> {
        if patches.is_empty() {
            return self.clone();
        }
        patches.push(Patch::insert(self.tree.text().len(), ""));
        patches.sort_by_key(|patch| (patch.bytes.start, !patch.bytes.is_empty()));
        let mut text = String::new();
        let mut origins = Vec::new();
        let mut copied = 0;
        for patch in patches {
            let starts = self.origins[self.count_up_to(copied)..].iter().map(|(start, _)| *start);
            for start in [copied].into_iter().chain(starts.take_while(|start| *start < patch.bytes.start)) {
                origins.push((text.len() + start - copied, self.origin_at(start)));
            }
            text += &self.tree.text()[copied..patch.bytes.start];
            let replaced = self.span_at(patch.bytes.clone()).filter(|_| !patch.bytes.is_empty());
            origins.push((text.len(), replaced.map_or(Origin::Generated, Origin::Replaced)));
            text += &patch.text;
            copied = patch.bytes.end;
        }
        Arc::new(Self::new(text, origins))
    }

    /// The place in a file that `bytes` came from.
    pub fn span_at(&self, bytes: Range<usize>) -> Option<Span> {
        match self.origin_at(bytes.start) {
            Origin::Copied(source, start) => {
                // Renaming may have changed the length in between.
                let end = match self.origin_at(bytes.end.saturating_sub(1)) {
                    Origin::Copied(other, last) if Arc::ptr_eq(&source, &other) && !bytes.is_empty() => last + 1,
                    _ => start + bytes.len(),
                };
                Some(source.at(start..end))
            }
            Origin::Replaced(span) => Some(span),
            Origin::Node(_, span) => span,
            Origin::Generated => None,
        }
    }

    /// The shader file that a part of the tree was written in.
    pub fn file_of(&self, node: Node) -> Option<Arc<Source>> {
        match self.origin_at(node.word_bytes().start) {
            Origin::Copied(source, _) => Some(source),
            Origin::Replaced(span) => Some(span.source().clone()),
            Origin::Node(..) | Origin::Generated => None,
        }
    }

    /// The id of the node for which the code at `offset` was generated.
    pub fn node_at(&self, offset: usize) -> Option<String> {
        if let Origin::Node(id, _) = self.origin_at(offset) { Some(id) } else { None }
    }

    /// An error at the place that `bytes` came from.
    pub fn error_at(&self, bytes: Option<Range<usize>>, message: impl Into<String>) -> Diagnostic {
        let node = bytes.as_ref().and_then(|bytes| self.node_at(bytes.start));
        Diagnostic { node, ..Diagnostic::error(message).at(bytes.and_then(|bytes| self.span_at(bytes))) }
    }

    fn count_up_to(&self, offset: usize) -> usize {
        self.origins.partition_point(|(start, _)| *start <= offset)
    }

    fn origin_at(&self, offset: usize) -> Origin {
        match self.origins[..self.count_up_to(offset)].last() {
            Some((start, Origin::Copied(source, from))) => Origin::Copied(source.clone(), from + offset - start),
            Some((_, origin)) => origin.clone(),
            None => Origin::Generated,
        }
    }
}

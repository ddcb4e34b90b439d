//! The syntax tree of a WGSL text. Every part has its bytes, and every name knows its declaration.
//!
//! Any text has a tree, however broken, so that an editor can use it while a user types. naga reports the errors.

mod kind;
pub mod lexer;
mod parser;
mod patch;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

pub use kind::Kind;
pub use patch::{Patch, attempt_with_most};

use self::lexer::{Token, TokenKind};
use self::parser::Entry;
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span, line_start};

#[derive(Debug)]
pub struct Tree {
    pub source: Arc<Source>,
    /// The source's text, if parts of it have been replaced by spaces.
    blanked: Option<String>,
    /// The code, without the `extras`.
    pub tokens: Vec<Token>,
    /// Comments, and lines that start with `#`.
    pub extras: Vec<Token>,
    /// Each node follows its descendants, so the root is the last.
    entries: Vec<Entry>,
    /// The first top-level declaration of each name.
    globals: HashMap<String, usize>,
}

/// One part of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree,
    pub id: usize,
}

impl Tree {
    pub fn parse(source: Arc<Source>) -> Self {
        Self::parse_without(source, &[])
    }

    /// As if each byte of the `removed` ranges were a space, so that all else keeps its place.
    pub fn parse_without(source: Arc<Source>, removed: &[Range<usize>]) -> Self {
        let blank = |bytes: &Range<usize>| Patch::replace(bytes.clone(), " ".repeat(bytes.len()));
        let blanked =
            (!removed.is_empty()).then(|| Patch::apply_all(&source.text, removed.iter().map(blank).collect()));
        let text = blanked.as_ref().unwrap_or(&source.text);
        let (tokens, extras): (Vec<_>, _) = lexer::tokens(text).partition(Token::is_code);
        let entries = parser::parse(text, &tokens);
        let mut tree = Self { source, blanked, tokens, extras, entries, globals: HashMap::new() };
        tree.globals = tree.declarations().rev().map(|global| (global.name().to_owned(), global.id)).collect();
        tree
    }

    /// The tree of a text that is not a file.
    pub fn of(text: impl Into<String>) -> Self {
        Self::parse(Source::new("", text))
    }

    pub fn text(&self) -> &str {
        self.blanked.as_ref().unwrap_or(&self.source.text)
    }

    pub fn root(&self) -> Node<'_> {
        Node { tree: self, id: self.entries.len() - 1 }
    }

    /// Every node of one kind, at any depth.
    pub fn all(&self, kind: Kind) -> impl DoubleEndedIterator<Item = Node<'_>> {
        self.root().all(kind)
    }

    /// The top-level functions, structs, aliases, constants and variables.
    pub fn declarations(&self) -> impl DoubleEndedIterator<Item = Node<'_>> {
        self.root().children().filter(|node| node.child(Kind::Name).is_some())
    }

    pub fn global(&self, name: &str) -> Option<Node<'_>> {
        self.globals.get(name).map(|&id| Node { tree: self, id })
    }

    /// The top-level declaration of this name, if it is of this kind.
    pub fn find(&self, kind: Kind, name: &str) -> Option<Node<'_>> {
        self.global(name).filter(|node| node.kind() == kind)
    }

    /// The variables and parameters that are in scope at a byte offset, the innermost first.
    pub fn locals_at(&self, offset: usize) -> impl Iterator<Item = Node<'_>> {
        let function = self.declarations().rfind(|node| node.bytes().start < offset);
        let is_open = move |scope: Node| offset < scope.bytes().end || scope.tokens().next_back() != Some("}");
        function.into_iter().flat_map(Node::descendants).rev().filter(move |node| {
            matches!(node.kind(), Kind::Variable | Kind::Parameter)
                && node.bytes().end <= offset
                && node.parent().is_some_and(|scope| scope.kind() != Kind::Root && is_open(scope))
        })
    }

    /// The text of the `///` lines directly above an offset, each with the offset of its line.
    pub fn doc_lines(&self, mut below: usize) -> Vec<(usize, &str)> {
        let text = self.text();
        let mut lines = Vec::new();
        for comment in self.extras[..self.extras.partition_point(|token| token.bytes.start < below)].iter().rev() {
            let Some(content) = text[comment.bytes.clone()].strip_prefix("///") else { break };
            let start = line_start(text, comment.bytes.start);
            let gap = &text[comment.bytes.end..below];
            let is_directly_above = gap.trim().is_empty() && gap.matches('\n').count() == 1;
            if !is_directly_above || !text[start..comment.bytes.start].trim().is_empty() {
                break;
            }
            lines.push((start, content.trim()));
            below = start;
        }
        lines.reverse();
        lines
    }

    /// The byte range of each run of comments that has no code and no empty line within it.
    pub fn comment_blocks(&self) -> impl Iterator<Item = Range<usize>> {
        let is_run = |above: &Token, below: &Token| {
            let gap = &self.text()[above.bytes.end..below.bytes.start];
            above.kind == below.kind && gap.trim().is_empty() && gap.matches('\n').count() < 2
        };
        let runs = self.extras.chunk_by(is_run).filter(|run| run[0].kind == TokenKind::Comment);
        runs.map(|run| run[0].bytes.start..run[run.len() - 1].bytes.end)
    }

    /// The byte range of each line that starts with `#`.
    pub fn directive_lines(&self) -> impl Iterator<Item = Range<usize>> {
        self.extras.iter().filter(|token| token.kind == TokenKind::Directive).map(|token| token.bytes.clone())
    }

    /// The byte range of each `//` comment.
    pub fn line_comments(&self) -> impl DoubleEndedIterator<Item = Range<usize>> {
        self.extras.iter().map(|token| token.bytes.clone()).filter(|bytes| self.text()[bytes.clone()].starts_with("//"))
    }
}

impl<'a> Node<'a> {
    fn entry(self) -> &'a Entry {
        &self.tree.entries[self.id]
    }

    fn at(self, id: usize) -> Self {
        Self { id, ..self }
    }

    pub fn tree(self) -> &'a Tree {
        self.tree
    }

    pub fn kind(self) -> Kind {
        self.entry().kind
    }

    pub fn bytes(self) -> Range<usize> {
        self.entry().bytes.clone()
    }

    pub fn text(self) -> &'a str {
        &self.tree.text()[self.bytes()]
    }

    pub fn span(self) -> Span {
        self.tree.source.at(self.bytes())
    }

    /// An error at a declaration's name, or else at the whole node.
    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.name_or_self().span())
    }

    /// The name in a declaration, or else the whole node.
    pub fn name_or_self(self) -> Self {
        self.child(Kind::Name).unwrap_or(self)
    }

    /// A patch that replaces the node by spaces, and keeps its line breaks.
    pub fn blanked(self) -> Patch {
        Patch::replace(self.bytes(), self.text().replace(|c| c != '\n', " "))
    }

    pub fn tokens(self) -> impl DoubleEndedIterator<Item = &'a str> {
        self.tree.tokens[self.entry().tokens.clone()].iter().map(move |token| &self.tree.text()[token.bytes.clone()])
    }

    /// The token or the operator that says what the node does, such as `fn`, `let`, `while`, `&&` or `+=`. Of a
    /// reference it is the identifier or the path, and of a field or an attribute its name.
    pub fn word(self) -> &'a str {
        &self.tree.text()[self.word_bytes()]
    }

    pub fn word_bytes(self) -> Range<usize> {
        self.entry().word.clone()
    }

    /// The segments of a reference such as `a::b::c`. A plain name has one.
    pub fn segments(self) -> Vec<&'a str> {
        self.tokens().take_while(|token| *token != "<").filter(|token| *token != "::").collect()
    }

    /// The name that it declares, or else nothing.
    pub fn name(self) -> &'a str {
        self.child(Kind::Name).map_or("", Self::text)
    }

    pub fn parent(self) -> Option<Self> {
        self.entry().parent.map(|id| self.at(id))
    }

    /// The nodes around this one, the innermost first.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.parent(), |node| node.parent())
    }

    pub fn children(self) -> std::vec::IntoIter<Self> {
        let before = |end: usize| (end > self.entry().first_descendant).then(|| self.at(end - 1));
        let mut children: Vec<_> =
            std::iter::successors(before(self.id), |child| before(child.entry().first_descendant)).collect();
        children.reverse();
        children.into_iter()
    }

    pub fn children_of(self, kind: Kind) -> impl DoubleEndedIterator<Item = Self> {
        self.children().filter(move |child| child.kind() == kind)
    }

    pub fn child(self, kind: Kind) -> Option<Self> {
        self.children_of(kind).next()
    }

    /// The nodes within this one, each after its children, and last the node itself.
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Self> {
        (self.entry().first_descendant..=self.id).map(move |id| self.at(id))
    }

    /// The [`Self::descendants`] of one kind.
    pub fn all(self, kind: Kind) -> impl DoubleEndedIterator<Item = Self> {
        self.descendants().filter(move |node| node.kind() == kind)
    }

    /// The variable or the parameter that a reference names, if that belongs to a function.
    pub fn local(self) -> Option<Self> {
        self.entry().local.map(|id| self.at(id))
    }

    /// What a reference names, if the same text declares it.
    pub fn declaration(self) -> Option<Self> {
        self.local().or_else(|| self.tree.global(self.word()).filter(|_| self.kind() == Kind::Reference))
    }

    /// The reference that an expression such as `(*a).b[i]` starts from.
    pub fn base(self) -> Option<Self> {
        let inner = |node: &Self| match node.kind() {
            Kind::Field | Kind::Index | Kind::Parenthesized | Kind::Unary => node.children().next(),
            _ => None,
        };
        std::iter::successors(Some(self), inner).last().filter(|node| node.kind() == Kind::Reference)
    }

    /// The type of a declaration as it is written, without spaces. For a function, the return type.
    pub fn type_name(self) -> Option<String> {
        self.child(Kind::Type).map(|ty| ty.tokens().collect())
    }

    /// The word in a declaration such as `var<private> name`.
    pub fn address_space(self) -> Option<&'a str> {
        let mut after_keyword = self.tokens().skip_while(|token| *token != "var").skip(1);
        (self.kind() == Kind::Variable && after_keyword.next() == Some("<")).then(|| after_keyword.next())?
    }

    pub fn is_entry_point(self) -> bool {
        ["vertex", "fragment", "compute"].iter().any(|stage| self.has_attribute(stage))
    }

    /// The attributes that an entry point has and a plain function must not: its own, its parameters' and its result's.
    pub fn interface_attributes(self) -> impl Iterator<Item = Self> {
        let outside_body = self.children().filter(|child| child.kind() != Kind::Block);
        outside_body.flat_map(|child| child.all(Kind::Attribute)).filter(|attribute| attribute.word() != "diagnostic")
    }

    pub fn has_attribute(self, name: &str) -> bool {
        self.children_of(Kind::Attribute).any(|attribute| attribute.word() == name)
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

//! Builds the nodes of a tree from tokens, and resolves the names of locals. It skips what it does not understand.

mod declarations;
mod expressions;
mod statements;

use std::ops::Range;

use super::kind::Kind;
use super::lexer::{Token, TokenKind};

/// Deeper code is skipped, so that no text can overflow the stack. A file that deep is refused anyway.
const MAX_DEPTH: usize = 400;

const ASSIGNMENTS: [&str; 13] = ["++", "--", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", "="];

#[derive(Debug)]
pub struct Entry {
    pub kind: Kind,
    pub tokens: Range<usize>,
    pub bytes: Range<usize>,
    pub word: Range<usize>,
    pub first_descendant: usize,
    pub parent: Option<usize>,
    /// For a reference, the local declaration that it names.
    pub local: Option<usize>,
}

/// Where a node begins.
#[derive(Clone, Copy)]
struct Start {
    token: usize,
    entry: usize,
}

struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Token],
    next: usize,
    /// The tokens from here on are hidden, while the arguments between angle brackets are read.
    end: usize,
    depth: usize,
    entries: Vec<Entry>,
    /// The locals that are visible, the innermost last.
    scope: Vec<(&'a str, usize)>,
}

pub fn parse(text: &str, tokens: &[Token]) -> Vec<Entry> {
    let mut parser =
        Parser { text, tokens, next: 0, end: tokens.len(), depth: 0, entries: Vec::new(), scope: Vec::new() };
    let start = parser.start();
    parser.declarations_until(&[]);
    parser.finish(start, Kind::Root, 0..0);
    parser.entries
}

impl<'a> Parser<'a> {
    /// Reads items up to one of `ends`. A token that begins no item is skipped.
    fn repeat_until(&mut self, ends: &[&str], mut item: impl FnMut(&mut Self)) {
        while self.next < self.end && !ends.contains(&self.peek()) {
            let before = self.next;
            item(self);
            self.next = self.next.max(before + 1);
        }
    }

    fn start(&self) -> Start {
        Start { token: self.next, entry: self.entries.len() }
    }

    /// Adds a node that holds all that was read since `start`.
    fn finish(&mut self, start: Start, kind: Kind, word: Range<usize>) -> usize {
        let id = self.entries.len();
        let mut end = id;
        while end > start.entry {
            self.entries[end - 1].parent = Some(id);
            end = self.entries[end - 1].first_descendant;
        }
        let bytes = self.bytes(start.token).start..self.bytes(self.next.saturating_sub(1)).end;
        let tokens = start.token..self.next;
        self.entries.push(Entry {
            kind,
            tokens,
            bytes,
            word,
            first_descendant: start.entry,
            parent: None,
            local: None,
        });
        id
    }

    fn bytes(&self, token: usize) -> Range<usize> {
        self.tokens.get(token).map_or(self.text.len()..self.text.len(), |token| token.bytes.clone())
    }

    fn kind(&self) -> Option<TokenKind> {
        self.tokens[..self.end].get(self.next).map(|token| token.kind)
    }

    fn peek(&self) -> &'a str {
        self.kind().map_or("", |_| &self.text[self.bytes(self.next)])
    }

    fn is_identifier(&self) -> bool {
        self.kind() == Some(TokenKind::Word) && !super::lexer::is_keyword(self.peek())
    }

    /// A module may be named like a keyword, but one that begins the next statement is not part of an unfinished path.
    fn is_segment(&self) -> bool {
        let continues_path = || matches!(&self.text[self.bytes(self.next + 1)], "::" | ";" | "," | "}" | "as");
        self.is_identifier() || self.kind() == Some(TokenKind::Word) && continues_path()
    }

    fn take(&mut self, token: &str) -> bool {
        let is_next = self.peek() == token;
        self.next += usize::from(is_next);
        is_next
    }

    /// Each character of an operator is a token.
    fn is_at(&self, operator: &str) -> bool {
        self.next + operator.len() <= self.end && self.text[self.bytes(self.next).start..].starts_with(operator)
    }

    fn take_operator(&mut self, operators: &[&str]) -> Option<Range<usize>> {
        let length = operators.iter().find(|operator| self.is_at(operator))?.len();
        let start = self.bytes(self.next).start;
        self.next += length;
        Some(start..start + length)
    }
}

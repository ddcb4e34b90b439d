//! Parses expressions, and tells the angle brackets of a template list from operators.

use super::{ASSIGNMENTS, Kind, MAX_DEPTH, Parser, TokenKind};

/// Each operator with its precedence. The longest come first, so that `<` does not match `<<`.
#[rustfmt::skip]
const BINARY_OPERATORS: [(&str, u8); 18] = [
    ("||", 1), ("&&", 2), ("==", 6), ("!=", 6), ("<=", 7), (">=", 7), ("<<", 8), (">>", 8), ("|", 3),
    ("^", 4), ("&", 5), ("<", 7), (">", 7), ("+", 9), ("-", 9), ("*", 10), ("/", 10), ("%", 10),
];

impl Parser<'_> {
    pub(super) fn expression(&mut self) {
        self.binary(0);
    }

    /// An expression whose operators all bind more tightly than `precedence`.
    fn binary(&mut self, precedence: u8) {
        let start = self.start();
        self.unary();
        while self.next > start.token
            && !matches!(self.peek(), "," | ")" | ";")
            && let Some(&(operator, own)) = BINARY_OPERATORS.iter().find(|(operator, _)| self.is_at(operator))
            && own > precedence
            && (operator == "==" || !self.is_at_assignment())
            && let Some(word) = self.take_operator(&[operator])
        {
            self.binary(own);
            self.finish(start, Kind::Binary, word);
        }
    }

    fn unary(&mut self) {
        let start = self.start();
        let word = self.bytes(self.next);
        if self.depth >= MAX_DEPTH {
            return;
        }
        self.depth += 1;
        if ["-", "!", "~", "*", "&"].iter().any(|operator| self.take(operator)) {
            self.unary();
            self.finish(start, Kind::Unary, word);
        } else if self.take("(") {
            self.expressions_until(")");
            self.finish(start, Kind::Parenthesized, word);
        } else if self.is_identifier() {
            self.reference();
            if self.take("(") {
                self.expressions_until(")");
                self.finish(start, Kind::Call, word);
            }
        } else if matches!(self.peek(), "true" | "false") || self.kind() == Some(TokenKind::Number) {
            self.next += 1;
            self.finish(start, Kind::Literal, word);
        }
        while self.next > start.token && matches!(self.peek(), "." | "[") {
            let word = self.bytes(self.next + 1);
            if self.take("[") {
                self.expressions_until("]");
                self.finish(start, Kind::Index, word);
            } else {
                self.next += 1;
                self.next += usize::from(self.is_identifier());
                self.finish(start, Kind::Field, word);
            }
        }
        self.depth -= 1;
    }

    pub(super) fn reference(&mut self) {
        let start = self.start();
        self.next += 1;
        while self.take("::") && self.is_segment() {
            self.next += 1;
        }
        let word = self.bytes(start.token).start..self.bytes(self.next - 1).end;
        let name = &self.text[word.clone()];
        if let Some(close) = self.template_end(self.next) {
            let end = std::mem::replace(&mut self.end, close);
            self.next += 1;
            self.repeat_until(&[], Self::expression);
            (self.next, self.end) = (close + 1, end);
        }
        let id = self.finish(start, Kind::Reference, word);
        self.entries[id].local = self.scope.iter().rfind(|(local, _)| *local == name).map(|(_, id)| *id);
    }

    fn expressions_until(&mut self, close: &str) {
        self.repeat_until(&[close, ";", "{", "}", "let", "var", "fn"], Self::expression);
        self.take(close);
    }

    /// The `>` that closes a `<` at `open`, unless that is an operator. This is the specification's template list discovery.
    pub(super) fn template_end(&self, open: usize) -> Option<usize> {
        let rest = |token: usize| &self.text[self.bytes(token).start..];
        let opens = |token: usize| rest(token).starts_with('<') && !rest(token)[1..].starts_with(['<', '=']);
        // The depth of round and square brackets at each `<` that is open.
        let mut pending = vec![opens(open).then_some(0)?];
        let mut depth = 0_usize;
        for token in open + 1..self.end {
            match &self.text[self.bytes(token)] {
                "<" if opens(token) && self.tokens[token - 1].kind == TokenKind::Word => pending.push(depth),
                ">" => _ = pending.pop_if(|level| *level == depth),
                "(" | "[" => depth += 1,
                ")" | "]" => {
                    depth = depth.checked_sub(1)?;
                    pending.retain(|level| *level <= depth);
                }
                ";" | "{" | ":" => return None,
                _ if depth == 0 && ["&&", "||"].iter().any(|operator| rest(token).starts_with(operator)) => {
                    return None;
                }
                _ => {}
            }
            if pending.is_empty() {
                return Some(token);
            }
        }
        None
    }

    /// In `a--b`, the first minus subtracts.
    fn is_at_assignment(&self) -> bool {
        let ends_statement = || matches!(&self.text[self.bytes(self.next + 2)], ";" | ")");
        ASSIGNMENTS.iter().any(|operator| self.is_at(operator) && (operator.ends_with('=') || ends_statement()))
    }
}

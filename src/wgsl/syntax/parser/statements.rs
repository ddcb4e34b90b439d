//! Parses blocks and the statements in them.

use super::{ASSIGNMENTS, Kind, MAX_DEPTH, Parser, Start};

impl Parser<'_> {
    pub(super) fn block(&mut self, item: fn(&mut Self)) {
        let start = self.start();
        self.attributes();
        self.block_from(start, item);
    }

    fn block_from(&mut self, start: Start, item: fn(&mut Self)) {
        let word = self.bytes(self.next);
        if self.depth < MAX_DEPTH && self.take("{") {
            let visible = self.scope.len();
            self.depth += 1;
            self.repeat_until(&["}", "fn", "struct"], item);
            self.depth -= 1;
            self.take("}");
            self.scope.truncate(visible);
            self.finish(start, Kind::Block, word);
        }
    }

    pub(super) fn statement(&mut self) {
        let start = self.start();
        self.attributes();
        let word = self.bytes(self.next);
        let visible = self.scope.len();
        let kind = match self.peek() {
            "{" => return self.block_from(start, Self::statement),
            "if" | "switch" | "while" => Kind::Branch,
            "loop" | "for" => Kind::Loop,
            "continuing" => Kind::Continuing,
            _ => return self.simple_statement(start, true),
        };
        let keyword = self.peek();
        self.next += 1;
        if kind == Kind::Branch {
            self.expression();
        } else if keyword == "for" && self.take("(") {
            for has_semicolon in [true, true, false] {
                self.simple_statement(self.start(), has_semicolon);
            }
            self.take(")");
        }
        self.block(if keyword == "switch" { Self::case } else { Self::statement });
        while keyword == "if" && self.peek() == "else" {
            self.case();
        }
        self.scope.truncate(visible);
        self.finish(start, if keyword == "while" { Kind::Loop } else { kind }, word);
    }

    /// An `else`, an `else if`, a `case` or a `default`.
    fn case(&mut self) {
        let start = self.start();
        self.attributes();
        let word = self.bytes(self.next);
        self.next = self.end.min(self.next + 1);
        self.take("if");
        self.repeat_until(&["{", "}", ";", "@"], Self::expression);
        self.block(Self::statement);
        self.finish(start, Kind::Branch, word);
    }

    pub(super) fn simple_statement(&mut self, start: Start, has_semicolon: bool) {
        let mut word = self.bytes(self.next);
        let mut kind = if self.peek() == "return" { Kind::Return } else { Kind::Statement };
        match self.peek() {
            "let" | "var" | "const" => return self.variable(start, has_semicolon),
            "return" | "break" | "continue" | "discard" | "const_assert" => {
                self.next += 1;
                (&self.text[word.clone()] == "break").then(|| self.take("if"));
            }
            _ => {}
        }
        self.expression();
        if let Some(operator) = self.take_operator(&ASSIGNMENTS) {
            self.expression();
            (kind, word) = (Kind::Assignment, operator);
        }
        has_semicolon.then(|| self.take(";"));
        if self.next > start.token {
            self.finish(start, kind, word);
        }
    }
}

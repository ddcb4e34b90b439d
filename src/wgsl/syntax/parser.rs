//! Builds the nodes of a tree from tokens, and resolves the names of locals. It skips what it does not understand.

use std::ops::Range;

use super::lexer::{Token, TokenKind};

/// Deeper code is skipped, so that no text can overflow the stack. A file that deep is refused anyway.
const MAX_DEPTH: usize = 400;

/// The longest first, each with its precedence.
#[rustfmt::skip]
const BINARY_OPERATORS: [(&str, u8); 18] = [
    ("||", 1), ("&&", 2), ("==", 6), ("!=", 6), ("<=", 7), (">=", 7), ("<<", 8), (">>", 8), ("|", 3),
    ("^", 4), ("&", 5), ("<", 7), (">", 7), ("+", 9), ("-", 9), ("*", 10), ("/", 10), ("%", 10),
];
const ASSIGNMENTS: [&str; 13] = ["++", "--", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", "="];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Root,
    /// `enable`, `requires` or `diagnostic`.
    Directive,
    /// A WESL `import` statement.
    Import,
    /// Declarations in braces, which share a WESL condition.
    Group,
    Function,
    Struct,
    Alias,
    /// A `let`, `var`, `const` or `override`.
    Variable,
    Parameter,
    Member,
    /// Also WESL's `public` and `private`.
    Attribute,
    /// The name in a declaration.
    Name,
    /// The type in a declaration. It holds one reference.
    Type,
    Block,
    /// An `if`, an `else`, a `switch` or one of its cases.
    Branch,
    /// A `loop`, a `for` or a `while`.
    Loop,
    Continuing,
    Return,
    /// Also `+=`, `++` and their like.
    Assignment,
    /// Any other statement.
    Statement,
    /// An identifier or a path such as `a::b`, with the arguments between its angle brackets.
    Reference,
    Literal,
    /// The reference that is called, and then the arguments.
    Call,
    Field,
    Index,
    Unary,
    Binary,
    Parenthesized,
}

#[derive(Debug)]
pub struct Entry {
    pub kind: Kind,
    pub tokens: Range<usize>,
    pub bytes: Range<usize>,
    pub word: Range<usize>,
    pub first_descendant: usize,
    pub parent: Option<usize>,
    /// Of a reference, the declaration within its function that it names.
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
    fn declarations_until(&mut self, ends: &[&str]) {
        self.repeat_until(ends, |parser| {
            parser.declaration();
            parser.scope.clear();
        });
    }

    fn declaration(&mut self) {
        let start = self.start();
        self.attributes();
        let visibility = self.start();
        if self.take("public") || self.take("private") {
            self.finish(visibility, Kind::Attribute, self.bytes(visibility.token));
        }
        let word = self.bytes(self.next);
        let kind = match self.peek() {
            "{" if self.next > start.token && self.depth < MAX_DEPTH => {
                self.next += 1;
                self.depth += 1;
                self.declarations_until(&["}"]);
                self.depth -= 1;
                self.take("}");
                Kind::Group
            }
            "import" => {
                self.next += 1;
                while self.is_segment() || matches!(self.peek(), "::" | "{" | "}" | "," | "*") {
                    self.next += 1;
                }
                self.take(";");
                Kind::Import
            }
            "var" | "const" | "override" => return self.variable(start, true),
            "fn" => {
                self.next += 1;
                self.name();
                self.typed_names("(", Kind::Parameter, &[")", "{"]);
                if self.take_operator(&["->"]).is_some() {
                    self.attributes();
                    self.ty();
                }
                self.block(Self::statement);
                Kind::Function
            }
            "struct" => {
                self.next += 1;
                self.name();
                self.typed_names("{", Kind::Member, &["}"]);
                Kind::Struct
            }
            "alias" => {
                self.next += 1;
                self.name();
                self.take("=");
                self.ty();
                self.take(";");
                Kind::Alias
            }
            "enable" | "requires" | "diagnostic" => {
                self.repeat_until(&[";", "fn", "struct", "const", "var", "alias"], |_| ());
                self.take(";");
                Kind::Directive
            }
            _ => return self.simple_statement(start, true),
        };
        self.finish(start, kind, word);
    }

    /// The parameters of a function or the members of a struct. The first of `ends` is the closing bracket.
    fn typed_names(&mut self, open: &str, kind: Kind, ends: &[&str]) {
        if !self.take(open) {
            return;
        }
        let mut names = Vec::new();
        self.repeat_until(&[ends, &["fn"]].concat(), |parser| {
            let start = parser.start();
            parser.attributes();
            let word = parser.bytes(parser.next);
            if let Some(name) = parser.name() {
                parser.take(":").then(|| parser.ty());
                names.push((name, parser.finish(start, kind, word)));
                parser.take(",");
            }
        });
        self.take(ends[0]);
        self.scope.extend(names);
    }

    fn variable(&mut self, start: Start, has_semicolon: bool) {
        let word = self.bytes(self.next);
        self.next = self.template_end(self.next + 1).unwrap_or(self.next) + 1;
        let name = self.name();
        self.take(":").then(|| self.ty());
        self.take("=").then(|| self.expression());
        has_semicolon.then(|| self.take(";"));
        let id = self.finish(start, Kind::Variable, word);
        self.scope.extend(name.map(|name| (name, id)));
    }

    fn block(&mut self, item: fn(&mut Self)) {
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

    fn statement(&mut self) {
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

    fn simple_statement(&mut self, start: Start, has_semicolon: bool) {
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

    fn attributes(&mut self) {
        while self.peek() == "@" {
            let start = self.start();
            self.next += 1;
            let word = self.bytes(self.next);
            // These take words of their own, which name no declaration.
            let takes_words = matches!(self.peek(), "builtin" | "interpolate" | "diagnostic");
            let takes_arguments = self.peek() != "else";
            self.next = self.end.min(self.next + 1);
            if takes_arguments && self.take("(") {
                self.repeat_until(&[")", "{", ";"], |parser| {
                    if !takes_words {
                        parser.expression();
                    }
                });
                self.take(")");
            }
            self.finish(start, Kind::Attribute, word);
        }
    }

    fn name(&mut self) -> Option<&'a str> {
        let (start, name) = (self.start(), self.is_identifier().then(|| self.peek())?);
        self.next += 1;
        self.finish(start, Kind::Name, self.bytes(start.token));
        Some(name)
    }

    fn ty(&mut self) {
        let start = self.start();
        if self.is_identifier() {
            self.reference();
            self.finish(start, Kind::Type, self.bytes(start.token));
        }
    }

    fn expression(&mut self) {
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

    fn reference(&mut self) {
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
    fn template_end(&self, open: usize) -> Option<usize> {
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

    /// In `a--b`, the first minus subtracts.
    fn is_at_assignment(&self) -> bool {
        let ends_statement = || matches!(&self.text[self.bytes(self.next + 2)], ";" | ")");
        ASSIGNMENTS.iter().any(|operator| self.is_at(operator) && (operator.ends_with('=') || ends_statement()))
    }

    fn take_operator(&mut self, operators: &[&str]) -> Option<Range<usize>> {
        let length = operators.iter().find(|operator| self.is_at(operator))?.len();
        let start = self.bytes(self.next).start;
        self.next += length;
        Some(start..start + length)
    }
}

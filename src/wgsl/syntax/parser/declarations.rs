//! Parses declarations, with their attributes, names and types.

use super::{Kind, MAX_DEPTH, Parser, Start};

impl<'a> Parser<'a> {
    pub(super) fn declarations_until(&mut self, ends: &[&str]) {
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

    pub(super) fn variable(&mut self, start: Start, has_semicolon: bool) {
        let word = self.bytes(self.next);
        self.next = self.template_end(self.next + 1).unwrap_or(self.next) + 1;
        let name = self.name();
        self.take(":").then(|| self.ty());
        self.take("=").then(|| self.expression());
        has_semicolon.then(|| self.take(";"));
        let id = self.finish(start, Kind::Variable, word);
        self.scope.extend(name.map(|name| (name, id)));
    }

    pub(super) fn attributes(&mut self) {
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
}

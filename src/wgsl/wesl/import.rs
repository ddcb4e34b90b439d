//! Reads an `import` statement as the list of names that it brings in.

use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::wgsl::syntax::Node;
use crate::wgsl::syntax::lexer::{self, TokenKind};

/// One item or module that a file imports.
#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    /// As it is written, starting with `package`, `super` or a package's name.
    pub path: Vec<String>,
    /// What the file calls it.
    pub name: String,
    /// The part of the statement that is about this name alone.
    pub bytes: Range<usize>,
    /// Whether other files can import it from this one.
    pub is_public: bool,
}

/// The tokens of a statement that have not been read.
struct Tokens<'a> {
    statement: Node<'a>,
    rest: Range<usize>,
}

impl Import {
    pub fn read(statement: Node) -> Result<Vec<Self>, Diagnostic> {
        let is_public = statement.has_attribute("public") || statement.has_attribute("publish");
        let mut tokens = Tokens { statement, rest: statement.word_bytes().end..statement.bytes().end };
        let mut imports = Vec::new();
        let mut path = Vec::new();
        // The length of the path at each `{` that is open.
        let mut open = Vec::new();
        open.extend(tokens.take("{").then_some(0));
        loop {
            let start = tokens.next_bytes().start;
            path.push(tokens.name()?);
            while tokens.take("::") && !tokens.is_at("{") {
                path.push(tokens.name()?);
            }
            if tokens.take("{") {
                open.push(path.len());
                continue;
            }
            let name = if tokens.take("as") { tokens.name()? } else { path[path.len() - 1].clone() };
            imports.push(Self { path: path.clone(), name, bytes: start..tokens.rest.start, is_public });
            loop {
                let Some(&length) = open.last() else {
                    return if tokens.take(";") { Ok(imports) } else { Err(tokens.error("this import lacks its ;")) };
                };
                path.truncate(length);
                match (tokens.take(","), tokens.take("}")) {
                    (_, true) => _ = open.pop(),
                    (true, false) => break,
                    (false, false) => return Err(tokens.error("expected , or } in this import")),
                }
            }
        }
    }
}

impl Tokens<'_> {
    /// At the end of the statement, an empty range there.
    fn next_bytes(&self) -> Range<usize> {
        let Range { start, end } = self.rest;
        let mut tokens = lexer::tokens(self.text(start..end)).filter(|token| token.kind != TokenKind::Comment);
        tokens.next().map_or(end..end, |token| start + token.bytes.start..start + token.bytes.end)
    }

    fn text(&self, bytes: Range<usize>) -> &str {
        &self.statement.tree().text()[bytes]
    }

    fn is_at(&self, token: &str) -> bool {
        self.text(self.next_bytes()) == token
    }

    fn take(&mut self, token: &str) -> bool {
        let is_next = self.is_at(token);
        if is_next {
            self.rest.start = self.next_bytes().end;
        }
        is_next
    }

    fn name(&mut self) -> Result<String, Diagnostic> {
        let word = self.text(self.next_bytes()).to_owned();
        match word.as_str() {
            "*" => {
                Err(self.error("WESL has no `*`; list the names in { }, or import the module and write MODULE::NAME"))
            }
            "" | "as" | "::" | "{" | "}" | "," | ";" => {
                Err(self.error("expected a name, as in `import package::lib::noise::fbm;`"))
            }
            _ => {
                self.take(&word);
                Ok(word)
            }
        }
    }

    fn error(&self, message: &str) -> Diagnostic {
        Diagnostic::error(message).at(self.statement.tree().source.at(self.next_bytes()))
    }
}

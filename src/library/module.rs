//! One WGSL file: what it includes, what it declares and which names it uses.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::dialects;
use super::directives::Directives;
use super::lexer::{self, Token, TokenKind};
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};

const MAX_NESTING: usize = 100;
const MAX_STATEMENT_TOKENS: usize = 20_000;

#[derive(Debug)]
pub struct Module {
    pub source: Arc<Source>,
    /// Relative to the `shaders/` folder.
    pub path: PathBuf,
    /// Without comments and directives.
    pub tokens: Vec<Token>,
    /// The byte range of each `//` comment. A `//` inside a block comment does not start one.
    pub line_comments: Vec<Range<usize>>,
    pub includes: Vec<Include>,
    pub directives: Directives,
    /// The `#define_import_path` with which a library for Bevy opens.
    pub import_path: Option<Range<usize>>,
    /// The index of the name token of each top-level function, struct, constant, alias and variable.
    pub declarations: Vec<usize>,
    /// The index of each token that may refer to a declaration: any word except a member or attribute name.
    pub identifier_tokens: Vec<usize>,
    /// The distinct texts of `identifier_tokens`.
    pub identifiers: BTreeSet<String>,
}

#[derive(Debug)]
pub struct Include {
    pub path: String,
    pub bytes: Range<usize>,
}

/// A translation unit: a file and its transitive includes, each listed after the files that it includes.
#[derive(Clone, Debug)]
pub struct TranslationUnit {
    pub includes: Vec<Arc<Module>>,
    pub root: Arc<Module>,
}

impl TranslationUnit {
    pub fn modules(&self) -> impl DoubleEndedIterator<Item = &Arc<Module>> {
        self.includes.iter().chain([&self.root])
    }

    /// The module that declares `name` with `keyword`, and the token of that name.
    pub fn find(&self, keyword: &str, name: &str) -> Option<(&Module, usize)> {
        self.modules().rev().find_map(|module| Some((&**module, module.find(keyword, name)?)))
    }

    fn sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.modules().map(|module| &module.source)
    }
}

impl PartialEq for TranslationUnit {
    fn eq(&self, other: &Self) -> bool {
        self.sources().eq(other.sources())
    }
}

impl Hash for TranslationUnit {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for source in self.sources() {
            source.hash(state);
        }
    }
}

impl Module {
    pub fn parse(source: Arc<Source>, path: &Path) -> Result<Self, Diagnostic> {
        let mut tokens = Vec::new();
        let mut line_comments = Vec::new();
        let mut includes = Vec::new();
        let mut import_path = None;
        for token in lexer::tokens(&source.text) {
            let (before, rest) = source.text.split_at(token.bytes.start);
            match token.kind {
                _ if (before.is_empty() || before.ends_with(['\n', '\r'])) && dialects::is_merge_marker(rest) => {
                    let message = "this marks a merge conflict; keep one side of it, and remove the three markers";
                    return Err(Diagnostic::error(message).at(source.at(token.bytes.start..token.bytes.start + 7)));
                }
                TokenKind::Comment if source.text[token.bytes.clone()].starts_with("//") => {
                    line_comments.push(token.bytes);
                }
                TokenKind::Comment => {}
                TokenKind::UnclosedComment => {
                    return Err(Diagnostic::error("this comment is never closed").at(source.at(token.bytes)));
                }
                TokenKind::Directive if import_path.is_none() && dialects::is_import_path(rest) => {
                    import_path = Some(token.bytes);
                }
                TokenKind::Directive => includes.push(Include::parse(&source, token.bytes)?),
                _ => tokens.push(token),
            }
        }
        let directives = Directives::take(&source, &mut tokens)?;
        let mut module = Self {
            source,
            directives,
            import_path,
            path: path.to_owned(),
            tokens,
            line_comments,
            includes,
            declarations: Vec::new(),
            identifier_tokens: Vec::new(),
            identifiers: BTreeSet::new(),
        };
        module.check_limits()?;
        module.collect_names()?;
        Ok(module)
    }

    /// Rejects code that would overflow naga's stack. naga recurses once for each bracket, and once for each term of an
    /// expression.
    fn check_limits(&self) -> Result<(), Diagnostic> {
        let mut depth = 0_usize;
        let mut statement_length = 0;
        for (index, token) in self.tokens.iter().enumerate() {
            match token.kind {
                TokenKind::Punctuation('{' | '(' | '[') => depth += 1,
                TokenKind::Punctuation('}' | ')' | ']') => depth = depth.saturating_sub(1),
                _ => {}
            }
            statement_length = if token.kind == TokenKind::Punctuation(';') { 0 } else { statement_length + 1 };
            if depth > MAX_NESTING {
                return Err(self.error(index, format!("brackets nest deeper than {MAX_NESTING} here")));
            } else if statement_length > MAX_STATEMENT_TOKENS {
                return Err(
                    self.error(index, format!("this statement is longer than {MAX_STATEMENT_TOKENS} tokens; split it"))
                );
            }
        }
        Ok(())
    }

    /// Collects the declarations and identifiers. Also checks that braces are balanced, since naga would report that
    /// error in whichever file is linked next.
    fn collect_names(&mut self) -> Result<(), Diagnostic> {
        let mut open_braces = Vec::new();
        let mut keyword = None;
        let mut in_struct = false;
        for index in 0..self.tokens.len() {
            let previous = index.checked_sub(1).map_or("", |previous| self.text(previous));
            let is_member = matches!(previous, "." | "@") || (in_struct && self.text(index + 1) == ":");
            // The words between the angle brackets of `var<private> name` are not its name.
            let is_qualifier = matches!(previous, "<" | ",");
            match (self.tokens[index].kind, self.text(index)) {
                (TokenKind::Punctuation('{'), _) => open_braces.push(index),
                (TokenKind::Punctuation('}'), _) => {
                    open_braces.pop().ok_or_else(|| self.error(index, "this } closes nothing"))?;
                    in_struct = false;
                }
                (TokenKind::Word, "fn" | "struct" | "const" | "alias" | "var" | "override")
                    if open_braces.is_empty() =>
                {
                    in_struct = self.text(index) == "struct";
                    keyword = Some(index);
                }
                (TokenKind::Word, word) if !is_member => {
                    self.identifiers.insert(word.to_owned());
                    self.identifier_tokens.push(index);
                    if !is_qualifier && keyword.take().is_some() {
                        self.declarations.push(index);
                    }
                }
                _ => {}
            }
        }
        open_braces.pop().map_or(Ok(()), |open| Err(self.error(open, "this { is never closed")))
    }

    /// The token that names the declaration `keyword name`.
    pub fn find(&self, keyword: &str, name: &str) -> Option<usize> {
        self.declarations.iter().copied().find(|&token| self.text(token) == name && self.text(token - 1) == keyword)
    }

    /// The first token of the attributes before a top-level `keyword`, or that token itself if there are none.
    pub fn attributes_start(&self, keyword: usize) -> usize {
        (0..keyword).rfind(|&token| matches!(self.text(token), ";" | "}")).map_or(0, |end| end + 1)
    }

    /// The names of the `var<private>`s that it declares.
    pub fn private_variables(&self) -> impl Iterator<Item = &str> {
        let is_private = |&&name: &&usize| self.text(name - 1) == ">" && self.text(name - 2) == "private";
        self.declarations.iter().filter(is_private).map(|&name| self.text(name))
    }

    /// Whether `name` starts a statement or has its address taken, which it must in order to be written to.
    pub fn may_write(&self, name: &str) -> bool {
        let is_target = |token: usize| {
            let before = (0..token).rev().map(|token| self.text(token)).find(|text| *text != "(");
            matches!(before, Some("&" | ";" | "{" | "}" | "for"))
        };
        self.identifier_tokens.iter().any(|&token| self.text(token) == name && is_target(token))
    }

    /// A token's text, or an empty string if the index is past the end.
    pub fn text(&self, token: usize) -> &str {
        self.tokens.get(token).map_or("", |token| &self.source.text[token.bytes.clone()])
    }

    /// The byte offset of the start of the line that contains `offset`.
    pub fn line_start(&self, offset: usize) -> usize {
        crate::source::line_start(&self.source.text, offset)
    }

    pub fn span(&self, token: usize) -> Span {
        self.source.at(self.tokens.get(token).map_or(0..0, |token| token.bytes.clone()))
    }

    pub fn error(&self, token: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span(token))
    }
}

impl Include {
    fn parse(source: &Arc<Source>, bytes: Range<usize>) -> Result<Self, Diagnostic> {
        let quoted = source.text[bytes.clone()].strip_prefix("#include").map(str::trim_start);
        let parts = quoted.and_then(|quoted| quoted.strip_prefix('"')?.split_once('"'));
        match parts.map(|(path, rest)| (path, rest.trim_start_matches([' ', '\t', ';']))) {
            Some((path, rest)) if lexer::tokens(rest).all(|token| token.kind == TokenKind::Comment) => {
                Ok(Self { path: path.to_owned(), bytes })
            }
            _ => {
                let cause = dialects::explain_directive(&source.text[bytes.clone()]);
                Err(Diagnostic::error(cause.unwrap_or("expected #include \"FILE\", alone on its line"))
                    .at(source.at(bytes)))
            }
        }
    }
}

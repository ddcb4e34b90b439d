//! One WGSL file: its tree, what it includes, and which names it takes from other files.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::directives::Directives;
use crate::diagnostic::Diagnostic;
use crate::source::{Source, folder_of, resolve_path, slash_path};
use crate::wgsl::dialects;
use crate::wgsl::syntax::lexer::{self, TokenKind};
use crate::wgsl::syntax::{Kind, Node, Tree};

/// Declares `Surface`, `Color` and the like. It is implicitly included in every file.
pub const PRELUDE: &str = "lib/surface.wgsl";

const MAX_NESTING: usize = 100;
const MAX_STATEMENT_TOKENS: usize = 20_000;

#[derive(Debug)]
pub struct Module {
    pub source: Arc<Source>,
    /// Relative to the `shaders/` folder.
    pub path: PathBuf,
    pub tree: Tree,
    /// The path of each file that it includes, with the bytes of that line.
    pub includes: Vec<(PathBuf, Range<usize>)>,
    pub directives: Directives,
    /// The names that it uses and does not declare.
    pub free_names: BTreeSet<String>,
}

/// A file and its transitive includes, each listed after the files that it includes.
#[derive(Clone, Debug)]
pub struct TranslationUnit {
    pub includes: Vec<Arc<Module>>,
    pub root: Arc<Module>,
}

impl TranslationUnit {
    pub fn modules(&self) -> impl DoubleEndedIterator<Item = &Arc<Module>> {
        self.includes.iter().chain([&self.root])
    }

    /// The declaration that `name` means in the root, if it is of this kind, and its module.
    pub fn find(&self, kind: Kind, name: &str) -> Option<(&Module, Node<'_>)> {
        self.modules().rev().find_map(|module| Some((&**module, module.tree.find(kind, name)?)))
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
        let tree = Tree::parse(source.clone());
        let mut includes = Vec::new();
        let mut starts = tree.tokens.iter().map(|token| token.bytes.start);
        if let Some(start) = starts.find(|&start| dialects::is_merge_marker(&source.text, start)) {
            let message = "this marks a merge conflict; keep one side of it, and remove the three markers";
            return Err(Diagnostic::error(message).at(source.at(start..start + 7)));
        }
        for token in &tree.extras {
            let line = &source.text[token.bytes.clone()];
            let error = |cause: &str| Diagnostic::error(cause).at(source.at(token.bytes.clone()));
            if token.kind == TokenKind::UnclosedComment {
                return Err(error("this comment is never closed"));
            } else if token.kind == TokenKind::Directive && !dialects::is_import_path(line) {
                let cause =
                    dialects::explain_directive(line).unwrap_or("expected #include \"FILE\", alone on its line");
                includes.push((included_path(line, path).ok_or_else(|| error(cause))?, token.bytes.clone()));
            }
        }
        let directives = Directives::read(&tree)?;
        check_brackets(&tree)?;
        let free = tree.all(Kind::Reference).filter(|reference| reference.declaration().is_none());
        let free_names = free.map(|reference| reference.word().to_owned()).collect();
        Ok(Self { source, path: path.to_owned(), tree, includes, directives, free_names })
    }

    /// The names of the `var<private>`s that it declares.
    pub fn private_variables(&self) -> impl Iterator<Item = &str> {
        self.tree.declarations().filter(|global| global.address_space() == Some("private")).map(Node::name)
    }

    /// Whether it assigns to the global `name` or takes its address.
    pub fn may_write(&self, name: &str) -> bool {
        let addresses = self.tree.all(Kind::Unary).filter(|unary| unary.word() == "&");
        let mut targets =
            self.tree.all(Kind::Assignment).chain(addresses).filter_map(|node| node.children().next()?.base());
        targets.any(|target| target.word() == name && target.local().is_none())
    }
}

/// The file that an `#include` line in the file `from` names. Both paths are relative to the `shaders/` folder.
pub fn included_path(line: &str, from: &Path) -> Option<PathBuf> {
    let (path, rest) = line.strip_prefix("#include")?.trim_start().strip_prefix('"')?.split_once('"')?;
    let is_alone =
        lexer::tokens(rest.trim_start_matches([' ', '\t', ';'])).all(|token| token.kind == TokenKind::Comment);
    is_alone.then(|| resolve_path(folder_of(from), path))
}

/// The `#include` line with which the file `from` includes `file`. Both paths are relative to the `shaders/` folder.
pub fn include_directive(from: &Path, file: &Path) -> String {
    format!("#include \"{}{}\"", "../".repeat(from.components().skip(1).count()), slash_path(file))
}

/// Rejects code that would overflow naga's stack: naga recurses for each bracket, and for each term of an expression.
/// Also checks that braces are balanced, since naga would report that error in whichever file is linked next.
fn check_brackets(tree: &Tree) -> Result<(), Diagnostic> {
    let error = |bytes: &Range<usize>, cause: &str| Diagnostic::error(cause).at(tree.source.at(bytes.clone()));
    let mut open_braces = Vec::new();
    let mut depth = 0_usize;
    let mut statement_length = 0;
    for bytes in tree.tokens.iter().map(|token| &token.bytes) {
        let text = &tree.text()[bytes.clone()];
        depth = (depth + usize::from(matches!(text, "{" | "(" | "[")))
            .saturating_sub(matches!(text, "}" | ")" | "]").into());
        statement_length = if text == ";" { 0 } else { statement_length + 1 };
        open_braces.extend((text == "{").then_some(bytes));
        if text == "}" && open_braces.pop().is_none() {
            return Err(error(bytes, "this } closes nothing"));
        } else if depth > MAX_NESTING {
            return Err(error(bytes, &format!("brackets nest deeper than {MAX_NESTING} here")));
        } else if statement_length > MAX_STATEMENT_TOKENS {
            return Err(error(
                bytes,
                &format!("this statement is longer than {MAX_STATEMENT_TOKENS} tokens; split it"),
            ));
        }
    }
    open_braces.pop().map_or(Ok(()), |open| Err(error(open, "this { is never closed")))
}

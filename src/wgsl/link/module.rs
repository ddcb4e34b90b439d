//! One shader file: its tree, what it includes and imports, and which names it takes from other files.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::directives::Directives;
use crate::diagnostic::Diagnostic;
use crate::source::{Source, folder_of, resolve_path, slash_path};
use crate::wgsl::dialects;
use crate::wgsl::syntax::lexer::{self, TokenKind};
use crate::wgsl::syntax::{Kind, Node, Tree};
use crate::wgsl::wesl::{Features, Import, has_conditions};

/// Declares `Surface`, `Color` and the like. It is implicitly included in every file.
pub const PRELUDE: &str = "lib/surface.wgsl";

const MAX_NESTING: usize = 100;
const MAX_STATEMENT_TOKENS: usize = 20_000;

#[derive(Debug)]
pub struct Module {
    pub source: Arc<Source>,
    /// Relative to the `shaders/` folder.
    pub path: PathBuf,
    /// Without the code that conditions remove.
    pub tree: Tree,
    /// The bytes of the conditions, and of the code that they remove.
    pub removed: Vec<Range<usize>>,
    pub imports: Vec<Import>,
    /// The path of each file that it includes, with the bytes of that line.
    pub includes: Vec<(PathBuf, Range<usize>)>,
    pub directives: Directives,
    /// The names that it uses and does not declare.
    pub free_names: BTreeSet<String>,
}

impl Module {
    /// Parses a file with no feature flag set.
    pub fn parse(source: Arc<Source>, path: &Path) -> Result<Self, Diagnostic> {
        Self::parse_with(source, path, || Ok(Features::default()))
    }

    /// `features` is called only if the file has conditions.
    pub fn parse_with(
        source: Arc<Source>,
        path: &Path,
        features: impl FnOnce() -> Result<Features, Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let mut tree = Tree::parse(source.clone());
        let mut removed = Vec::new();
        if has_conditions(&tree) {
            check_brackets(&tree)?;
            removed = features()?.removed_from(&tree)?;
            tree = Tree::parse_without(source.clone(), &removed);
        }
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
        let imports = read_imports(&tree)?;
        let free = tree.all(Kind::Reference).filter(|reference| reference.declaration().is_none());
        let free_names = free.map(|reference| reference.word().to_owned()).collect();
        Ok(Self { source, path: path.to_owned(), tree, removed, imports, includes, directives, free_names })
    }

    /// Whether it names anything by an import or by a path.
    pub fn uses_imports(&self) -> bool {
        !self.imports.is_empty() || self.free_names.iter().any(|name| name.contains("::"))
    }

    /// The top-level code whose name `is_wanted` accepts. A `const_assert` has the empty name.
    pub fn code_named(&self, is_wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = Node<'_>> {
        let code = self.tree.root().children().filter(|node| !node.name().is_empty() || node.word() == "const_assert");
        code.filter(move |node| is_wanted(node.name()))
    }

    /// Whether it declares more than half of the names that `other` does, as an edited copy would.
    pub fn has_most_names_of(&self, other: &Tree) -> bool {
        let shared = other.declarations().filter(|global| self.tree.global(global.name()).is_some()).count();
        2 * shared > other.declarations().count()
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
        targets.any(|target| target.segments().last() == Some(&name) && target.local().is_none())
    }
}

fn read_imports(tree: &Tree) -> Result<Vec<Import>, Diagnostic> {
    let mut keywords = tree.tokens.iter().filter(|token| &tree.text()[token.bytes.clone()] == "import");
    let mut statements = tree.root().children_of(Kind::Import).map(Node::word_bytes);
    if let Some(stray) = keywords.find(|keyword| statements.next().as_ref() != Some(&keyword.bytes)) {
        let cause = "`import` can only begin a statement at the top of the file, outside any function";
        return Err(Diagnostic::error(cause).at(tree.source.at(stray.bytes.clone())));
    }
    let mut imports: Vec<Import> = Vec::new();
    for statement in tree.root().children_of(Kind::Import) {
        for import in Import::read(statement)? {
            let is_other = |earlier: &Import| earlier.name == import.name && earlier.path != import.path;
            if tree.global(&import.name).is_some() || imports.iter().any(is_other) {
                let message = format!("this file has another {}; give this one a new name with `as`", import.name);
                return Err(Diagnostic::error(message).at(tree.source.at(import.bytes)));
            }
            imports.push(import);
        }
    }
    Ok(imports)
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

//! The names that code can use at a place in a file, with their help. The text need not be valid.

mod members;
mod paths;
mod symbol;

use std::cell::RefCell;
use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use symbol::{Symbol, SymbolOrigin};

use super::link::{Module, PRELUDE, ShaderFiles, include_directive, included_path};
use super::syntax::lexer;
use super::syntax::{Kind, Node, Tree};
use super::wesl::{FEATURES, Features, Import, has_conditions};
use crate::source::Span;

/// A text that is being edited, and the files around it.
pub struct Scope<'a> {
    tree: Tree,
    /// The bytes that conditions remove. Names that are declared there are offered after the text's others.
    removed: Vec<Range<usize>>,
    /// What the complete `import` statements of the text bring in.
    imports: Vec<Import>,
    /// Relative to the `shaders/` folder.
    path: &'a Path,
    files: RefCell<Box<dyn ShaderFiles + 'a>>,
    /// The files whose names are offered with an `#include`.
    offered: Vec<&'a Module>,
}

impl<'a> Scope<'a> {
    pub fn new(
        text: &str,
        path: &'a Path,
        mut files: Box<dyn ShaderFiles + 'a>,
        offered: impl Iterator<Item = &'a Module>,
    ) -> Self {
        let tree = Tree::of(text);
        let imports = tree.root().children_of(Kind::Import).flat_map(Import::read).flatten().collect();
        let flags = has_conditions(&tree).then(|| files.module(Path::new(FEATURES)).ok()?).flatten();
        let features = flags.and_then(|file| Features::read(&file.tree).ok()).unwrap_or_default();
        let removed = features.removed_from(&tree).unwrap_or_default();
        Self { tree, removed, imports, path, files: RefCell::new(files), offered: offered.collect() }
    }

    /// The names that could finish the word that ends at `cursor`, the best first. Unless they `are_asked` for, there
    /// are none before two letters, a dot or `::` have been typed, or once the word is whole.
    pub fn completions(&self, cursor: usize, are_asked: bool) -> Vec<Symbol> {
        let text = self.tree.text();
        let start = word_at(text, cursor).start;
        let typed = text[start..cursor].to_lowercase();
        let is_declared = self.tree.all(Kind::Name).any(|name| name.bytes().start == start);
        let is_begun = typed.len() >= 2 || text[..start].ends_with('.') || text[..start].ends_with("::");
        if !are_asked && (!is_begun || is_declared || !is_in_code(text, cursor - 1) || lexer::is_keyword(&typed)) {
            return Vec::new();
        }
        let mut seen = HashSet::new();
        let mut symbols = self.symbols_at(start);
        // Names with this prefix are for generated code.
        symbols.retain(|symbol| seen.insert(symbol.name.clone()) && !symbol.name.starts_with("dunelab_"));
        let position = |symbol: &Symbol| {
            let name = symbol.name.to_lowercase();
            name.match_indices(&typed).map(|(at, _)| at).find(|&at| at == 0 || name[..at].ends_with('_'))
        };
        symbols.retain(|symbol| position(symbol).is_some() && (are_asked || !seen.contains(&text[start..cursor])));
        if !typed.is_empty() {
            symbols.sort_by_key(|symbol| {
                let is_near = matches!(symbol.origin, SymbolOrigin::Local(_) | SymbolOrigin::ThisFile(_));
                let needs_include = matches!(symbol.origin, SymbolOrigin::NotIncluded(_));
                (position(symbol) != Some(0), !is_near, needs_include, symbol.name.len())
            });
        }
        symbols
    }

    /// What the word that starts at `offset` may be, the nearest first. A name may occur twice.
    pub fn symbols_at(&self, offset: usize) -> Vec<Symbol> {
        if self.tree.text()[..offset].ends_with('.') {
            return self.members_after(offset - 1);
        } else if let Some(symbols) = self.symbols_in_path(offset) {
            return symbols;
        }
        let mut own: Vec<Node> = self.tree.locals_at(offset).chain(self.tree.declarations()).collect();
        own.sort_by_key(|node| self.removed.iter().any(|bytes| bytes.contains(&node.word_bytes().start)));
        let mut symbols: Vec<Symbol> = own.into_iter().map(Symbol::own).chain(self.imported_symbols()).collect();
        let included = self.included();
        symbols.extend(included.iter().flat_map(|file| file.tree.declarations()).map(Symbol::included));
        symbols.extend(Symbol::wgsl_functions());
        let mut seen: HashSet<&Path> = included.iter().map(|file| &*file.path).chain([self.path]).collect();
        for file in self.offered.iter().filter(|file| seen.insert(&file.path)) {
            let origin = SymbolOrigin::NotIncluded(include_directive(self.path, &file.path));
            symbols.extend(file.tree.declarations().map(|global| Symbol::new(global, origin.clone())));
        }
        symbols
    }

    /// The function whose arguments are being written at `offset`, and the index of the one that is there.
    pub fn call_at(&self, offset: usize) -> Option<(Symbol, usize)> {
        let before = self.tokens_before(offset);
        let (mut depth, mut argument) = (0, 0);
        for (index, &(_, token)) in before.iter().enumerate().rev() {
            match token {
                ";" | "{" | "}" => break,
                ")" | "]" => depth += 1,
                "(" | "[" if depth > 0 => depth -= 1,
                "," if depth == 0 => argument += 1,
                "(" | "[" => {
                    let called = before[..index].last().and_then(|&(start, _)| self.symbol_at(start));
                    if let Some(function) = called.filter(|symbol| token == "(" && symbol.kind == Kind::Function) {
                        return Some((function, argument));
                    }
                    argument = 0;
                }
                _ => {}
            }
        }
        None
    }

    /// The start and the text of each token that ends by `offset`.
    fn tokens_before(&self, offset: usize) -> Vec<(usize, &str)> {
        let before = self.tree.tokens.iter().take_while(|token| token.bytes.end <= offset);
        before.map(|token| (token.bytes.start, &self.tree.text()[token.bytes.clone()])).collect()
    }

    /// What the word at `offset` means, unless it is in a comment.
    pub fn symbol_at(&self, offset: usize) -> Option<Symbol> {
        let text = self.tree.text();
        let word = word_at(text, offset);
        let is_name = !word.is_empty() && is_in_code(text, word.start);
        let declared = self.tree.all(Kind::Name).find(|name| name.bytes() == word).and_then(Node::parent);
        // A local's own name is not yet in scope where it stands.
        let visible_at = declared.filter(|local| matches!(local.kind(), Kind::Variable | Kind::Parameter));
        let symbols = self.symbols_at(visible_at.map_or(word.start, |local| local.bytes().end));
        let member = declared.filter(|it| it.kind() == Kind::Member).map(Symbol::own);
        // A module and an item may share a name, as in `noise::noise`.
        let is_prefix = text[word.end..].starts_with("::");
        let (fitting, others): (Vec<_>, _) = symbols.into_iter().partition(|it| (it.kind == Kind::Root) == is_prefix);
        member.into_iter().chain(fitting).chain(others).find(|symbol| is_name && symbol.name == text[word.clone()])
    }

    /// The start of the file that the `#include` at `offset` names.
    pub fn include_at(&self, offset: usize) -> Option<Span> {
        let (path, _) = self.includes().find(|(_, bytes)| bytes.contains(&offset) || bytes.end == offset)?;
        self.file(&path).map(|file| file.source.at(0..0))
    }

    fn includes(&self) -> impl Iterator<Item = (PathBuf, Range<usize>)> {
        let lines = self.tree.directive_lines();
        lines.filter_map(|bytes| Some((included_path(&self.tree.text()[bytes.clone()], self.path)?, bytes)))
    }

    /// The files that the text includes, the prelude, and all that those include.
    fn included(&self) -> Vec<Arc<Module>> {
        let mut paths: Vec<PathBuf> = self.includes().map(|(path, _)| path).chain([PRELUDE.into()]).collect();
        let mut files = Vec::new();
        let mut index = 0;
        while let Some(path) = paths.get(index) {
            let file = self.file(path);
            for (inner, _) in file.iter().flat_map(|file| &file.includes) {
                paths.extend((!paths.contains(inner)).then(|| inner.clone()));
            }
            files.extend(file);
            index += 1;
        }
        files
    }

    fn file(&self, path: &Path) -> Option<Arc<Module>> {
        self.files.borrow_mut().module(path).ok()?
    }
}

/// The letters, digits and underscores around `offset`.
pub fn word_at(text: &str, offset: usize) -> Range<usize> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    text[..offset].trim_end_matches(is_word).len()..text.len() - text[offset..].trim_start_matches(is_word).len()
}

/// Whether the character at `offset` is outside comments and directives.
pub fn is_in_code(text: &str, offset: usize) -> bool {
    let token = lexer::tokens(text).find(|token| token.bytes.end > offset).filter(|token| token.bytes.start <= offset);
    token.is_none_or(|token| token.is_code())
}

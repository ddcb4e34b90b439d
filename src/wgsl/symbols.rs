//! The names that code can use at a place in a file, with their help. The text need not be valid.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::link::{MODEL_MEMBERS, MODEL_SURFACE, Module, PRELUDE, include_directive, included_path};
use super::syntax::lexer::{self, TokenKind};
use super::syntax::{Kind, Node, Tree};
use crate::source::{Span, line_end};

const WGSL_FUNCTIONS: &str = include_str!("../../assets/wgsl_functions.txt");

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Symbol {
    pub name: String,
    pub signature: String,
    pub help: String,
    pub origin: SymbolOrigin,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum SymbolOrigin {
    #[default]
    Wgsl,
    /// A `let`, a `var` or a parameter, with the offset of its name.
    Local(usize),
    /// At this offset of the text.
    ThisFile(usize),
    Included(Span),
    /// In a built-in file that this line would include.
    NotIncluded(String),
}

/// A text that is being edited, and the files around it.
pub struct Scope<'a> {
    tree: Tree,
    /// Relative to the `shaders/` folder.
    path: &'a Path,
    files: BTreeMap<&'a Path, &'a Module>,
    /// The paths of the files whose names are offered with an `#include`.
    offered: Vec<&'a Path>,
}

impl<'a> Scope<'a> {
    /// `offered` are among `files`.
    pub fn new(
        text: &str,
        path: &'a Path,
        files: impl Iterator<Item = &'a Module>,
        offered: impl Iterator<Item = &'a Module>,
    ) -> Self {
        let files = files.map(|module| (&*module.path, module)).collect();
        Self { tree: Tree::of(text), path, files, offered: offered.map(|module| &*module.path).collect() }
    }

    /// The names that could finish the word that ends at `cursor`, the best first. Unless they `are_asked` for, there
    /// are none before two letters or a dot have been typed, or once the word is whole.
    pub fn completions(&self, cursor: usize, are_asked: bool) -> Vec<Symbol> {
        let text = self.tree.text();
        let start = word_at(text, cursor).start;
        let typed = text[start..cursor].to_lowercase();
        let is_declared = self.tree.all(Kind::Name).any(|name| name.bytes().start == start);
        let is_begun = typed.len() >= 2 || text[..start].ends_with('.');
        if !are_asked && (!is_begun || is_declared || !is_in_code(text, cursor - 1) || lexer::is_keyword(&typed)) {
            return Vec::new();
        }
        let mut seen = HashSet::new();
        let mut symbols = self.symbols_at(start);
        symbols.retain(|symbol| seen.insert(symbol.name.clone()));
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
        let at_name = |node: Node| node.child(Kind::Name).map_or(0, |name| name.bytes().start);
        if let Some(owner) = self.tree.text()[..offset].strip_suffix('.') {
            let members = |path, name| {
                let declared = self.files.get(Path::new(path)).and_then(|file| file.tree.global(name));
                declared.into_iter().flat_map(|declared| declared.children_of(Kind::Member))
            };
            let is_offered = |member: &Node| MODEL_MEMBERS.iter().any(|(name, _)| *name == member.name());
            let all = members(PRELUDE, "Surface").chain(members(MODEL_SURFACE, "ModelSurface").filter(is_offered));
            let is_surface = &owner[word_at(owner, owner.len())] == "surface";
            return all.filter(|_| is_surface).map(|member| Symbol::new(member, SymbolOrigin::Wgsl)).collect();
        }
        let locals = self.tree.locals_at(offset).map(|local| Symbol::new(local, SymbolOrigin::Local(at_name(local))));
        let globals = self.tree.declarations().map(|own| Symbol::new(own, SymbolOrigin::ThisFile(at_name(own))));
        let mut symbols: Vec<Symbol> = locals.chain(globals).collect();
        let declarations = |path: &Path| self.files.get(path).into_iter().flat_map(|file| file.tree.declarations());
        let included = self.included();
        for global in included.iter().flat_map(|path| declarations(path)) {
            let name = global.tree().source.at(at_name(global)..at_name(global));
            symbols.push(Symbol::new(global, SymbolOrigin::Included(name)));
        }
        symbols.extend(WGSL_FUNCTIONS.lines().filter_map(|line| {
            let (signature, help) = line.split_once(" | ")?;
            let name = signature[word_at(signature, 0)].to_owned();
            Some(Symbol { name, signature: signature.to_owned(), help: help.to_owned(), origin: SymbolOrigin::Wgsl })
        }));
        let mut seen: HashSet<&Path> = included.iter().map(PathBuf::as_path).chain([self.path]).collect();
        for path in self.offered.iter().filter(|path| seen.insert(path)) {
            let origin = SymbolOrigin::NotIncluded(include_directive(self.path, path));
            symbols.extend(declarations(path).map(|global| Symbol::new(global, origin.clone())));
        }
        symbols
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
        symbols.into_iter().find(|symbol| is_name && symbol.name == text[word.clone()])
    }

    /// The start of the file that the `#include` at `offset` names.
    pub fn include_at(&self, offset: usize) -> Option<Span> {
        let (path, _) = self.includes().find(|(_, bytes)| bytes.contains(&offset) || bytes.end == offset)?;
        self.files.get(path.as_path()).map(|file| file.source.at(0..0))
    }

    fn includes(&self) -> impl Iterator<Item = (PathBuf, Range<usize>)> {
        let lines = self.tree.extras.iter().map(|token| token.bytes.clone());
        lines.filter_map(|bytes| Some((included_path(&self.tree.text()[bytes.clone()], self.path)?, bytes)))
    }

    /// The paths of the files that the text includes, of the prelude, and of all that those include.
    fn included(&self) -> Vec<PathBuf> {
        let mut paths: Vec<PathBuf> = self.includes().map(|(path, _)| path).chain([PRELUDE.into()]).collect();
        let mut index = 0;
        while let Some(path) = paths.get(index) {
            for (inner, _) in self.files.get(path.as_path()).into_iter().flat_map(|file| &file.includes) {
                paths.extend((!paths.contains(inner)).then(|| inner.clone()));
            }
            index += 1;
        }
        paths
    }
}

impl Symbol {
    /// The help of a top-level declaration is its `///` lines. That of any other is the comment at the end of its line.
    fn new(declaration: Node, origin: SymbolOrigin) -> Self {
        let tree = declaration.tree();
        let name = declaration.child(Kind::Name).unwrap_or(declaration).bytes();
        let (signature, help) = if declaration.parent() == Some(tree.root()) {
            let lines = tree.doc_lines(declaration.bytes().start).into_iter().map(|(_, line)| line);
            let help: Vec<&str> = lines.filter(|line| !line.is_empty() && !line.starts_with('@')).collect();
            (declaration.word_bytes().start..declaration.bytes().end, help.join(" "))
        } else {
            let comment = tree.text()[name.end..line_end(tree.text(), name.end)].split_once("//");
            let end = declaration.child(Kind::Type).map_or(name.end, |ty| ty.bytes().end);
            (name.start..end, comment.map_or("", |(_, comment)| comment.trim()).to_owned())
        };
        Self { name: declaration.name().to_owned(), signature: on_one_line(&tree.text()[signature]), help, origin }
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
    token.is_none_or(|token| matches!(token.kind, TokenKind::Word | TokenKind::Number | TokenKind::Punctuation))
}

/// Code up to its first `{` or `;`, without comments, and with at most one space between two tokens.
fn on_one_line(code: &str) -> String {
    let tokens = lexer::tokens(code).take_while(|token| !matches!(&code[token.bytes.clone()], "{" | ";"));
    let mut line = String::new();
    for token in tokens.filter(|token| token.kind != TokenKind::Comment) {
        let is_spaced = code[..token.bytes.start].ends_with(char::is_whitespace);
        line.extend([if is_spaced { " " } else { "" }, &code[token.bytes]]);
    }
    line.replace("( ", "(").replace(", )", ")")
}

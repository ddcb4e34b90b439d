//! The names that code can use at a place in a file, with their help. The text need not be valid.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::library::lexer::{self, TokenKind};
use crate::library::{Library, MODEL_MEMBERS, MODEL_SURFACE, PRELUDE, Tokens, include_directive};
use crate::source::{Source, Span, folder_of, resolve_path};

const WGSL_FUNCTIONS: &str = include_str!("../../../../assets/wgsl_functions.txt");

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

/// A text that is being edited, and the library's files around it.
pub struct Scope<'a> {
    text: &'a str,
    /// Relative to the `shaders/` folder.
    path: &'a Path,
    library: &'a Library,
    files: BTreeMap<&'a Path, &'a Source>,
}

impl<'a> Scope<'a> {
    pub fn new(text: &'a str, path: &'a Path, library: &'a Library) -> Self {
        Self { text, path, library, files: library.files() }
    }

    /// What the word that starts at `offset` may be, the nearest first. A name may occur twice.
    pub fn symbols_at(&self, offset: usize) -> Vec<Symbol> {
        if let Some(owner) = self.text[..offset].strip_suffix('.') {
            let is_surface = &owner[word_at(owner, owner.len())] == "surface";
            let members = |path, name| {
                self.files.get(Path::new(path)).map(|file| members_of(&file.text, name)).unwrap_or_default()
            };
            let mut of_models = members(MODEL_SURFACE, "ModelSurface");
            of_models.retain(|member| MODEL_MEMBERS.iter().any(|(name, _)| *name == member.name));
            return members(PRELUDE, "Surface").into_iter().chain(of_models).filter(|_| is_surface).collect();
        }
        let mut symbols = locals(self.text, offset);
        symbols.extend(declarations(self.text, SymbolOrigin::ThisFile));
        let included = self.included();
        for file in included.iter().filter_map(|path| self.files.get(path.as_path())) {
            let source = Source::new(&file.name, &file.text);
            symbols.extend(declarations(&file.text, |at| SymbolOrigin::Included(source.at(at..at))));
        }
        symbols.extend(WGSL_FUNCTIONS.lines().filter_map(|line| {
            let (signature, help) = line.split_once(" | ")?;
            let name = signature[word_at(signature, 0)].to_owned();
            Some(Symbol { name, signature: signature.to_owned(), help: help.to_owned(), origin: SymbolOrigin::Wgsl })
        }));
        let units = self.library.node_types().filter_map(|node_type| Some(&node_type.code.as_ref()?.unit));
        let mut seen: HashSet<PathBuf> = included.into_iter().chain([self.path.to_owned()]).collect();
        for module in units.flat_map(|unit| &unit.includes).filter(|module| seen.insert(module.path.clone())) {
            let origin = SymbolOrigin::NotIncluded(include_directive(self.path, &module.path));
            symbols.extend(declarations(&module.source.text, |_| origin.clone()));
        }
        symbols
    }

    /// What the word at `offset` means, unless it is in a comment.
    pub fn symbol_at(&self, offset: usize) -> Option<Symbol> {
        let word = word_at(self.text, offset);
        let is_name = !word.is_empty() && is_in_code(self.text, word.start);
        is_name
            .then(|| self.symbols_at(word.start).into_iter().find(|symbol| symbol.name == self.text[word.clone()]))?
    }

    /// The start of the file that the `#include` at `offset` names.
    pub fn include_at(&self, offset: usize) -> Option<Span> {
        let (_, path) =
            includes(self.text, self.path).find(|(bytes, _)| bytes.contains(&offset) || bytes.end == offset)?;
        self.files.get(path.as_path()).map(|file| Source::new(&file.name, &file.text).at(0..0))
    }

    /// With the prelude, and with what those include.
    fn included(&self) -> Vec<PathBuf> {
        let mut paths: Vec<PathBuf> = includes(self.text, self.path).map(|(_, path)| path).collect();
        paths.push(PRELUDE.into());
        let mut index = 0;
        while let Some(path) = paths.get(index).cloned() {
            for (_, inner) in includes(self.files.get(path.as_path()).map_or("", |file| &file.text), &path) {
                paths.extend((!paths.contains(&inner)).then_some(inner));
            }
            index += 1;
        }
        paths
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
    token.is_none_or(|token| matches!(token.kind, TokenKind::Word | TokenKind::Number | TokenKind::Punctuation(_)))
}

fn includes<'a>(text: &'a str, path: &'a Path) -> impl Iterator<Item = (Range<usize>, PathBuf)> + 'a {
    lexer::tokens(text).filter(|token| token.kind == TokenKind::Directive).filter_map(move |token| {
        let written = text[token.bytes.clone()].split('"').nth(1)?;
        Some((token.bytes, resolve_path(folder_of(path), written)))
    })
}

fn declarations(text: &str, origin: impl Fn(usize) -> SymbolOrigin) -> Vec<Symbol> {
    let tokens = Tokens::new(text);
    let mut symbols = Vec::new();
    let mut index = 0;
    while index < tokens.count() {
        if matches!(tokens.text(index), "fn" | "struct" | "alias" | "const" | "var") {
            let name = tokens.declared_name(index);
            let end =
                (index..tokens.count()).find(|&later| matches!(tokens.text(later), "{" | ";")).unwrap_or(name + 1);
            symbols.push(Symbol {
                name: tokens.text(name).to_owned(),
                signature: on_one_line(&tokens, index..end),
                help: doc_comment(text, tokens.bytes(index).start),
                origin: origin(tokens.bytes(name).start),
            });
        } else if tokens.text(index) == "{" {
            index = tokens.closing(index);
        }
        index += 1;
    }
    symbols
}

/// Those of the function around `offset` that are in scope there, the innermost first.
fn locals(text: &str, offset: usize) -> Vec<Symbol> {
    let tokens = Tokens::new(text);
    let here = tokens.index_at(offset);
    let Some(function) = (0..here).rfind(|&index| tokens.text(index) == "fn") else { return Vec::new() };
    let mut blocks: Vec<Vec<usize>> = vec![tokens.parameters(function).collect()];
    for index in tokens.next(function, "{")..here {
        match tokens.text(index) {
            "{" => blocks.push(Vec::new()),
            "}" => _ = blocks.pop(),
            "let" | "var" | "const" if let Some(block) = blocks.last_mut() => block.push(tokens.declared_name(index)),
            _ => {}
        }
    }
    let symbol = |name: usize| Symbol {
        origin: SymbolOrigin::Local(tokens.bytes(name).start),
        ..typed_name(text, &tokens, name)
    };
    blocks.concat().into_iter().rev().map(symbol).collect()
}

fn members_of(text: &str, struct_name: &str) -> Vec<Symbol> {
    let tokens = Tokens::new(text);
    let name =
        (0..tokens.count()).find(|&index| tokens.previous(index) == "struct" && tokens.text(index) == struct_name);
    let members = name.into_iter().flat_map(|name| name..tokens.closing(name + 1));
    members.filter(|&index| tokens.text(index + 1) == ":").map(|name| typed_name(text, &tokens, name)).collect()
}

/// A name with its type, if one is written, and with the comment at the end of its line.
fn typed_name(text: &str, tokens: &Tokens, name: usize) -> Symbol {
    let end = match [1, 3].map(|ahead| tokens.text(name + ahead)) {
        [":", "<"] => tokens.closing(name + 3) + 1,
        [":", _] => name + 3,
        _ => name + 1,
    };
    let line = text[tokens.bytes(name).end..].lines().next().unwrap_or_default();
    let help = line.split_once("//").map_or("", |(_, comment)| comment.trim());
    let signature = on_one_line(tokens, name..end);
    Symbol { name: tokens.text(name).to_owned(), signature, help: help.to_owned(), origin: SymbolOrigin::Wgsl }
}

/// Without comments, and with at most one space between two tokens.
fn on_one_line(tokens: &Tokens, range: Range<usize>) -> String {
    let mut line = String::new();
    for index in range.clone() {
        let is_spaced = index > range.start && tokens.bytes(index - 1).end < tokens.bytes(index).start;
        line.extend([if is_spaced { " " } else { "" }, tokens.text(index)]);
    }
    line.replace("( ", "(").replace(", )", ")")
}

/// The `///` lines above the line of `offset`, without their tags.
fn doc_comment(text: &str, offset: usize) -> String {
    let above = text[..offset].rsplit('\n').skip(1).map_while(|line| line.trim().strip_prefix("///"));
    let mut lines: Vec<&str> = above.map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('@')).collect();
    lines.reverse();
    lines.join(" ")
}

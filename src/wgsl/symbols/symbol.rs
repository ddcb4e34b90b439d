//! A name that code can use, with its signature and its help.

use crate::source::{Span, line_end};
use crate::wgsl::syntax::lexer::{self, TokenKind};
use crate::wgsl::syntax::{Kind, Node};

const WGSL_FUNCTIONS: &str = include_str!("../../../assets/wgsl_functions.txt");

#[derive(Clone, Debug, PartialEq)]
pub struct Symbol {
    pub name: String,
    /// The kind of its declaration, or [`Kind::Root`] for a module.
    pub kind: Kind,
    pub signature: String,
    pub help: String,
    pub origin: SymbolOrigin,
    /// The type as it is written. For a function, the return type.
    pub(super) type_name: Option<String>,
    /// Empty unless it is a struct.
    pub(super) members: Vec<Self>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SymbolOrigin {
    /// Built into WGSL, or otherwise declared in no file.
    Wgsl,
    /// A `let`, a `var` or a parameter, with the offset of its name.
    Local(usize),
    /// At this offset of the text.
    ThisFile(usize),
    /// In a file that is included or imported.
    Included(Span),
    /// In a built-in file that this line would include.
    NotIncluded(String),
}

impl Symbol {
    /// The help of a top-level declaration is its `///` lines. That of any other is the comment at the end of its line.
    pub fn new(declaration: Node, origin: SymbolOrigin) -> Self {
        let tree = declaration.tree();
        let name = declaration.name_or_self().bytes();
        let (signature, help) = if declaration.parent() == Some(tree.root()) {
            let lines = tree.doc_lines(declaration.bytes().start).into_iter().map(|(_, line)| line);
            let help: Vec<&str> = lines.filter(|line| !line.is_empty() && !line.starts_with('@')).collect();
            (declaration.word_bytes().start..declaration.bytes().end, help.join(" "))
        } else {
            let comment = tree.text()[name.end..line_end(tree.text(), name.end)].split_once("//");
            let end = declaration.child(Kind::Type).map_or(name.end, |ty| ty.bytes().end);
            (name.start..end, comment.map_or("", |(_, comment)| comment.trim()).to_owned())
        };
        let signature = on_one_line(&tree.text()[signature]);
        let member = |member| {
            if matches!(origin, SymbolOrigin::Included(_)) { Self::included(member) } else { Self::own(member) }
        };
        let members = declaration.children_of(Kind::Member).map(member).collect();
        let (name, kind, type_name) = (declaration.name().to_owned(), declaration.kind(), declaration.type_name());
        Self { name, kind, signature, help, origin, type_name, members }
    }

    /// For a declaration in the text that is being edited.
    pub(super) fn own(declaration: Node) -> Self {
        let at = declaration.name_or_self().bytes().start;
        let is_local = declaration.ancestors().any(|outer| outer.kind() == Kind::Function);
        Self::new(declaration, if is_local { SymbolOrigin::Local(at) } else { SymbolOrigin::ThisFile(at) })
    }

    /// For a declaration in another file.
    pub(super) fn included(declaration: Node) -> Self {
        Self::new(declaration, SymbolOrigin::Included(declaration.name_or_self().span()))
    }

    pub(super) fn wgsl_functions() -> impl Iterator<Item = Self> {
        WGSL_FUNCTIONS.lines().filter_map(|line| {
            let (signature, help) = line.split_once(" | ")?;
            let [name, signature, help] = [signature.split(['(', '<']).next()?, signature, help].map(str::to_owned);
            Some(Self {
                name,
                kind: Kind::Function,
                signature,
                help,
                origin: SymbolOrigin::Wgsl,
                type_name: None,
                members: Vec::new(),
            })
        })
    }

    /// The text of each parameter in a function's signature.
    pub fn parameters(&self) -> Vec<&str> {
        let list = self.signature.split_once('(').map_or("", |(_, list)| list);
        let mut parameters = Vec::new();
        let (mut start, mut depth) = (0, 0);
        for (at, character) in list.char_indices() {
            depth += i32::from("(<".contains(character)) - i32::from(")>".contains(character));
            if depth < 0 || depth == 0 && character == ',' {
                parameters.extend(Some(list[start..at].trim()).filter(|parameter| !parameter.is_empty()));
                start = at + 1;
            }
            if depth < 0 {
                break;
            }
        }
        parameters
    }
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

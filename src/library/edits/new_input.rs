//! Turns a literal in a node's function into one of its inputs.

use std::ops::Range;

use super::literals::{ColorLiteral, NumberLiteral};
use crate::library::color::to_hex;
use crate::source::{line_end, line_ending, line_start};
use crate::wgsl::lexer::Token;
use crate::wgsl::symbols::{is_in_code, word_at};
use crate::wgsl::{Kind, NameAllocator, Node, Patch, Tree};

/// A literal in a node's function that can become one of its inputs.
#[derive(Clone, Debug, PartialEq)]
pub struct NewInput {
    pub name: String,
    literal: Range<usize>,
    ty: &'static str,
    /// The annotation, without its `//`.
    comment: String,
}

impl NewInput {
    /// The input for the literal at `offset`. The error says why there is none.
    pub fn at(text: &str, offset: usize, node_name: &str) -> Result<Self, String> {
        let color =
            ColorLiteral::all(text).into_iter().find(|color| (color.bytes.start..=color.bytes.end).contains(&offset));
        let (literal, ty, default) = match (color, NumberLiteral::at(text, offset)) {
            (Some(color), _) => (color.bytes, "Color", color_default(color.linear)),
            (None, Some(number)) => (number.bytes.start..number.end(), number_type(&number), number_default(&number)),
            (None, None) => return Err("Put the cursor on a number or a colour first.".to_owned()),
        };
        let tree = Tree::of(text);
        let holds_it = |node: &Node| node.bytes().contains(&literal.start);
        let function = tree.all(Kind::Function).find(|function| function.name() == node_name && holds_it(function));
        let body = function.and_then(|function| function.child(Kind::Block));
        let body = body.filter(|body| holds_it(body) && is_in_code(text, literal.start));
        let body = body.ok_or(format!("Only a literal in the body of {node_name} can become an input."))?;
        let needs_constant = |node: Node| match node.kind() {
            Kind::Reference | Kind::Attribute => node.bytes().start < literal.start,
            Kind::Branch => node.word() == "case" && !node.children_of(Kind::Block).any(|block| holds_it(&block)),
            _ => matches!(node.word(), "const" | "const_assert"),
        };
        if body.descendants().filter(holds_it).any(needs_constant) {
            return Err("WGSL needs a constant here, and an input is none.".to_owned());
        }

        let rest_of_line = &text[literal.end..line_end(text, literal.end)];
        let help = rest_of_line.split_once("//").map_or("", |(_, comment)| comment.trim());
        let stem = match (body.all(Kind::Variable).find(holds_it), ty) {
            (Some(variable), _) => format!("{}_{}", variable.name(), if ty == "Color" { "color" } else { "amount" }),
            (_, "Color") => "tint".to_owned(),
            _ => "amount".to_owned(),
        };
        let mut names = names_in(&tree);
        Ok(Self {
            name: names.unique(&stem),
            literal,
            ty,
            comment: format!("= {default} {help}").trim_end().to_owned(),
        })
    }

    /// Adds the parameter and replaces the literal. `text` must be the text that [`Self::at`] was given.
    pub fn patches(&self, text: &str) -> Result<Vec<Patch>, String> {
        let Self { name, ty, comment, .. } = self;
        let tree = Tree::of(text);
        if word_at(name, 0) != (0..name.len()) || names_in(&tree).unique(name) != *name {
            return Err(format!("{name:?} is taken, or is not a name in WGSL."));
        }
        let function = tree.all(Kind::Function).find(|function| function.bytes().contains(&self.literal.start));
        let function = function.ok_or("The function is gone.")?;
        let last = function.children_of(Kind::Parameter).next_back().or(function.child(Kind::Name)).unwrap_or(function);
        let is_close = |pair: &&[Token]| pair[1].bytes.start >= last.bytes().end && &text[pair[1].bytes.clone()] == ")";
        let Some([before, close]) = tree.tokens.windows(2).find(is_close) else {
            return Err("Its parameters lack a ).".to_owned());
        };
        let comma = if matches!(&text[before.bytes.clone()], "," | "(") { "" } else { "," };
        let at = close.bytes.start;
        let above = text[..at].trim_end();
        let declaration = format!("    {name}: {ty},");
        // The comment lines up with that of the line above.
        let width = above[line_start(above, above.len())..].find("//").unwrap_or(0).saturating_sub(1);
        let newline = line_ending(text);
        Ok(vec![
            Patch::insert(before.bytes.end, comma),
            Patch::replace(above.len()..at, format!("{newline}{declaration:width$} // {comment}{newline}")),
            Patch::replace(self.literal.clone(), name),
        ])
    }
}

fn names_in(tree: &Tree) -> NameAllocator {
    let mut names = NameAllocator::default();
    for name in tree.all(Kind::Name).chain(tree.all(Kind::Reference)) {
        names.reserve(name.word());
    }
    names
}

fn number_type(number: &NumberLiteral) -> &'static str {
    match (number.suffix, number.decimals) {
        (Some('u'), _) => "u32",
        (Some('i'), _) | (None, None) => "i32",
        _ => "f32",
    }
}

/// The default and the range of an annotation. The number is at the slider's middle.
fn number_default(&NumberLiteral { value, .. }: &NumberLiteral) -> String {
    let end = if value == 0.0 { 1.0 } else { 2.0 * value };
    format!("{value} [{}, {}]", end.min(0.0), end.max(0.0))
}

/// The default of an annotation. It is a hex code only if that gives exactly the same colour.
fn color_default(linear: [f32; 3]) -> String {
    let is_exact = linear.iter().all(|channel| [0.0, 1.0].contains(channel));
    if is_exact { to_hex(linear) } else { format!("{linear:?}") }
}

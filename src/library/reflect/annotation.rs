//! Parses the annotation after a parameter: `// = DEFAULT [LOW, HIGH] {CHOICE, ...} Help.` Each part is optional.

use std::ops::Range;

use serde_json::Value as Json;

use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::library::color;
use crate::library::numbers::json_number;
use crate::library::ports::{Editor, Port, PortDefault, Type};
use crate::source::line_start;
use crate::wgsl::{Kind, Node, Tree};

pub const TAGS: [&str; 13] = [
    "@category",
    "@alias",
    "@bypass",
    "@scale",
    "@prepass",
    "@state",
    "@default",
    "@draw",
    "@terrain",
    "@fog",
    "@label",
    "@unit",
    "@section",
];

/// Fills in `port` from its annotation. `surface_fields` lists the `Surface` fields that a default may name.
pub fn apply(comment: &str, port: &mut Port, surface_fields: &[Port]) -> Result<(), String> {
    if is_decoration(comment) {
        return Ok(());
    }
    let mut rest = comment.trim();
    let mut default = None;
    // `== Shape ==` is a heading, and `=> 0..1` an arrow.
    if let Some(after) = rest.strip_prefix('=').filter(|after| !after.starts_with(['=', '>'])) {
        let (text, after) = split_default(after.trim_start());
        default = Some(text);
        rest = after.trim_start();
    }
    if let Some((inside, after)) = split_bracketed(rest, '[', ']') {
        match parse_numbers(inside).as_deref() {
            Some(&[low, high]) if low < high => {
                port.range = Some([low, high]);
                rest = after;
            }
            // Brackets that follow no default, or hold no digits, are just the start of the help text.
            _ if default.is_none() || !inside.contains(|c: char| c.is_ascii_digit()) => {}
            _ => return Err(format!("the range [{inside}] must be two numbers, the lower first")),
        }
    }
    if let Some((inside, after)) = split_bracketed(rest, '{', '}').filter(|_| matches!(port.ty, Type::Count)) {
        port.choices = inside.split(',').map(|choice| choice.trim().trim_matches('"').to_owned()).collect();
        port.editor = Editor::Choice;
        port.pin = false;
        rest = after;
        port.default = PortDefault::Value(port.choices.first().cloned().into());
    }
    if let Some(text) = default {
        port.default = parse_default(text, port, surface_fields)?;
    }
    port.help = format!("{} {rest}", port.help).trim().to_owned();
    Ok(())
}

/// Whether a comment is only a rule, such as `=====` or `-*-*-`.
pub fn is_decoration(comment: &str) -> bool {
    let is_ornament = |c: char| !c.is_alphanumeric() && !matches!(c, '[' | '"');
    comment.trim().chars().count() > 1 && comment.chars().all(is_ornament)
}

/// Warns about defaults that look like colours in levels from 0 to 255.
pub fn color_warnings(function: Node, inputs: &[Port]) -> Vec<Diagnostic> {
    let warning_for = |port: &Port| {
        let PortDefault::Value(json) = &port.default else { return None };
        let message = format!("the default of {:?} {}", port.name, port.byte_color_advice(json)?);
        let parameter = function.children_of(Kind::Parameter).find(|parameter| parameter.name() == port.name)?;
        Some(Diagnostic::warning(message).at(parameter.child(Kind::Name)?.span()))
    };
    inputs.iter().filter_map(warning_for).collect()
}

/// Warns about comments that are read as help text, but look like a default without its `=` or like a misspelt tag.
pub fn warnings(tree: &Tree) -> Vec<Diagnostic> {
    let text = tree.text();
    let warning_for = |comment: Range<usize>| {
        let (first, rest) = split_default(text[comment.clone()].trim_start_matches('/').trim());
        let is_value =
            first.parse::<f64>().is_ok() || color::from_hex(first).is_some() || first.starts_with("surface.");
        let looks_like_default = is_value && (rest.is_empty() || rest.trim_start().starts_with('['));
        let message = if first.starts_with('@') && !TAGS.contains(&first) {
            format!("there is no tag {first}{}", did_you_mean(first, &TAGS)?)
        } else if looks_like_default && follows_parameter(tree, comment.start) {
            format!("this is read as help; for a default, write // = {first}")
        } else {
            return None;
        };
        Some(Diagnostic::warning(message).at(tree.source.at(comment)))
    };
    tree.line_comments().filter_map(warning_for).collect()
}

/// Whether a parameter or a member ends on the same line before `offset`, and no body opens there.
fn follows_parameter(tree: &Tree, offset: usize) -> bool {
    let is_on_line = |node: Node| (line_start(tree.text(), offset)..=offset).contains(&node.bytes().end);
    let opens_body = |block: Node| (line_start(tree.text(), offset)..offset).contains(&block.bytes().start);
    tree.all(Kind::Parameter).chain(tree.all(Kind::Member)).any(is_on_line) && !tree.all(Kind::Block).any(opens_body)
}

/// Splits a default value from the text after it. The value ends at the first space outside brackets.
fn split_default(text: &str) -> (&str, &str) {
    let mut depth = 0;
    let end = text.find(|c: char| {
        depth += i32::from(matches!(c, '(' | '[')) - i32::from(matches!(c, ')' | ']'));
        depth <= 0 && c.is_whitespace()
    });
    text.split_at(end.unwrap_or(text.len()))
}

fn parse_default(text: &str, port: &Port, surface_fields: &[Port]) -> Result<PortDefault, String> {
    if let Some(name) = text.strip_prefix("surface.") {
        let field = surface_fields
            .iter()
            .find(|field| field.name == name)
            .ok_or_else(|| format!("the surface has no {name:?}{}", Port::suggest(name, surface_fields)))?;
        if !field.ty.converts_to(port.ty) {
            return Err(format!("{text} has type {}, and {:?} has type {}", field.ty, port.name, port.ty));
        }
        return Ok(PortDefault::Surface(name.to_owned(), field.ty));
    }
    // A list may be written as in JSON or as in WGSL: [0, 1, 0] or vec3f(0, 1, 0).
    let list = text.split_once(['(', '[']).and_then(|(_, rest)| rest.strip_suffix([')', ']']));
    let json = match parse_numbers(list.unwrap_or(text)).as_deref() {
        Some(&[number]) => json_number(number),
        Some(several) => several.iter().copied().map(json_number).collect(),
        None => serde_json::from_str(text).unwrap_or_else(|_| Json::from(text)),
    };
    port.read(&json).map_err(|cause| format!("bad default: {:?} {cause}", port.name))?;
    Ok(PortDefault::Value(json))
}

fn split_bracketed(text: &str, open: char, close: char) -> Option<(&str, &str)> {
    let (inside, after) = text.strip_prefix(open)?.split_once(close)?;
    Some((inside, after.trim_start()))
}

fn parse_numbers(list: &str) -> Option<Vec<f64>> {
    let number =
        |text: &str| text.trim().trim_end_matches(['f', 'u', 'i']).parse().ok().filter(|n: &f64| n.is_finite());
    list.split(',').map(number).collect()
}

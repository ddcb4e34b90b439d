//! Preserves the comments of a graph file when the graph is saved over it.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use jsonc_parser::ast;
use jsonc_parser::common::Ranged;

use super::json_parser::JsonParser;
use crate::source::{Source, line_start};

/// A key with its value.
struct Property<'a> {
    /// The keys from the root down to this property's key.
    path: Vec<&'a str>,
    bytes: Range<usize>,
}

/// The comments attached to one line of the new text.
#[derive(Clone, Default)]
struct LineComments<'a> {
    above: Vec<&'a str>,
    trailing: Option<&'a str>,
}

/// Returns `saved` with the comments of `old` inserted. Each comment stays with its key or, if that key is gone, moves
/// to the nearest enclosing key.
pub fn with_comments(saved: String, old: &Arc<Source>) -> String {
    let parsed = JsonParser { source: old }.parse_with_comments();
    let Some((old_root, comments)) = parsed.ok().filter(|(_, comments)| !comments.is_empty()) else { return saved };
    let new = Source::new("", saved);
    let Ok(new_root) = (JsonParser { source: &new }).parse() else { return new.text.clone() };
    let line_starts: Vec<usize> = new.text.match_indices('\n').map(|(at, _)| at + 1).collect();
    let line_of = |property: &Property| line_starts.partition_point(|&start| start <= property.bytes.start);
    let lines: HashMap<_, _> =
        all_properties(&new_root, &[]).iter().map(|property| (property.path.clone(), line_of(property))).collect();

    let old_properties = all_properties(&old_root, &[]);
    let mut line_comments = vec![LineComments::default(); line_starts.len() + 1];
    for bytes in comments {
        let comment = old.text[bytes.clone()].trim_end();
        let (path, is_trailing) = find_anchor(&old.text, bytes.start, &old_properties);
        let line = match (1..=path.len()).rev().find_map(|depth| lines.get(&path[..depth])) {
            _ if bytes.start < old_root.start() => 0,
            Some(&line) => line,
            None => line_starts.len(),
        };
        if is_trailing && lines.contains_key(path) && line_comments[line].trailing.is_none() {
            line_comments[line].trailing = Some(comment);
        } else {
            line_comments[line].above.push(comment);
        }
    }
    let lines: Vec<String> =
        new.text.split('\n').zip(line_comments).map(|(line, comments)| comments.attach_to(line)).collect();
    lines.join("\n").replace("\r\n", "\n")
}

/// All properties in `value`, recursively, in source order.
fn all_properties<'a>(value: &'a ast::Value, parent_path: &[&'a str]) -> Vec<Property<'a>> {
    let mut found = Vec::new();
    for property in value.as_object().iter().flat_map(|object| &object.properties) {
        let path = [parent_path, &[property.name.as_str()]].concat();
        found.push(Property { path: path.clone(), bytes: property.start()..property.end() });
        found.extend(all_properties(&property.value, &path));
    }
    found
}

/// The path of the property that the comment at `start` belongs to, and whether the comment trails that property on
/// the same line.
fn find_anchor<'a>(text: &str, start: usize, properties: &'a [Property]) -> (&'a [&'a str], bool) {
    let (before, after) = properties.split_at(properties.partition_point(|property| property.bytes.start < start));
    let line_start = line_start(text, start);
    let on_same_line = before.iter().rev().take_while(|property| property.bytes.start >= line_start);
    // If a whole node is on one line, the comment belongs to the node and not to its last input.
    if let Some(outermost) = on_same_line.min_by_key(|property| property.path.len()) {
        return (&outermost.path, true);
    }
    let parent = before.iter().rfind(|property| property.bytes.contains(&start));
    let next = after.first().filter(|next| parent.is_none_or(|parent| parent.bytes.contains(&next.bytes.start)));
    (next.or(parent).map_or(&[], |property| &property.path), false)
}

impl LineComments<'_> {
    fn attach_to(&self, line: &str) -> String {
        let indent = &line[..line.len() - line.trim_start().len()];
        let above: String = self.above.iter().map(|comment| format!("{indent}{comment}\n")).collect();
        above + line + &self.trailing.map(|comment| format!(" {comment}")).unwrap_or_default()
    }
}

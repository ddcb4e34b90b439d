//! Carries the comments of a graph file over into the text that replaces it.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use jsonc_parser::ast;
use jsonc_parser::common::Ranged;

use super::syntax::Syntax;
use crate::source::Source;

/// A key with its value.
struct Entry<'a> {
    /// The keys that lead to it, its own last.
    path: Vec<&'a str>,
    bytes: Range<usize>,
}

/// The comments that one line of the new text gets.
#[derive(Clone, Default)]
struct Notes<'a> {
    above: Vec<&'a str>,
    beside: Option<&'a str>,
}

/// `saved`, with each comment of `old` at the key where it stood or, if that is gone, at the one that held it.
pub fn with_comments(saved: String, old: &Arc<Source>) -> String {
    let Some((old_root, comments)) =
        Syntax(old).parse_with_comments().ok().filter(|(_, comments)| !comments.is_empty())
    else {
        return saved;
    };
    let new = Source::new("", saved);
    let Ok(new_root) = Syntax(&new).parse() else { return new.text.clone() };
    let line_starts: Vec<usize> = new.text.match_indices('\n').map(|(at, _)| at + 1).collect();
    let line_of = |entry: &Entry| line_starts.partition_point(|&start| start <= entry.bytes.start);
    let lines: HashMap<_, _> =
        entries(&new_root, &[]).iter().map(|entry| (entry.path.clone(), line_of(entry))).collect();

    let old_entries = entries(&old_root, &[]);
    let mut notes = vec![Notes::default(); line_starts.len() + 1];
    for bytes in comments {
        let comment = old.text[bytes.clone()].trim_end();
        let (path, is_beside) = anchor(&old.text, bytes.start, &old_entries);
        let line = match (1..=path.len()).rev().find_map(|depth| lines.get(&path[..depth])) {
            _ if bytes.start < old_root.start() => 0,
            Some(&line) => line,
            None => line_starts.len(),
        };
        if is_beside && lines.contains_key(path) && notes[line].beside.is_none() {
            notes[line].beside = Some(comment);
        } else {
            notes[line].above.push(comment);
        }
    }
    let lines: Vec<String> = new.text.split('\n').zip(notes).map(|(line, notes)| notes.around(line)).collect();
    lines.join("\n").replace("\r\n", "\n")
}

/// Every entry in and below `value`, in the order of the text.
fn entries<'a>(value: &'a ast::Value, above: &[&'a str]) -> Vec<Entry<'a>> {
    let mut found = Vec::new();
    for property in value.as_object().iter().flat_map(|object| &object.properties) {
        let path = [above, &[property.name.as_str()]].concat();
        found.push(Entry { path: path.clone(), bytes: property.start()..property.end() });
        found.extend(entries(&property.value, &path));
    }
    found
}

/// The path of the entry that the comment at `start` is about, and whether it follows that entry on its line.
fn anchor<'a>(text: &str, start: usize, entries: &'a [Entry]) -> (&'a [&'a str], bool) {
    let (before, after) = entries.split_at(entries.partition_point(|entry| entry.bytes.start < start));
    let line_start = text[..start].rfind('\n').unwrap_or_default();
    let on_its_line = before.iter().rev().take_while(|entry| entry.bytes.start >= line_start);
    // Of a node that is written on one line, it is the node and not its last input.
    if let Some(outermost) = on_its_line.min_by_key(|entry| entry.path.len()) {
        return (&outermost.path, true);
    }
    let holder = before.iter().rfind(|entry| entry.bytes.contains(&start));
    let next = after.first().filter(|next| holder.is_none_or(|holder| holder.bytes.contains(&next.bytes.start)));
    (next.or(holder).map_or(&[], |entry| &entry.path), false)
}

impl Notes<'_> {
    fn around(&self, line: &str) -> String {
        let indent = &line[..line.len() - line.trim_start().len()];
        let above: String = self.above.iter().map(|comment| format!("{indent}{comment}\n")).collect();
        above + line + &self.beside.map(|comment| format!(" {comment}")).unwrap_or_default()
    }
}

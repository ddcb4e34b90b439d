//! The differences between two looks, in words.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexSet;
use serde_json::Value as Json;

use super::input_or_default;
use crate::graph::{Graph, Input};
use crate::library::{Editor, Keyframes, Library, Port, PortDefault, Value, node_name};
use crate::source::{FileStamp, slash_path};

/// A graph, and the library that it is used with.
type Side<'a> = (&'a Graph, &'a Library);

/// What changes from the first graph to the second. Positions on the canvas do not count, and nor does the
/// location of a file. The paths in both are relative to `folder`.
pub fn differences(sides: [Side; 2], folder: &Path) -> Vec<String> {
    let [(a, old_library), (b, new_library)] = sides;
    let mut lines = node_changes(sides, folder);
    if a.output != b.output {
        let [old, new] = [a, b].map(|graph| graph.output.as_deref().unwrap_or("nothing"));
        lines.push(format!("the output changes from {old} to {new}"));
    }
    if a.shot_size() != b.shot_size() {
        let [old, new] = [a, b].map(|graph| graph.shot_size().map(|side| side.to_string()).join("x"));
        lines.push(format!("the size changes from {old} to {new}"));
    }
    if a.duration != b.duration {
        let [old, new] = [a, b].map(|graph| graph.duration.map_or("none".to_owned(), |seconds| format!("{seconds} s")));
        lines.push(format!("the duration changes from {old} to {new}"));
    }
    let type_names =
        |graph: &'_ Graph| graph.nodes.values().map(|node| node.type_name.clone()).collect::<BTreeSet<_>>();
    let shared = &type_names(a) & &type_names(b);
    let [old, new] = [old_library, new_library].map(|library| library.files_used_by(shared.iter().map(String::as_str)));
    let rewritten = old.iter().filter(|(path, source)| new.get(*path).is_none_or(|other| other.text != source.text));
    let rewritten = rewritten.filter(|(path, _)| !is_same_group(path, sides, folder));
    lines.extend(rewritten.map(|(path, _)| format!("the code in {} differs", slash_path(path))));
    let replaced =
        a.embedded.files.iter().filter(|(path, blob)| b.embedded.files.get(*path).is_some_and(|other| other != *blob));
    lines.extend(replaced.map(|(path, _)| format!("the content of {path} differs")));
    lines
}

fn node_changes(sides: [Side; 2], folder: &Path) -> Vec<String> {
    let [(a, _), (b, _)] = sides;
    let mut lines = Vec::new();
    for id in a.nodes.keys().chain(b.nodes.keys()).collect::<IndexSet<_>>() {
        match (a.nodes.get(id), b.nodes.get(id)) {
            (Some(old), Some(new)) if old.type_name != new.type_name => {
                lines.push(format!("{id} changes its type from {} to {}", old.type_name, new.type_name));
            }
            (Some(_), Some(_)) => lines.extend(input_changes(id, sides, folder)),
            (Some(old), None) => lines.push(format!("{id} ({}) is removed", old.type_name)),
            (None, new) => lines.extend(new.map(|new| format!("{id} ({}) is added", new.type_name))),
        }
    }
    lines
}

fn input_changes(id: &str, sides: [Side; 2], folder: &Path) -> Vec<String> {
    let [old, new] = sides.map(|(graph, _)| &graph.nodes[id]);
    let mut lines = Vec::new();
    if old.bypass != new.bypass {
        lines.push(format!("{id} is {}", if new.bypass { "bypassed" } else { "no longer bypassed" }));
    }
    for name in old.inputs.keys().chain(new.inputs.keys()).collect::<IndexSet<_>>() {
        let [(old_value, before, old_meaning), (new_value, after, new_meaning)] = sides.map(|(graph, library)| {
            let node = &graph.nodes[id];
            let port = library.node_type(&node.type_name).and_then(|node_type| node_type.port(name));
            let input = port.map_or(node.inputs.get(name).cloned(), |port| input_or_default(node, port));
            let meaning = match (&input, port) {
                (Some(Input::Value(Json::String(path))), Some(port)) if port.is_file() => {
                    ParsedInput::File(graph.file(path, folder))
                }
                (Some(Input::Value(json)), Some(port)) => {
                    port.read(json).map_or(ParsedInput::Unknown, ParsedInput::Value)
                }
                _ => ParsedInput::Unknown,
            };
            let description = describe(input.as_ref(), port);
            (input.filter(|input| matches!(input, Input::Value(_))), description, meaning)
        });
        if (old_value != new_value || before != after) && !old_meaning.is_same_as(&new_meaning) {
            let change = if before == after { String::new() } else { format!(" from {before} to {after}") };
            lines.push(format!("{id}.{name} changes{change}"));
        }
    }
    lines
}

fn describe(input: Option<&Input>, port: Option<&Port>) -> String {
    match (input, port.map(|port| &port.default)) {
        (Some(Input::Wire(wire)), _) if wire.output.as_deref() == Some("out") => format!("a wire from {}", wire.node),
        (Some(Input::Wire(wire)), _) => format!("a wire from {wire}"),
        (Some(Input::Wires(wires)), _) => {
            format!("wires from {}", wires.iter().map(ToString::to_string).collect::<Vec<_>>().join(", "))
        }
        (Some(Input::Value(Json::Array(strokes))), _) if port.is_some_and(|port| port.editor == Editor::Strokes) => {
            format!("{} strokes", strokes.len())
        }
        (Some(Input::Value(json)), _) => match Keyframes::parse(json) {
            Some(Ok(keys)) => {
                let list: Vec<String> =
                    keys.list().iter().map(|(time, value)| format!("{} at {time} s", plain(value))).collect();
                format!("{} keys ({})", keys.ease.name(), list.join("; "))
            }
            _ => plain(json),
        },
        (None, Some(PortDefault::Surface(field, _))) => format!("surface.{field}"),
        (None, _) => "nothing".to_owned(),
    }
}

fn plain(json: &Json) -> String {
    json.as_str().filter(|text| !text.is_empty()).map_or_else(|| json.to_string().replace(',', ", "), str::to_owned)
}

/// Whether the file at `path` is a group that means the same on both sides, as one does in a shared copy.
fn is_same_group(path: &Path, sides: [Side; 2], folder: &Path) -> bool {
    let inner = |(outer, library): Side| {
        let mut graph = library.node_type(&node_name(path)?)?.group.as_ref()?.graph.clone();
        Arc::make_mut(&mut graph.embedded).files.extend(outer.embedded.files.clone());
        Some(graph)
    };
    let [Some(a), Some(b)] = sides.map(inner) else { return false };
    a.interface == b.interface && node_changes([(&a, sides[0].1), (&b, sides[1].1)], folder).is_empty()
}

/// What an input means. One value can be written in several ways.
enum ParsedInput {
    Value(Value),
    File(FileStamp),
    Unknown,
}

impl ParsedInput {
    fn is_same_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Value(a), Self::Value(b)) => a == b,
            (Self::File(a), Self::File(b)) => {
                a.length() == b.length() && a.read().is_ok_and(|a| b.read().is_ok_and(|b| a == b))
            }
            _ => false,
        }
    }
}

//! The differences between two looks, in words.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexSet;
use serde_json::Value as Json;

use super::input_or_default;
use crate::graph::{Graph, Input};
use crate::library::{Library, Port, PortDefault, Value, node_name, portable};
use crate::source::FileStamp;

/// A graph, and the library that it is used with.
type Side<'a> = (&'a Graph, &'a Library);

/// What changes from the first graph to the second. Places on the canvas do not count, and nor does where a
/// file lies. The paths in both are relative to `folder`.
pub fn differences(sides: [Side; 2], folder: &Path) -> Vec<String> {
    let [(a, ours), (b, theirs)] = sides;
    let mut lines = node_changes(sides, folder);
    if a.output != b.output {
        let [old, new] = [a, b].map(|graph| graph.output.as_deref().unwrap_or("nothing"));
        lines.push(format!("the output changes from {old} to {new}"));
    }
    let kinds = |graph: &'_ Graph| graph.nodes.values().map(|node| node.kind.clone()).collect::<BTreeSet<_>>();
    let shared = &kinds(a) & &kinds(b);
    let [old, new] = [ours, theirs].map(|library| library.files_used_by(shared.iter().map(String::as_str)));
    let rewritten = old.iter().filter(|(path, source)| new.get(*path).is_none_or(|other| other.text != source.text));
    let rewritten = rewritten.filter(|(path, _)| !is_same_group(path, sides, folder));
    lines.extend(rewritten.map(|(path, _)| format!("the code in {} differs", portable(path))));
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
            (Some(old), Some(new)) if old.kind != new.kind => {
                lines.push(format!("{id} changes its type from {} to {}", old.kind, new.kind));
            }
            (Some(_), Some(_)) => lines.extend(changes(id, sides, folder)),
            (Some(old), None) => lines.push(format!("{id} ({}) is removed", old.kind)),
            (None, new) => lines.extend(new.map(|new| format!("{id} ({}) is added", new.kind))),
        }
    }
    lines
}

fn changes(id: &str, sides: [Side; 2], folder: &Path) -> Vec<String> {
    let [old, new] = sides.map(|(graph, _)| &graph.nodes[id]);
    let bypass = (old.bypass != new.bypass)
        .then(|| format!("{id} is {}", if new.bypass { "bypassed" } else { "no longer bypassed" }));
    let change = |name: &String| {
        let [(before, was), (after, is)] = sides.map(|(graph, library)| {
            let node = &graph.nodes[id];
            let port = library.kind(&node.kind).and_then(|kind| kind.port(name));
            let input = port.map_or(node.inputs.get(name).cloned(), |port| input_or_default(node, port));

            let meaning = match (&input, port) {
                (Some(Input::Value(Json::String(path))), Some(port)) if port.ty.is_file() => {
                    Meaning::File(graph.file(path, folder))
                }
                (Some(Input::Value(json)), Some(port)) => port.read(json).map_or(Meaning::Unknown, Meaning::Value),
                _ => Meaning::Unknown,
            };
            (words(input.as_ref(), port), meaning)
        });
        (before != after && !was.is_same_as(&is)).then(|| format!("{id}.{name} changes from {before} to {after}"))
    };
    bypass
        .into_iter()
        .chain(old.inputs.keys().chain(new.inputs.keys()).collect::<IndexSet<_>>().into_iter().filter_map(change))
        .collect()
}

fn words(input: Option<&Input>, port: Option<&Port>) -> String {
    match (input, port.map(|port| &port.default)) {
        (Some(Input::Wire(wire)), _) => format!(
            "a wire from {}",
            if wire.output.as_deref() == Some("out") { wire.node.clone() } else { wire.to_string() }
        ),
        (Some(Input::Value(json)), _) => json
            .as_str()
            .filter(|text| !text.is_empty())
            .map_or_else(|| json.to_string().replace(',', ", "), str::to_owned),
        (None, Some(PortDefault::Surface(field, _))) => format!("surface.{field}"),
        (None, _) => "nothing".to_owned(),
    }
}

/// Whether the file at `path` is a group that means the same on both sides, as one does in a shared copy.
fn is_same_group(path: &Path, sides: [Side; 2], folder: &Path) -> bool {
    let inner = |(outer, library): Side| {
        let mut graph = library.kind(&node_name(path)?)?.group.as_ref()?.graph.clone();
        Arc::make_mut(&mut graph.embedded).files.extend(outer.embedded.files.clone());
        Some(graph)
    };
    let [Some(a), Some(b)] = sides.map(inner) else { return false };
    a.interface == b.interface && node_changes([(&a, sides[0].1), (&b, sides[1].1)], folder).is_empty()
}

/// What an input stands for. One value can be written in several ways.
enum Meaning {
    Value(Value),
    File(FileStamp),
    Unknown,
}

impl Meaning {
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

//! The differences between two looks, in words.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use super::held;
use crate::graph::{Graph, Input, Node};
use crate::library::{Fallback, Library, Port, portable};

/// What changes from the first graph to the second, each with its library. Places on the canvas do not count.
pub fn differences([(a, ours), (b, theirs)]: [(&Graph, &Library); 2]) -> Vec<String> {
    let mut lines = Vec::new();
    for id in a.nodes.keys().chain(b.nodes.keys()).collect::<IndexSet<_>>() {
        match (a.nodes.get(id), b.nodes.get(id)) {
            (Some(old), Some(new)) if old.kind != new.kind => {
                lines.push(format!("{id} changes its type from {} to {}", old.kind, new.kind));
            }
            (Some(old), Some(new)) => lines.extend(changes(id, [(old, ours), (new, theirs)])),
            (Some(old), None) => lines.push(format!("{id} ({}) is removed", old.kind)),
            (None, new) => lines.extend(new.map(|new| format!("{id} ({}) is added", new.kind))),
        }
    }
    if a.output != b.output {
        let [old, new] = [a, b].map(|graph| graph.output.as_deref().unwrap_or("nothing"));
        lines.push(format!("the output changes from {old} to {new}"));
    }
    let kinds = |graph: &'_ Graph| graph.nodes.values().map(|node| node.kind.clone()).collect::<BTreeSet<_>>();
    let shared = &kinds(a) & &kinds(b);
    let [old, new] = [ours, theirs].map(|library| library.files_behind(shared.iter().map(String::as_str)));
    let rewritten = old.iter().filter(|(path, source)| new.get(*path).is_none_or(|other| other.text != source.text));
    lines.extend(rewritten.map(|(path, _)| format!("the code in {} differs", portable(path))));
    let replaced =
        a.embedded.files.iter().filter(|(path, blob)| b.embedded.files.get(*path).is_some_and(|other| other != *blob));
    lines.extend(replaced.map(|(path, _)| format!("the content of {path} differs")));
    lines
}

fn changes(id: &str, sides: [(&Node, &Library); 2]) -> Vec<String> {
    let [(old, _), (new, _)] = sides;
    let bypass = (old.bypass != new.bypass)
        .then(|| format!("{id} is {}", if new.bypass { "bypassed" } else { "no longer bypassed" }));
    let change = |name: &String| {
        let [(before, was), (after, is)] = sides.map(|(node, library)| {
            let port = library.kind(&node.kind).and_then(|kind| kind.port(name));
            let input = port.map_or(node.inputs.get(name).cloned(), |port| held(node, port));
            // A value can be written in several ways.
            let meaning = match (&input, port) {
                (Some(Input::Value(json)), Some(port)) if !port.ty.is_file() => port.read(json).ok(),
                _ => None,
            };
            (words(input.as_ref(), port), meaning)
        });
        (before != after && (was.is_none() || was != is))
            .then(|| format!("{id}.{name} changes from {before} to {after}"))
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
        (None, Some(Fallback::Surface(field, _))) => format!("surface.{field}"),
        (None, _) => "nothing".to_owned(),
    }
}

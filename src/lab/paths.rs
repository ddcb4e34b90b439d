//! Keeps the paths in a graph leading to the same files when the graph moves.

use std::path::Path;

use serde_json::Value as Json;

use crate::graph::{Graph, Input};
use crate::library::Library;
use crate::source::{relative_path, resolve_path};

/// Every path that an input of the graph names.
pub fn paths_in<'a>(graph: &'a mut Graph, library: &'a Library) -> impl Iterator<Item = &'a mut String> {
    graph.nodes.values_mut().flat_map(|node| {
        let kind = library.kind(&node.kind);
        let is_file = move |name: &str| {
            kind.is_some_and(|kind| kind.input(name).is_some_and(|input| kind.inputs[input].ty.is_file()))
        };
        node.inputs.iter_mut().filter_map(move |(name, input)| match input {
            Input::Value(Json::String(path)) if is_file(name) && !path.is_empty() => Some(path),
            _ => None,
        })
    })
}

/// Rewrites the relative paths in a graph that moves from one folder to another.
pub fn move_paths(graph: &mut Graph, library: &Library, [from, to]: [&Path; 2]) {
    if !relative_path(from, to).is_empty() {
        for path in paths_in(graph, library).filter(|path| Path::new(path).is_relative()) {
            *path = relative_path(to, &resolve_path(from, path));
        }
    }
}

//! Rewrites the file paths in a graph when the graph moves. This needs the library, to know which inputs are paths.

use std::path::Path;
use std::sync::Arc;

use serde_json::Value as Json;

use crate::graph::{Graph, Input};
use crate::library::Library;
use crate::source::{relative_path, resolve_path};

impl Library {
    /// Every input value in the graph that is the path of a file on disk.
    pub fn paths_in<'a>(&'a self, graph: &'a mut Graph) -> impl Iterator<Item = &'a mut String> {
        let embedded = &graph.embedded.files;
        graph.nodes.values_mut().flat_map(move |node| {
            let node_type = self.node_type(&node.type_name);
            let is_file = move |name: &str| {
                node_type.and_then(|node_type| node_type.port(name)).is_some_and(|port| port.is_file())
            };
            node.inputs.iter_mut().filter_map(move |(name, input)| match input {
                Input::Value(Json::String(path))
                    if is_file(name) && !path.is_empty() && !embedded.contains_key(path) =>
                {
                    Some(path)
                }
                _ => None,
            })
        })
    }

    /// Rewrites the relative paths in a graph that moves from one folder to another.
    pub fn rebase_paths(&self, graph: &mut Graph, [from, to]: [&Path; 2]) {
        if relative_path(from, to).is_empty() {
            return;
        }
        let rebase = |path: &mut String| {
            if Path::new(path).is_relative() {
                *path = relative_path(to, &resolve_path(from, path));
            }
        };
        self.paths_in(graph).for_each(rebase);
        if let Some(variant) = &mut graph.variant {
            self.paths_in(Arc::make_mut(&mut variant.base)).for_each(rebase);
            if !variant.is_preset {
                rebase(&mut variant.extends);
            }
        }
    }

    /// Makes the paths in a graph absolute. `folder` is the folder that they are relative to.
    pub fn make_paths_absolute(&self, graph: &mut Graph, folder: &Path) {
        let folder = std::path::absolute(folder).unwrap_or_default();
        for path in self.paths_in(graph) {
            *path = resolve_path(&folder, path).to_string_lossy().into_owned();
        }
    }
}

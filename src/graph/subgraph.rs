//! Copying nodes out of one graph and into another.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Edit, Embedded, Graph, Input};

impl Graph {
    /// A graph of the nodes that `is_taken` picks. Their wires from the other nodes are kept.
    pub fn subgraph(&self, is_taken: impl Fn(&str) -> bool) -> Self {
        let mut nodes = self.nodes.clone();
        let mut layout = self.layout.clone();
        nodes.retain(|id, _| is_taken(id));
        layout.retain(|id, _| is_taken(id));
        let is_named = |path: &String| {
            nodes
                .values()
                .flat_map(|node| node.inputs.values())
                .any(|input| *input == Input::Value(path.as_str().into()))
        };
        let files = self.embedded.files.clone().into_iter().filter(|(path, _)| is_named(path)).collect();
        Self { nodes, layout, embedded: Arc::new(Embedded { files, ..Embedded::default() }), ..Self::default() }
    }

    /// The edits that add the nodes of `subgraph` under free ids, with their top left at `corner`.
    /// A wire from outside the excerpt stays only if this graph has its source.
    pub fn paste_edits(&self, subgraph: &Self, corner: [f32; 2]) -> Vec<Edit> {
        let mut claimed = self.clone();
        let mut ids = HashMap::new();
        for id in subgraph.nodes.keys() {
            // The copy of `rim_2` is `rim_3`, not `rim_2_2`.
            let numbered = id.rsplit_once('_').filter(|(_, number)| number.parse::<u32>().is_ok());
            let stem = numbered.filter(|_| claimed.nodes.contains_key(id)).map_or(id.as_str(), |(stem, _)| stem);
            let free = claimed.free_id(stem);
            claimed.nodes.insert(free.clone(), Default::default());
            ids.insert(id.clone(), free);
        }
        let least = [0, 1].map(|axis| subgraph.layout.values().map(|at| at[axis]).fold(f32::INFINITY, f32::min));
        let insertion = |(id, mut node): (String, super::Node)| {
            let has_source = |source: &String| ids.contains_key(source) || self.nodes.contains_key(source);
            node.inputs.retain(|_, input| !matches!(input, Input::Wire(wire) if !has_source(&wire.node)));
            for wire in node.wires_mut() {
                wire.node = ids.get(&wire.node).unwrap_or(&wire.node).clone();
            }
            let at =
                subgraph.layout.get(&id).map(|at| [0, 1].map(|axis| (at[axis] - least[axis] + corner[axis]).round()));
            Edit::Insert { id: ids[&id].clone(), node, at }
        };
        let files =
            subgraph.embedded.files.iter().map(|(path, blob)| Edit::Embed { path: path.clone(), blob: blob.clone() });
        subgraph.nodes.clone().into_iter().map(insertion).chain(files).collect()
    }
}

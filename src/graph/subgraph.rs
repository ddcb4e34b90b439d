//! Copying nodes out of one graph and into another.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Edit, Embedded, Graph, Input};

impl Graph {
    /// A graph of the nodes for which `is_selected` is true. Their wires from unselected nodes are kept.
    pub fn subgraph(&self, is_selected: impl Fn(&str) -> bool) -> Self {
        let mut nodes = self.nodes.clone();
        let mut layout = self.layout.clone();
        nodes.retain(|id, _| is_selected(id));
        layout.retain(|id, _| is_selected(id));
        let files = self.embedded.files_named_by(nodes.values().flat_map(|node| node.inputs.values()));
        Self { nodes, layout, embedded: Arc::new(Embedded { files, ..Embedded::default() }), ..Self::default() }
    }

    /// The edits that add the nodes of `subgraph` under unused ids, with their top left at `corner`. A wire from a node
    /// outside `subgraph` is kept only if this graph has that node.
    pub fn paste_edits(&self, subgraph: &Self, corner: [f32; 2]) -> Vec<Edit> {
        let mut with_pasted = self.clone();
        let mut new_ids = HashMap::new();
        for id in subgraph.nodes.keys() {
            // The copy of `rim_2` is `rim_3`, not `rim_2_2`.
            let numbered = id.rsplit_once('_').filter(|(_, number)| number.parse::<u32>().is_ok());
            let stem = numbered.filter(|_| with_pasted.nodes.contains_key(id)).map_or(id.as_str(), |(stem, _)| stem);
            let new_id = with_pasted.unused_id(stem);
            with_pasted.nodes.insert(new_id.clone(), Default::default());
            new_ids.insert(id.clone(), new_id);
        }
        let top_left = [0, 1].map(|axis| subgraph.layout.values().map(|at| at[axis]).fold(f32::INFINITY, f32::min));
        let insert_edit = |(id, mut node): (String, super::Node)| {
            let has_source = |source: &String| new_ids.contains_key(source) || self.nodes.contains_key(source);
            node.inputs.retain(|_, input| !matches!(input, Input::Wire(wire) if !has_source(&wire.node)));
            for wire in node.wires_mut() {
                wire.node = new_ids.get(&wire.node).unwrap_or(&wire.node).clone();
            }
            let moved = |at: &[f32; 2]| [0, 1].map(|axis| (at[axis] - top_left[axis] + corner[axis]).round());
            Edit::Insert { id: new_ids[&id].clone(), node, at: subgraph.layout.get(&id).map(moved) }
        };
        let files =
            subgraph.embedded.files.iter().map(|(path, blob)| Edit::Embed { path: path.clone(), blob: blob.clone() });
        subgraph.nodes.clone().into_iter().map(insert_edit).chain(files).collect()
    }
}

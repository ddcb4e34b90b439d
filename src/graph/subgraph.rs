//! Copying nodes out of one graph and into another.

use std::collections::HashMap;
use std::sync::Arc;

use super::{CommentFrame, Edit, Embedded, Graph, Input, Node, Wire};

impl Graph {
    /// A graph of the nodes for which `is_selected` is true, and of the frames that list only those. Their wires from
    /// unselected nodes are kept.
    pub fn subgraph(&self, is_selected: impl Fn(&str) -> bool) -> Self {
        let mut nodes = self.nodes.clone();
        let mut layout = self.layout.clone();
        let mut comment_frames = self.comment_frames.clone();
        nodes.retain(|id, _| is_selected(id));
        layout.retain(|id, _| is_selected(id));
        comment_frames.retain(|frame| !frame.nodes.is_empty() && frame.nodes.iter().all(|id| is_selected(id)));
        let files = self.embedded.files_named_by(nodes.values().flat_map(|node| node.inputs.values()));
        let embedded = Arc::new(Embedded { files, ..Embedded::default() });
        Self { nodes, layout, comment_frames, embedded, ..Self::default() }
    }

    /// The edits that add the nodes of `subgraph` under unused ids, with their top left at `corner`. A wire from a node
    /// outside `subgraph` is kept only if this graph has that node.
    pub fn paste_edits(&self, subgraph: &Self, corner: [f32; 2]) -> Vec<Edit> {
        let new_ids = self.ids_for(subgraph);
        let shown = subgraph.layout.iter().filter(|(id, _)| subgraph.folded_frame_of(id).is_none()).map(|(_, at)| *at);
        let folded = subgraph.comment_frames.iter().filter_map(|frame| frame.area).map(|[left, top, ..]| [left, top]);
        let top_left = shown.chain(folded).reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1])]).unwrap_or_default();
        let moved = |at: &[f32]| [0, 1].map(|axis| (at[axis] - top_left[axis] + corner[axis]).round());

        let insert = |(id, mut node): (String, Node)| {
            node.map_wires(|wire| {
                let source = new_ids.get(&wire.node).or(self.nodes.contains_key(&wire.node).then_some(&wire.node))?;
                Some(Input::Wire(Wire { node: source.clone(), ..wire.clone() }))
            });
            Edit::Insert { id: new_ids[&id].clone(), node, at: subgraph.layout.get(&id).map(|at| moved(at)) }
        };
        let copy = |frame: &CommentFrame| CommentFrame {
            area: frame.area.map(|area| [moved(&area)[0], moved(&area)[1], area[2], area[3]]),
            nodes: frame.nodes.iter().filter_map(|id| new_ids.get(id).cloned()).collect(),
            ..frame.clone()
        };
        let frames = self.comment_frames.iter().cloned().chain(subgraph.comment_frames.iter().map(copy));
        let mut subgraph = subgraph.clone();
        subgraph.avoid_paths_of(self);
        let files =
            subgraph.embedded.files.iter().map(|(path, blob)| Edit::Embed { path: path.clone(), blob: blob.clone() });
        let nodes = subgraph.nodes.clone().into_iter().map(insert);
        nodes.chain(files).chain([Edit::SetCommentFrames(frames.collect())]).collect()
    }

    /// An unused id for each node of `subgraph`.
    fn ids_for(&self, subgraph: &Self) -> HashMap<String, String> {
        let mut with_pasted = self.clone();
        let mut new_ids = HashMap::new();
        for id in subgraph.nodes.keys() {
            // The copy of `rim_2` is `rim_3`, not `rim_2_2`.
            let numbered = id.rsplit_once('_').filter(|(_, number)| number.parse::<u32>().is_ok());
            let stem = numbered.filter(|_| with_pasted.nodes.contains_key(id)).map_or(id.as_str(), |(stem, _)| stem);
            let new_id = with_pasted.unused_id(stem);
            with_pasted.nodes.insert(new_id.clone(), Node::default());
            new_ids.insert(id.clone(), new_id);
        }
        new_ids
    }
}

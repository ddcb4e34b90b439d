//! What is selected in the graph panel.

use indexmap::IndexSet;

use crate::graph::Graph;

/// Some nodes, or an open frame, or a folded frame with its nodes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    /// Ids, in the order in which they were selected.
    pub nodes: IndexSet<String>,
    /// An index into the graph's comment frames.
    pub frame: Option<usize>,
}

impl Selection {
    pub fn of_nodes(ids: impl IntoIterator<Item = String>) -> Self {
        Self { nodes: ids.into_iter().collect(), frame: None }
    }

    pub fn of_node(id: &str) -> Self {
        Self::of_nodes([id.to_owned()])
    }

    pub fn of_frame(index: usize) -> Self {
        Self { nodes: IndexSet::new(), frame: Some(index) }
    }

    /// The node that was selected last. The inspector shows it.
    pub fn active(&self) -> Option<&str> {
        self.nodes.last().map(String::as_str)
    }

    pub fn contains(&self, id: &str) -> bool {
        self.nodes.contains(id)
    }

    /// The selection with these nodes added or, if all are selected already, removed.
    pub fn toggled(&self, ids: &[String]) -> Self {
        let mut nodes = self.nodes.clone();
        nodes.retain(|id| !ids.contains(id));
        if !ids.iter().all(|id| self.contains(id)) {
            nodes.extend(ids.iter().cloned());
        }
        Self::of_nodes(nodes)
    }

    /// Deselects whatever `graph` no longer has.
    pub fn retain_existing(&mut self, graph: &Graph) {
        self.nodes.retain(|id| graph.nodes.contains_key(id));
        self.frame.take_if(|index| *index >= graph.comment_frames.len());
    }
}

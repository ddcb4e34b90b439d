//! Every way in which a graph can change.

use std::sync::Arc;

use super::{Graph, Input, Node};

/// One change to a graph. An edit that names a missing node does nothing.
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    Add {
        id: String,
        kind: String,
        at: [f32; 2],
    },
    /// Removes the node and the wires that leave it.
    Remove {
        id: String,
    },
    Move {
        id: String,
        to: [f32; 2],
    },
    /// Sets a value or a wire; `None` returns the input to its default.
    Set {
        id: String,
        input: String,
        to: Option<Input>,
    },
    Bypass {
        id: String,
        on: bool,
    },
    MakeOutput {
        id: String,
    },
}

impl Edit {
    /// Whether the picture, a preview or a problem may differ afterwards.
    pub fn changes_meaning(&self) -> bool {
        !matches!(self, Self::Move { .. })
    }
}

impl Graph {
    pub fn apply(&mut self, edit: Edit) {
        if edit.changes_meaning() {
            // The lines of the file no longer show what the graph holds.
            self.places = Arc::default();
        }
        match edit {
            Edit::Add { id, kind, at } => {
                let id = self.free_id(&id);
                self.layout.insert(id.clone(), at);
                self.nodes.insert(id, Node { kind, ..Node::default() });
            }
            Edit::Remove { id } => self.remove(&id),
            Edit::Move { id, to } if self.nodes.contains_key(&id) => _ = self.layout.insert(id, to),
            Edit::MakeOutput { id } if self.nodes.contains_key(&id) => self.output = Some(id),
            Edit::Move { .. } | Edit::MakeOutput { .. } => {}
            Edit::Set { id, input, to } => {
                if let Some(node) = self.nodes.get_mut(&id) {
                    node.set(input, to);
                }
            }
            Edit::Bypass { id, on } => {
                if let Some(node) = self.nodes.get_mut(&id) {
                    node.bypass = on;
                }
            }
        }
    }

    fn remove(&mut self, id: &str) {
        let Some(removed) = self.nodes.shift_remove(id) else { return };
        self.layout.shift_remove(id);
        for node in self.nodes.values_mut() {
            node.inputs.retain(|_, input| !matches!(input, Input::Wire(wire) if wire.node == id));
        }
        if self.output.as_deref() == Some(id) {
            // The picture falls back to the step before, if there is one.
            self.output = removed.wires().find(|(name, _)| *name == "image").map(|(_, wire)| wire.node.clone());
        }
    }
}

impl Node {
    pub(super) fn set(&mut self, name: String, to: Option<Input>) {
        match (self.inputs.get_mut(&name), to) {
            (Some(input), Some(to)) => *input = to,
            // At the top, where it needs no comma added to another line of the file.
            (None, Some(to)) => _ = self.inputs.shift_insert(0, name, to),
            (_, None) => _ = self.inputs.shift_remove(&name),
        }
    }
}

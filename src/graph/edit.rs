//! Every way in which a graph can change.

use std::sync::Arc;

use super::{CommentFrame, FURTHEST, Graph, Input, Interface, Node, Wire};
use crate::source::Blob;

/// One change to a graph. An edit that names a missing node does nothing.
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    Add {
        id: String,
        kind: String,
        at: [f32; 2],
    },
    /// Adds a node that has its inputs already. The id must be free.
    Insert {
        id: String,
        node: Node,
        at: Option<[f32; 2]>,
    },
    /// The wires that leave the node follow it. An id that [`Graph::id_error`] refuses does nothing.
    Rename {
        id: String,
        to: String,
    },
    /// Takes in a file, unless one is embedded under that path already.
    Embed {
        path: String,
        blob: Blob,
    },
    /// Replaces what a group shows on the outside.
    Expose(Interface),
    /// Replaces all comment frames.
    Comment(Vec<CommentFrame>),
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
        !matches!(self, Self::Move { .. } | Self::Comment(_))
    }

    pub fn set(id: &str, input: &str, to: Option<Input>) -> Self {
        Self::Set { id: id.to_owned(), input: input.to_owned(), to }
    }

    pub fn wire(from: Wire, id: &str, input: &str) -> Self {
        Self::set(id, input, Some(Input::Wire(from)))
    }
}

impl Graph {
    /// A copy with these edits.
    pub fn edited(&self, edits: impl IntoIterator<Item = Edit>) -> Self {
        let mut graph = self.clone();
        for edit in edits {
            graph.apply(edit);
        }
        graph
    }

    pub fn apply(&mut self, edit: Edit) {
        if edit.changes_meaning() {
            // The lines of the file no longer show what the graph holds.
            self.spans = Arc::default();
        }
        match edit {
            Edit::Add { id, kind, at } => {
                let id = self.free_id(&id);
                self.layout.insert(id.clone(), within_reach(at));
                self.nodes.insert(id, Node { kind, ..Node::default() });
            }
            Edit::Insert { id, node, at } => {
                self.layout.extend(at.map(|at| (id.clone(), within_reach(at))));
                self.nodes.entry(id).or_insert(node);
            }
            Edit::Rename { id, to } if self.id_error(&to).is_none() => {
                self.layout.shift_remove(&to);
                self.rename_all(|own| if own == id { &to } else { own }.to_owned());
            }
            Edit::Embed { path, blob } => _ = Arc::make_mut(&mut self.embedded).files.entry(path).or_insert(blob),
            Edit::Expose(interface) => self.interface = Some(interface),
            Edit::Comment(frames) => self.comment_frames = frames,
            Edit::Remove { id } => self.remove(&id),
            Edit::Move { id, to } if self.nodes.contains_key(&id) => _ = self.layout.insert(id, within_reach(to)),
            Edit::MakeOutput { id } if self.nodes.contains_key(&id) => self.output = Some(id),
            Edit::Move { .. } | Edit::MakeOutput { .. } | Edit::Rename { .. } => {}
            Edit::Set { id, input, to } => {
                if let Some(variant) = &mut self.variant {
                    variant.pinned.remove(&(id.clone(), input.clone()));
                }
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

    pub(super) fn remove(&mut self, id: &str) {
        let Some(removed) = self.nodes.shift_remove(id) else { return };
        self.layout.shift_remove(id);
        self.replace_wires_from(id, |_| None);
        if let Some(interface) = &mut self.interface {
            interface.hide_inputs(|socket| socket.node == id);
            interface.outputs.retain(|_, socket| socket.node != id);
        }
        if self.output.as_deref() == Some(id) {
            // The picture falls back to the step before, if there is one.
            self.output = removed.wires().find(|(name, _)| *name == "image").map(|(_, wire)| wire.node.clone());
        }
    }

    /// Gives each input that is wired from the node `id` what `replace` returns for the output's name.
    pub fn replace_wires_from(&mut self, id: &str, replace: impl Fn(Option<&str>) -> Option<Input>) {
        for node in self.nodes.values_mut() {
            node.inputs.retain(|_, input| match input {
                Input::Wire(wire) if wire.node == id => {
                    replace(wire.output.as_deref()).map(|new| *input = new).is_some()
                }
                _ => true,
            });
        }
    }

    /// `rename` must give no two nodes the same id.
    pub fn rename_all(&mut self, rename: impl Fn(&str) -> String) {
        self.nodes = std::mem::take(&mut self.nodes).into_iter().map(|(id, node)| (rename(&id), node)).collect();
        self.layout = std::mem::take(&mut self.layout).into_iter().map(|(id, at)| (rename(&id), at)).collect();
        let sources = self.nodes.values_mut().flat_map(|node| node.wires_mut()).map(|wire| &mut wire.node);
        let sockets = self.interface.iter_mut().flat_map(Interface::sockets_mut).map(|socket| &mut socket.node);
        for id in sources.chain(sockets).chain(&mut self.output) {
            *id = rename(id);
        }
        self.spans = Arc::new(self.spans.renamed(rename));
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

/// A file with a place beyond this would not open again.
fn within_reach(at: [f32; 2]) -> [f32; 2] {
    at.map(|axis| axis.clamp(-FURTHEST, FURTHEST))
}

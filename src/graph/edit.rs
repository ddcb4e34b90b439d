//! The edits that can be applied to a graph.

use std::sync::Arc;

use super::{CommentFrame, Graph, Input, Interface, Node, Reroute, Wire, within_canvas};
use crate::source::Blob;

/// One change to a graph. An edit that names a missing node does nothing.
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// Adds a node with every input at its default. An id that is taken gets a number.
    Add { id: String, type_name: String, at: [f32; 2] },
    /// Adds a complete node, with its inputs. The id must be unused.
    Insert { id: String, node: Node, at: Option<[f32; 2]> },
    /// Renames a node and updates the wires from it. Does nothing if [`Graph::id_error`] rejects the new id.
    Rename { id: String, to: String },
    /// Embeds a file, unless one is already embedded under that path.
    Embed { path: String, blob: Blob },
    /// Replaces a group's exposed inputs and outputs.
    SetInterface(Interface),
    /// Replaces all comment frames.
    SetCommentFrames(Vec<CommentFrame>),
    /// Replaces the points of all wires.
    SetReroutes(Vec<Reroute>),
    /// Removes a node and the wires from it.
    Remove { id: String },
    /// Places a node's top left corner on the canvas.
    Move { id: String, to: [f32; 2] },
    /// Sets a value or a wire; `None` resets the input to its default.
    Set { id: String, input: String, to: Option<Input> },
    /// Bypasses a node, or makes it work again.
    Bypass { id: String, on: bool },
    /// Makes a node produce the final image.
    MakeOutput { id: String },
}

impl Edit {
    /// Whether the edit can affect rendering or diagnostics, and not only the layout of the canvas.
    pub fn affects_evaluation(&self) -> bool {
        !matches!(self, Self::Move { .. } | Self::SetCommentFrames(_) | Self::SetReroutes(_))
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
        if edit.affects_evaluation() {
            // The spans would point at text that no longer matches the graph.
            self.spans = Arc::default();
        }
        match edit {
            Edit::Add { id, type_name, at } => {
                let id = self.unused_id(&id);
                self.layout.insert(id.clone(), within_canvas(at));
                self.nodes.insert(id, Node::new(type_name));
            }
            Edit::Insert { id, node, at } => {
                self.layout.extend(at.map(|at| (id.clone(), within_canvas(at))));
                self.nodes.entry(id).or_insert(node);
            }
            Edit::Rename { id, to } if self.id_error(&to).is_none() => {
                self.layout.shift_remove(&to);
                self.rename_all(|old_id| if old_id == id { &to } else { old_id }.to_owned());
            }
            Edit::Embed { path, blob } => _ = Arc::make_mut(&mut self.embedded).files.entry(path).or_insert(blob),
            Edit::SetInterface(interface) => self.interface = Some(interface),
            Edit::SetCommentFrames(frames) => self.comment_frames = frames,
            Edit::SetReroutes(reroutes) => self.set_reroutes(reroutes),
            Edit::Remove { id } => self.remove(&id),
            Edit::Move { id, to } if self.nodes.contains_key(&id) => _ = self.layout.insert(id, within_canvas(to)),
            Edit::MakeOutput { id } if self.nodes.contains_key(&id) => self.output = Some(id),
            Edit::Bypass { id, on } if let Some(node) = self.nodes.get_mut(&id) => node.bypass = on,
            Edit::Move { .. } | Edit::MakeOutput { .. } | Edit::Bypass { .. } | Edit::Rename { .. } => {}
            Edit::Set { id, input, to } => {
                if let Some(variant) = &mut self.variant {
                    variant.redundant_overrides.remove(&(id.clone(), input.clone()));
                }
                self.reroutes.retain(|reroute| (&reroute.node, &reroute.input) != (&id, &input));
                if let Some(node) = self.nodes.get_mut(&id) {
                    node.set(input, to);
                }
            }
        }
    }

    pub(super) fn remove(&mut self, id: &str) {
        let Some(removed) = self.nodes.shift_remove(id) else { return };
        self.layout.shift_remove(id);
        self.replace_wires_from(id, |_| None);
        self.drop_reroutes_without_wires();
        if let Some(interface) = &mut self.interface {
            interface.hide_inputs(|port| port.node == id);
            interface.outputs.retain(|_, port| port.node != id);
        }
        if self.output.as_deref() == Some(id) {
            // The node that supplied the removed node's image becomes the output, if there is one.
            self.output = removed.wires().find(|(name, _)| *name == "image").map(|(_, wire)| wire.node.clone());
        }
    }

    /// Replaces each wire from the node `id` with what `replace` returns for the wire's output name. `None` resets the
    /// input to its default.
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

    /// Renames every node. `rename` must not give two nodes the same id.
    pub fn rename_all(&mut self, rename: impl Fn(&str) -> String) {
        self.nodes = std::mem::take(&mut self.nodes).into_iter().map(|(id, node)| (rename(&id), node)).collect();
        self.layout = std::mem::take(&mut self.layout).into_iter().map(|(id, at)| (rename(&id), at)).collect();
        let wire_sources = self.nodes.values_mut().flat_map(|node| node.wires_mut()).map(|wire| &mut wire.node);
        let port_nodes = self.interface.iter_mut().flat_map(Interface::ports_mut).map(|port| &mut port.node);
        let rerouted = self.reroutes.iter_mut().map(|reroute| &mut reroute.node);
        for id in wire_sources.chain(port_nodes).chain(rerouted).chain(&mut self.output) {
            *id = rename(id);
        }
        self.spans = Arc::new(self.spans.renamed(rename));
    }
}

impl Node {
    pub(super) fn set(&mut self, name: String, to: Option<Input>) {
        match (self.inputs.get_mut(&name), to) {
            (Some(input), Some(to)) => *input = to,
            // Insert it first, so that saving adds one line and need not add a comma to another.
            (None, Some(to)) => _ = self.inputs.shift_insert(0, name, to),
            (_, None) => _ = self.inputs.shift_remove(&name),
        }
    }
}

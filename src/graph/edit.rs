//! The edits that can be applied to a graph.

use std::sync::Arc;

use super::{CommentFrame, Graph, Input, Interface, Node, PortRef, Reroute, Wire, within_canvas};
use crate::source::Blob;

/// One change to a graph. An edit that names a missing node does nothing.
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// Adds a node with every input at its default. An id that is taken gets a number.
    Add { id: String, type_name: String, at: Option<[f32; 2]> },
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
    /// Removes the position of every node.
    ClearLayout,
    /// Sets the shot's length in seconds.
    SetDuration(f32),
    /// Sets the shot's size in pixels.
    SetSize([u32; 2]),
    /// Removes a node and the wires from it.
    Remove { id: String },
    /// Places a node's top left corner on the canvas.
    Move { id: String, to: [f32; 2] },
    /// Sets a value or a wire; `None` resets the input to its default.
    Set { id: String, input: String, to: Option<Input> },
    /// Replaces one wire into an input, and keeps its others. Without `old` it adds one, and without `new` it removes one.
    Rewire { to: PortRef, old: Option<Wire>, new: Option<Wire> },
    /// Bypasses a node, or makes it work again.
    Bypass { id: String, on: bool },
    /// Makes a node produce the final image.
    MakeOutput { id: String },
}

impl Edit {
    /// Whether the edit can affect rendering or diagnostics, and not only the layout of the canvas.
    pub fn affects_evaluation(&self) -> bool {
        use Edit::*;
        !matches!(self, Move { .. } | SetCommentFrames(_) | SetReroutes(_) | ClearLayout | SetDuration(_) | SetSize(_))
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
                self.apply(Edit::Insert { id: self.unused_id(&id), node: Node::new(type_name), at });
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
            Edit::SetCommentFrames(frames) => self.set_frames(frames),
            Edit::ClearLayout => self.layout.clear(),
            Edit::SetDuration(seconds) => self.duration = Some(seconds),
            Edit::SetSize(size) => self.size = Some(size),
            Edit::Rewire { to, old, new } => self.rewire(to, old, new),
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

    fn rewire(&mut self, PortRef { node: id, port }: PortRef, old: Option<Wire>, new: Option<Wire>) {
        let input = self.nodes.get(&id).and_then(|node| node.inputs.get(&port));
        let mut wires = input.map_or(Vec::new(), |input| input.wires().to_vec());
        let new = new.filter(|new| !wires.contains(new));
        match wires.iter().position(|wire| Some(wire) == old.as_ref()) {
            Some(index) => drop(wires.splice(index..=index, new)),
            None => wires.extend(new),
        }
        self.apply(Edit::Set { id, input: port, to: Input::of_wires(wires) });
    }

    pub(super) fn remove(&mut self, id: &str) {
        let Some(removed) = self.nodes.shift_remove(id) else { return };
        self.layout.shift_remove(id);
        self.remove_from_frames(id);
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
            if node.wires().any(|(_, wire)| wire.node == id) {
                let kept = |wire: &Wire| Some(Input::Wire(wire.clone()));
                node.map_wires(|wire| if wire.node == id { replace(wire.output.as_deref()) } else { kept(wire) });
            }
        }
    }

    /// Renames every node. `rename` must not give two nodes the same id.
    pub fn rename_all(&mut self, rename: impl Fn(&str) -> String) {
        self.nodes = std::mem::take(&mut self.nodes).into_iter().map(|(id, node)| (rename(&id), node)).collect();
        self.layout = std::mem::take(&mut self.layout).into_iter().map(|(id, at)| (rename(&id), at)).collect();
        let wire_sources = self.nodes.values_mut().flat_map(|node| node.wires_mut()).map(|wire| &mut wire.node);
        let port_nodes = self.interface.iter_mut().flat_map(Interface::ports_mut).map(|port| &mut port.node);
        let rerouted = self.reroutes.iter_mut().flat_map(|reroute| reroute.from.iter_mut().chain([&mut reroute.node]));
        let framed = self.comment_frames.iter_mut().flat_map(|frame| &mut frame.nodes);
        for id in wire_sources.chain(port_nodes).chain(rerouted).chain(framed).chain(&mut self.output) {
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

//! Collapses some nodes of a graph into a group, and replaces a group with its nodes.

use indexmap::IndexMap;

use super::document::Document;
use super::node_files;
use crate::diagnostic::Diagnostic;
use crate::graph::{CommentFrame, Edit, Graph, Input, Interface, Node, PortRef, Wire};
use crate::library::GROUP_SUFFIX;
use crate::source::{relative_path, resolve_path};

/// A group that is about to be made.
#[derive(Clone, Debug)]
pub struct Grouping {
    pub name: String,
    /// The nodes, each with its position.
    subgraph: Graph,
    /// The output node of the graph that they are in.
    output_node: Option<String>,
    /// Every input that is not wired from within, and every output.
    pub ports: Vec<GroupPort>,
}

/// Whether an inner input or output is exposed on the group's node.
#[derive(Clone, Debug)]
pub struct GroupPort {
    pub port_ref: PortRef,
    pub is_output: bool,
    pub is_exposed: bool,
    /// Whether a wire crosses the group's boundary there, so that it must be exposed.
    pub is_required: bool,
}

impl GroupPort {
    /// Whether a wire of `graph` leaves this port's node.
    fn has_readers_in(&self, graph: &Graph) -> bool {
        graph.wires().any(|(_, _, wire)| wire.node == self.port_ref.node)
    }
}

impl Grouping {
    pub fn new(document: &Document, subgraph: Graph) -> Self {
        let graph = document.graph();
        let mut ports = Vec::new();
        let is_inside = |id: &str| subgraph.nodes.contains_key(id);
        for (id, node) in &subgraph.nodes {
            let Some(node_type) = document.plan().library.node_type(&node.type_name) else { continue };
            let mut offer = |port: &str, is_output, is_required| {
                let port_ref = PortRef::new(id, port);
                ports.push(GroupPort { port_ref, is_output, is_exposed: is_required, is_required });
            };
            for port in &node_type.inputs {
                let exposed =
                    graph.interface.as_ref().and_then(|interface| interface.input_name(&PortRef::new(id, &port.name)));
                let wires = node.inputs.get(&port.name).map_or(&[][..], Input::wires);
                if !wires.iter().any(|wire| is_inside(&wire.node)) {
                    offer(&port.name, false, !wires.is_empty() || exposed.is_some());
                }
            }
            for (index, port) in node_type.outputs.iter().enumerate() {
                let is_read = graph.wires().any(|(reader, _, wire)| {
                    !is_inside(reader) && wire.node == *id && node_type.output(wire.output.as_deref()) == Some(index)
                });
                let mut exposed = graph.interface.iter().flat_map(|interface| interface.outputs.values());
                let is_exposed = exposed.any(|exposed| *exposed == PortRef::new(id, &port.name));
                offer(&port.name, true, is_read || is_exposed || graph.output.as_ref() == Some(id));
            }
        }
        if !ports.iter().any(|port| port.is_output && port.is_exposed)
            && let Some(last) = ports.iter_mut().find(|port| port.is_output && !port.has_readers_in(&subgraph))
        {
            last.is_exposed = true;
        }
        Self { name: String::new(), subgraph, output_node: graph.output.clone(), ports }
    }

    /// Writes the group's file, replaces its nodes with one group node, and returns that node's id.
    pub fn make(&self, document: &mut Document) -> Result<String, Diagnostic> {
        let library = document.plan().library.clone();
        let shaders = document.project().shaders();
        node_files::check_name(&self.name, &library)?;
        if let Some((id, _)) = self.subgraph.nodes.iter().find(|(_, node)| library.node_type(&node.type_name).is_none())
        {
            return Err(Diagnostic::error("its type is unknown, so it cannot go into a group").on_node(id));
        }
        self.check_lists()?;
        let (mut group, inputs) = self.definition();
        let interface = group.interface.clone().filter(|interface| !interface.outputs.is_empty());
        let interface = interface.ok_or_else(|| Diagnostic::error("a group needs at least one output"))?;
        library.rebase_paths(&mut group, [document.project().folder(), &shaders.join("nodes")]);
        node_files::add(&format!("{}{GROUP_SUFFIX}", self.name), &group.to_json(), &shaders)?;
        document.reload_library();

        let graph = document.graph();
        let id = graph.unused_id(&self.name);
        let mut node = Node::new(self.name.clone());
        node.inputs = inputs;
        let shown = self.subgraph.layout.iter().filter(|(id, _)| self.subgraph.folded_frame_of(id).is_none());
        let at = shown.map(|(_, at)| *at).max_by(|a, b| a[0].total_cmp(&b[0]));
        let output_name = |port_ref: &PortRef| {
            interface.outputs.iter().find(|(_, exposed)| *exposed == port_ref).map(|(name, _)| name)
        };
        let mut edits = vec![Edit::Insert { id: id.clone(), node, at }];
        for (reader, input, wire) in graph.wires().filter(|(reader, _, _)| !self.subgraph.nodes.contains_key(*reader)) {
            let node_type = self.subgraph.nodes.get(&wire.node).and_then(|node| library.node_type(&node.type_name));
            let port =
                node_type.and_then(|node_type| Some(&node_type.outputs[node_type.output(wire.output.as_deref())?]));
            let name = port.and_then(|port| output_name(&PortRef::new(&wire.node, &port.name)));
            if let Some(name) = name {
                let output = (interface.outputs.len() > 1).then_some(name.as_str());
                let (old, new) = (Some(wire.clone()), Some(Wire::new(&id, output)));
                edits.push(Edit::Rewire { to: PortRef::new(reader, input), old, new });
            }
        }
        // A group inside a group takes over the ports that its nodes exposed.
        if let Some(mut outer) = graph.interface.clone() {
            let inputs = outer.inputs.values_mut().flatten().map(|port_ref| (interface.input_name(port_ref), port_ref));
            let outputs = outer.outputs.values_mut().map(|port_ref| (output_name(port_ref), port_ref));
            for (name, port_ref) in inputs.chain(outputs) {
                if let Some(name) = name {
                    *port_ref = PortRef::new(&id, name);
                }
            }
            edits.push(Edit::SetInterface(outer));
        }
        if graph.output.as_ref().is_some_and(|output| self.subgraph.nodes.contains_key(output)) {
            edits.push(Edit::MakeOutput { id: id.clone() });
        }
        edits.extend(self.subgraph.nodes.keys().map(|id| Edit::Remove { id: id.clone() }));
        document.edit_all(edits);
        Ok(id)
    }

    /// An exposed input replaces all that is wired into it, so a list cannot come from both sides.
    fn check_lists(&self) -> Result<(), Diagnostic> {
        let is_inside = |wire: &Wire| self.subgraph.nodes.contains_key(&wire.node);
        for (id, name, outside) in self.subgraph.wires().filter(|(_, _, wire)| !is_inside(wire)) {
            if self.subgraph.nodes[id].inputs[name].wires().iter().any(is_inside) {
                let cause = format!("input {name:?} has wires from inside and outside; select {:?} too", outside.node);
                return Err(Diagnostic::error(cause).on_node(id));
            }
        }
        Ok(())
    }

    /// The group's graph, and the wires that lead into its node. Inputs on one wire become one input.
    fn definition(&self) -> (Graph, IndexMap<String, Input>) {
        let mut group = self.subgraph.clone();
        let mut interface = Interface::default();
        let mut wires = IndexMap::<String, Input>::new();
        let mut chosen: Vec<&GroupPort> = self.ports.iter().filter(|port| port.is_exposed).collect();
        // The first output is the one that is previewed, and that can be a graph's picture.
        chosen.sort_by_key(|port| {
            let is_picture = self.output_node.as_ref() == Some(&port.port_ref.node);
            (!is_picture, !port.is_required, port.is_output && port.has_readers_in(&self.subgraph))
        });
        for GroupPort { port_ref, is_output, .. } in chosen {
            let inputs = &mut group.nodes[&port_ref.node].inputs;
            let is_wired = !is_output && inputs.get(&port_ref.port).is_some_and(|input| !input.wires().is_empty());
            let wire = if is_wired { inputs.shift_remove(&port_ref.port) } else { None };
            match wires.iter().find(|(_, shared)| Some(*shared) == wire.as_ref()) {
                Some((name, _)) => interface.inputs[name].push(port_ref.clone()),
                None => {
                    let name = interface.expose(port_ref.clone(), *is_output);
                    wires.extend(wire.map(|wire| (name, wire)));
                }
            }
        }
        group.interface = Some(interface);
        (group, wires)
    }
}

/// The graph with the nodes of the group `id` in its place. They are in its last frame, which is folded.
pub fn ungrouped(document: &Document, id: &str) -> Result<Graph, Diagnostic> {
    let error = |cause: &str| Diagnostic::error(cause).on_node(id);
    let group = document.node_type_of(id).and_then(|node_type| node_type.group.as_ref());
    let mut inner = group.ok_or_else(|| error("it is not a group"))?.graph.clone();
    let mut graph = document.graph().clone();
    if graph.nodes[id].bypass {
        return Err(error("it is bypassed, and its nodes would not be; switch it on first"));
    }
    let folder = document.project().folder();
    for path in document.plan().library.paths_in(&mut inner) {
        *path = relative_path(folder, &resolve_path(folder, path));
    }
    let first_new = graph.nodes.len() - 1;
    graph.inline(id, &inner, "");
    let nodes: Vec<String> = graph.nodes.keys().skip(first_new).cloned().collect();
    let renamed =
        |port_ref: &PortRef| Some(PortRef::new(&nodes[inner.nodes.get_index_of(&port_ref.node)?], &port_ref.port));
    // A group around it now exposes the inner ports.
    if let (Some(outer), Some(own)) = (&mut graph.interface, &inner.interface) {
        for port_refs in outer.inputs.values_mut() {
            let exposed: Vec<PortRef> = port_refs.extract_if(.., |port_ref| port_ref.node == id).collect();
            port_refs.extend(exposed.iter().filter_map(|old| own.inputs.get(&old.port)).flatten().filter_map(renamed));
        }
        for old in outer.outputs.values_mut().filter(|port_ref| port_ref.node == id) {
            *old = own.outputs.get(&old.port).and_then(renamed).unwrap_or(old.clone());
        }
    }
    for frame in &mut graph.comment_frames {
        if let Some(index) = frame.nodes.iter().position(|node| node == id) {
            frame.nodes.splice(index..=index, nodes.clone());
        }
    }
    graph.reroutes.retain(|reroute| reroute.node != id);
    let area = graph.layout.shift_remove(id).map(|[left, top]| [left, top, 0.0, 0.0]);
    graph.comment_frames.push(CommentFrame { title: id.to_owned(), area, nodes, folded: true });
    Ok(graph)
}

//! Inlines every group of a graph, so that the rest of the compiler sees only plain nodes.

use std::borrow::Cow;
use std::collections::HashMap;

use indexmap::IndexMap;

use crate::diagnostic::Diagnostic;
use crate::graph::{Graph, GraphPart, Input, MAX_NODES, Wire};
use crate::library::{Library, NodeType};

/// How the nodes of an inlined graph relate to those of the graph as it was written.
#[derive(Clone, Debug, Default)]
pub struct Groups {
    /// For each node that came out of a group, the outermost group's id.
    pub owners: HashMap<String, String>,
    /// For each group's id, where each of its outputs comes from.
    pub outputs: IndexMap<String, IndexMap<String, Wire>>,
}

/// A node `rim` in the group `light` becomes `light/rim`.
pub fn inline<'a>(graph: &'a Graph, library: &Library, problems: &mut Vec<Diagnostic>) -> (Cow<'a, Graph>, Groups) {
    let mut graph = Cow::Borrowed(graph);
    let mut groups = Groups::default();
    let mut index = 0;
    while let Some((id, node)) = graph.nodes.get_index(index) {
        let Some((node_type, group)) =
            library.node_type(&node.type_name).and_then(|node_type| Some((node_type, node_type.group.as_ref()?)))
        else {
            index += 1;
            continue;
        };
        let id = id.clone();
        let node = node.clone();
        check_names(&graph, library, &id, node_type, problems);
        problems.extend(
            library.entry(&node_type.name).and_then(|entry| entry.problem.clone()).map(|problem| problem.on_node(&id)),
        );
        let is_too_many = graph.nodes.len() + group.size > MAX_NODES;
        if is_too_many {
            let message = format!("with this group opened, the graph has more than {MAX_NODES} nodes");
            problems.push(Diagnostic::error(message).at(graph.span(GraphPart::Node(id.clone()))).on_node(&id));
        }
        let count = graph.nodes.len();
        let graph = graph.to_mut();
        let passed_through = |output: Option<&str>| {
            node.inputs.get(&node_type.inputs[node_type.bypass_input(node_type.output(output)?)?].name).cloned()
        };
        let wires = if node.bypass || is_too_many {
            graph.nodes.shift_remove(&id);
            graph.replace_wires_from(&id, passed_through);
            let wire = |name: &String| {
                if let Some(Input::Wire(wire)) = passed_through(Some(name)) { Some((name.clone(), wire)) } else { None }
            };
            let wires: IndexMap<String, Wire> = node_type.outputs.iter().filter_map(|port| wire(&port.name)).collect();
            if graph.output.as_ref() == Some(&id) {
                graph.output = wires.values().next().map(|wire| wire.node.clone());
            }
            wires
        } else {
            graph.inline(&id, &group.graph, &format!("{id}/"))
        };
        let owner = groups.owners.get(&id).unwrap_or(&id).clone();
        groups.owners.extend(graph.nodes.keys().skip(count - 1).map(|inner| (inner.clone(), owner.clone())));
        for wire in groups.outputs.values_mut().flat_map(IndexMap::values_mut).filter(|wire| wire.node == id) {
            *wire = wire.output.as_ref().map_or(wires.values().next(), |name| wires.get(name)).unwrap_or(wire).clone();
        }
        groups.outputs.insert(id, wires);
    }
    (graph, groups)
}

/// Reports the inputs and outputs that the graph names, and that the group does not have.
fn check_names(graph: &Graph, library: &Library, id: &str, node_type: &NodeType, problems: &mut Vec<Diagnostic>) {
    for name in graph.nodes[id].inputs.keys().filter(|name| node_type.input(name).is_none()) {
        let span = graph.span(GraphPart::InputName(id.to_owned(), name.clone()));
        problems.push(library.unknown_input(node_type, name).at(span).on_node(id));
    }
    for (reader, input, wire) in
        graph.wires().filter(|(_, _, wire)| wire.node == id && node_type.output(wire.output.as_deref()).is_none())
    {
        let message = format!("input {input:?} {}", super::check::no_such_output(wire, node_type));
        problems.push(
            Diagnostic::error(message)
                .at(graph.span(GraphPart::InputValue(reader.to_owned(), input.to_owned())))
                .on_node(reader),
        );
    }
}

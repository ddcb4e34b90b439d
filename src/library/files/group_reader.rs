//! Reads group files (`NAME.group.json`) into node types.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::folder::ShaderFolder;
use crate::cache::hash_of;
use crate::diagnostic::Diagnostic;
use crate::graph::{Graph, GraphPart, Input, MAX_NODES, PortRef};
use crate::library::{Bypass, Group, Library, LibraryEntry, NodeType, Port, PortDefault, bundled_path};
use crate::source::folder_of;

const MAX_DEPTH: usize = 32;

/// Adds groups to a library, each after the groups that it contains.
pub(super) struct GroupReader<'a> {
    pub library: &'a mut Library,
    /// The library before this reload, which has the last good version of each group.
    pub previous: &'a Library,
    pub folder: &'a mut ShaderFolder,
    /// The groups that are not yet read, with their paths.
    pub pending: BTreeMap<String, PathBuf>,
    /// The groups that are being read, the outermost first.
    pub stack: Vec<String>,
}

impl GroupReader<'_> {
    pub fn read_all(mut self) {
        while let Some(name) = self.pending.keys().next().cloned() {
            self.read(&name);
        }
    }

    fn read(&mut self, name: &str) {
        let Some(path) = self.pending.remove(name) else { return };
        self.stack.push(name.to_owned());
        let entry = match self.read_node_type(name, &path) {
            Ok(node_type) => LibraryEntry {
                revision: hash_of(node_type.source()),
                node_type: Some(Arc::new(node_type)),
                problem: None,
            },
            Err(problem) => {
                LibraryEntry { problem: Some(problem), ..self.previous.entry(name).cloned().unwrap_or_default() }
            }
        };
        self.stack.pop();
        self.library.entries.insert(name.to_owned(), entry);
    }

    fn read_node_type(&mut self, name: &str, path: &Path) -> Result<NodeType, Diagnostic> {
        let source = self.folder.source(path)?;
        let (mut graph, warnings) = Graph::read(&source)?;
        let size = self.read_nested_groups(&graph)?;
        if bundled_path(&source.name).is_none() {
            self.library.make_paths_absolute(&mut graph, folder_of(Path::new(&source.name)));
        }
        let span = graph.span(GraphPart::Interface).unwrap_or(source.at(0..0));
        let error = |cause: &str| Diagnostic::error(cause).at(span.clone());
        let Some(interface) = &graph.interface else {
            let cause = warnings.iter().find(|warning| warning.span.as_ref() == Some(&span));
            return Err(error(
                cause.map_or("a group's file needs \"group\", with its inputs and outputs", |cause| &cause.message),
            ));
        };
        let port = |name: &String, port_ref, is_output| {
            exposed_port(&graph, self.library, name, port_ref, is_output).map_err(|cause| error(&cause))
        };
        let mut inputs = Vec::new();
        let mut outputs = Vec::new();
        for (name, port_refs) in &interface.inputs {
            let ports = port_refs.iter().map(|port_ref| port(name, port_ref, false)).collect::<Result<Vec<_>, _>>()?;
            if let Some(PortRef { node, port }) =
                port_refs.iter().find(|port_ref| interface.input_name(port_ref) != Some(name))
            {
                return Err(error(&format!("{name:?} feeds {node}.{port}, and so does an input before it")));
            }
            inputs.extend(ports.into_iter().next());
        }
        for (name, port_ref) in &interface.outputs {
            outputs.push(port(name, port_ref, true)?);
        }
        let output_node_type = interface
            .outputs
            .values()
            .next()
            .and_then(|port_ref| self.library.node_type(&graph.nodes.get(&port_ref.node)?.type_name));
        Ok(NodeType {
            name: name.to_owned(),
            stage: output_node_type.ok_or_else(|| error("a group needs at least one output"))?.stage,
            category: interface.category.clone().unwrap_or("Group".to_owned()),
            doc: interface.doc.clone(),
            aliases: Vec::new(),
            inputs,
            outputs,
            bypass: Bypass::FirstOfSameType,
            code: None,
            group: Some(Arc::new(Group { graph, source, path: path.to_owned(), size })),
        })
    }

    /// Reads the groups that `graph` contains, and returns its number of nodes after they are inlined.
    fn read_nested_groups(&mut self, graph: &Graph) -> Result<usize, Diagnostic> {
        let mut size = 0;
        for (id, node) in &graph.nodes {
            let error = |cause: String| Err(Diagnostic::error(cause).at(graph.span(GraphPart::NodeType(id.clone()))));
            if self.stack.contains(&node.type_name) {
                return error(format!("a group cannot hold itself: {} -> {}", self.stack.join(" -> "), node.type_name));
            } else if self.stack.len() > MAX_DEPTH {
                return error(format!("groups nest deeper than {MAX_DEPTH}"));
            }
            self.read(&node.type_name);
            let LibraryEntry { node_type, problem, .. } =
                self.library.entry(&node.type_name).cloned().unwrap_or_default();
            let inner = node_type.as_ref().and_then(|node_type| node_type.group.as_ref());
            // The last good version of a broken group cannot be used: it may contain this group and form a cycle.
            if let Some(problem) = problem.filter(|_| node_type.is_none() || inner.is_some()) {
                return Err(problem);
            }
            size += inner.map_or(1, |group| group.size);
            if size > MAX_NODES {
                return error(format!("with the groups in it opened, it has more than {MAX_NODES} nodes"));
            }
        }
        Ok(size)
    }
}

/// The group node's port for an exposed inner port. Its default is the value that the inner port has in the group.
fn exposed_port(
    graph: &Graph,
    library: &Library,
    name: &str,
    port_ref: &PortRef,
    is_output: bool,
) -> Result<Port, String> {
    let PortRef { node: id, port } = port_ref;
    let no_node = || format!("{name:?} names the node {id:?}, which is not there{}", graph.suggest(id));
    let node = graph.nodes.get(id).ok_or_else(no_node)?;
    let node_type = library
        .node_type(&node.type_name)
        .ok_or_else(|| format!("{name:?} leads to {id:?}, and there is no node type {:?}", node.type_name))?;
    let ports = if is_output { &node_type.outputs } else { &node_type.inputs };
    let no_port = || format!("{name:?} names {id}.{port}, which is not there{}", Port::suggest(port, ports));
    let inner = ports.iter().find(|candidate| candidate.name == *port).ok_or_else(no_port)?;
    let default = match node.inputs.get(port).filter(|_| !is_output) {
        Some(Input::Value(value)) => PortDefault::Value(value.clone()),
        Some(Input::Wire(_) | Input::Wires(_)) => PortDefault::Absent,
        None => inner.default.clone(),
    };
    Ok(Port { name: name.to_owned(), default, label: None, section: None, ..inner.clone() })
}

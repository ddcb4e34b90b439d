//! Reads group files (`NAME.group.json`) into node types.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::folder::{Folder, bundled_path};
use super::node_type::Bypass;
use super::{Entry, Group, Library, NodeType, Port, PortDefault, hash_of};
use crate::diagnostic::Diagnostic;
use crate::graph::{Graph, GraphPart, Input, MAX_NODES, PortRef};
use crate::source::folder_of;

const MAX_DEPTH: usize = 32;

/// Adds groups to a library, each after those that it holds.
pub(super) struct GroupReader<'a> {
    pub library: &'a mut Library,
    pub last: &'a Library,
    pub folder: &'a mut Folder,
    pub waiting: BTreeMap<String, PathBuf>,
    /// The groups that are being read, the outermost first.
    pub trail: Vec<String>,
}

impl GroupReader<'_> {
    pub fn read_all(mut self) {
        while let Some(name) = self.waiting.keys().next().cloned() {
            self.read(&name);
        }
    }

    fn read(&mut self, name: &str) {
        let Some(path) = self.waiting.remove(name) else { return };
        self.trail.push(name.to_owned());
        let entry = match self.node_type(name, &path) {
            Ok(kind) => Entry { revision: hash_of(kind.source()), kind: Some(Arc::new(kind)), problem: None },
            Err(problem) => Entry { problem: Some(problem), ..self.last.entry(name).cloned().unwrap_or_default() },
        };
        self.trail.pop();
        self.library.entries.insert(name.to_owned(), entry);
    }

    fn node_type(&mut self, name: &str, path: &Path) -> Result<NodeType, Diagnostic> {
        let source = self.folder.source(path)?;
        let (mut graph, warnings) = Graph::read(&source)?;
        let size = self.read_members(&graph)?;
        if bundled_path(&source.name).is_none() {
            self.library.make_paths_absolute(&mut graph, folder_of(Path::new(&source.name)));
        }
        let span = graph.span(GraphPart::Interface).unwrap_or(source.at(0..0));
        let refusal = |cause: &str| Diagnostic::error(cause).at(span.clone());
        let Some(interface) = &graph.interface else {
            let cause = warnings.iter().find(|warning| warning.span.as_ref() == Some(&span));
            return Err(refusal(
                cause.map_or("a group's file needs \"group\", with its inputs and outputs", |cause| &cause.message),
            ));
        };
        let port = |name: &String, socket, is_output| {
            outer_port(&graph, self.library, name, socket, is_output).map_err(|cause| refusal(&cause))
        };
        let mut inputs = Vec::new();
        let mut outputs = Vec::new();
        for (name, sockets) in &interface.inputs {
            let ports = sockets.iter().map(|socket| port(name, socket, false)).collect::<Result<Vec<_>, _>>()?;
            if let Some(PortRef { node, port }) =
                sockets.iter().find(|socket| interface.input_name(socket) != Some(name))
            {
                return Err(refusal(&format!("{name:?} feeds {node}.{port}, and so does an input before it")));
            }
            inputs.extend(ports.into_iter().next());
        }
        for (name, socket) in &interface.outputs {
            outputs.push(port(name, socket, true)?);
        }
        let last = interface
            .outputs
            .values()
            .next()
            .and_then(|socket| self.library.kind(&graph.nodes.get(&socket.node)?.kind));
        Ok(NodeType {
            name: name.to_owned(),
            stage: last.ok_or_else(|| refusal("a group needs at least one output"))?.stage,
            category: interface.category.clone().unwrap_or("Group".to_owned()),
            doc: interface.doc.clone(),
            inputs,
            outputs,
            bypass: Bypass::FirstAlike,
            code: None,
            group: Some(Arc::new(Group { graph, source, path: path.to_owned(), size })),
        })
    }

    /// Reads the groups that `graph` holds, and returns how many nodes it comes to.
    fn read_members(&mut self, graph: &Graph) -> Result<usize, Diagnostic> {
        let mut size = 0;
        for (id, node) in &graph.nodes {
            let refusal = |cause: String| Err(Diagnostic::error(cause).at(graph.span(GraphPart::Kind(id.clone()))));
            if self.trail.contains(&node.kind) {
                return refusal(format!("a group cannot hold itself: {} -> {}", self.trail.join(" -> "), node.kind));
            } else if self.trail.len() > MAX_DEPTH {
                return refusal(format!("groups nest deeper than {MAX_DEPTH}"));
            }
            self.read(&node.kind);
            let Entry { kind, problem, .. } = self.library.entry(&node.kind).cloned().unwrap_or_default();
            let inner = kind.as_ref().and_then(|kind| kind.group.as_ref());
            // The last good version of a broken group may hold this one.
            if let Some(problem) = problem.filter(|_| kind.is_none() || inner.is_some()) {
                return Err(problem);
            }
            size += inner.map_or(1, |group| group.size);
            if size > MAX_NODES {
                return refusal(format!("with the groups in it opened, it has more than {MAX_NODES} nodes"));
            }
        }
        Ok(size)
    }
}

/// The port that an inner one shows as on the outside. Its default is the value that it has inside.
fn outer_port(graph: &Graph, library: &Library, name: &str, socket: &PortRef, is_output: bool) -> Result<Port, String> {
    let PortRef { node: id, port } = socket;
    let no_node = || format!("{name:?} names the node {id:?}, which is not there{}", graph.suggest(id));
    let node = graph.nodes.get(id).ok_or_else(no_node)?;
    let kind = library
        .kind(&node.kind)
        .ok_or_else(|| format!("{name:?} leads to {id:?}, and there is no node type {:?}", node.kind))?;
    let ports = if is_output { &kind.outputs } else { &kind.inputs };
    let no_port = || format!("{name:?} names {id}.{port}, which is not there{}", Port::suggest(port, ports));
    let inner = ports.iter().find(|own| own.name == *port).ok_or_else(no_port)?;
    let default = match node.inputs.get(port).filter(|_| !is_output) {
        Some(Input::Value(value)) => PortDefault::Value(value.clone()),
        Some(Input::Wire(_)) => PortDefault::Absent,
        None => inner.default.clone(),
    };
    Ok(Port { name: name.to_owned(), default, ..inner.clone() })
}

//! Checks each node of a graph against its type, and makes a step of each one that is sound.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use serde_json::Value as Json;

use super::{Arg, Scene, Step, StepId, order};
use crate::diagnostic::{Diagnostic, Severity, suggest};
use crate::graph::{Graph, GraphPart, Input, Node, Wire};
use crate::library::{Library, NodeType, Port, PortDefault, Stage, Type};
use crate::source::FileStamp;

pub struct Checker<'a> {
    graph: &'a Graph,
    library: &'a Library,
    /// Paths are relative to this.
    folder: &'a Path,
    /// The nodes that reach the output.
    needed: HashSet<usize>,
    pub steps: Vec<Step>,
    pub ids: HashMap<String, StepId>,
    pub problems: Vec<Diagnostic>,
    pub files: Vec<FileStamp>,
}

impl<'a> Checker<'a> {
    pub fn run(graph: &'a Graph, library: &'a Library, folder: &'a Path) -> Self {
        let sources =
            |index: usize| graph.nodes[index].wires().filter_map(|(_, wire)| graph.nodes.get_index_of(&wire.node));
        let count = graph.nodes.len();
        let output = graph.output.as_ref().and_then(|id| graph.nodes.get_index_of(id));
        let needed = order::sort(count, output, sources).0.into_iter().collect();
        let (sorted, loops) = order::sort(count, 0..count, sources);

        let mut checker = Self {
            graph,
            library,
            folder,
            needed,
            files: Vec::new(),
            steps: Vec::new(),
            ids: HashMap::new(),
            problems: Vec::new(),
        };
        for members in &loops {
            checker.report_loop(members);
        }
        for (id, node) in sorted.into_iter().filter_map(|index| graph.nodes.get_index(index)) {
            if let Some(step) = checker.node(id, node) {
                checker.ids.insert(id.clone(), StepId(checker.steps.len()));
                checker.steps.push(step);
            }
        }
        checker.report_files();
        checker
    }

    /// `None` if the node, or one that feeds it, is at fault.
    fn node(&mut self, id: &str, node: &Node) -> Option<Step> {
        let Some(kind) = self.library.kind(&node.kind) else {
            if self.library.entry(&node.kind).is_none() {
                let hint = suggest(&node.kind, self.library.kinds().map(|kind| kind.name.as_str()));
                let problem = Diagnostic::unknown(format!("there is no node type {:?}{hint}", node.kind));
                self.report(id, GraphPart::Kind(id.to_owned()), problem);
            }
            return None;
        };
        for name in node.inputs.keys().filter(|name| kind.input(name).is_none()) {
            let problem = self.library.unknown_input(kind, name);
            self.report(id, GraphPart::InputName(id.to_owned(), name.clone()), problem);
        }
        // Every input is judged, so that one mistake does not hide the next.
        let args: Vec<Option<Arg>> = kind.inputs.iter().map(|port| self.input(id, node, port)).collect();
        let mut step = Step {
            id: id.to_owned(),
            args: args.into_iter().collect::<Option<_>>()?,
            bypass: node.bypass,
            span: self.graph.span(GraphPart::Node(id.to_owned())),
            ..Step::with_defaults(kind.clone())
        };
        match settle_any(&step).and_then(|any| check_camera(&step).map(|()| any)) {
            Ok(any) => step.any = any,
            Err(cause) => {
                self.report(id, GraphPart::Node(id.to_owned()), Diagnostic::error(cause));
                return None;
            }
        }
        if step.bypass && kind.stage == Stage::Scene && self.is_needed(id) {
            self.report(
                id,
                GraphPart::Node(id.to_owned()),
                Diagnostic::warning("it is bypassed, so the picture is empty"),
            );
        }
        step.compute_hashes(&self.steps, self.library.entry(&node.kind).map(|entry| entry.revision));
        Some(step)
    }

    fn input(&mut self, id: &str, node: &Node, port: &Port) -> Option<Arg> {
        let name = &port.name;
        let outcome = match node.inputs.get(name) {
            Some(Input::Value(Json::String(path))) if port.ty.is_file() => self.file(path).map(Some),
            Some(Input::Value(json)) => port.read(json).map(|value| Some(Arg::Value(value))).map_err(|cause| {
                let meant = json.as_object().and_then(|entries| entries.values().next()).unwrap_or(json).as_str();
                let meant = meant.filter(|id| port.pin && port.ty.is_numeric() && self.graph.nodes.contains_key(*id));
                cause + &meant.map(|id| format!("; a wire is written {{\"from\": {id:?}}}")).unwrap_or_default()
            }),
            Some(Input::Wire(wire)) => self.wire(wire, port),
            None if port.default == PortDefault::Required => {
                // A node that was only just added harms nothing yet.

                let problem =
                    Diagnostic::error(format!("input {name:?} needs a wire from a node that makes {}", a(port.ty)));
                let severity = if self.is_needed(id) { Severity::Error } else { Severity::Warning };
                self.report(id, GraphPart::Node(id.to_owned()), problem.with_severity(severity));
                Ok(None)
            }
            None => Ok(Some(Arg::default_for(port))),
        };
        outcome.unwrap_or_else(|cause| {
            self.report(
                id,
                GraphPart::InputValue(id.to_owned(), name.clone()),
                Diagnostic::error(format!("input {name:?} {cause}")),
            );
            None
        })
    }

    fn file(&mut self, written: &str) -> Result<Arg, String> {
        if written.is_empty() {
            return Ok(Arg::Absent);
        }
        let stamp = self.graph.file(written, self.folder);
        if !self.graph.embedded.files.contains_key(written) {
            self.files.push(stamp.clone());
        }
        match stamp.error() {
            Some(cause) => Err(format!("names {}, which cannot be read: {cause}", stamp.path.display())),
            None => Ok(Arg::File(stamp)),
        }
    }

    /// `Ok(None)` if the wire is right but its source is at fault.
    fn wire(&self, wire: &Wire, port: &Port) -> Result<Option<Arg>, String> {
        let source = self.graph.nodes.get(&wire.node).ok_or_else(|| {
            let hint = self.graph.suggest(&wire.node);
            format!("is wired from {:?}, but there is no such node{hint}", wire.node)
        })?;
        if !port.pin {
            return Err("takes a value, not a wire".to_owned());
        }
        let Some(kind) = self.library.kind(&source.kind) else { return Ok(None) };
        let output = kind.output(wire.output.as_deref()).ok_or_else(|| no_such_output(wire, kind))?;
        let from = self.ids.get(&wire.node).copied();
        let ty = from.map_or(kind.outputs[output].ty, |from| self.steps[from.0].output_type(output));
        if !ty.feeds(port.ty) {
            let mend =
                if ty.is_numeric() && port.ty == Type::Number { "; pick one part with a split node" } else { "" };
            return Err(format!("takes {}, but {:?} gives {}{mend}", a(port.ty), wire.to_string(), a(ty)));
        }
        Ok(from.map(|from| Arg::Wire { from, output, ty }))
    }

    fn report_loop(&mut self, members: &[usize]) {
        const NAMED: usize = 8;
        let ids: Vec<&str> =
            members.iter().rev().filter_map(|&index| Some(self.graph.nodes.get_index(index)?.0.as_str())).collect();
        let first = ids[0];
        let last = ids[ids.len() - 1];
        let mut route: Vec<String> = ids.iter().take(NAMED).map(|id| format!("{id:?}")).collect();
        route.extend((ids.len() > NAMED).then(|| "...".to_owned()));
        let message = format!("the wires form a cycle: {} -> {first:?}; remove one of them", route.join(" -> "));
        let closing = self.graph.nodes[first].wires().find(|(_, wire)| wire.node == last).map_or("", |(name, _)| name);
        self.report(first, GraphPart::InputValue(first.to_owned(), closing.to_owned()), Diagnostic::error(message));
    }

    /// A broken file is an error on each node that uses it, and otherwise stops nothing.
    fn report_files(&mut self) {
        for code in self.library.kinds().filter_map(|kind| kind.code.as_ref()) {
            self.problems.extend(code.warnings.iter().cloned());
        }
        let mut idle = Vec::new();
        for (name, problem) in self.library.problems() {
            let users: Vec<&String> =
                self.graph.nodes.iter().filter(|(_, node)| node.kind == name).map(|(id, _)| id).collect();
            self.problems.extend(users.iter().map(|id| problem.clone().on_node(id)));
            idle.extend(users.is_empty().then_some(problem));
        }
        for problem in idle {
            if !self.problems.iter().any(|known| known.span == problem.span && known.message == problem.message) {
                self.problems.push(problem.clone().with_severity(Severity::Warning));
            }
        }
    }

    fn is_needed(&self, id: &str) -> bool {
        self.graph.nodes.get_index_of(id).is_some_and(|index| self.needed.contains(&index))
    }

    fn report(&mut self, id: &str, part: GraphPart, problem: Diagnostic) {
        self.problems.push(problem.at(self.graph.span(part)).on_node(id));
    }
}

/// The widest type that reaches the step's `Any` inputs.
fn settle_any(step: &Step) -> Result<Type, String> {
    let arriving = || {
        step.kind.inputs.iter().zip(&step.args).filter(|(port, _)| port.ty == Type::Any).filter_map(|(_, arg)| arg.ty())
    };
    let any = arriving().fold(Type::Number, Type::widest);
    match arriving().find(|ty| !ty.feeds(any)) {
        Some(misfit) => Err(format!("{} and {} cannot be used together", a(misfit), a(any))),
        None => Ok(any),
    }
}

fn check_camera(step: &Step) -> Result<(), String> {
    match (step.kind.stage == Stage::Scene).then(|| Scene::new(step, None).camera) {
        Some(camera) if camera.position == camera.target => {
            Err("camera_position and camera_target are the same point, so the camera looks nowhere".to_owned())
        }
        _ => Ok(()),
    }
}

pub fn no_such_output(wire: &Wire, kind: &NodeType) -> String {
    let name = wire.output.as_deref().unwrap_or_default();
    format!("is wired from {:?}, which has no output {name:?}{}", wire.node, Port::suggest(name, &kind.outputs))
}

/// A type with its article.
fn a(ty: Type) -> String {
    match ty {
        Type::Any => "a number, vector or color".to_owned(),
        Type::Int | Type::Image => format!("an {ty}"),
        _ => format!("a {ty}"),
    }
}

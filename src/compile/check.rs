//! Checks each node of a graph against its type, and makes a step of each one that is valid.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use serde_json::Value as Json;

use super::{Arg, Scene, Step, StepId, hashes, order};
use crate::diagnostic::{Diagnostic, Severity, suggest};
use crate::graph::{Graph, GraphPart, Input, Node, Wire};
use crate::library::{InputAccess, Keyframes, Library, NodeType, Port, PortDefault, Stage, Type};
use crate::model;
use crate::source::FileStamp;

/// The limit for one copy of the state of all nodes. A step writes into a second copy.
const MAX_STATE_BYTES: usize = 512 << 20;

pub struct Checker<'a> {
    graph: &'a Graph,
    library: &'a Library,
    /// The folder that the graph's paths are relative to.
    folder: &'a Path,
    /// The nodes that reach the output.
    needed: HashSet<usize>,
    /// For each step, the result of [`Self::slope_depth`].
    slope_depths: Vec<usize>,
    pub steps: Vec<Step>,
    pub ids: HashMap<String, StepId>,
    pub problems: Vec<Diagnostic>,
    pub files: Vec<FileStamp>,
}

/// The nodes that get no step, by id. Each has its error, unless checking the node reports that.
type Excluded = HashMap<String, Option<Diagnostic>>;

impl<'a> Checker<'a> {
    pub fn run(graph: &'a Graph, library: &'a Library, folder: &'a Path) -> Self {
        // Whether a simulation is valid is known only after the nodes that read it. If it is not, those must go too.
        let mut excluded = HashMap::new();
        loop {
            let (mut checker, invalid) = Self::attempt(graph, library, folder, &excluded);
            if invalid.is_empty() {
                checker.report_files();
                hashes::compute_all(&mut checker.steps, library);
                return checker;
            }
            excluded.extend(invalid);
        }
    }

    /// Checks all nodes but the `excluded`, and returns further ones that turned out to be invalid.
    fn attempt(graph: &'a Graph, library: &'a Library, folder: &'a Path, excluded: &Excluded) -> (Self, Excluded) {
        let simulation_type = |node: &Node| library.node_type(&node.type_name).filter(|found| found.is_simulation());
        let sources =
            |index: usize| graph.nodes[index].wires().filter_map(|(_, wire)| graph.nodes.get_index_of(&wire.node));
        let count = graph.nodes.len();
        let output = graph.output.as_ref().and_then(|id| graph.nodes.get_index_of(id));
        let needed = order::sort(count, output, sources).0.into_iter().collect();
        // A simulation's outputs are those of the step before, so its inputs need not come first.
        let before =
            |index| simulation_type(&graph.nodes[index]).is_none().then(|| sources(index)).into_iter().flatten();
        let (sorted, cycles) = order::sort(count, 0..count, before);

        let (files, steps, slope_depths, ids, problems) = Default::default();
        let mut checker = Self { graph, library, folder, needed, files, steps, slope_depths, ids, problems };
        for members in &cycles {
            checker.report_cycle(members);
        }
        for (id, node) in sorted.into_iter().filter_map(|index| graph.nodes.get_index(index)) {
            let step = simulation_type(node)
                .map(|found| Step::with_defaults(found.clone()))
                .or_else(|| checker.node(id, node));
            if let Some(problem) = excluded.get(id) {
                checker.problems.extend(problem.clone());
            } else if let Some(step) = step {
                checker.ids.insert(id.clone(), StepId(checker.steps.len()));
                checker.slope_depths.push(checker.slope_depth(&step));
                checker.steps.push(step);
            }
        }
        let mut invalid = Excluded::new();
        for (id, node) in graph.nodes.iter().filter(|(_, node)| simulation_type(node).is_some()) {
            match (checker.node(id, node), checker.ids.get(id)) {
                (Some(step), Some(place)) => checker.steps[place.0] = step,
                (None, Some(_)) => _ = invalid.insert(id.clone(), None),
                (_, None) => {}
            }
        }
        invalid.extend(invalid.is_empty().then(|| checker.state_error()).flatten());
        (checker, invalid)
    }

    /// The first step that takes the state past its limit, or that is a terrain which depends on itself.
    fn state_error(&self) -> Option<(String, Option<Diagnostic>)> {
        let mut total = 0;
        let too_large = self.steps.iter().find(|step| {
            total += step.state_bytes();
            total > MAX_STATE_BYTES
        });
        let sources = |index: usize| self.steps[index].dependencies().map(|source| source.0);
        let is_circular = |&(index, step): &(usize, &Step)| {
            step.node_type.stage == Stage::Terrain
                && order::sort(self.steps.len(), sources(index), sources).0.contains(&index)
        };
        let (step, message) = match too_large {
            Some(step) => {
                let (total, limit) = (total >> 20, MAX_STATE_BYTES >> 20);
                (
                    step,
                    format!(
                        "with it, the state of all nodes takes {total} MiB, and the limit is {limit}; use fewer cells or particles"
                    ),
                )
            }
            None if total == 0 => return None,
            None => {
                let message = "the wires form a cycle through this terrain, which is built once; remove one of them";
                (self.steps.iter().enumerate().find(is_circular)?.1, message.to_owned())
            }
        };
        Some((step.id.clone(), Some(step.locate(Diagnostic::error(message)))))
    }

    /// `None` if the node, or one that it depends on, has an error.
    fn node(&mut self, id: &str, node: &Node) -> Option<Step> {
        let Some(node_type) = self.library.node_type(&node.type_name) else {
            if self.library.entry(&node.type_name).is_none() {
                let hint = suggest(&node.type_name, self.library.node_types().map(|node_type| node_type.name.as_str()));
                let problem = Diagnostic::unknown(format!("there is no node type {:?}{hint}", node.type_name));
                self.report(id, GraphPart::NodeType(id.to_owned()), problem);
            }
            return None;
        };
        for name in node.inputs.keys().filter(|name| node_type.input(name).is_none()) {
            let problem = self.library.unknown_input(node_type, name);
            self.report(id, GraphPart::InputName(id.to_owned(), name.clone()), problem);
        }
        // Every input is checked, so that one mistake does not hide the next.
        let args: Vec<Option<Arg>> =
            node_type.inputs.iter().map(|port| self.input(id, node, port, node_type)).collect();
        let mut step = Step {
            id: id.to_owned(),
            args: args.into_iter().collect::<Option<_>>()?,
            are_set: node_type.inputs.iter().map(|port| node.inputs.contains_key(&port.name)).collect(),
            bypass: node.bypass,
            span: self.graph.span(GraphPart::Node(id.to_owned())),
            ..Step::with_defaults(node_type.clone())
        };
        if let Some(file) = step.model_file().map(|model| model.file.clone()) {
            step.companions = model::companions(&file, |name| self.graph.companion(&file, name));
            self.files.extend(step.companions.values().filter(|_| !file.is_embedded()).cloned());
        }
        match check_camera(&step, &self.steps)
            .and(check_slope_depth(self.slope_depth(&step)))
            .and(resolve_any(&step, &self.steps))
        {
            Ok(any) => step.any = any,
            Err(cause) => {
                self.report(id, GraphPart::Node(id.to_owned()), Diagnostic::error(cause));
                return None;
            }
        }
        if step.bypass && node_type.stage == Stage::Scene && self.is_needed(id) {
            self.report(
                id,
                GraphPart::Node(id.to_owned()),
                Diagnostic::warning("it is bypassed, so the image is empty"),
            );
        }
        Some(step)
    }

    fn input(&mut self, id: &str, node: &Node, port: &Port, node_type: &NodeType) -> Option<Arg> {
        let (name, stage) = (&port.name, node_type.stage);
        let outcome = match node.inputs.get(name) {
            Some(Input::Value(Json::String(path))) if port.is_file() => self.file(path).map(Some),
            Some(Input::Value(json)) if stage == Stage::Terrain && Keyframes::parse(json).is_some() => Err(
                "cannot have keys, since a terrain is built once; to move the ground, key what feeds a scene's lift"
                    .to_owned(),
            ),
            Some(Input::Value(Json::Array(items))) if items.is_empty() && port.is_list => Ok(Some(Arg::Absent)),
            Some(Input::Value(json)) => port.read(json).map(|value| Some(Arg::Value(value))).map_err(|cause| {
                let node_id = json.as_object().and_then(|entries| entries.values().next()).unwrap_or(json).as_str();
                let node_id =
                    node_id.filter(|id| port.pin && port.ty.is_numeric() && self.graph.nodes.contains_key(*id));
                cause + &node_id.map(|id| format!("; a wire is written {{\"from\": {id:?}}}")).unwrap_or_default()
            }),
            Some(Input::Wire(wire)) => self.wire(wire, port),
            Some(Input::Wires(wires)) => self.wire_list(id, wires, port),
            None if port.default == PortDefault::Required => {
                // A node that was only just added does not affect the picture yet.
                let problem = Diagnostic::error(format!(
                    "input {name:?} needs a wire from a node that makes {}",
                    with_article(port.ty)
                ));
                let severity = if self.is_needed(id) { Severity::Error } else { Severity::Warning };
                self.report(id, GraphPart::Node(id.to_owned()), problem.with_severity(severity));
                Ok(None)
            }
            None => Ok(Some(Arg::default_for(port))),
        };
        if let Some(Input::Value(json)) = node.inputs.get(name)
            && let Some(advice) = port.byte_color_advice(json)
        {
            let warning = Diagnostic::warning(format!("input {name:?} {advice}"));
            self.report(id, GraphPart::InputValue(id.to_owned(), name.clone()), warning);
        }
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

    /// `Ok(None)` if the wire is valid but its source has an error.
    fn wire(&self, wire: &Wire, port: &Port) -> Result<Option<Arg>, String> {
        let source = self.graph.nodes.get(&wire.node).ok_or_else(|| {
            let hint = self.graph.suggest(&wire.node);
            format!("is wired from {:?}, but there is no such node{hint}", wire.node)
        })?;
        if !port.pin {
            return Err("takes a value, not a wire".to_owned());
        }
        let Some(node_type) = self.library.node_type(&source.type_name) else { return Ok(None) };
        let output = node_type.output(wire.output.as_deref()).ok_or_else(|| no_such_output(wire, node_type))?;
        let from = self.ids.get(&wire.node).copied();
        let declared = &node_type.outputs[output];
        let ty = from.map_or(declared.ty, |from| self.steps[from.0].type_of(declared));
        if !ty.converts_to(port.ty) {
            let hint =
                if ty.is_numeric() && port.ty == Type::Number { "; pick one part with a split node" } else { "" };
            return Err(format!(
                "takes {}, but {:?} gives {}{hint}",
                with_article(port.ty),
                wire.to_string(),
                with_article(ty)
            ));
        }
        let ty = if ty == Type::Grid && port.ty != Type::Grid { Type::Vector4 } else { ty };
        Ok(from.map(|from| Arg::Wire { from, output, ty }))
    }

    /// Adds the step that joins several wires, and returns the wire from that.
    fn wire_list(&mut self, id: &str, wires: &[Wire], port: &Port) -> Result<Option<Arg>, String> {
        if !port.is_list {
            return Err("takes one wire, and not a list of them".to_owned());
        }
        let args = wires.iter().map(|wire| self.wire(wire, port)).collect::<Result<Vec<_>, _>>()?;
        let Some(args) = args.into_iter().collect() else { return Ok(None) };
        self.steps.push(Step::list(id, port, args));
        self.slope_depths.push(0);
        Ok(Some(Arg::Wire { from: StepId(self.steps.len() - 1), output: 0, ty: port.ty }))
    }

    fn report_cycle(&mut self, members: &[usize]) {
        const MAX_NAMED: usize = 8;
        let ids: Vec<&str> =
            members.iter().rev().filter_map(|&index| Some(self.graph.nodes.get_index(index)?.0.as_str())).collect();
        let first = ids[0];
        let last = ids[ids.len() - 1];
        let mut route: Vec<String> = ids.iter().take(MAX_NAMED).map(|id| format!("{id:?}")).collect();
        route.extend((ids.len() > MAX_NAMED).then(|| "...".to_owned()));
        let message = format!("the wires form a cycle: {} -> {first:?}; remove one of them", route.join(" -> "));
        let closing = self.graph.nodes[first].wires().find(|(_, wire)| wire.node == last).map_or("", |(name, _)| name);
        self.report(first, GraphPart::InputValue(first.to_owned(), closing.to_owned()), Diagnostic::error(message));
    }

    /// A broken file is an error on each node that uses it, and only a warning if none does.
    fn report_files(&mut self) {
        for code in self.library.node_types().filter_map(|node_type| node_type.code.as_ref()) {
            self.problems.extend(code.warnings.iter().cloned());
        }
        let mut unused = Vec::new();
        for (name, problem) in self.library.problems() {
            let users: Vec<&String> =
                self.graph.nodes.iter().filter(|(_, node)| node.type_name == name).map(|(id, _)| id).collect();
            self.problems.extend(users.iter().map(|id| problem.clone().on_node(id)));
            unused.extend(users.is_empty().then_some(problem));
        }
        for problem in unused {
            if !self.problems.iter().any(|known| known.span == problem.span && known.message == problem.message) {
                self.problems.push(problem.clone().with_severity(Severity::Warning));
            }
        }
    }

    /// The most `Slope` inputs on any path of wires that ends at `step`.
    fn slope_depth(&self, step: &Step) -> usize {
        let through = |(port, arg): (&Port, &Arg)| match *arg {
            Arg::Wire { from, ty, .. } if ty.is_numeric() => {
                self.slope_depths[from.0] + usize::from(port.access == InputAccess::Slope)
            }
            _ => 0,
        };
        step.node_type.inputs.iter().zip(&step.args).map(through).max().unwrap_or_default()
    }

    fn is_needed(&self, id: &str) -> bool {
        self.graph.nodes.get_index_of(id).is_some_and(|index| self.needed.contains(&index))
    }

    fn report(&mut self, id: &str, part: GraphPart, problem: Diagnostic) {
        self.problems.push(problem.at(self.graph.span(part)).on_node(id));
    }
}

/// The widest type that reaches the step's `Any` inputs. A grid gives as many numbers as a vector beside it has.
fn resolve_any(step: &Step, sources: &[Step]) -> Result<Type, String> {
    let is_grid = |arg: &&Arg| {
        arg.wire().is_some_and(|(from, output)| sources[from.0].node_type.outputs[output].ty == Type::Grid)
    };
    let args =
        || step.node_type.inputs.iter().zip(&step.args).filter(|(port, _)| port.ty == Type::Any).map(|(_, arg)| arg);
    let input_types = || args().filter(|arg| !is_grid(arg)).filter_map(Arg::ty);
    let any = input_types().fold(Type::Number, Type::widest);
    let any = if any.width() == 1 && args().any(|arg| is_grid(&arg)) { Type::Vector4 } else { any };
    match input_types().find(|ty| !ty.converts_to(any)) {
        Some(mismatch) => Err(format!("{} and {} cannot be used together", with_article(mismatch), with_article(any))),
        None => Ok(any),
    }
}

/// Each `Slope` input runs the nodes before it three times, so a long chain of them would hang a driver's compiler.
fn check_slope_depth(depth: usize) -> Result<(), String> {
    const MAX_DEPTH: usize = 3;
    if depth <= MAX_DEPTH {
        return Ok(());
    }
    Err(format!(
        "more than {MAX_DEPTH} nodes here each take the slope of the one before; add their heights, and take one slope"
    ))
}

fn check_camera(step: &Step, sources: &[Step]) -> Result<(), String> {
    match (step.node_type.stage == Stage::Scene).then(|| Scene::new(step, None)) {
        Some(Scene { followed: Some(followed), .. }) if !sources[followed.0].is_walker() => {
            Err(format!("its camera can follow only a walker, and {:?} is none", sources[followed.0].id))
        }
        Some(Scene { camera, .. }) if camera.position == camera.target => {
            Err("camera_position and camera_target are the same point, so the camera looks nowhere".to_owned())
        }
        _ => Ok(()),
    }
}

pub fn no_such_output(wire: &Wire, node_type: &NodeType) -> String {
    let name = wire.output.as_deref().unwrap_or_default();
    format!("is wired from {:?}, which has no output {name:?}{}", wire.node, Port::suggest(name, &node_type.outputs))
}

fn with_article(ty: Type) -> String {
    match ty {
        Type::Any => "a number, vector or color".to_owned(),
        Type::Int | Type::Image => format!("an {ty}"),
        Type::Particles => ty.to_string(),
        _ => format!("a {ty}"),
    }
}

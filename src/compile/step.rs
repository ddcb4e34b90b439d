//! One node of a plan, with every input resolved.

use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::library::{NodeType, Port, PortDefault, PostCode, Settings, Stage, Type, Value};
use crate::model::{Companions, ModelNode, Motion};
use crate::source::{FileStamp, Span};

/// The type name of a [`Step::list`]. No node file can have it.
const LIST: &str = "[list]";

/// A step's position in its [`Plan`](super::Plan).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StepId(pub(super) usize);

#[derive(Clone, Debug)]
pub struct Step {
    pub id: String,
    pub node_type: Arc<NodeType>,
    /// One for each of the type's inputs.
    pub args: Vec<Arg>,
    /// For each input, whether the graph sets it.
    pub are_set: Vec<bool>,
    /// What the type's `Any` ports carry here.
    pub any: Type,
    pub bypass: bool,
    pub span: Option<Span>,
    /// A hash of all that the node's result depends on.
    pub value_hash: u64,
    /// A hash of all that the node's generated code depends on, which excludes values.
    pub code_hash: u64,
    /// Of a model node, a hash of its meshes and their places, which excludes their surfaces.
    pub shape_hash: u64,
    /// Of a node with state, a hash of all the steps and keyframes that reach it.
    pub history_hash: u64,
    /// The files that a model's file refers to, such as its textures.
    pub companions: Companions,
    /// Of a walker that is being steered, what it does in place of following its path.
    pub steered: Option<Arc<Motion>>,
}

/// What one input receives.
#[derive(Clone, Debug, PartialEq)]
pub enum Arg {
    Value(Value),
    Wire { from: StepId, output: usize, ty: Type },
    Surface { field: String, ty: Type },
    File(FileStamp),
    Absent,
}

impl Arg {
    /// What `port` receives when the graph leaves it out.
    pub(super) fn default_for(port: &Port) -> Self {
        match &port.default {
            PortDefault::Value(_) if port.is_file() => Self::Absent,
            PortDefault::Value(json) => port.read(json).map_or(Self::Absent, Self::Value),
            PortDefault::Surface(field, ty) => Self::Surface { field: field.clone(), ty: *ty },
            PortDefault::Absent | PortDefault::Required => Self::Absent,
        }
    }

    pub fn ty(&self) -> Option<Type> {
        match self {
            Self::Wire { ty: Type::Mask, .. } => Some(Type::Number),
            Self::Value(Value { ty, .. }) | Self::Wire { ty, .. } | Self::Surface { ty, .. } => Some(*ty),
            Self::File(_) | Self::Absent => None,
        }
    }

    /// The step and the output that a wire comes from.
    pub fn wire(&self) -> Option<(StepId, usize)> {
        match *self {
            Self::Wire { from, output, .. } => Some((from, output)),
            _ => None,
        }
    }

    pub fn source(&self) -> Option<StepId> {
        self.wire().map(|(from, _)| from)
    }
}

impl Step {
    pub(super) fn with_defaults(node_type: impl Into<Arc<NodeType>>) -> Self {
        let node_type: Arc<NodeType> = node_type.into();
        let args = node_type.inputs.iter().map(Arg::default_for).collect();
        Self {
            id: String::new(),
            are_set: vec![false; node_type.inputs.len()],
            node_type,
            args,
            any: Type::Number,
            bypass: false,
            span: None,
            value_hash: 0,
            code_hash: 0,
            shape_hash: 0,
            history_hash: 0,
            companions: Companions::new(),
            steered: None,
        }
    }

    /// The step that joins the wires into one `port` of the node `id`. It is not a node of the graph.
    pub(super) fn list(id: &str, port: &Port, args: Vec<Arg>) -> Self {
        let stage = if port.ty == Type::Model { Stage::Model } else { Stage::Particles };
        let mut node_type = NodeType::native(LIST, stage, "", vec![port.clone(); args.len()]);
        node_type.outputs[0].ty = port.ty;
        Self { id: format!("{id}.{}", port.name), args, ..Self::with_defaults(node_type) }
    }

    /// Puts `problem` on this node, and at its place in the graph's file.
    pub fn locate(&self, problem: Diagnostic) -> Diagnostic {
        problem.at(self.span.clone()).on_node(&self.id)
    }

    pub fn is_list(&self) -> bool {
        self.node_type.name == LIST
    }

    pub fn is_walker(&self) -> bool {
        ModelNode::of(&self.node_type) == Some(ModelNode::Walker)
    }

    /// The type that `port` has on this node.
    pub fn type_of(&self, port: &Port) -> Type {
        if port.ty == Type::Any { self.any } else { port.ty }
    }

    /// The type of an output's value at a point. A grid's is one cell.
    pub fn output_type(&self, output: usize) -> Type {
        let ty = self.type_of(&self.node_type.outputs[output]);
        if ty == Type::Grid { Type::Vector4 } else { ty }
    }

    /// The steps whose results this one uses. A bypassed node uses only the inputs that it passes through.
    pub fn dependencies(&self) -> impl DoubleEndedIterator<Item = StepId> {
        self.used_wires().map(|(from, _)| from)
    }

    /// Each of its [`Self::dependencies`], with the type of that wire.
    pub(super) fn used_wires(&self) -> impl DoubleEndedIterator<Item = (StepId, Type)> {
        let is_passed_through =
            |input| (0..self.node_type.outputs.len()).any(|output| self.node_type.bypass_input(output) == Some(input));
        let used = self.args.iter().enumerate().filter(move |&(input, _)| !self.bypass || is_passed_through(input));
        used.filter_map(|(_, arg)| arg.source().zip(arg.ty()))
    }

    /// The outputs of other surface nodes that this one reads at the same point and time.
    pub fn numeric_sources(&self) -> impl Iterator<Item = (StepId, usize)> {
        self.args.iter().filter(|_| !self.node_type.is_simulation()).filter_map(|arg| match *arg {
            Arg::Wire { from, output, ty } if ty.is_numeric() && self.dependencies().any(|need| need == from) => {
                Some((from, output))
            }
            _ => None,
        })
    }

    /// Whether the graph gives `input` a value or a wire, even one that equals its default.
    pub fn is_set(&self, input: &str) -> bool {
        self.node_type.input(input).is_some_and(|input| self.are_set[input])
    }

    /// The file that the first of its inputs with a path names.
    pub fn file(&self) -> Option<&FileStamp> {
        self.args.iter().find_map(|arg| if let Arg::File(file) = arg { Some(file) } else { None })
    }

    /// The step that is wired into `input`.
    pub fn source(&self, input: &str) -> Option<StepId> {
        self.args[self.node_type.input(input)?].source()
    }

    /// The step whose picture a post node works on. Of several, the first that it uses.
    pub fn image_source(&self) -> Option<StepId> {
        let passed_through = self.node_type.bypass_input(0).filter(|_| self.bypass).map(|input| &self.args[input]);
        passed_through.into_iter().chain(&self.args).find(|arg| arg.ty() == Some(Type::Image))?.source()
    }

    /// `None` unless it is a post node that runs.
    pub fn post_code(&self) -> Option<&PostCode> {
        let runs = self.node_type.stage == Stage::Post && !self.bypass;
        self.node_type.code.as_ref().filter(|_| runs).map(|code| &code.post)
    }

    /// Of a terrain node that runs, the input through which surface nodes or a mask add to its heights.
    pub fn shaped_by(&self) -> Option<usize> {
        let is_number =
            |input: &usize| self.node_type.inputs[*input].ty.is_numeric() && self.args[*input].wire().is_some();
        (self.node_type.stage == Stage::Terrain && self.node_type.code.is_none() && !self.bypass)
            .then(|| (0..self.args.len()).find(is_number))
            .flatten()
    }

    /// The terrains that it uses, in the order of its inputs.
    pub fn terrain_sources(&self) -> impl Iterator<Item = StepId> {
        let wired = self.args.iter().filter(|arg| arg.ty() == Some(Type::Terrain)).filter_map(Arg::source);
        wired.take(if self.bypass { self.dependencies().count() } else { usize::MAX })
    }

    pub fn settings(&self) -> Settings<'_> {
        let values = self.node_type.inputs.iter().zip(&self.args).filter_map(|(port, arg)| match arg {
            Arg::Value(value) => Some((port.name.as_str(), value)),
            _ => None,
        });
        Settings(values.collect())
    }
}

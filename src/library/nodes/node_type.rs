//! A node type: its ports, its help text and, if it is written in WGSL, its code.

use std::sync::Arc;

use serde_json::{Value as Json, json};

use super::{Alias, Group, PostCode, StateCode};
use crate::diagnostic::Diagnostic;
use crate::graph::Wire;
use crate::library::ports::{Port, PortDefault, Type};
use crate::source::Source;
use crate::wgsl::TranslationUnit;

/// Where a node runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Stage {
    /// Once, making a heightfield.
    Terrain,
    /// On the GPU, fused with the other surface nodes into one function.
    Surface,
    /// On the CPU, placing meshes that a scene draws.
    Model,
    /// On the GPU, moving particles that a scene draws.
    Particles,
    /// Renders a terrain and a surface into an image.
    Scene,
    /// On the GPU, as passes over an image.
    Post,
}

impl Stage {
    pub fn name(self) -> &'static str {
        match self {
            Self::Terrain => "terrain",
            Self::Surface => "surface",
            Self::Model => "model",
            Self::Particles => "particles",
            Self::Scene => "scene",
            Self::Post => "post",
        }
    }

    pub fn makes_image(self) -> bool {
        matches!(self, Self::Scene | Self::Post)
    }
}

#[derive(Clone, Debug)]
pub struct NodeType {
    pub name: String,
    pub stage: Stage,
    /// Its submenu in the add menu.
    pub category: String,
    pub doc: String,
    pub aliases: Vec<Alias>,
    pub inputs: Vec<Port>,
    /// Never empty.
    pub outputs: Vec<Port>,
    pub bypass: Bypass,
    /// `None` for a group, and for a node that is written in Rust.
    pub code: Option<NodeCode>,
    pub group: Option<Arc<Group>>,
}

/// What a bypassed node outputs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bypass {
    /// For each output, the first input of its type, or else zero.
    FirstOfSameType,
    Input(usize),
    Zero,
}

/// The WGSL behind a node type.
#[derive(Clone, Debug)]
pub struct NodeCode {
    pub unit: TranslationUnit,
    /// `unit` with its gradients and curves read from one table, if the code allows that.
    pub unit_with_table: Option<TranslationUnit>,
    /// Whether the outputs are the members of a returned struct.
    pub returns_struct: bool,
    /// Empty unless it is a post node.
    pub post: PostCode,
    /// Set for a simulation, for particles, and for a terrain node.
    pub state: Option<StateCode>,
    /// The input that `@fog` names. Particles pass through the node too, and this input gets their colour.
    pub fog_input: Option<usize>,
    /// Warnings about comments that look like mistyped annotations.
    pub warnings: Vec<Diagnostic>,
}

impl NodeType {
    /// A node type written in Rust. Its `doc` may end in lines with [`Port::TAGS`].
    pub fn native(name: &str, stage: Stage, doc: &str, mut inputs: Vec<Port>) -> Self {
        let (doc, tags) = doc.split_at(doc.find("\n@").unwrap_or(doc.len()));
        for (tag, value) in tags.lines().filter_map(|line| line.split_once(' ')) {
            let outcome = Port::apply_tag(&mut inputs, tag, value);
            debug_assert_eq!(outcome, Ok(()), "{name}");
        }
        let (category, output) = match stage {
            Stage::Terrain => ("Terrain", Type::Terrain),
            Stage::Model => ("Model", Type::Model),
            Stage::Surface | Stage::Particles | Stage::Scene | Stage::Post => ("Image", Type::Image),
        };
        Self {
            name: name.to_owned(),
            stage,
            category: category.to_owned(),
            doc: doc.to_owned(),
            aliases: Vec::new(),
            inputs,
            outputs: vec![Port::new("out", output, "").with_default(PortDefault::Absent)],
            bypass: Bypass::FirstOfSameType,
            code: None,
            group: None,
        }
    }

    /// The file that defines it, unless it is written in Rust.
    pub fn source(&self) -> Option<&Arc<Source>> {
        self.code.as_ref().map(|code| &code.unit.root.source).or(self.group.as_ref().map(|group| &group.source))
    }

    pub fn state(&self) -> Option<&StateCode> {
        self.code.as_ref()?.state.as_ref()
    }

    /// Whether it keeps a grid. To other nodes it is then a source of data, whatever is wired into it.
    pub fn is_simulation(&self) -> bool {
        self.stage == Stage::Surface && self.state().is_some()
    }

    pub fn input(&self, name: &str) -> Option<usize> {
        self.inputs.iter().position(|port| port.name == name)
    }

    /// The input of this name.
    pub fn port(&self, name: &str) -> Option<&Port> {
        self.inputs.iter().find(|port| port.name == name)
    }

    /// The error message for an unknown input name.
    pub fn unknown_input_message(&self, name: &str) -> String {
        format!("{} has no input {name:?}{}", self.name, Port::suggest(name, &self.inputs))
    }

    /// A wire from the node `id` of this type. It names its output only if there are several.
    pub fn wire(&self, id: &str, output: &Port) -> Wire {
        Wire::new(id, (self.outputs.len() > 1).then_some(&output.name))
    }

    /// The index of the output called `name`, or of the first output if `name` is `None`.
    pub fn output(&self, name: Option<&str>) -> Option<usize> {
        name.map_or(Some(0), |name| self.outputs.iter().position(|port| port.name == name))
    }

    /// The best input for a wire of type `ty`, with its rank: lower is better.
    pub fn input_for(&self, ty: Type) -> Option<(usize, &Port)> {
        best_match(self.inputs.iter().filter(|port| port.pin && ty.converts_to(port.ty)), ty)
    }

    /// The best output for an input of type `ty`, with its rank: lower is better.
    pub fn output_for(&self, ty: Type) -> Option<(usize, &Port)> {
        best_match(self.outputs.iter().filter(|port| port.ty.converts_to(ty)), ty)
    }

    /// The input that is passed through to `output` while the node is bypassed.
    pub fn bypass_input(&self, output: usize) -> Option<usize> {
        let ty = self.outputs[output].ty;
        match self.bypass {
            Bypass::FirstOfSameType => self.inputs.iter().position(|port| port.ty == ty),
            Bypass::Input(input) => Some(input).filter(|&input| self.inputs[input].ty.converts_to(ty)),
            Bypass::Zero => None,
        }
    }

    /// The first paragraph of the help, on one line.
    pub fn summary(&self) -> &str {
        self.doc.lines().next().unwrap_or_default()
    }

    pub fn to_json(&self) -> Json {
        let list = |ports: &[Port]| -> Json { ports.iter().map(Port::to_json).collect() };
        json!({
            "type": self.name,
            "stage": self.stage.name(),
            "category": self.category,
            "doc": self.doc,
            "aliases": self.aliases.iter().map(|alias| alias.word.as_str()).collect::<Json>(),
            "inputs": list(&self.inputs),
            "outputs": list(&self.outputs),
        })
    }
}

/// Ranks an exact type match first, then `Any`, then a type that needs a conversion.
fn best_match<'a>(ports: impl Iterator<Item = &'a Port>, ty: Type) -> Option<(usize, &'a Port)> {
    let rank = |port: &Port| [ty, Type::Any].iter().position(|&preferred| preferred == port.ty).unwrap_or(2);
    ports.map(|port| (rank(port), port)).min_by_key(|(rank, _)| *rank)
}

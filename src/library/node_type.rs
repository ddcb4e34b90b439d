//! One kind of node: its ports, its help and, if it is written in WGSL, its code.

use std::sync::Arc;

use serde_json::{Value as Json, json};

use super::{Group, Port, PortDefault, Type, Unit};
use crate::diagnostic::Diagnostic;
use crate::graph::Wire;
use crate::source::Source;

/// Where a node runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Stage {
    /// On the CPU, making a heightfield.
    Terrain,
    /// On the GPU, fused with the other surface nodes into one function.
    Surface,
    /// Joins terrain and surface into an image.
    Scene,
    /// On the GPU, as passes over an image.
    Post,
}

impl Stage {
    pub fn name(self) -> &'static str {
        match self {
            Self::Terrain => "terrain",
            Self::Surface => "surface",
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
    /// Its place in the add menu.
    pub category: String,
    pub doc: String,
    pub inputs: Vec<Port>,
    /// Never empty.
    pub outputs: Vec<Port>,
    pub bypass: Bypass,
    /// `None` for a group, and for a node that is written in Rust.
    pub code: Option<Code>,
    pub group: Option<Arc<Group>>,
}

/// What a bypassed node hands on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bypass {
    /// For each output, the first input of its type, or else zero.
    FirstAlike,
    Input(usize),
    Zero,
}

/// The WGSL behind a node type.
#[derive(Clone, Debug)]
pub struct Code {
    pub unit: Unit,
    /// Whether the outputs are the members of a returned struct.
    pub returns_struct: bool,
    /// Warnings about comments that were probably meant otherwise.
    pub warnings: Vec<Diagnostic>,
}

impl NodeType {
    /// A node type written in Rust.
    pub fn native(name: &str, stage: Stage, doc: &str, inputs: Vec<Port>) -> Self {
        let (category, output) =
            if stage == Stage::Terrain { ("Terrain", Type::Terrain) } else { ("Image", Type::Image) };
        Self {
            name: name.to_owned(),
            stage,
            category: category.to_owned(),
            doc: doc.to_owned(),
            inputs,
            outputs: vec![Port::new("out", output, "").or(PortDefault::Absent)],
            bypass: Bypass::FirstAlike,
            code: None,
            group: None,
        }
    }

    /// The file that defines it, unless it is written in Rust.
    pub fn source(&self) -> Option<&Arc<Source>> {
        self.code.as_ref().map(|code| &code.unit.root.source).or(self.group.as_ref().map(|group| &group.source))
    }

    pub fn input(&self, name: &str) -> Option<usize> {
        self.inputs.iter().position(|port| port.name == name)
    }

    /// The input of this name.
    pub fn port(&self, name: &str) -> Option<&Port> {
        self.inputs.iter().find(|port| port.name == name)
    }

    /// The message about an input that it lacks.
    pub fn no_input(&self, name: &str) -> String {
        format!("{} has no input {name:?}{}", self.name, Port::suggest(name, &self.inputs))
    }

    /// A wire from the node `id` of this type. It names its output only if there are several.
    pub fn wire(&self, id: &str, output: &Port) -> Wire {
        Wire::new(id, (self.outputs.len() > 1).then_some(&output.name))
    }

    /// The output that a wire names; one that names none means the first.
    pub fn output(&self, name: Option<&str>) -> Option<usize> {
        name.map_or(Some(0), |name| self.outputs.iter().position(|port| port.name == name))
    }

    /// The input that a wire of type `ty` suits best, and how well: lower is better.
    pub fn input_for(&self, ty: Type) -> Option<(usize, &Port)> {
        best_fit(self.inputs.iter().filter(|port| port.pin && ty.feeds(port.ty)), ty)
    }

    /// The output that best suits an input of type `ty`, and how well: lower is better.
    pub fn output_for(&self, ty: Type) -> Option<(usize, &Port)> {
        best_fit(self.outputs.iter().filter(|port| port.ty.feeds(ty)), ty)
    }

    /// The input that `output` repeats while the node is bypassed.
    pub fn bypass_input(&self, output: usize) -> Option<usize> {
        let ty = self.outputs[output].ty;
        match self.bypass {
            Bypass::FirstAlike => self.inputs.iter().position(|port| port.ty == ty),
            Bypass::Input(input) => Some(input).filter(|&input| self.inputs[input].ty.feeds(ty)),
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
            "inputs": list(&self.inputs),
            "outputs": list(&self.outputs),
        })
    }
}

/// The same type fits best, then one that takes anything, then one that must be converted.
fn best_fit<'a>(ports: impl Iterator<Item = &'a Port>, ty: Type) -> Option<(usize, &'a Port)> {
    let misfit = |port: &Port| [ty, Type::Any].iter().position(|&own| own == port.ty).unwrap_or(2);
    ports.map(|port| (misfit(port), port)).min_by_key(|(misfit, _)| *misfit)
}

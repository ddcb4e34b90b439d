//! The model nodes, which place meshes on the ground.

mod model;
mod scatter;
mod walker;

pub use model::{Placement, playback, read_options};
pub use scatter::{copy_count, scatter};
pub use walker::walk;

use crate::library::{Bypass, NodeType, Port, PortDefault, Stage, Type};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ModelNode {
    Model,
    Scatter,
    Walker,
}

impl ModelNode {
    pub const ALL: [Self; 3] = [Self::Model, Self::Scatter, Self::Walker];

    /// The indices of a `model`'s inputs `surface` and `offset`.
    pub const SURFACE: usize = 0;
    pub const OFFSET: usize = 9;

    pub fn of(node_type: &NodeType) -> Option<Self> {
        Self::ALL.into_iter().find(|node| node_type.stage == Stage::Model && node_type.name == node.name())
    }

    pub fn declare(self) -> NodeType {
        let (doc, mut inputs) = match self {
            Self::Model => (model::DOC, model::inputs()),
            Self::Scatter => (scatter::DOC, scatter::inputs()),
            Self::Walker => (walker::DOC, walker::inputs()),
        };
        let others = Port::new("others", Type::Model, "Further models, which it passes on unchanged.");
        inputs.insert(1, others.with_default(PortDefault::Absent));
        let mut node_type = NodeType::native(self.name(), Stage::Model, doc, inputs);
        node_type.outputs.extend(walker::outputs().into_iter().filter(|_| self == Self::Walker));
        NodeType { bypass: Bypass::Input(1), ..node_type }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Model => "model",
            Self::Scatter => "scatter",
            Self::Walker => "walker",
        }
    }
}

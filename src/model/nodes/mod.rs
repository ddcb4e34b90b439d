//! The model nodes, which place meshes on the ground.

mod model;
mod scatter;

pub use model::Placement;
pub use scatter::{copy_count, scatter};

use crate::library::{Bypass, NodeType, Port, PortDefault, Stage, Type};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ModelNode {
    Model,
    Scatter,
}

impl ModelNode {
    pub const ALL: [Self; 2] = [Self::Model, Self::Scatter];

    /// The index of a `model`'s input `surface`.
    pub const SURFACE: usize = 0;

    pub fn of(node_type: &NodeType) -> Option<Self> {
        Self::ALL.into_iter().find(|node| node_type.stage == Stage::Model && node_type.name == node.name())
    }

    pub fn declare(self) -> NodeType {
        let (doc, mut inputs) = match self {
            Self::Model => (model::DOC, model::inputs()),
            Self::Scatter => (scatter::DOC, scatter::inputs()),
        };
        let others = Port::new("others", Type::Model, "Further models, which it passes on unchanged.");
        inputs.insert(1, others.with_default(PortDefault::Absent));
        NodeType { bypass: Bypass::Input(1), ..NodeType::native(self.name(), Stage::Model, doc, inputs) }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Model => "model",
            Self::Scatter => "scatter",
        }
    }
}

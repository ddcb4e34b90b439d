//! The settings of the viewport's brush.

use crate::library::{BrushTool, Port};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Brush {
    pub tool: BrushTool,
    /// In metres.
    pub radius: f64,
    /// The strength of raising and lowering.
    pub metres: f64,
    /// The strength of the other tools.
    pub opacity: f64,
}

impl Default for Brush {
    fn default() -> Self {
        Self { tool: BrushTool::Raise, radius: 10.0, metres: 2.0, opacity: 1.0 }
    }
}

impl Brush {
    /// The same, with the first tool of `port` if that lacks this one.
    pub fn for_port(self, port: &Port) -> Self {
        let mut tools = [self.tool].into_iter().chain(BrushTool::ALL);
        Self {
            tool: tools.find(|tool| port.choices.iter().any(|name| name == tool.name())).unwrap_or(self.tool),
            ..self
        }
    }

    pub fn changes_height(self) -> bool {
        matches!(self.tool, BrushTool::Raise | BrushTool::Lower)
    }

    pub fn strength(self) -> f64 {
        if self.changes_height() { self.metres } else { self.opacity }
    }
}

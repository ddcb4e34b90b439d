//! The settings of the viewport's brush.

use glam::Vec2;

use crate::evaluate::GroundView;
use crate::library::{BrushStroke, BrushTool, Port};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Brush {
    pub tool: BrushTool,
    /// In metres.
    pub radius: f64,
    /// The strength of raising and lowering.
    pub metres: f64,
    /// The strength of the other tools.
    pub opacity: f64,
    /// Whether the user has chosen the brush's size.
    pub is_sized: bool,
}

impl Default for Brush {
    fn default() -> Self {
        Self { tool: BrushTool::Raise, radius: 10.0, metres: 2.0, opacity: 1.0, is_sized: false }
    }
}

impl Brush {
    /// The tools that the strokes of `port` may use.
    pub fn tools_of(port: &Port) -> Vec<BrushTool> {
        BrushTool::ALL.into_iter().filter(|tool| port.choices.iter().any(|name| name == tool.name())).collect()
    }

    /// This brush, switched to the first tool of `port` if the port does not offer its tool.
    pub fn for_port(self, port: &Port) -> Self {
        let tools = Self::tools_of(port);
        match tools.first() {
            Some(&tool) if !tools.contains(&self.tool) => Self { tool, ..self },
            _ => self,
        }
    }

    /// Unless the user has sized it, the brush spans a sixth of the picture's height, and at least 3 terrain cells.
    pub fn sized_for(self, GroundView { ground, frustum, .. }: &GroundView) -> Self {
        let near = ground.hit(frustum.eye, frustum.ray(Vec2::new(0.5, 0.8))).filter(|_| !self.is_sized);
        let Some(near) = near else { return self };
        let radius = (frustum.spread.y * near.distance(frustum.eye) / 6.0).max(1.5 * ground.terrain.cell());
        let radius = (f64::from(10.0 * radius).ceil() / 10.0).clamp(BrushStroke::RADII[0], BrushStroke::RADII[1]);
        Self { radius, metres: (0.2 * radius).min(self.tool.max_strength()), ..self }
    }

    pub fn strength(self) -> f64 {
        if self.tool.changes_height() { self.metres } else { self.opacity }
    }
}

//! The terrain nodes. Each module declares one node's ports and does its work.

mod blend;
mod dune_field;
mod erode;
mod heightfield;
mod peak;
mod profile;
mod ridge;
mod smooth;
#[cfg(test)]
mod tests;
mod warp;

use std::sync::Arc;

use glam::Vec2;

use super::Heightfield;
use crate::library::{NodeType, Port, Settings, Stage, Type};

pub const NODES: [TerrainNode; 8] =
    [blend::NODE, dune_field::NODE, erode::NODE, heightfield::NODE, peak::NODE, ridge::NODE, smooth::NODE, warp::NODE];

pub struct TerrainNode {
    pub name: &'static str,
    doc: &'static str,
    inputs: fn() -> Vec<Port>,
    /// Gives `None` if the job was cancelled.
    pub run: fn(&Job) -> Option<Heightfield>,
}

/// What a terrain node works from.
pub struct Job<'a> {
    pub settings: Settings<'a>,
    /// The node's wired terrain inputs, in order.
    pub terrains: Vec<Arc<Heightfield>>,
    pub cancel: Cancel<'a>,
}

/// Says whether a result is no longer wanted.
pub type Cancel<'a> = &'a (dyn Fn() -> bool + Sync);

impl TerrainNode {
    pub fn declare(&self) -> NodeType {
        NodeType::native(self.name, Stage::Terrain, self.doc, (self.inputs)())
    }
}

impl Job<'_> {
    fn is_cancelled(&self) -> bool {
        (self.cancel)()
    }

    /// [`Heightfield::from_fn`], cut short on cancellation.
    fn fill(&self, side: usize, size: f32, height: impl Fn(Vec2) -> f32 + Sync) -> Option<Heightfield> {
        let field = Heightfield::from_fn(side, size, |at| if self.is_cancelled() { 0.0 } else { height(at) });
        (!self.is_cancelled()).then_some(field)
    }

    /// `field` with each height replaced. `height` is given a point's world XZ and its old height.
    fn reshape(&self, field: &Heightfield, height: impl Fn(Vec2, f32) -> f32 + Sync) -> Option<Heightfield> {
        let field = field.map(|at, old| if self.is_cancelled() { old } else { height(at, old) });
        (!self.is_cancelled()).then_some(field)
    }
}

fn terrain_port() -> Port {
    Port::new("terrain", Type::Terrain, "The terrain to work on.")
}

fn seed_port() -> Port {
    Port::setting("seed", Type::Count, 1, "Each seed gives another result of the same kind.").slider(0.0, 100.0)
}

fn resolution_port(points: u32) -> Port {
    Port::setting("resolution", Type::Count, points, "Grid points along one edge.")
        .slider(32.0, 1024.0)
        .within(2.0, 8192.0)
}

fn size_port(metres: u32) -> Port {
    Port::setting("size", Type::Number, metres, "Metres along one edge.").slider(10.0, 5000.0).within(0.01, 1e6)
}

fn height_port(metres: u32, help: &str) -> Port {
    Port::setting("height", Type::Number, metres, help).slider(0.0, f64::from(metres) * 4.0).within(0.0, 1e5)
}

fn heading_port(name: &str, help: &str) -> Port {
    let help = format!("{help} In degrees: 0 is +X and 90 is +Z.");
    Port::setting(name, Type::Number, 0, &help).slider(-180.0, 180.0)
}

fn position_port(default: [i32; 2], reach: f64) -> Port {
    Port::setting("position", Type::Vector2, default.to_vec(), "The summit's X and Z, in metres.")
        .slider(-reach, reach)
        .within(-1e6, 1e6)
}

//! The terrain nodes. Each module declares one node's ports and does its work.

mod blend;
mod dune_field;
mod dunes;
mod erode;
mod heightfield;
mod heightmap;
mod peak;
mod profile;
mod ridge;
mod sharpen;
mod smooth;
#[cfg(test)]
mod tests;
mod warp;

use std::sync::Arc;

use glam::Vec2;

use super::Heightfield;
use crate::library::{Fallback, NodeType, Port, Settings, Stage, Type};
use crate::source::Stamp;

pub const NODES: [TerrainNode; 11] = [
    blend::NODE,
    dune_field::NODE,
    dunes::NODE,
    erode::NODE,
    heightfield::NODE,
    heightmap::NODE,
    peak::NODE,
    ridge::NODE,
    sharpen::NODE,
    smooth::NODE,
    warp::NODE,
];

pub struct TerrainNode {
    pub name: &'static str,
    doc: &'static str,
    inputs: fn() -> Vec<Port>,
    pub role: Role,
    pub run: fn(&Job) -> Result<Heightfield, Halt>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// Works in one quick pass.
    Shape,
    /// Changes its first input little by little, reporting as it goes.
    Simulation,
    /// A simulation that also gives the depth of what it has laid on its input.
    Deposit,
}

/// Why a node gave no terrain.
#[derive(Debug, PartialEq)]
pub enum Halt {
    Cancelled,
    Failed(String),
}

/// What a terrain node works from.
pub struct Job<'a> {
    pub settings: Settings<'a>,
    /// The node's wired terrain inputs, in order.
    pub terrains: Vec<Arc<Heightfield>>,
    /// The file that an input names.
    pub file: Option<&'a Stamp>,
    /// Says whether the result is no longer wanted.
    pub cancel: &'a (dyn Fn() -> bool + Sync),
    /// Is told the share of the work that is done.
    pub progress: &'a (dyn Fn(f32, Snapshot) + Sync),
}

/// Gives a simulation's terrain as it stands.
pub type Snapshot<'a> = &'a dyn Fn() -> Heightfield;

impl TerrainNode {
    pub fn declare(&self) -> NodeType {
        let mut kind = NodeType::native(self.name, Stage::Terrain, self.doc, (self.inputs)());
        let depth = Port::new("sand_depth", Type::Mask, "Metres of sand. Surface nodes read it as a number.");
        kind.outputs.extend((self.role == Role::Deposit).then(|| depth.or(Fallback::Absent)));
        kind
    }
}

impl Job<'_> {
    fn is_cancelled(&self) -> bool {
        (self.cancel)()
    }

    fn go_on(&self) -> Result<(), Halt> {
        if self.is_cancelled() { Err(Halt::Cancelled) } else { Ok(()) }
    }

    fn report(&self, share: f32, snapshot: Snapshot) -> Result<(), Halt> {
        (self.progress)(share, snapshot);
        self.go_on()
    }

    /// [`Heightfield::from_fn`], cut short on cancellation.
    fn fill(&self, side: usize, size: f32, height: impl Fn(Vec2) -> f32 + Sync) -> Result<Heightfield, Halt> {
        let field = Heightfield::from_fn(side, size, |at| if self.is_cancelled() { 0.0 } else { height(at) });
        self.go_on().map(|()| field)
    }

    /// `field` with each height replaced. `height` is given a point's world XZ and its old height.
    fn reshape(&self, field: &Heightfield, height: impl Fn(Vec2, f32) -> f32 + Sync) -> Result<Heightfield, Halt> {
        let field = field.map(|at, old| if self.is_cancelled() { old } else { height(at, old) });
        self.go_on().map(|()| field)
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
        .within(2.0, Heightfield::MAX_SIDE as f64)
}

fn size_port(metres: u32) -> Port {
    Port::setting("size", Type::Number, metres, "Metres along the longer edge.").slider(10.0, 5000.0).within(0.01, 1e6)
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

//! The terrain nodes. Each module declares one node's ports and does its work.

mod blend;
mod dune_field;
mod dunes;
mod erode;
mod heightfield;
mod heightmap;
mod peak;
mod ports;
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
use crate::library::{NodeType, Port, PortDefault, Settings, Stage, Type};
use crate::source::FileStamp;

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
    pub run: fn(&TerrainInputs) -> Result<Heightfield, TerrainError>,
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
pub enum TerrainError {
    Cancelled,
    Failed(String),
}

/// What a terrain node works from.
pub struct TerrainInputs<'a> {
    pub settings: Settings<'a>,
    /// The node's wired terrain inputs, in order.
    pub terrains: Vec<Arc<Heightfield>>,
    /// The file that an input names.
    pub file: Option<&'a FileStamp>,
    /// Says whether the result is no longer wanted.
    pub cancel: &'a (dyn Fn() -> bool + Sync),
    /// Is told the share of the work that is done.
    pub progress: &'a (dyn Fn(f32, SnapshotFn) + Sync),
}

/// Gives a simulation's terrain as it stands.
pub type SnapshotFn<'a> = &'a dyn Fn() -> Heightfield;

impl TerrainNode {
    pub fn declare(&self) -> NodeType {
        let mut kind = NodeType::native(self.name, Stage::Terrain, self.doc, (self.inputs)());
        let depth = Port::new("sand_depth", Type::Mask, "Metres of sand. Surface nodes read it as a number.");
        kind.outputs.extend((self.role == Role::Deposit).then(|| depth.or(PortDefault::Absent)));
        kind
    }
}

impl TerrainInputs<'_> {
    fn is_cancelled(&self) -> bool {
        (self.cancel)()
    }

    fn go_on(&self) -> Result<(), TerrainError> {
        if self.is_cancelled() { Err(TerrainError::Cancelled) } else { Ok(()) }
    }

    fn report(&self, share: f32, snapshot: SnapshotFn) -> Result<(), TerrainError> {
        (self.progress)(share, snapshot);
        self.go_on()
    }

    /// [`Heightfield::from_fn`], cut short on cancellation.
    fn fill(&self, side: usize, size: f32, height: impl Fn(Vec2) -> f32 + Sync) -> Result<Heightfield, TerrainError> {
        let field = Heightfield::from_fn(side, size, |at| if self.is_cancelled() { 0.0 } else { height(at) });
        self.go_on().map(|()| field)
    }

    /// `field` with each height replaced. `height` is given a point's world XZ and its old height.
    fn reshape(
        &self,
        field: &Heightfield,
        height: impl Fn(Vec2, f32) -> f32 + Sync,
    ) -> Result<Heightfield, TerrainError> {
        let field = field.map(|at, old| if self.is_cancelled() { old } else { height(at, old) });
        self.go_on().map(|()| field)
    }
}

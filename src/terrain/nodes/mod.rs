//! The terrain nodes. Each module declares one node's ports and implements it.

mod ambient_occlusion;
mod blend;
mod brush;
mod curvature;
mod displace;
mod dune_field;
mod dunes;
mod erode;
mod heightfield;
mod heightmap;
#[cfg(test)]
mod mask_and_brush_tests;
mod obstacle;
mod peak;
mod ports;
mod ridge;
mod seamless;
mod sharpen;
mod slip_faces;
mod smooth;
#[cfg(test)]
mod tests;
mod warp;

use std::sync::Arc;

use glam::Vec2;

pub use obstacle::Footprint;

use super::Heightfield;
use crate::library::{NodeType, Port, PortDefault, Settings, Stage, Type};
use crate::source::FileStamp;

pub const NODES: [TerrainNode; 19] = [
    ambient_occlusion::NODE,
    blend::NODE,
    brush::PAINT_MASK,
    brush::SCULPT,
    curvature::NODE,
    displace::NODE,
    dune_field::NODE,
    dunes::NODE,
    erode::NODE,
    heightfield::NODE,
    heightmap::NODE,
    obstacle::NODE,
    peak::NODE,
    ridge::NODE,
    seamless::NODE,
    sharpen::NODE,
    slip_faces::NODE,
    smooth::NODE,
    warp::NODE,
];

pub struct TerrainNode {
    pub name: &'static str,
    doc: &'static str,
    inputs: fn() -> Vec<Port>,
    pub role: Role,
    pub run: fn(&TerrainInputs) -> TerrainResult,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// Runs in one quick pass.
    Shape,
    /// Changes its first input in many steps, and reports its progress.
    Simulation,
    /// A simulation that also outputs the depth of what it has deposited on its input.
    Deposit,
    /// Gives a mask, and no terrain.
    Mask,
}

impl Role {
    pub fn is_simulation(self) -> bool {
        matches!(self, Self::Simulation | Self::Deposit)
    }
}

type TerrainResult<T = Heightfield> = Result<T, TerrainError>;

/// Why a node produced no terrain.
#[derive(Debug, PartialEq)]
pub enum TerrainError {
    Cancelled,
    Failed(String),
}

/// The inputs of a terrain node, and the callbacks for its progress and cancellation.
pub struct TerrainInputs<'a> {
    pub settings: Settings<'a>,
    /// The node's wired terrain inputs, in order.
    pub terrains: Vec<Arc<Heightfield>>,
    /// Where each model that is wired in stands on the first terrain.
    pub footprints: &'a [Footprint],
    /// The file that an input names.
    pub file: Option<&'a FileStamp>,
    /// Whether the graph sets an input, or leaves it at its default.
    pub is_set: &'a (dyn Fn(&str) -> bool + Sync),
    /// Called with each warning for the user.
    pub warn: &'a (dyn Fn(String) + Sync),
    /// Returns true if the result is no longer needed.
    pub cancel: &'a (dyn Fn() -> bool + Sync),
    /// Called with the fraction of the work that is done.
    pub progress: &'a (dyn Fn(f32, SnapshotFn) + Sync),
}

/// Returns a running simulation's partial result.
pub type SnapshotFn<'a> = &'a dyn Fn() -> Heightfield;

impl TerrainNode {
    pub fn declare(&self) -> NodeType {
        let mut node_type = NodeType::native(self.name, Stage::Terrain, self.doc, (self.inputs)());
        if self.role == Role::Mask {
            node_type.outputs[0].ty = Type::Mask;
            "Mask".clone_into(&mut node_type.category);
        } else if self.role == Role::Deposit {
            let depth = Port::new("sand_depth", Type::Mask, "Metres of sand. Surface nodes read it as a number.");
            node_type.outputs.push(depth.with_default(PortDefault::Absent));
        }
        node_type
    }
}

impl TerrainInputs<'_> {
    fn is_cancelled(&self) -> bool {
        (self.cancel)()
    }

    fn check_cancelled(&self) -> TerrainResult<()> {
        if self.is_cancelled() { Err(TerrainError::Cancelled) } else { Ok(()) }
    }

    fn report_progress(&self, fraction: f32, snapshot: SnapshotFn) -> TerrainResult<()> {
        (self.progress)(fraction, snapshot);
        self.check_cancelled()
    }

    /// A square grid. `height` is given a point's world XZ.
    fn generate(&self, side: usize, size: f32, height: impl Fn(Vec2) -> f32 + Sync) -> TerrainResult {
        let cell = size / (side - 1) as f32;
        let field = Heightfield::from_mapped([side; 2], cell, vec![0.0; side * side], self.cancel, |at, _| height(at));
        self.check_cancelled()?;
        Ok(field)
    }

    /// `field` with each height replaced. `height` is given a point's world XZ and its old height.
    fn map_heights(&self, field: &Heightfield, height: impl Fn(Vec2, f32) -> f32 + Sync) -> TerrainResult {
        let field = field.map_until(self.cancel, height);
        self.check_cancelled()?;
        Ok(field)
    }
}

//! `warp`: displaces the terrain horizontally with noise.

use glam::Vec2;

use super::ports::{seed_port, terrain_port};
use super::{Role, TerrainError, TerrainInputs, TerrainNode};
use crate::library::Port;
use crate::terrain::Heightfield;
use crate::terrain::random::Noise;

pub const NODE: TerrainNode = TerrainNode {
    name: "warp",
    doc: "Displaces a terrain sideways in swirls, so that straight ridges meander.",
    role: Role::Shape,
    inputs: || {
        vec![
            terrain_port(),
            seed_port(),
            Port::number("distance", 15.0, "The furthest that a point moves, in metres.")
                .slider(0.0, 100.0)
                .with_limits(0.0, 1e6),
            Port::number("size", 80.0, "Metres across one swirl.").slider(5.0, 500.0).with_limits(0.01, 1e6),
        ]
    },
    run,
};

fn run(inputs: &TerrainInputs) -> Result<Heightfield, TerrainError> {
    let field = &inputs.terrains[0];
    let noise = Noise::new(inputs.settings.count("seed"));
    let distance = inputs.settings.number("distance");
    let size = inputs.settings.number("size");
    inputs.map_heights(field, |position, _| {
        field
            .sample(position + distance * Vec2::new(noise.sample(0, position / size), noise.sample(1, position / size)))
            .0
    })
}

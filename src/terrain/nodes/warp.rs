//! `warp`: pushes the land sideways with noise.

use glam::Vec2;

use super::ports::{seed_port, terrain_port};
use super::{Role, TerrainError, TerrainInputs, TerrainNode};
use crate::library::Port;
use crate::terrain::Heightfield;
use crate::terrain::random::Noise;

pub const NODE: TerrainNode = TerrainNode {
    name: "warp",
    doc: "Pushes the land sideways in swirls, so that straight ridges wander.",
    role: Role::Shape,
    inputs: || {
        vec![
            terrain_port(),
            seed_port(),
            Port::number("distance", 15.0, "The furthest that a point moves, in metres.")
                .slider(0.0, 100.0)
                .within(0.0, 1e6),
            Port::number("size", 80.0, "Metres across one swirl.").slider(5.0, 500.0).within(0.01, 1e6),
        ]
    },
    run,
};

fn run(job: &TerrainInputs) -> Result<Heightfield, TerrainError> {
    let field = &job.terrains[0];
    let noise = Noise::new(job.settings.count("seed"));
    let distance = job.settings.number("distance");
    let size = job.settings.number("size");
    job.reshape(field, |at, _| {
        field.sample(at + distance * Vec2::new(noise.at(0, at / size), noise.at(1, at / size))).0
    })
}

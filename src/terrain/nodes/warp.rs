//! `warp`: pushes the land sideways with noise.

use glam::Vec2;

use super::ports::{seed_port, terrain_port};
use super::{Halt, Job, Role, TerrainNode};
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

fn run(job: &Job) -> Result<Heightfield, Halt> {
    let (field, noise) = (&job.terrains[0], Noise::new(job.settings.count("seed")));
    let (distance, size) = (job.settings.number("distance"), job.settings.number("size"));
    job.reshape(field, |at, _| {
        field.sample(at + distance * Vec2::new(noise.at(0, at / size), noise.at(1, at / size))).0
    })
}

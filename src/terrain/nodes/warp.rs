//! `warp`: displaces the terrain horizontally with noise.

use glam::Vec2;

use super::ports::{seed_port, terrain_port};
use super::{Role, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::Port;
use crate::terrain::random::Noise;

pub const NODE: TerrainNode = TerrainNode {
    name: "warp",
    doc: "Displaces a terrain sideways in swirls, so that straight ridges meander.\n\
        @unit m: distance, size",
    role: Role::Shape,
    inputs: || {
        vec![
            terrain_port(),
            seed_port(),
            Port::number("distance", 15.0, "The furthest that a point moves, in metres.")
                .slider_within([0.0, 100.0], [0.0, 1e6]),
            Port::number("size", 80.0, "Metres across one swirl.").slider_within([5.0, 500.0], [0.01, 1e6]),
        ]
    },
    run,
};

fn run(inputs: &TerrainInputs) -> TerrainResult {
    let field = &inputs.terrains[0];
    let noise = Noise::new(inputs.settings.count("seed"));
    let distance = inputs.settings.number("distance");
    let size = inputs.settings.number("size");
    inputs.map_heights(field, |position, _| {
        let swirl = Vec2::new(noise.sample(0, position / size), noise.sample(1, position / size));
        field.sample(position + distance * swirl).0
    })
}

//! `curvature`: a mask of crests or hollows.

use super::ports::terrain_port;
use super::smooth::blurred;
use super::{Role, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::Port;

pub const NODE: TerrainNode = TerrainNode {
    name: "curvature",
    doc: "A mask that is 1 where the ground stands above its surroundings, or below them: for wear on crests, and sand in hollows.\n\
        @unit m: radius, depth",
    role: Role::Mask,
    inputs: || {
        let shows = "With `both`, hollows are 0, even ground 0.5 and crests 1.";
        vec![
            terrain_port(),
            Port::choice("shows", &["crests", "hollows", "both"], shows),
            Port::number("radius", 8.0, "Metres over which the surroundings are averaged.")
                .slider_within([1.0, 100.0], [0.0, 1e6]),
            Port::number("depth", 0.5, "The metres above or below them at which the mask is full.")
                .slider_within([0.02, 10.0], [1e-6, 1e6]),
        ]
    },
    run,
};

fn run(inputs: &TerrainInputs) -> TerrainResult {
    let field = &inputs.terrains[0];
    let surroundings = blurred(inputs, field, inputs.settings.number("radius").max(field.cell()))?;
    let [offset, gain] = [[0.0, 1.0], [0.0, -1.0], [0.5, 0.5]][inputs.settings.count("shows")];
    let per_metre = gain / inputs.settings.number("depth");
    let relief = field.heights().iter().zip(surroundings).map(|(height, mean)| height - mean);
    Ok(field.with_mask(relief.map(|metres| (offset + metres * per_metre).clamp(0.0, 1.0)).collect()))
}

//! `curvature`: a mask of crests or hollows.

use super::ports::terrain_port;
use super::smooth::blurred;
use super::{Role, TerrainError, TerrainInputs, TerrainNode};
use crate::library::Port;
use crate::terrain::Heightfield;

pub const NODE: TerrainNode = TerrainNode {
    name: "curvature",
    doc: "A mask that is 1 where the ground stands above its surroundings, or below them: for wear on crests, and sand in hollows.",
    role: Role::Mask,
    inputs: || {
        vec![
            terrain_port(),
            Port::choice(
                "shows",
                &["crests", "hollows", "both"],
                "With `both`, hollows are 0, even ground 0.5 and crests 1.",
            ),
            Port::number("radius", 8.0, "Metres over which the surroundings are averaged.")
                .slider(1.0, 100.0)
                .with_limits(0.0, 1e6),
            Port::number("depth", 0.5, "The metres above or below them at which the mask is full.")
                .slider(0.02, 10.0)
                .with_limits(1e-6, 1e6),
        ]
    },
    run,
};

fn run(inputs: &TerrainInputs) -> Result<Heightfield, TerrainError> {
    let field = &inputs.terrains[0];
    let surroundings = blurred(inputs, field, inputs.settings.number("radius").max(field.cell()))?;
    let [offset, gain] = [[0.0, 1.0], [0.0, -1.0], [0.5, 0.5]][inputs.settings.count("shows")];
    let per_metre = gain / inputs.settings.number("depth");
    let mask = field
        .heights()
        .iter()
        .zip(surroundings)
        .map(|(height, mean)| (offset + (height - mean) * per_metre).clamp(0.0, 1.0));
    Ok(field.with_mask(mask.collect()))
}

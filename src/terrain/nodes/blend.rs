//! `blend`: combines two terrains.

use super::{Role, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::{Port, Type};

pub const NODE: TerrainNode = TerrainNode {
    name: "blend",
    doc: "Combines two terrains. The result has the size and resolution of `a`.\n\
        @unit m: softness",
    role: Role::Shape,
    inputs: || {
        vec![
            Port::new("a", Type::Terrain, "The first terrain."),
            Port::new("b", Type::Terrain, "The second. If it is smaller, it is repeated, mirrored."),
            Port::choice("mode", &["add", "mix", "max", "min"], "`mix` goes from `a` to `b`; `max` keeps the higher."),
            Port::number("amount", 1, "The strength of the blend. At 0 the result is `a`.")
                .slider_within([0.0, 1.0], [-100.0, 100.0]),
            Port::number("softness", 2, "For `max` and `min`: metres of height over which the seam is rounded.")
                .slider_within([0.0, 20.0], [0.0, 1e5]),
        ]
    },
    run,
};

fn run(inputs: &TerrainInputs) -> TerrainResult {
    let settings = &inputs.settings;
    let second = &inputs.terrains[1];
    let mode = settings.count("mode");
    let amount = settings.number("amount");
    let softness = settings.number("softness").max(1e-6);
    inputs.map_heights(&inputs.terrains[0], |position, a| {
        let b = second.sample(position).0;
        let fillet = (softness - (a - b).abs()).max(0.0).powi(2) / (4.0 * softness);
        let blended = [a + b, b, a.max(b) + fillet, a.min(b) - fillet][mode];
        a + (blended - a) * amount
    })
}

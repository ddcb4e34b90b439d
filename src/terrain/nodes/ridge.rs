//! `ridge`: one dune, placed by hand.

use super::ports::{heading_port, position_port, sharpness_port, terrain_port};
use super::profile::{CREST_CELLS, side_profile};
use super::{Role, TerrainError, TerrainInputs, TerrainNode};
use crate::library::Port;
use crate::terrain::Heightfield;

pub const NODE: TerrainNode = TerrainNode {
    name: "ridge",
    doc: "Adds one dune to a terrain, at an exact position.",
    role: Role::Shape,
    inputs: || {
        let metres = |name, default, help| Port::number(name, default, help).slider(1.0, 400.0);
        vec![
            terrain_port(),
            position_port([0, 0], 500.0),
            metres("height", 15.0, "Metres added at the summit. Below 0, it digs.")
                .slider(-20.0, 80.0)
                .with_limits(-1e5, 1e5),
            heading_port("direction", "Along the crest."),
            metres("length", 120.0, "Metres from the summit to either end of the crest.").with_limits(0.01, 1e6),
            metres("width", 50.0, "Metres from the crest to either foot.").with_limits(0.01, 1e6),
            metres("bend", 0.0, "Metres by which the crest meanders to each side.")
                .slider(-100.0, 100.0)
                .with_limits(-1e6, 1e6),
            sharpness_port(),
        ]
    },
    run,
};

fn run(inputs: &TerrainInputs) -> Result<Heightfield, TerrainError> {
    let settings = &inputs.settings;
    let [height, length, width, bend, sharpness] =
        ["height", "length", "width", "bend", "sharpness"].map(|name| settings.number(name));
    let summit = settings.vec2("position");
    let direction = settings.heading("direction");
    let rounding = (0.6 * CREST_CELLS * inputs.terrains[0].cell() / width).min(1.0);
    inputs.map_heights(&inputs.terrains[0], |position, ground| {
        let along = direction.dot(position - summit) / length;
        if along.abs() >= 1.0 {
            return ground;
        }
        let across = (direction.perp_dot(position - summit) - bend * (4.0 * along).sin()) / width;
        // The summit is rounded, or a second crest would run down from it at a right angle.
        let from_summit = along.hypot(0.06) / 1.0_f32.hypot(0.06);
        let crest_height = height * side_profile(1.0 - from_summit, sharpness) / side_profile(0.94, sharpness);
        let foot = 1.0_f32.hypot(rounding);
        let rise = (1.0 - across.hypot(rounding) / foot) / (1.0 - rounding / foot);
        ground + crest_height * side_profile(rise, sharpness)
    })
}

//! `ridge`: one dune, placed by hand.

use std::f32::consts::FRAC_PI_2;

use super::ports::{heading_port, sharpness_port, summit_port, terrain_port};
use super::{Role, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::Port;
use crate::terrain::ground::smoothstep;

pub const NODE: TerrainNode = TerrainNode {
    name: "ridge",
    doc: "Adds one dune to a terrain, at an exact position.\n\
        @unit m: position, height, length, width, bend\n\
        @unit °: direction",
    role: Role::Shape,
    inputs: || {
        let side = |name, metres: f64, help| Port::number(name, metres, help).slider_within([1.0, 400.0], [0.01, 1e6]);
        vec![
            terrain_port(),
            summit_port([0, 0], 500.0),
            Port::number("height", 15.0, "Metres added at the summit. Below 0, it digs.")
                .slider_within([-20.0, 80.0], [-1e5, 1e5]),
            heading_port("direction", "Along the crest."),
            side("length", 120.0, "Metres from the summit to either end of the crest."),
            side("width", 50.0, "Metres from the crest to either foot."),
            Port::number("bend", 0.0, "Metres by which the crest meanders to each side.")
                .slider_within([-100.0, 100.0], [-1e6, 1e6]),
            sharpness_port(),
        ]
    },
    run,
};

/// A crest is rounded over this many grid cells. A perfectly sharp edge would alias.
pub const CREST_CELLS: f32 = 2.0;

fn run(inputs: &TerrainInputs) -> TerrainResult {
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

/// The height of a dune's side, from 0 to 1, as `rise` goes from 0 at the foot to 1 at the crest. The foot is level.
pub fn side_profile(rise: f32, sharpness: f32) -> f32 {
    let sharp = 1.0 - (FRAC_PI_2 * rise.clamp(0.0, 1.0)).cos();
    smoothstep(rise) * (1.0 - sharpness) + sharp * sharpness
}

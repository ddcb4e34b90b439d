//! `peak`: a mountain for the horizon.

use super::ports::{height_port, position_port, resolution_port, seed_port};
use super::{Role, TerrainError, TerrainInputs, TerrainNode};
use crate::library::Port;
use crate::terrain::Heightfield;
use crate::terrain::random::Noise;

pub const NODE: TerrainNode = TerrainNode {
    name: "peak",
    doc: "A lone mountain with foothills. Wire it into a scene's `backdrop`.",
    role: Role::Shape,
    inputs: || {
        vec![
            seed_port(),
            resolution_port(512),
            position_port([2500, 0], 5000.0),
            height_port(600, "Metres from the plain to the summit."),
            Port::number("radius", 900.0, "Metres from the summit to the foot.")
                .slider(100.0, 3000.0)
                .within(0.01, 1e5),
            Port::number("top", 0.1, "The share of the radius that is a blunt top.").within(0.0, 0.9),
            Port::number("ruggedness", 0.5, "How deeply spurs and gullies cut the slopes.")
                .slider(0.0, 1.0)
                .within(0.0, 2.0),
            Port::number("foothills", 0.2, "The height of the hills around it, as a share of its own.")
                .within(0.0, 1.0),
        ]
    },
    run,
};

/// The foothills end this many radii from the summit.
const REACH: f32 = 1.8;

fn run(job: &TerrainInputs) -> Result<Heightfield, TerrainError> {
    let settings = &job.settings;
    let [height, radius, top, ruggedness, foothills] =
        ["height", "radius", "top", "ruggedness", "foothills"].map(|name| settings.number(name));
    let summit = settings.vec2("position");
    let noise = Noise::new(settings.count("seed"));
    let size = 2.0 * (summit.abs().max_element() + REACH * radius);
    job.fill(settings.count("resolution"), size, |at| {
        let at = (at - summit) / radius;
        if at.length() >= REACH {
            return 0.0;
        }
        let crags: f32 = (0..4)
            .map(|layer| (0.3 - noise.at(layer, at * f32::from(2_u8 << layer)).abs()) / f32::from(1_u8 << layer))
            .sum();
        let out = at.length() * (1.0 - 0.4 * ruggedness * crags);
        let slope = ((1.0 - out) / (1.0 - top)).max(0.0).powf(1.25);
        let mountain = slope.min(0.98 + 0.04 * ruggedness * crags);
        let hills = foothills * (0.5 + crags).max(0.0) * (2.0 * (REACH - at.length())).min(1.0);
        height * mountain.max(hills.min(0.9))
    })
}

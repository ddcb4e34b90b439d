//! `peak`: a mountain for the horizon.

use super::ports::{height_port, resolution_port, seed_port, summit_port};
use super::{Role, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::Port;
use crate::terrain::random::Noise;

pub const NODE: TerrainNode = TerrainNode {
    name: "peak",
    doc: "A lone mountain with foothills. Wire it into a scene's `backdrop`.\n\
        @unit m: position, height, radius",
    role: Role::Shape,
    inputs: || {
        vec![
            seed_port(),
            resolution_port(512),
            summit_port([2500, 0], 5000.0),
            height_port(600, "Metres from the plain to the summit."),
            Port::number("radius", 900.0, "Metres from the summit to the foot.")
                .slider_within([100.0, 3000.0], [0.01, 1e5]),
            Port::number("top", 0.1, "The fraction of the radius that is a blunt top.").with_limits(0.0, 0.9),
            Port::number("ruggedness", 0.5, "How deeply spurs and gullies cut the slopes.")
                .slider_within([0.0, 1.0], [0.0, 2.0]),
            Port::number("foothills", 0.2, "The height of the hills around it, as a fraction of its height.")
                .with_limits(0.0, 1.0),
        ]
    },
    run,
};

/// The foothills end this many radii from the summit.
const FOOTHILL_RADIUS: f32 = 1.8;

fn run(inputs: &TerrainInputs) -> TerrainResult {
    let settings = &inputs.settings;
    let [height, radius, top, ruggedness, foothills] =
        ["height", "radius", "top", "ruggedness", "foothills"].map(|name| settings.number(name));
    let summit = settings.vec2("position");
    let noise = Noise::new(settings.count("seed"));
    let size = 2.0 * (summit.abs().max_element() + FOOTHILL_RADIUS * radius);
    inputs.generate(settings.count("resolution"), size, |position| {
        let position = (position - summit) / radius;
        if position.length() >= FOOTHILL_RADIUS {
            return 0.0;
        }
        let ridges = |layer: usize| 0.3 - noise.sample(layer, position * f32::from(2_u8 << layer)).abs();
        let ridged_noise: f32 = (0..4).map(|layer| ridges(layer) / f32::from(1_u8 << layer)).sum();
        let distance = position.length() * (1.0 - 0.4 * ruggedness * ridged_noise);
        let slope = ((1.0 - distance) / (1.0 - top)).max(0.0).powf(1.25);
        let mountain = slope.min(0.98 + 0.04 * ruggedness * ridged_noise);
        let hills = foothills * (0.5 + ridged_noise).max(0.0) * (2.0 * (FOOTHILL_RADIUS - position.length())).min(1.0);
        height * mountain.max(hills.min(0.9))
    })
}

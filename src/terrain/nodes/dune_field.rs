//! `dune_field`: rows of winding dunes, made procedurally instead of by simulation.

use glam::Vec2;

use super::ports::{heading_port, height_port, position_port, resolution_port, seed_port, sharpness_port, size_port};
use super::ridge::{CREST_CELLS, side_profile};
use super::{Role, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::Port;
use crate::terrain::ground::smoothstep;
use crate::terrain::random::Noise;

pub const NODE: TerrainNode = TerrainNode {
    name: "dune_field",
    doc: "Rows of winding dunes with clean crests, gentle toward the wind and steep in its lee.\n\
        @section Grid: seed, resolution, size\n\
        @section Dunes: height, spacing, wind_direction, lee, sharpness, winding, variety\n\
        @section Clearing: clearing, clearing_position\n\
        @unit m: size, height, spacing, clearing, clearing_position\n\
        @unit °: wind_direction",
    role: Role::Shape,
    inputs: || {
        vec![
            seed_port(),
            resolution_port(512),
            size_port(1000),
            height_port(18, "Metres from the troughs to the highest crest."),
            Port::number("spacing", 120.0, "Metres from one crest to the next.")
                .slider_within([10.0, 500.0], [0.01, 1e6]),
            heading_port("wind_direction", "Where the wind blows toward."),
            Port::number("lee", 0.3, "The steep side's fraction of a dune's width.").with_limits(0.05, 0.95),
            sharpness_port(),
            Port::number("winding", 0.6, "How much the crests meander.").slider_within([0.0, 2.0], [0.0, 100.0]),
            Port::number("variety", 0.7, "How much the crests rise into summits and sink into saddles.")
                .with_limits(0.0, 1.0),
            Port::number("clearing", 0.0, "The dunes fade out within this many metres of `clearing_position`.")
                .slider_within([0.0, 400.0], [0.0, 1e6]),
            position_port("clearing_position", [0, 0], 500.0, "The clearing's centre, as X and Z in metres."),
        ]
    },
    run,
};

fn run(inputs: &TerrainInputs) -> TerrainResult {
    let settings = &inputs.settings;
    let [spacing, lee, sharpness, winding, variety, clearing] =
        ["spacing", "lee", "sharpness", "winding", "variety", "clearing"].map(|name| settings.number(name));
    let clearing_position = settings.vec2("clearing_position");
    let wind = settings.heading("wind_direction");
    let noise = Noise::new(settings.count("seed"));
    let side = settings.count("resolution");
    let size = settings.number("size");
    let rounding = (CREST_CELLS * size / side as f32 / spacing / (lee * (1.0 - lee))).min(1.0);
    let field = inputs.generate(side, size, |position| {
        let clearing_mask = smoothstep(1.5 * (position.distance(clearing_position) + 1e-3) / clearing - 0.5);
        let position = Vec2::new(position.dot(wind), position.perp_dot(wind)) / spacing;
        let phase = position.x
            + winding * (noise.sample(0, position * 0.35) + 0.3 * noise.sample(1, position * Vec2::new(0.5, 0.9)));
        let row = phase.floor();
        let across = phase - row;
        let sides = [across / (1.0 - lee), (1.0 - across) / lee];
        let rise =
            sides[0].min(sides[1]) - (1.0 - (sides[0] - sides[1]).abs() / rounding).max(0.0).powi(2) * rounding / 4.0;
        // Each row has different summits. Rows meet at height 0, so they still join smoothly.
        let along = noise.sample(2, Vec2::new(row * 7.31, position.y * 0.55));
        let summit = (1.0 - 1.5 * (along * along + 0.003).sqrt()).max(0.0).powi(2);
        side_profile(rise, sharpness) * (1.0 - variety + variety * summit) * clearing_mask
    })?;
    Ok(field.normalized(settings.number("height")))
}

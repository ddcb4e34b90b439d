//! `displace`: the terrain that surface nodes add to. The adding is done on the GPU, by `evaluate`.

use super::ports::{resolution_port, size_port, terrain_port};
use super::{Role, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::{Port, PortDefault, Type};

pub const NODE: TerrainNode = TerrainNode {
    name: "displace",
    doc: "Shapes a terrain with any surface nodes, such as `craters`, `mesas`, `terrace` or your own.\n\n\
        They run once for each grid point, with the position and the normal of the incoming terrain. \
        With no terrain wired, it starts from a plain of this `resolution` and `size`.\n\
        @unit m: height, size",
    role: Role::Shape,
    inputs: || {
        vec![
            terrain_port().with_default(PortDefault::Absent),
            Port::new("height", Type::Number, "Metres to add.").slider_within([-50.0, 50.0], [-1e6, 1e6]),
            resolution_port(512),
            size_port(400),
        ]
    },
    run,
};

fn run(inputs: &TerrainInputs) -> TerrainResult {
    let settings = &inputs.settings;
    let constant = if settings.has("height") { settings.number("height") } else { 0.0 };
    match inputs.terrains.first() {
        Some(terrain) => inputs.map_heights(terrain, |_, height| height + constant),
        None => inputs.generate(settings.count("resolution"), settings.number("size"), |_| constant),
    }
}

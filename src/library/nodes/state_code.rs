//! What a node with `@state` keeps from one step to the next, and the inputs that it gains for that.

use std::ops::Range;

use serde_json::json;

use crate::library::ports::{Port, PortDefault, Type};

#[derive(Clone, Debug, Default)]
pub struct StateCode {
    /// The positions of the function's parameters that receive the state, in the order of the tag. They are not inputs.
    pub parameters: Vec<usize>,
    /// Which of the node's inputs are parameters of its function. The others are added.
    pub own_inputs: Range<usize>,
    /// Where each output of a simulation or a terrain node is kept.
    pub outputs: Vec<GridChannels>,
    /// Where each member of the function's result goes, by name. A result that is no struct has an empty name.
    pub members: Vec<(String, GridChannels)>,
    /// The size of one `Particle`, or 0 if the state is a grid.
    pub particle_bytes: usize,
    /// The function that `@draw` names, and those of its parameters that are inputs.
    pub draw: Option<(String, Vec<Port>)>,
}

/// Some of the four numbers of each cell of a grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GridChannels {
    pub grid: usize,
    pub first: usize,
    pub count: usize,
}

impl StateCode {
    /// Every GPU can draw into two targets of four 32-bit floats at once.
    pub const MAX_GRIDS: usize = 2;

    pub fn grid_inputs() -> Vec<Port> {
        let center = Port::new("grid_center", Type::Vector2, "The X and Z of its middle. It scrolls by whole cells.");
        let center = center.with_default(PortDefault::Value(json!([0, 0])));
        let edges_help = "Past the edges: zeros, the nearest cell, or copies.";
        let own = [
            Port::number("grid_size", 64, "Metres along a side.")
                .slider_within([1.0, 1000.0], [1e-3, 1e6])
                .in_unit("m"),
            Port::count("grid_resolution", 256, "Cells along a side.").with_limits(1.0, 4096.0).fixed(),
            center.slider_within([-500.0, 500.0], [-1e6, 1e6]).in_unit("m"),
            Port::choice("grid_edges", &["zero", "clamp", "wrap"], edges_help),
        ];
        own.into_iter().chain(clock_inputs()).map(in_own_section).collect()
    }

    /// The input `terrain` is put before the node's own inputs, and `steps` after them.
    pub fn terrain_inputs() -> Vec<Port> {
        let steps = Port::count("steps", 200, "How many steps it takes.").slider_within([1.0, 2000.0], [1.0, 1e5]);
        vec![Port::new("terrain", Type::Terrain, "The land to change. The state has its grid."), steps]
    }

    pub fn particle_inputs() -> Vec<Port> {
        let count = Port::count("particle_count", 1000, "How many there are.").with_limits(1.0, 1e6).fixed();
        let shadow = Port::new("shadow_color", Type::Color, "What their colour is multiplied by in the shade.");
        let others = Port::new("others", Type::Particles, "Further particles, which it passes on unchanged.");
        let last =
            [shadow.with_default(PortDefault::Value("#A8ADC0".into())), others.with_default(PortDefault::Absent)];
        [count].into_iter().chain(clock_inputs()).map(in_own_section).chain(last).collect()
    }
}

/// In the inspector, the added inputs come after any section of the node's.
fn in_own_section(port: Port) -> Port {
    Port { section: Some((u16::MAX.into(), "Simulation".to_owned())), ..port }
}

fn clock_inputs() -> [Port; 2] {
    [
        Port::number("step_rate", 60, "Steps a second.").slider_within([1.0, 240.0], [0.01, 10_000.0]).in_unit("Hz"),
        Port::count("warm_up", 0, "Steps before time 0.").slider_within([0.0, 1000.0], [0.0, 1e5]),
    ]
    .map(Port::fixed)
}

//! The input ports that several terrain nodes have in common.

use crate::library::{Port, Type};
use crate::terrain::Heightfield;

pub fn terrain_port() -> Port {
    Port::new("terrain", Type::Terrain, "The terrain to work on.")
}

pub fn seed_port() -> Port {
    Port::count("seed", 1, "Each seed gives another result of the same kind.").slider(0.0, 100.0)
}

pub fn resolution_port(points: u32) -> Port {
    Port::count("resolution", points, "Grid points along one edge.")
        .slider_within([32.0, 1024.0], [2.0, Heightfield::MAX_SIDE as f64])
}

pub fn size_port(metres: u32) -> Port {
    Port::number("size", metres, "Metres along the longer edge.").slider_within([10.0, 5000.0], [0.01, 1e6])
}

pub fn height_port(metres: u32, help: &str) -> Port {
    Port::number("height", metres, help).slider_within([0.0, f64::from(metres) * 4.0], [0.0, 1e5])
}

pub fn heading_port(name: &str, help: &str) -> Port {
    let help = format!("{help} In degrees: 0 is +X and 90 is +Z.");
    Port::number(name, 0, &help).slider(-180.0, 180.0)
}

pub fn position_port(name: &str, default: [i32; 2], slider_max: f64, help: &str) -> Port {
    Port::setting(name, Type::Vector2, default, help).slider_within([-slider_max, slider_max], [-1e6, 1e6])
}

pub fn summit_port(default: [i32; 2], slider_max: f64) -> Port {
    position_port("position", default, slider_max, "The summit's X and Z, in metres.")
}

pub fn sharpness_port() -> Port {
    Port::number("sharpness", 0.7, "At 0 a crest is round, and at 1 an edge.").with_limits(0.0, 1.0)
}

pub fn repose_angle_port(help: &str) -> Port {
    Port::number("repose_angle", 33.0, help).slider_within([20.0, 45.0], [10.0, 75.0])
}

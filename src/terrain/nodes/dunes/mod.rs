//! `dunes`: simulates the wind's transport of sand in slabs, after B. T. Werner (1995).

mod queue;
mod settle;
mod simulation;
mod stall;
mod strip;
#[cfg(test)]
mod tests;

use glam::Vec2;
use serde_json::json;
use simulation::Simulation;

use super::ports::{repose_angle_port, seed_port};
use super::{Role, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::{Editor, Port, PortDefault, Type};

pub const NODE: TerrainNode = TerrainNode {
    name: "dunes",
    doc: "Spreads sand over a bedrock and lets the wind grow dunes from it. No sand is created or lost.\n\n\
        One wind makes barchans from scarce sand and ridges from plenty. Two winds more than 90° apart make \
        linear dunes, and three or more make stars. Dunes are some tens of grid cells across.\n\
        @section Wind: winds, year\n\
        @section Slopes: repose_angle, windward_angle, smoothing, edges\n\
        @unit m: sand_depth\n\
        @unit °: repose_angle, windward_angle",
    role: Role::Deposit,
    inputs: || {
        let edges = "Choose `margin` if the bedrock's edge cuts a cliff or a crater, \
            which `tilt` draws out into straight ridges.";
        vec![
            Port::new("terrain", Type::Terrain, "The bedrock. Its grid is the simulation's."),
            seed_port(),
            Port::count("steps", 600, "Dunes grow with time. In a step each cell may lose a slab.")
                .slider_within([0.0, 4000.0], [0.0, 1e5]),
            Port::number("sand_depth", 4.0, "Metres of sand, if it were spread evenly.")
                .slider_within([0.05, 20.0], [0.0, 1e4]),
            repose_angle_port("The steepest slope that sand holds, in degrees."),
            Port::number("windward_angle", 24.0, "The steepest slope that it holds in the wind.")
                .slider_within([20.0, 45.0], [10.0, 75.0]),
            Port::edited_with("winds", Editor::Winds, "Where each wind blows toward, and its share of the time.")
                .with_default(PortDefault::Value(json!([[0, 1]]))),
            Port::count("year", 60, "Steps in one cycle through all the winds.")
                .slider_within([2.0, 400.0], [1.0, 1e5]),
            Port::number("smoothing", 1.8, "Cells over which the slabs are smoothed at the end.")
                .slider_within([0.0, 5.0], [0.0, 10.0]),
            Port::choice("edges", &["tilt", "margin"], edges),
        ]
    },
    run,
};

fn run(inputs: &TerrainInputs) -> TerrainResult {
    let bedrock = &inputs.terrains[0];
    let settings = &inputs.settings;
    let steps = settings.count("steps");
    let year = settings.count("year");
    let winds = settings.pairs("winds");
    let mut simulation = Simulation::new(bedrock, settings, wind_at(0, year, &winds));
    let smoothed = |simulation: &Simulation| settle::smooth(bedrock, simulation.sand(), inputs);
    let surface = |sand: Vec<f32>| {
        bedrock.with_heights(bedrock.heights().iter().zip(sand).map(|(rock, sand)| rock + sand).collect())
    };
    for step in 0..steps {
        inputs.report_progress(step as f32 / steps as f32, &|| surface(smoothed(&simulation)))?;
        simulation.step(wind_at(step, year, &winds));
    }
    simulation.finish();
    let sand = smoothed(&simulation);
    inputs.check_cancelled()?;
    Ok(surface(settle::avalanche(bedrock, sand, inputs)?))
}

/// The wind's direction at `step`. Each year cycles through `winds`, which holds angles in degrees and weights.
fn wind_at(step: usize, year: usize, winds: &[Vec2]) -> Vec2 {
    // The cycle's phase shifts each year, so that even a wind with less than one step a year gets its time.
    let lag = ((step / year) as f64 * 0.618_033_988_749_895 + 0.5).fract();
    let total: f64 = winds.iter().map(|wind| f64::from(wind.y)).sum();
    let mut remaining = ((step % year) as f64 + lag) / year as f64 * total;
    for wind in winds {
        remaining -= f64::from(wind.y);
        if remaining < 0.0 {
            return Vec2::from_angle(wind.x.to_radians());
        }
    }
    Vec2::from_angle(winds[0].x.to_radians())
}

//! `dunes`: sand that the wind really carries, in slabs, after B. T. Werner (1995).

mod desert;
mod queue;
mod settle;
mod strip;
#[cfg(test)]
mod tests;

use desert::Desert;
use glam::Vec2;
use serde_json::json;

use super::ports::seed_port;
use super::{Role, TerrainError, TerrainInputs, TerrainNode};
use crate::library::{Port, Type};
use crate::terrain::Heightfield;

pub const NODE: TerrainNode = TerrainNode {
    name: "dunes",
    doc: "Spreads sand over a bedrock and lets the wind grow dunes from it. No sand is made or lost.\n\n\
        One wind makes barchans from scarce sand and ridges from plenty. Two winds more than 90° apart make \
        linear dunes, and three or more make stars. Dunes are some tens of grid cells across.",
    role: Role::Deposit,
    inputs: || {
        vec![
            Port::new("terrain", Type::Terrain, "The bedrock. Its grid is the simulation's."),
            seed_port(),
            Port::setting("steps", Type::Count, 600, "Dunes grow with time. In a step each cell may lose a slab.")
                .slider(0.0, 4000.0)
                .within(0.0, 1e5),
            Port::number("sand_depth", 4.0, "Metres of sand, if it lay evenly.").slider(0.05, 20.0).within(0.0, 1e4),
            Port::number("repose_angle", 33.0, "The steepest slope that sand holds, in degrees.")
                .slider(20.0, 45.0)
                .within(10.0, 75.0),
            Port::number("windward_angle", 24.0, "The steepest slope that it holds in the wind.")
                .slider(20.0, 45.0)
                .within(10.0, 75.0),
            Port::setting(
                "winds",
                Type::Winds,
                json!([[0, 1]]),
                "Where each wind blows toward, and its share of the time.",
            ),
            Port::setting("year", Type::Count, 60, "Steps in which every wind has its turn.")
                .slider(2.0, 400.0)
                .within(1.0, 1e5),
            Port::number("smoothing", 1.8, "Cells over which the slabs are evened out at the end.")
                .slider(0.0, 5.0)
                .within(0.0, 10.0),
        ]
    },
    run,
};

fn run(job: &TerrainInputs) -> Result<Heightfield, TerrainError> {
    let bedrock = &job.terrains[0];
    let settings = &job.settings;
    let depth = settings.number("sand_depth");
    let repose = settings.number("repose_angle");
    let steps = settings.count("steps");
    let year = settings.count("year");
    let winds = settings.pairs("winds");
    // By Werner's rules alone, both sides of a dune would be equally steep.
    let windward = settings.number("windward_angle").min(repose);
    let mut desert = Desert::new(bedrock, depth, [windward, repose], wind_at(0, year, &winds), settings.count("seed"));
    let smoothed = |desert: &Desert| settle::smooth(bedrock, desert.sand(), settings.number("smoothing"), job);
    let surface = |sand: Vec<f32>| {
        bedrock.with_heights(bedrock.heights().iter().zip(sand).map(|(rock, sand)| rock + sand).collect())
    };
    for step in 0..steps {
        job.report(step as f32 / steps as f32, &|| surface(smoothed(&desert)))?;
        desert.blow(wind_at(step, year, &winds));
    }
    desert.calm();
    Ok(surface(settle::slump(bedrock, smoothed(&desert), repose, job)?))
}

/// The winds take their turns through each year. `winds` holds directions and shares.
fn wind_at(step: usize, year: usize, winds: &[Vec2]) -> Vec2 {
    // The turns start a little later each year, so that even a share of less than a step is kept.
    let lag = ((step / year) as f64 * 0.618_033_988_749_895 + 0.5).fract();
    let total: f64 = winds.iter().map(|wind| f64::from(wind.y)).sum();
    let mut left = ((step % year) as f64 + lag) / year as f64 * total;
    let wind = winds.iter().find(|wind| {
        left -= f64::from(wind.y);
        left < 0.0
    });
    Vec2::from_angle(wind.unwrap_or(&winds[0]).x.to_radians())
}

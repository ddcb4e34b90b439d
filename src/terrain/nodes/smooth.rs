//! `smooth`: a Gaussian blur of the heights.

use rayon::prelude::*;

use super::ports::terrain_port;
use super::{Role, TerrainError, TerrainInputs, TerrainNode};
use crate::library::{Port, Type};
use crate::terrain::Heightfield;

pub const NODE: TerrainNode = TerrainNode {
    name: "smooth",
    doc: "Rounds off small bumps, as loose sand or fresh snow would.",
    role: Role::Shape,
    inputs: || {
        let help = "Bumps narrower than this many metres fade away.";
        vec![terrain_port(), Port::setting("radius", Type::Number, 4, help).slider(0.0, 40.0).within(0.0, 1e6)]
    },
    run,
};

fn run(job: &TerrainInputs) -> Result<Heightfield, TerrainError> {
    let field = &job.terrains[0];
    let side = field.grid()[0].max(field.grid()[1]);
    let sigma = (job.settings.number("radius") / field.cell() / 2.0).clamp(1e-3, side as f32 / 3.0);
    let reach = (3.0 * sigma).ceil() as i64;
    let mut weights: Vec<f32> = (-reach..=reach).map(|step| (-0.5 * (step as f32 / sigma).powi(2)).exp()).collect();
    let total: f32 = weights.iter().sum();
    for weight in &mut weights {
        *weight /= total;
    }

    // Blurs each column and writes it as a row, so doing it twice blurs both ways.
    let blur_and_turn = |heights: &[f32], axis: usize| {
        let length = field.grid()[axis];
        let lines = field.grid()[1 - axis];
        let mut turned = vec![0.0; length * lines];
        turned.par_chunks_mut(length).enumerate().filter(|_| !job.is_cancelled()).for_each(|(column, row)| {
            let padded =
                (-reach..length as i64 + reach).map(|index| heights[field.repeat(axis, index) * lines + column]);
            for (height, around) in row.iter_mut().zip(padded.collect::<Vec<_>>().windows(weights.len())) {
                *height = around.iter().zip(&weights).map(|(height, weight)| height * weight).sum();
            }
        });
        turned
    };
    let heights = blur_and_turn(&blur_and_turn(field.heights(), 1), 0);
    job.go_on().map(|()| field.with_heights(heights))
}

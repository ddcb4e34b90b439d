//! `smooth`: a Gaussian blur of the heights.

use rayon::prelude::*;

use super::ports::terrain_port;
use super::{Role, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::Port;
use crate::terrain::Heightfield;

pub const NODE: TerrainNode = TerrainNode {
    name: "smooth",
    doc: "Rounds off small bumps, as loose sand or fresh snow would.\n\
        @unit m: radius",
    role: Role::Shape,
    inputs: || {
        let help = "Bumps narrower than this many metres fade away.";
        vec![terrain_port(), Port::number("radius", 4, help).slider_within([0.0, 40.0], [0.0, 1e6])]
    },
    run,
};

fn run(inputs: &TerrainInputs) -> TerrainResult {
    let field = &inputs.terrains[0];
    Ok(field.with_heights(blurred(inputs, field, inputs.settings.number("radius"))?))
}

/// The heights of `field` after a Gaussian blur whose standard deviation is half of `radius`, in metres.
pub fn blurred(inputs: &TerrainInputs, field: &Heightfield, radius: f32) -> TerrainResult<Vec<f32>> {
    let sigma = (radius / field.cell() / 2.0).clamp(1e-3, field.longest_side() as f32 / 3.0);
    let kernel_radius = (3.0 * sigma).ceil() as i64;
    let mut weights: Vec<f32> =
        (-kernel_radius..=kernel_radius).map(|step| (-0.5 * (step as f32 / sigma).powi(2)).exp()).collect();
    let total: f32 = weights.iter().sum();
    for weight in &mut weights {
        *weight /= total;
    }

    // Blurs each column and writes it as a row, so two calls blur along both axes.
    let blur_and_transpose = |heights: &[f32], axis: usize| {
        let length = field.grid()[axis];
        let lines = field.grid()[1 - axis];
        let mut transposed = vec![0.0; length * lines];
        transposed.par_chunks_mut(length).enumerate().for_each(|(column, row)| {
            if inputs.is_cancelled() {
                return;
            }
            let padded = (-kernel_radius..length as i64 + kernel_radius)
                .map(|index| heights[field.repeat(axis, index) * lines + column]);
            for (height, around) in row.iter_mut().zip(padded.collect::<Vec<_>>().windows(weights.len())) {
                *height = around.iter().zip(&weights).map(|(height, weight)| height * weight).sum();
            }
        });
        transposed
    };
    let heights = blur_and_transpose(&blur_and_transpose(field.heights(), 1), 0);
    inputs.check_cancelled()?;
    Ok(heights)
}

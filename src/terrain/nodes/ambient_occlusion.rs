//! `ambient_occlusion`: how much of the sky each point sees, from the horizon in several directions.

use std::f32::consts::TAU;

use glam::Vec2;
use rayon::prelude::*;

use super::ports::terrain_port;
use super::{Role, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::Port;
use crate::terrain::Heightfield;

/// The horizon is searched along this many lines, in both directions.
const LINES: usize = 8;
const STEPS: usize = 8;

pub const NODE: TerrainNode = TerrainNode {
    name: "ambient_occlusion",
    doc: "A mask that is 1 on open ground, however steep, and falls toward 0 in gullies and at the feet of cliffs.\n\
        @unit m: radius",
    role: Role::Mask,
    inputs: || {
        vec![
            terrain_port(),
            Port::number("radius", 30.0, "Metres within which higher ground hides the sky.")
                .slider_within([2.0, 300.0], [0.0, 1e6]),
            Port::number("strength", 2.0, "At 1 the mask is the share of the sky that is open.")
                .slider_within([0.0, 8.0], [0.0, 1e3]),
        ]
    },
    run,
};

fn run(inputs: &TerrainInputs) -> TerrainResult {
    let field = &inputs.terrains[0];
    let [columns, rows] = field.grid();
    let strength = inputs.settings.number("strength");
    let reach = (inputs.settings.number("radius") / field.cell()).clamp(1.0, field.longest_side() as f32);
    let lines = search_lines(reach, field.cell());
    let mut mask = vec![0.0; columns * rows];
    mask.par_chunks_mut(columns).enumerate().filter(|_| !inputs.is_cancelled()).for_each(|(row, values)| {
        let mut hidden = vec![0.0; columns];
        for line in &lines {
            let [ahead, behind] = [1, -1].map(|sign| horizons(field, row, line, sign));
            for (hidden, (ahead, behind)) in hidden.iter_mut().zip(ahead.into_iter().zip(behind)) {
                // On an even slope, the horizon is as far down one way as it is up the other.
                *hidden += sine_of_mean_angle(ahead, behind).max(0.0);
            }
        }
        for (value, hidden) in values.iter_mut().zip(hidden) {
            *value = (1.0 - hidden / LINES as f32).max(0.0).powf(strength);
        }
    });
    inputs.check_cancelled()?;
    Ok(field.with_mask(mask))
}

/// The steepest slope from each point of a row to the ground along a line, forward or backward by `sign`.
fn horizons(field: &Heightfield, row: usize, line: &[([i64; 2], f32)], sign: i64) -> Vec<f32> {
    let columns = field.grid()[0];
    let heights_of = |row: usize| &field.heights()[row * columns..][..columns];
    let mut steepest = vec![f32::MIN; columns];
    let mut shifted = vec![0.0; columns];
    for &([right, down], metres) in line {
        let other_row = heights_of(field.repeat(1, row as i64 + sign * down));
        for (column, height) in (sign * right..).zip(&mut shifted) {
            *height = other_row[field.repeat(0, column)];
        }
        for (steepest, (there, here)) in steepest.iter_mut().zip(shifted.iter().zip(heights_of(row))) {
            *steepest = steepest.max((there - here) / metres);
        }
    }
    steepest
}

/// The sine of the angle halfway between two slopes.
fn sine_of_mean_angle(a: f32, b: f32) -> f32 {
    (Vec2::new(1.0, a).normalize_or_zero() + Vec2::new(1.0, b).normalize_or_zero()).normalize_or_zero().y
}

/// Offsets in cells, which lie closer together near the middle. Each has its length in metres.
fn search_lines(reach: f32, cell: f32) -> Vec<Vec<([i64; 2], f32)>> {
    let offset = |line: usize, step: usize| {
        let cells = 1.0 + (reach - 1.0) * (step as f32 / (STEPS - 1) as f32).powi(2);
        let offset = (Vec2::from_angle(0.5 * TAU * line as f32 / LINES as f32) * cells).round();
        (offset.to_array().map(|cells| cells as i64), offset.length() * cell)
    };
    (0..LINES).map(|line| (0..STEPS).map(|step| offset(line, step)).collect()).collect()
}

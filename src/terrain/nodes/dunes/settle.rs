//! Turns the slabs into a smooth surface. Both steps only move sand between neighbours, so none is lost.

use rayon::prelude::*;

use super::{TerrainInputs, TerrainResult};
use crate::terrain::Heightfield;

/// Diffuses `sand` downhill until bumps as wide as the input `smoothing` are gone. Bare rock is unchanged.
/// It stops early on cancellation.
pub fn smooth(bedrock: &Heightfield, mut sand: Vec<f32>, inputs: &TerrainInputs) -> Vec<f32> {
    const MAX_RATE: f32 = 0.2;
    let cells = inputs.settings.number("smoothing");
    let [columns, rows] = bedrock.grid();
    let rock = bedrock.heights();
    let iterations = (cells * cells / (2.0 * MAX_RATE)).ceil();
    let rate = cells * cells / (2.0 * iterations);
    // Sand crosses the edges only if the bedrock tiles.
    let next = |index: usize, step: isize, count: usize| match index.checked_add_signed(step) {
        Some(next) if next < count => next,
        _ if bedrock.tiles() => count - 1 - index,
        _ => index,
    };
    let mut diffused = vec![0.0; sand.len()];
    for _ in 0..iterations as usize {
        if inputs.is_cancelled() {
            break;
        }
        diffused.par_chunks_mut(columns).enumerate().for_each(|(z, diffused)| {
            let [row, before, after] = [0, -1, 1].map(|step| next(z, step, rows) * columns);
            for (x, depth) in diffused.iter_mut().enumerate() {
                let here = row + x;
                let gain = |there: usize| {
                    (rate * (rock[there] - rock[here] + (sand[there] - sand[here])))
                        .clamp(-sand[here] / 4.0, sand[there] / 4.0)
                };
                let neighbours = [row + next(x, -1, columns), row + next(x, 1, columns), before + x, after + x];
                *depth = (sand[here] + neighbours.map(gain).iter().sum::<f32>()).max(0.0);
            }
        });
        std::mem::swap(&mut sand, &mut diffused);
    }
    sand
}

/// Lets `sand` slide until its slope toward every neighbour is at most the angle of repose.
pub fn avalanche(bedrock: &Heightfield, mut sand: Vec<f32>, inputs: &TerrainInputs) -> TerrainResult<Vec<f32>> {
    let [columns, rows] = bedrock.grid();
    let rock = bedrock.heights();
    // Between the eight directions that are checked, a slope can be 8% steeper than along them.
    let threshold = (inputs.settings.number("repose_angle") + 1.0).to_radians().tan() / 1.08 * bedrock.cell();
    let neighbours = |index: usize| {
        let x = (index % columns) as isize;
        let z = (index / columns) as isize;
        let steps = [(-1, 0), (1, 0), (0, -1), (0, 1), (-1, -1), (1, 1), (-1, 1), (1, -1)].into_iter();
        let inside = steps.filter(move |(dx, dz)| {
            (0..columns as isize).contains(&(x + dx)) && (0..rows as isize).contains(&(z + dz))
        });
        inside
            .map(move |(dx, dz)| ((z + dz) as usize * columns + (x + dx) as usize, ((dx * dx + dz * dz) as f32).sqrt()))
    };
    // The neighbour that sand slides to, and the amount. It overshoots a little, so that the loop terminates.
    let slide = |sand: &[f32], from: usize| {
        let fall = |to: usize| rock[from] - rock[to] + (sand[from] - sand[to]);
        let (to, distance) = neighbours(from).max_by(|a, b| (fall(a.0) / a.1).total_cmp(&(fall(b.0) / b.1)))?;
        let amount = ((fall(to) - 0.94 * threshold * distance) / 2.0).min(sand[from]);
        let is_too_steep = fall(to) > threshold * distance;
        // An amount that is lost to rounding would be moved for ever.
        let has_effect = sand[from] - amount < sand[from];
        (is_too_steep && has_effect).then_some((to, amount))
    };

    let mut is_queued: Vec<bool> =
        (0..sand.len()).into_par_iter().map(|index| sand[index] > 0.0 && slide(&sand, index).is_some()).collect();
    let mut queued: Vec<usize> = (0..sand.len()).filter(|&index| is_queued[index]).collect();
    // From the top down, so that sand leaves a cliff in one sweep.
    queued.sort_by(|&a, &b| (rock[b] + sand[b]).total_cmp(&(rock[a] + sand[a])));
    while !queued.is_empty() {
        inputs.check_cancelled()?;
        for from in std::mem::take(&mut queued) {
            is_queued[from] = false;
            let Some((to, amount)) = slide(&sand, from) else { continue };
            sand[from] -= amount;
            sand[to] += amount;
            for index in neighbours(from).map(|(index, _)| index).chain([from]) {
                if sand[index] > 0.0 && !is_queued[index] {
                    is_queued[index] = true;
                    queued.push(index);
                }
            }
        }
    }
    Ok(sand)
}

//! From slabs to smooth sand. Both steps only move sand between neighbours, so none is lost.

use std::collections::VecDeque;

use rayon::prelude::*;

use super::{TerrainError, TerrainInputs};
use crate::terrain::Heightfield;

/// Lets `sand` creep downhill until bumps of `cells` across are gone. Bare rock stays as it is.
pub fn smooth(bedrock: &Heightfield, mut sand: Vec<f32>, cells: f32, job: &TerrainInputs) -> Vec<f32> {
    const FASTEST: f32 = 0.2;
    let [columns, rows] = bedrock.grid();
    let rock = bedrock.heights();
    let rounds = (cells * cells / (2.0 * FASTEST)).ceil();
    let rate = cells * cells / (2.0 * rounds);
    // Sand crosses the edges only where the rock on both sides is level.
    let next =
        |index: usize, step: isize, count: usize| match index.checked_add_signed(step).filter(|&next| next < count) {
            None if bedrock.tiles() => count - 1 - index,
            next => next.unwrap_or(index),
        };
    let mut crept = vec![0.0; sand.len()];
    for _ in (0..rounds as usize).take_while(|_| !job.is_cancelled()) {
        crept.par_chunks_mut(columns).enumerate().for_each(|(z, crept)| {
            let [row, before, after] = [0, -1, 1].map(|step| next(z, step, rows) * columns);
            for (x, depth) in crept.iter_mut().enumerate() {
                let here = row + x;
                let gain = |there: usize| {
                    (rate * (rock[there] - rock[here] + (sand[there] - sand[here])))
                        .clamp(-sand[here] / 4.0, sand[there] / 4.0)
                };
                let neighbours = [row + next(x, -1, columns), row + next(x, 1, columns), before + x, after + x];
                *depth = (sand[here] + neighbours.map(gain).iter().sum::<f32>()).max(0.0);
            }
        });
        std::mem::swap(&mut sand, &mut crept);
    }
    sand
}

/// Lets `sand` slide until none lies steeper than `repose` degrees toward any neighbour.
pub fn slump(
    bedrock: &Heightfield,
    mut sand: Vec<f32>,
    repose: f32,
    job: &TerrainInputs,
) -> Result<Vec<f32>, TerrainError> {
    let [columns, rows] = bedrock.grid();
    let rock = bedrock.heights();
    // Between the eight directions that are checked, a slope can be 8% steeper than along them.
    let trigger = (repose + 1.0).to_radians().tan() / 1.08 * bedrock.cell();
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
    // The neighbour that sand slides to, and how much of it. It overshoots a little, so that this ends.
    let slide = |sand: &[f32], from: usize| {
        let fall = |to: usize| rock[from] - rock[to] + (sand[from] - sand[to]);
        let (to, distance) = neighbours(from).max_by(|a, b| (fall(a.0) / a.1).total_cmp(&(fall(b.0) / b.1)))?;
        let amount = ((fall(to) - 0.94 * trigger * distance) / 2.0).min(sand[from]);
        (fall(to) > trigger * distance && sand[from] - amount < sand[from]).then_some((to, amount))
    };

    let mut is_queued: Vec<bool> =
        (0..sand.len()).into_par_iter().map(|index| sand[index] > 0.0 && slide(&sand, index).is_some()).collect();
    let mut queued: Vec<usize> = (0..sand.len()).filter(|&index| is_queued[index]).collect();
    // From the top down, so that sand leaves a cliff in one sweep.
    queued.sort_by(|&a, &b| (rock[b] + sand[b]).total_cmp(&(rock[a] + sand[a])));
    let mut queue = VecDeque::from(queued);
    while let Some(from) = queue.pop_front() {
        job.go_on()?;
        is_queued[from] = false;
        if let Some((to, amount)) = slide(&sand, from) {
            sand[from] -= amount;
            sand[to] += amount;
            let stirred = neighbours(from).map(|(index, _)| index).chain([from]);
            queue.extend(stirred.filter(|&index| sand[index] > 0.0 && !std::mem::replace(&mut is_queued[index], true)));
        }
    }
    Ok(sand)
}

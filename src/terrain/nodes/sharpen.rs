//! `sharpen`: moves the slopes inward until they meet in sharp crests.

use rayon::prelude::*;

use super::ports::terrain_port;
use super::{Role, TerrainError, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::Port;
use crate::terrain::Heightfield;
use crate::terrain::obstacles::with_obstacles_of;

pub const NODE: TerrainNode = TerrainNode {
    name: "sharpen",
    doc: "Moves every slope inward until round crests become edges, on a finer grid. No slope gets steeper.\n\
        @unit m: distance",
    role: Role::Shape,
    inputs: || {
        vec![
            terrain_port(),
            Port::number("distance", 4, "Metres by which the slopes move in, at most 20 cells.")
                .slider_within([0.0, 20.0], [0.0, 1e6]),
            Port::count("detail", 3, "How many times finer the grid becomes.").with_limits(1.0, 8.0),
        ]
    },
    run,
};

/// Cells that a slope moves in one pass.
const CELLS_PER_PASS: f32 = 0.5;

fn run(inputs: &TerrainInputs) -> TerrainResult {
    let coarse = &inputs.terrains[0];
    let detail = inputs.settings.count("detail");
    // A tile also spans the step from its last point to its next copy's first.
    let grid = coarse.grid().map(|side| if coarse.tiles() { side * detail } else { (side - 1) * detail + 1 });
    let longest = grid[0].max(grid[1]);
    let cell = coarse.cell() / detail as f32;
    let limit = Heightfield::MAX_SIDE;
    if longest > limit {
        let cause = format!("its grid would be {longest} points wide, and the limit is {limit}; lower `detail`");
        return Err(TerrainError::Failed(cause));
    }
    let blank = Heightfield::new(grid, cell * (longest - 1) as f32, vec![0.0; grid[0] * grid[1]]);
    let field = inputs.map_heights(&blank, |position, _| coarse.sample(position).0)?;
    drop(blank);

    let pass = |heights: &[f32], change: &(dyn Fn(f32, [f32; 4]) -> f32 + Sync)| {
        let mut changed = vec![0.0; heights.len()];
        changed.par_chunks_mut(grid[0]).enumerate().for_each(|(z, changed)| {
            let [before, row, after] =
                [-1, 0, 1].map(|step| &heights[field.repeat(1, z as i64 + step) * grid[0]..][..grid[0]]);
            for (x, height) in changed.iter_mut().enumerate() {
                let [left, right] = [-1, 1].map(|step| row[field.repeat(0, x as i64 + step)]);
                *height = change(row[x], [left, right, before[x], after[x]]);
            }
        });
        inputs.check_cancelled()?;
        Ok(changed)
    };
    let cells = (inputs.settings.number("distance") / cell).min(20.0 * detail as f32);
    let passes = (cells / CELLS_PER_PASS).ceil();
    let mut heights = field.heights().to_vec();
    // Each point is lowered in proportion to its steepest downhill gradient (Rouy and Tourin, 1992).
    let lower = |centre: f32, [left, right, before, after]: [f32; 4]| {
        let falls = glam::Vec2::new(centre - left.min(right), centre - before.min(after)).max(glam::Vec2::ZERO);
        centre - cells / passes * falls.length()
    };
    // A perfectly sharp edge would alias.
    let soften = |centre: f32, around: [f32; 4]| centre / 2.0 + around.iter().sum::<f32>() / 8.0;
    for _ in 0..passes as usize {
        heights = pass(&heights, &lower)?;
    }
    for _ in 0..2 {
        heights = pass(&heights, &soften)?;
    }
    // The spline has spread each obstacle by two of the old cells, and the softening by two of the new.
    Ok(with_obstacles_of(field.with_heights(heights), coarse, 2.0 * (coarse.cell() + cell)))
}

//! Makes oblong cells square, as a heightfield needs them. A grid in degrees has oblong ones off the equator.

use glam::Vec4;
use rayon::prelude::*;

use crate::terrain::Heightfield;
use crate::terrain::interpolation::catmull_rom;

/// The grid and heights over the same land, with square cells. The shorter side of a cell is kept if the limit allows.
pub fn with_square_cells(grid: [usize; 2], values: Vec<f32>, cell: [f64; 2]) -> ([usize; 2], Vec<f32>) {
    if (cell[0] / cell[1] - 1.0).abs() < 0.005 {
        return (grid, values);
    }
    let extent = [0, 1].map(|axis| (grid[axis] - 1) as f64 * cell[axis]);
    let side = cell[0].min(cell[1]).max(extent[0].max(extent[1]) / (Heightfield::MAX_SIDE - 1) as f64);
    let new_grid = extent.map(|metres| ((metres / side).round() as usize + 1).clamp(2, Heightfield::MAX_SIDE));
    let [columns, rows] = [0, 1].map(|axis| taps(grid[axis], new_grid[axis]));

    let mut resampled = vec![0.0; new_grid[0] * new_grid[1]];
    resampled.par_chunks_mut(new_grid[0]).zip(&rows).for_each(|(row, (sources, weights))| {
        let line: Vec<f32> = (0..grid[0]).map(|x| blend(sources.map(|y| values[y * grid[0] + x]), *weights)).collect();
        for (slot, (sources, weights)) in row.iter_mut().zip(&columns) {
            *slot = blend(sources.map(|x| line[x]), *weights);
        }
    });
    (new_grid, resampled)
}

/// For each new point, four old ones and their Catmull-Rom weights. Linear weights would show as stripes in the slope.
fn taps(old: usize, new: usize) -> Vec<([usize; 4], Vec4)> {
    let of_point = |point: usize| {
        let at = (point * (old - 1)) as f64 / (new - 1) as f64;
        let sources = [0, 1, 2, 3].map(|tap| (at as usize + tap).saturating_sub(1).min(old - 1));
        (sources, catmull_rom(at.fract() as f32))
    };
    (0..new).map(of_point).collect()
}

/// The weighted sum, clamped to the range of `heights` so that a cliff gets no ditch at its foot.
fn blend(heights: [f32; 4], weights: Vec4) -> f32 {
    let heights = Vec4::from(heights);
    heights.dot(weights).max(heights.min_element()).min(heights.max_element())
}

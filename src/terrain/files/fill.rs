//! Fills holes with the smoothest surface that meets their edges, in time proportional to the grid.
//!
//! That surface solves Laplace's equation. It is approximated on a grid of half the size, enlarged, and relaxed.

use rayon::prelude::*;

/// Relaxation sweeps on the full grid. Each half-size grid gets twice as many, up to the limit, at half the cost.
const SWEEPS: usize = 2;
const MAX_SWEEPS: usize = 128;

/// Replaces each NaN. At least one value must be another number.
pub fn fill_missing(values: &mut [f32], grid: [usize; 2]) {
    fill_level(values, grid, SWEEPS);
}

fn fill_level(values: &mut [f32], grid: [usize; 2], sweeps: usize) {
    let is_missing: Vec<bool> = values.par_iter().map(|value| value.is_nan()).collect();
    if values.len() == 1 || !is_missing.contains(&true) {
        return;
    }
    let half_grid = grid.map(|side| side.div_ceil(2));
    let mut half = halved(values, grid, half_grid);
    fill_level(&mut half, half_grid, (2 * sweeps).min(MAX_SWEEPS));
    enlarge_into_holes(&half, half_grid, values, grid);
    for _ in 0..sweeps {
        relax(values, &is_missing, grid[0]);
    }
}

/// Each cell is the mean of the known ones among four, or NaN if none is known.
fn halved(values: &[f32], [columns, rows]: [usize; 2], half_grid: [usize; 2]) -> Vec<f32> {
    let mut half = vec![0.0; half_grid[0] * half_grid[1]];
    half.par_chunks_mut(half_grid[0]).enumerate().for_each(|(y, row)| {
        let [upper, lower] = [2 * y, (2 * y + 1).min(rows - 1)].map(|y| &values[y * columns..][..columns]);
        for (x, slot) in row.iter_mut().enumerate() {
            let right = (2 * x + 1).min(columns - 1);
            let mut sum = 0.0;
            let mut count = 0.0;
            for known in [upper[2 * x], upper[right], lower[2 * x], lower[right]].into_iter().filter(|v| !v.is_nan()) {
                sum += known;
                count += 1.0;
            }
            *slot = sum / count;
        }
    });
    half
}

/// Interpolates linearly. A cell's centre is a quarter of the way from its own half-size cell to the next.
fn enlarge_into_holes(half: &[f32], half_grid: [usize; 2], values: &mut [f32], grid: [usize; 2]) {
    let nearest_two = |at: usize, axis: usize| {
        let other =
            if at.is_multiple_of(2) { (at / 2).saturating_sub(1) } else { (at / 2 + 1).min(half_grid[axis] - 1) };
        [at / 2, other]
    };
    values.par_chunks_mut(grid[0]).enumerate().for_each(|(y, row)| {
        let [near, far] = nearest_two(y, 1).map(|y| &half[y * half_grid[0]..][..half_grid[0]]);
        let line: Vec<f32> = near.iter().zip(far).map(|(near, far)| 0.75 * near + 0.25 * far).collect();
        for (x, slot) in row.iter_mut().enumerate().filter(|(_, value)| value.is_nan()) {
            let [near, far] = nearest_two(x, 0);
            *slot = 0.75 * line[near] + 0.25 * line[far];
        }
    });
}

/// Moves each missing cell to the mean of its four neighbours. Past an edge, a cell is its own neighbour.
fn relax(values: &mut [f32], is_missing: &[bool], columns: usize) {
    let mut padded = vec![0.0; columns + 2];
    for (y, holes) in is_missing.chunks(columns).enumerate().filter(|(_, holes)| holes.contains(&true)) {
        let (before, rest) = values.split_at_mut(y * columns);
        let (row, after) = rest.split_at_mut(columns);
        padded[1..=columns].copy_from_slice(row);
        padded[0] = row[0];
        padded[columns + 1] = row[columns - 1];
        let own = &padded[1..=columns];
        let above = before.rchunks(columns).next().unwrap_or(own);
        let below = after.chunks(columns).next().unwrap_or(own);
        let [above, below, left, right] = [above, below, &padded, &padded[2..]].map(|line| &line[..columns]);
        for (x, (slot, &is_hole)) in row.iter_mut().zip(holes).enumerate() {
            let mean = 0.25 * (above[x] + below[x] + left[x] + right[x]);
            *slot = if is_hole { mean } else { *slot };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::fill_missing;

    const GRID: [usize; 2] = [301, 203];

    fn filled(height: impl Fn(f32, f32) -> f32) -> Vec<f32> {
        let cells = 0..GRID[0] * GRID[1];
        let mut values: Vec<f32> = cells.map(|cell| height((cell % GRID[0]) as f32, (cell / GRID[0]) as f32)).collect();
        fill_missing(&mut values, GRID);
        values
    }

    #[test]
    fn a_hole_in_a_slope_continues_the_slope() {
        let slope = |x: f32, y: f32| 0.5 * x - 0.2 * y;
        let with_hole = filled(|x, y| if (x - 140.0).hypot(y - 90.0) < 60.0 { f32::NAN } else { slope(x, y) });
        let error = with_hole.iter().zip(filled(slope)).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
        // The slope rises by 65 across the hole.
        assert!(error < 0.03 * 65.0, "{error}");
    }

    #[test]
    fn half_a_map_is_filled_within_the_known_heights_and_no_steeper_than_they_are() {
        let hills = |x: f32, y: f32| 10.0 * (x / 20.0).sin() * (y / 20.0).cos();
        let values = filled(|x, y| if x + y > 250.0 { f32::NAN } else { hills(x, y) });
        assert!(values.iter().all(|value| value.abs() <= 10.0));
        let steps = values.chunks(GRID[0]).flat_map(|row| row.windows(2)).map(|pair| (pair[0] - pair[1]).abs());
        let steepest = steps.fold(0.0, f32::max);
        assert!(steepest < 0.9, "{steepest}");
    }

    #[test]
    fn one_known_cell_fills_everything() {
        let values = filled(|x, y| if (x, y) == (300.0, 202.0) { 7.0 } else { f32::NAN });
        assert!(values.iter().all(|&value| value == 7.0));
    }
}

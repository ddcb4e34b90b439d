//! Ever coarser copies of a heightfield, which the GPU reads where the ground is far away.

use rayon::prelude::*;

use super::Heightfield;

impl Heightfield {
    /// The coarsest level has two or three points along its shorter edge.
    pub fn last_mip_level(&self) -> u32 {
        let [columns, rows] = self.grid();
        columns.min(rows).ilog2() - 1
    }

    /// The heights of each level, starting with the field's own. Every level spans the same ground.
    pub fn mip_levels(&self) -> Vec<Vec<f32>> {
        let mut levels = vec![self.heights().to_vec()];
        for level in 0..self.last_mip_level() as usize {
            let grid = self.grid().map(|points| points >> level);
            levels.push(halve(&levels[level], grid, self.tiles()));
        }
        levels
    }
}

fn halve(heights: &[f32], [columns, rows]: [usize; 2], tiles: bool) -> Vec<f32> {
    let across = tent_filters(columns, tiles);
    let halved_row = |down: &Vec<(usize, f32)>| -> Vec<f32> {
        let mut blended = vec![0.0; columns];
        for &(row, weight) in down {
            for (sum, height) in blended.iter_mut().zip(&heights[row * columns..]) {
                *sum += weight * height;
            }
        }
        across.iter().map(|taps| taps.iter().map(|&(column, weight)| weight * blended[column]).sum()).collect()
    };
    tent_filters(rows, tiles).par_iter().flat_map_iter(halved_row).collect()
}

/// For each point of the halved axis, the points of the whole one that it averages, with their weights.
fn tent_filters(points: usize, tiles: bool) -> Vec<Vec<(usize, f32)>> {
    let cells = |points: usize| if tiles { points } else { points - 1 };
    let period = if tiles { points } else { 2 * cells(points) };
    let radius = cells(points) as f64 / cells(points / 2) as f64;
    let filter = |index: usize| {
        let centre = index as f64 * radius;
        let taps = (centre - radius).ceil() as i64..=(centre + radius).floor() as i64;
        let weight = |tap: i64| radius - (tap as f64 - centre).abs();
        let total: f64 = taps.clone().map(weight).sum();
        let wrap = |tap: i64| {
            let wrapped = tap.rem_euclid(period as i64) as usize;
            if wrapped < points { wrapped } else { period - wrapped }
        };
        taps.map(|tap| (wrap(tap), (weight(tap) / total) as f32)).collect()
    };
    (0..points / 2).map(filter).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_level_keeps_a_ramp_in_place_and_removes_a_zigzag() {
        let zigzag = |z: f32| if z.rem_euclid(2.0) < 1.0 { 1.0 } else { -1.0 };
        let field = Heightfield::from_fn(65, 64.0, |position| position.x + zigzag(position.y));
        let levels = field.mip_levels();
        assert_eq!(levels.iter().map(Vec::len).collect::<Vec<_>>(), [65 * 65, 32 * 32, 16 * 16, 8 * 8, 4 * 4, 2 * 2]);
        for column in 1..31 {
            let x = column as f32 * 64.0 / 31.0 - 32.0;
            assert!((levels[1][9 * 32 + column] - x).abs() < 0.1, "column {column}");
        }
    }

    #[test]
    fn a_grid_of_any_shape_has_levels_within_its_range() {
        for grid in [[2, 2], [3, 900], [37, 5], [16, 17]] {
            let heights = (0..grid[0] * grid[1]).map(|index| (index * 7 % 5) as f32).collect();
            let levels = Heightfield::new(grid, 10.0, heights).mip_levels();
            assert!(levels.concat().iter().all(|height| (-1e-4..4.0001).contains(height)), "{grid:?}");
        }
    }
}

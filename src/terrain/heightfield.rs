//! A grid of heights, and the smooth surface that it stands for.

use glam::{Vec2, Vec4};
use rayon::prelude::*;

/// Heights in metres on a square grid that is centred on the origin. Rows run along +X.
#[derive(Clone, Debug, PartialEq)]
pub struct Heightfield {
    side: usize,
    size: f32,
    heights: Vec<f32>,
    range: [f32; 2],
}

impl Heightfield {
    /// `side`² heights, at least 2², across `size` metres.
    pub fn new(side: usize, size: f32, heights: Vec<f32>) -> Self {
        debug_assert!(side >= 2 && heights.len() == side * side);
        let widen = |[low, high]: [f32; 2], &height: &f32| [low.min(height), high.max(height)];
        let range = heights.iter().fold([f32::INFINITY, f32::NEG_INFINITY], widen);
        Self { side, size, heights, range }
    }

    /// A level plain at height 0.
    pub fn plain() -> Self {
        Self::new(2, 100.0, vec![0.0; 4])
    }

    /// Asks `height` for the height at each grid point's world XZ, in parallel.
    pub fn from_fn(side: usize, size: f32, height: impl Fn(Vec2) -> f32 + Sync) -> Self {
        Self::rewritten(side, size, vec![0.0; side * side], |at, _| height(at))
    }

    /// Asks `height` for a new height at each grid point, given its world XZ and its old one.
    pub fn map(&self, height: impl Fn(Vec2, f32) -> f32 + Sync) -> Self {
        Self::rewritten(self.side, self.size, self.heights.clone(), height)
    }

    fn rewritten(side: usize, size: f32, mut heights: Vec<f32>, height: impl Fn(Vec2, f32) -> f32 + Sync) -> Self {
        /// Far beyond any land, but sums of such heights stay finite.
        const HIGHEST: f32 = 1e9;
        let cell = size / (side - 1) as f32;
        heights.par_chunks_mut(side).enumerate().for_each(|(row, heights)| {
            for (column, slot) in heights.iter_mut().enumerate() {
                *slot =
                    height(Vec2::new(column as f32, row as f32) * cell - size / 2.0, *slot).clamp(-HIGHEST, HIGHEST);
            }
        });
        Self::new(side, size, heights)
    }

    /// The same grid with other heights.
    pub fn with_heights(&self, heights: Vec<f32>) -> Self {
        Self::new(self.side, self.size, heights)
    }

    /// Stretches the heights to fill `0..=height`. Level ground comes to lie at 0.
    pub fn normalized(&self, height: f32) -> Self {
        let (low, relief) = (self.range[0], self.relief().max(f32::MIN_POSITIVE));
        self.with_heights(self.heights.iter().map(|own| (own - low) / relief * height).collect())
    }

    /// Grid points along one edge.
    pub fn side(&self) -> usize {
        self.side
    }

    /// Metres along one edge.
    pub fn size(&self) -> f32 {
        self.size
    }

    /// Metres between grid points.
    pub fn cell(&self) -> f32 {
        self.size / (self.side - 1) as f32
    }

    pub fn heights(&self) -> &[f32] {
        &self.heights
    }

    /// The lowest and the highest point.
    pub fn range(&self) -> [f32; 2] {
        self.range
    }

    pub fn relief(&self) -> f32 {
        self.range[1] - self.range[0]
    }

    /// The grid index that `index` lands on when the grid repeats, mirrored at each edge.
    pub fn mirror(&self, index: i64) -> usize {
        let last = self.side as i64 - 1;
        if (0..=last).contains(&index) {
            index as usize
        } else {
            (last - (index.rem_euclid(2 * last) - last).abs()) as usize
        }
    }

    /// The height and its gradient at a world XZ, mirrored past the edges.
    ///
    /// The surface is a cubic B-spline: even its curvature is continuous, so no facet shows.
    pub fn sample(&self, at: Vec2) -> (f32, Vec2) {
        let grid = (at + self.size / 2.0) / self.cell();
        let corner = grid.floor();
        let ((across, across_slope), (down, down_slope)) = (spline(grid.x - corner.x), spline(grid.y - corner.y));
        let around = |corner: f32| [-1, 0, 1, 2].map(|step| self.mirror(i64::from(corner as i32) + step));
        let columns = around(corner.x);
        let rows = around(corner.y).map(|row| Vec4::from(columns.map(|column| self.heights[row * self.side + column])));
        let blend =
            |weights: Vec4| rows[0] * weights.x + rows[1] * weights.y + rows[2] * weights.z + rows[3] * weights.w;
        let line = blend(down);
        (line.dot(across), Vec2::new(line.dot(across_slope), blend(down_slope).dot(across)) / self.cell())
    }
}

/// The weights of four neighbours at `t` between the middle two, and their derivatives.
fn spline(t: f32) -> (Vec4, Vec4) {
    let s = 1.0 - t;
    let inner = |t: f32| 4.0 + t * t * (3.0 * t - 6.0);
    let inner_slope = |t: f32| t * (3.0 * t - 4.0);
    (
        Vec4::new(s * s * s, inner(t), inner(s), t * t * t) / 6.0,
        Vec4::new(-s * s, inner_slope(t), -inner_slope(s), t * t) / 2.0,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ramp_is_sampled_exactly() {
        let ramp = Heightfield::from_fn(33, 64.0, |at| 0.5 * at.x - 0.25 * at.y);
        let (height, gradient) = ramp.sample(Vec2::new(3.3, -7.1));
        assert!((height - 3.425).abs() < 1e-4);
        assert!(gradient.abs_diff_eq(Vec2::new(0.5, -0.25), 1e-4));
    }

    #[test]
    fn the_slope_has_no_jump_between_cells_or_at_the_edge() {
        let rough = Heightfield::from_fn(9, 8.0, |at| (at.x * 7.3 + at.y * 3.1).sin());
        for x in -6..=6 {
            let [before, after] = [-1e-3, 1e-3].map(|nudge| rough.sample(Vec2::new(x as f32 + nudge, 0.4)).1);
            assert!(before.abs_diff_eq(after, 0.02), "at x = {x}");
        }
    }
}

//! A heightfield's surface between its grid points. Past its edges the grid repeats.

use glam::{Vec2, Vec4};

use super::Heightfield;

/// The grid points that a cubic reads along an axis, counted from the one before a position.
const CUBIC_TAPS: [i64; 4] = [-1, 0, 1, 2];

impl Heightfield {
    /// The height and its gradient at a world XZ.
    ///
    /// The surface is a cubic B-spline: even its curvature is continuous, so no facet shows.
    pub fn sample(&self, position: Vec2) -> (f32, Vec2) {
        let (rows, fraction) = self.neighbourhood(position, CUBIC_TAPS);
        let rows = rows.map(Vec4::from_array);
        let (across, across_slope) = b_spline(fraction.x);
        let (down, down_slope) = b_spline(fraction.y);
        let blend =
            |weights: Vec4| rows[0] * weights.x + rows[1] * weights.y + rows[2] * weights.z + rows[3] * weights.w;
        let line = blend(down);
        (line.dot(across), Vec2::new(line.dot(across_slope), blend(down_slope).dot(across)) / self.cell())
    }

    /// The height at a world XZ. It costs a fraction of [`Self::sample`].
    pub(super) fn sample_bilinear(&self, position: Vec2) -> f32 {
        let (rows, fraction) = self.neighbourhood(position, [0, 1]);
        let [near, far] = rows.map(|[left, right]| left + (right - left) * fraction.x);
        near + (far - near) * fraction.y
    }

    /// The same land with `points` along its longer edge. It passes through the grid's own heights.
    pub fn resampled(&self, points: usize) -> Self {
        let grid = self.grid_with_longest(points);
        let cell = self.size() / (points - 1) as f32;
        let [lowest, highest] = self.range();
        Self::from_mapped(grid, cell, vec![0.0; grid[0] * grid[1]], &|| false, |position, _| {
            let (rows, fraction) = self.neighbourhood(position, CUBIC_TAPS);
            let across = catmull_rom(fraction.x);
            let column = Vec4::from_array(rows.map(|row| Vec4::from_array(row).dot(across)));
            column.dot(catmull_rom(fraction.y)).clamp(lowest, highest)
        })
    }

    /// The heights at `taps` around a world XZ, row by row, and how far that lies across its cell.
    #[inline(always)]
    fn neighbourhood<const N: usize>(&self, position: Vec2, taps: [i64; N]) -> ([[f32; N]; N], Vec2) {
        let in_cells = (position + self.extent() / 2.0) / self.cell();
        let corner = in_cells.floor();
        let along = |axis: usize| taps.map(|tap| self.repeat(axis, i64::from(corner[axis] as i32) + tap));
        let columns = along(0);
        let rows = along(1).map(|row| columns.map(|column| self.heights()[row * self.grid()[0] + column]));
        (rows, in_cells - corner)
    }
}

/// The weights of four neighbours at `t` between the middle two (Catmull and Rom, 1974).
pub fn catmull_rom(t: f32) -> Vec4 {
    let s = 1.0 - t;
    0.5 * Vec4::new(-t * s * s, 2.0 + t * t * (3.0 * t - 5.0), 2.0 + s * s * (3.0 * s - 5.0), -s * t * t)
}

/// The weights of four neighbours at `t` between the middle two, and their derivatives.
fn b_spline(t: f32) -> (Vec4, Vec4) {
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
        let ramp = Heightfield::from_fn(33, 64.0, |position| 0.5 * position.x - 0.25 * position.y);
        let (height, gradient) = ramp.sample(Vec2::new(3.3, -7.1));
        assert!((height - 3.425).abs() < 1e-4);
        assert!(gradient.abs_diff_eq(Vec2::new(0.5, -0.25), 1e-4));
    }

    #[test]
    fn the_slope_has_no_jump_between_cells_or_at_the_edge() {
        let rough = Heightfield::from_fn(9, 8.0, |position| (position.x * 7.3 + position.y * 3.1).sin());
        for x in -6..=6 {
            let [before, after] = [-1e-3, 1e-3].map(|offset| rough.sample(Vec2::new(x as f32 + offset, 0.4)).1);
            assert!(before.abs_diff_eq(after, 0.02), "at x = {x}");
        }
    }
}

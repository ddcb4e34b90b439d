//! A grid of heights.

use std::sync::Arc;

use glam::Vec2;
use rayon::prelude::*;

/// Far above any real terrain, but low enough that sums of heights stay finite.
const MAX_HEIGHT: f32 = 1e9;

/// Returns true if the result is no longer needed.
type StopFn<'a> = &'a (dyn Fn() -> bool + Sync);

/// Heights in metres on a grid of square cells that is centred on the origin. Rows run along +X.
#[derive(Clone, Debug, PartialEq)]
pub struct Heightfield {
    grid: [usize; 2],
    cell: f32,
    heights: Vec<f32>,
    range: [f32; 2],
    tiles: bool,
    /// The indices of the points that are raised to the top of a model.
    obstacle_points: Arc<[usize]>,
}

impl Heightfield {
    /// The most grid points along an edge.
    pub const MAX_SIDE: usize = crate::assets::raster::MAX_SIDE;
    /// The least and the greatest [`Self::size`].
    pub const SIZES: [f32; 2] = [0.01, 1e6];

    /// A `grid` of columns and rows, at least two of each, whose longer edge is `size` metres.
    pub fn new(grid: [usize; 2], size: f32, heights: Vec<f32>) -> Self {
        Self::with_cell(grid, size / (grid[0].max(grid[1]) - 1) as f32, heights)
    }

    fn with_cell(grid: [usize; 2], cell: f32, heights: Vec<f32>) -> Self {
        debug_assert!(grid[0] >= 2 && grid[1] >= 2 && heights.len() == grid[0] * grid[1]);
        let widen = |[low, high]: [f32; 2], &height: &f32| [low.min(height), high.max(height)];
        let range = heights.iter().fold([f32::INFINITY, f32::NEG_INFINITY], widen);
        Self { grid, cell, tiles: edges_match(grid, &heights), heights, range, obstacle_points: Arc::default() }
    }

    /// A level plain at height 0.
    pub fn plain() -> Self {
        Self::new([2; 2], 100.0, vec![0.0; 4])
    }

    #[cfg(test)]
    pub fn from_fn(side: usize, size: f32, height: impl Fn(Vec2) -> f32 + Sync) -> Self {
        Self::new([side; 2], size, vec![0.0; side * side]).map(|position, _| height(position))
    }

    /// Replaces each height. `height` is called with a grid point's world XZ and its old height.
    pub fn map(&self, height: impl Fn(Vec2, f32) -> f32 + Sync) -> Self {
        self.map_until(&|| false, height)
    }

    /// Like [`Self::map`], but skips a row if `stop` is true.
    pub(super) fn map_until(&self, stop: StopFn, height: impl Fn(Vec2, f32) -> f32 + Sync) -> Self {
        let mapped = Self::from_mapped(self.grid, self.cell, self.heights.clone(), stop, height);
        Self { obstacle_points: self.obstacle_points.clone(), ..mapped }
    }

    /// Replaces `heights` in parallel, as [`Self::map_until`] does.
    pub(super) fn from_mapped(
        grid: [usize; 2],
        cell: f32,
        mut heights: Vec<f32>,
        stop: StopFn,
        height: impl Fn(Vec2, f32) -> f32 + Sync,
    ) -> Self {
        let middle = Vec2::from(grid.map(|side| (side - 1) as f32)) / 2.0;
        heights.par_chunks_mut(grid[0]).enumerate().filter(|_| !stop()).for_each(|(row, heights)| {
            for (column, slot) in heights.iter_mut().enumerate() {
                *slot = height((Vec2::new(column as f32, row as f32) - middle) * cell, *slot)
                    .clamp(-MAX_HEIGHT, MAX_HEIGHT);
            }
        });
        Self::with_cell(grid, cell, heights)
    }

    /// The same grid with other heights.
    pub fn with_heights(&self, heights: Vec<f32>) -> Self {
        Self { obstacle_points: self.obstacle_points.clone(), ..Self::with_cell(self.grid, self.cell, heights) }
    }

    /// Marks further points as raised to the top of a model.
    pub fn with_obstacle_points(self, points: impl Iterator<Item = usize>) -> Self {
        Self { obstacle_points: self.obstacle_points.iter().copied().chain(points).collect(), ..self }
    }

    pub fn obstacle_points(&self) -> &[usize] {
        &self.obstacle_points
    }

    /// The same grid with the values of a mask, which repeats as this terrain does.
    pub fn with_mask(&self, values: Vec<f32>) -> Self {
        Self { tiles: self.tiles, ..self.with_heights(values) }
    }

    /// A mask of zeros that covers this terrain, with `side` grid points along its longer edge.
    pub fn blank_mask(&self, side: usize) -> Self {
        // A grid that tiles has one more cell, from its last point to the first of the next copy.
        let seam = usize::from(self.tiles);
        let spans = Vec2::from(self.grid.map(|points| (points - 1 + seam) as f32)) * self.cell;
        let cell = spans.max_element() / (side - 1 + seam) as f32;
        let grid = spans.to_array().map(|span| ((span / cell).round() as usize + 1 - seam).max(2));
        let heights = vec![0.0; grid[0] * grid[1]];
        Self { grid, cell, heights, range: [0.0; 2], tiles: self.tiles, obstacle_points: Arc::default() }
    }

    /// Adds a finite number to each height.
    pub fn raised_by(&self, mut metres: Vec<f32>) -> Self {
        for (sum, height) in metres.iter_mut().zip(&self.heights) {
            *sum = (*sum + height).clamp(-MAX_HEIGHT, MAX_HEIGHT);
        }
        self.with_heights(metres)
    }

    /// The world XZ of the grid point that has this index among the heights.
    pub fn position(&self, index: usize) -> Vec2 {
        Vec2::new((index % self.grid[0]) as f32, (index / self.grid[0]) as f32) * self.cell - self.extent() / 2.0
    }

    /// Rescales the heights to `0..=height`. A flat heightfield becomes 0.
    pub fn normalized(&self, height: f32) -> Self {
        let low = self.range[0];
        let relief = self.relief().max(f32::MIN_POSITIVE);
        self.with_heights(self.heights.iter().map(|old| (old - low) / relief * height).collect())
    }

    /// The columns and rows of a grid of the same shape, with `points` along its longer edge.
    pub fn grid_with_longest(&self, points: usize) -> [usize; 2] {
        let longest = self.longest_side();
        self.grid.map(|side| ((side - 1) * (points - 1)).div_ceil(longest - 1) + 1)
    }

    /// The height above `below`, which has the same grid.
    pub fn height_above(&self, below: &Self) -> Self {
        self.with_heights(self.heights.iter().zip(&below.heights).map(|(top, bottom)| top - bottom).collect())
    }

    /// Columns and rows.
    pub fn grid(&self) -> [usize; 2] {
        self.grid
    }

    /// Grid points along the longer edge.
    pub fn longest_side(&self) -> usize {
        self.grid[0].max(self.grid[1])
    }

    /// Metres along X and along Z.
    pub fn extent(&self) -> Vec2 {
        Vec2::from(self.grid.map(|side| (side - 1) as f32)) * self.cell
    }

    /// Metres along the longer edge.
    pub fn size(&self) -> f32 {
        self.extent().max_element()
    }

    /// Metres between grid points.
    pub fn cell(&self) -> f32 {
        self.cell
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

    /// Whether copies join seamlessly. If not, every other one is mirrored.
    pub fn tiles(&self) -> bool {
        self.tiles
    }

    /// The column (`axis` 0) or row (1) that `index` maps to when the grid repeats.
    pub fn repeat(&self, axis: usize, index: i64) -> usize {
        let last = self.grid[axis] as i64 - 1;
        match index {
            _ if (0..=last).contains(&index) => index as usize,
            _ if self.tiles => index.rem_euclid(last + 1) as usize,
            _ => (last - (index.rem_euclid(2 * last) - last).abs()) as usize,
        }
    }
}

/// Whether the height difference between opposite edges is similar to the differences just inside them.
fn edges_match([columns, rows]: [usize; 2], heights: &[f32]) -> bool {
    let matches_along = |lines: usize, line_stride: usize, length: usize, stride: usize| {
        let largest_step = |from: usize, to: usize| {
            let step = |line: usize| {
                (heights[line * line_stride + from * stride] - heights[line * line_stride + to * stride]).abs()
            };
            (0..lines).map(step).fold(0.0, f32::max)
        };
        largest_step(length - 1, 0) <= 1.5 * largest_step(0, 1).max(largest_step(length - 2, length - 1))
    };
    columns.min(rows) >= 16 && matches_along(rows, columns, columns, 1) && matches_along(columns, 1, rows, columns)
}

//! The simulation's grid, and how a step is divided between threads.
//!
//! The grid is split into strips of rows, and each strip is processed independently with a separate random
//! sequence. An event at a strip's edge is deferred to the next pass, when the strips have a different offset.
//! The strips do not depend on the number of threads, so neither does the result.

use glam::Vec2;
use rayon::prelude::*;

use super::stall::stalled_cells;
use super::strip::{DeferredEvent, Strip};
use crate::library::Settings;
use crate::terrain::Heightfield;
use crate::terrain::random::{Noise, Random};

const STRIP_ROWS: usize = 64;

/// How a bedrock that does not tile is bent so that its opposite edges match.
#[derive(Clone, Copy)]
enum EdgeMatching {
    /// Each row and column is tilted as a whole.
    Tilt,
    /// Only a margin is bent.
    Margin,
}

impl EdgeMatching {
    /// How much of the `difference` between the two edges is taken off the point at `index` of `count`.
    fn correction(self, difference: f32, index: usize, count: usize) -> f32 {
        /// As a fraction of the grid's side.
        const MARGIN: f32 = 0.1;
        let from_middle = index as f32 / (count - 1) as f32 - 0.5;
        match self {
            Self::Tilt => difference * index as f32 / (count - 1) as f32,
            Self::Margin => {
                difference * 0.5 * (1.0 - (0.5 - from_middle.abs()) / MARGIN).max(0.0).powi(2) * from_middle.signum()
            }
        }
    }
}

/// Heights are in slabs.
#[derive(Default)]
pub struct Simulation {
    grid: [usize; 2],
    /// `rock`, `top` and `shadow` have spare rows at the end, where the strip that wraps around is made contiguous.
    rock: Vec<f32>,
    /// The height of rock plus sand.
    top: Vec<f32>,
    /// The height below which each cell is in the wind's shadow.
    shadow: Vec<f32>,
    deferred: Vec<DeferredEvent>,
    /// The cells on which models stand.
    obstacles: Vec<usize>,
    /// The result of [`stalled_cells`] for the current wind.
    stalled: Vec<(usize, f32)>,
    wind: Vec2,
    /// The width of a cell, in slabs.
    slabs_per_cell: f32,
    /// The largest stable height difference between neighbours: in the wind, and in its shadow.
    max_difference: [f32; 2],
    /// The sand's mean depth in metres.
    depth: f32,
    random: Random,
}

impl Simulation {
    /// `wind` is the first step's.
    pub fn new(bedrock: &Heightfield, settings: &Settings, wind: Vec2) -> Self {
        let [depth, repose] = ["sand_depth", "repose_angle"].map(|name| settings.number(name));
        // By Werner's rules alone, both sides of a dune would be equally steep.
        let angles = [settings.number("windward_angle").min(repose), repose];
        let edges = [EdgeMatching::Tilt, EdgeMatching::Margin][settings.count("edges")];
        let seed = settings.count("seed");
        // A slab is a tenth of a cell thick, unless there would be more slabs than an `f32` can count.
        let slab = (0.1 * bedrock.cell()).max((depth + bedrock.relief()) / 2e5);
        let grid = bedrock.grid();
        let slabs_per_cell = bedrock.cell() / slab;
        let mut random = Random::new(seed);
        // Rounded to sixteenths, so that adding and removing slabs is exact.
        let mut rock: Vec<f32> =
            detrended(bedrock, edges).map(|height| (height / slab * 16.0).round() / 16.0).collect();
        let mut top = initial_sand(bedrock, depth / slab, wind, seed);
        for (top, rock) in top.iter_mut().zip(&rock) {
            *top = rock + (*top + random.unit()).floor();
        }
        rock.extend_from_within(..grid[0] * grid[1].min(2 * STRIP_ROWS));
        top.resize(rock.len(), 0.0);
        // With a limit below one slab, two neighbours would pass it back and forth for ever.
        let max_difference = angles.map(|angle| (angle.to_radians().tan() * slabs_per_cell).max(1.1));
        let shadow = vec![f32::MIN; rock.len()];
        let obstacles = bedrock.obstacle_points().to_vec();
        Self { grid, rock, top, shadow, obstacles, slabs_per_cell, max_difference, depth, random, ..Self::default() }
    }

    /// Runs one step, which has as many lift events as there are cells.
    pub fn step(&mut self, wind: Vec2) {
        if self.wind != wind {
            self.wind = wind;
            self.stalled = stalled_cells(&self.rock, self.grid, &self.obstacles, wind, self.slabs_per_cell);
            // Shadows cross from strip to strip one pass late, so a new wind needs an extra pass first.
            self.run_pass(false);
        }
        self.run_pass(true);
    }

    /// Processes the deferred events until no slab is moving.
    pub fn finish(&mut self) {
        while !self.deferred.is_empty() {
            self.run_pass(false);
        }
    }

    /// Metres of sand on each cell.
    pub fn sand(&self) -> Vec<f32> {
        let cells = self.grid[0] * self.grid[1];
        let slabs = || self.top[..cells].iter().zip(&self.rock).map(|(top, rock)| top - rock);
        // The slab counts were rounded randomly, so the thickness is chosen to give the exact mean depth.
        let thickness = (f64::from(self.depth) * cells as f64 / slabs().map(f64::from).sum::<f64>()) as f32;
        slabs().map(|slabs| if thickness.is_finite() { slabs * thickness } else { self.depth }).collect()
    }

    /// Updates the shadows and processes the deferred events. With `lifts`, it also lifts new slabs.
    fn run_pass(&mut self, lifts: bool) {
        let [columns, rows] = self.grid;
        // An event needs a row on either side of it.
        if rows < 3 {
            return;
        }
        let strip_rows = rows.div_ceil((rows / STRIP_ROWS).max(1));
        let cells = columns * rows;
        let offset = self.random.bits() as usize % strip_rows;
        let seed = self.random.bits();
        for grid in [&mut self.top, &mut self.shadow] {
            grid.copy_within(..offset * columns, cells);
        }
        let mut events = vec![Vec::new(); rows.div_ceil(strip_rows)];
        for event in self.deferred.drain(..) {
            let row = event.row() + if event.row() < offset { rows } else { 0 };
            events[(row - offset) / strip_rows].push(event);
        }

        // Copy the row upwind of each strip before any strip changes.
        let upwind_row = |index: usize| {
            if self.wind.y > 0.0 { index * strip_rows + rows - 1 } else { ((index + 1) * strip_rows).min(rows) }
        };
        let upwind_heights = |row: usize| {
            (0..columns).map(|x| self.top[row * columns + x].max(self.shadow[row * columns + x])).collect()
        };
        let upwind_rows: Vec<Vec<f32>> =
            (0..events.len()).map(|index| upwind_heights((offset + upwind_row(index)) % rows)).collect();

        let span = offset * columns..offset * columns + cells;
        let chunk = strip_rows * columns;
        let strips = (
            self.top[span.clone()].par_chunks_mut(chunk),
            self.shadow[span.clone()].par_chunks_mut(chunk),
            self.rock[span].par_chunks(chunk),
            events,
            upwind_rows,
        );
        let work = |(index, (top, shadow, rock, events, upwind_heights))| {
            let first_row = (offset + index * strip_rows) % rows;
            let random = Random::new(seed.wrapping_add(index as u64) as usize);
            let mut strip =
                Strip::new([top, shadow], rock, self.grid, first_row, self.max_difference, self.wind, random);
            strip.cast_shadows(upwind_heights, self.slabs_per_cell);
            strip.add_shadows(&self.stalled);
            strip.run(events, lifts)
        };
        let deferred: Vec<_> = strips.into_par_iter().enumerate().with_max_len(1).map(work).collect();
        self.deferred = deferred.concat();
        for grid in [&mut self.top, &mut self.shadow] {
            grid.copy_within(cells..cells + offset * columns, 0);
        }
    }
}

/// The initial sand, `slabs` deep on average, as low bumps that cast the first shadows.
/// On a flat layer, those would have to come from single cells, which favours the grid's axes.
fn initial_sand(bedrock: &Heightfield, slabs: f32, wind: Vec2, seed: usize) -> Vec<f32> {
    /// A bump's size along the wind, and across it.
    const CELLS: Vec2 = Vec2::new(11.0, 26.0);
    const SLABS_HIGH: f32 = 22.0;
    let noise = Noise::new(seed);
    let bump = |position: Vec2| {
        noise.sample(0, Vec2::new(wind.dot(position), wind.perp_dot(position)) / (CELLS * bedrock.cell()))
    };
    let shortfall = (SLABS_HIGH / 2.0 - slabs).max(0.0);
    let layer = bedrock.map(|position, _| (slabs - shortfall + SLABS_HIGH * bump(position)).max(1e-3));
    let mean = layer.heights().iter().copied().map(f64::from).sum::<f64>() / layer.heights().len() as f64;
    layer.heights().iter().map(|depth| depth * slabs / mean as f32).collect()
}

/// The bedrock, bent so that its opposite edges match. The grid wraps, and a cliff there would trap sand.
fn detrended(bedrock: &Heightfield, edges: EdgeMatching) -> impl Iterator<Item = f32> {
    let [columns, rows] = bedrock.grid();
    let heights = bedrock.heights();
    let low = bedrock.range()[0];
    let tilt = if bedrock.tiles() { 0.0 } else { 1.0 };
    let along_x = move |x: usize, z: usize| {
        let row = &heights[z * columns..][..columns];
        row[x] - low - edges.correction(tilt * (row[columns - 1] - row[0]), x, columns)
    };
    let height = move |x, z| along_x(x, z) - edges.correction(tilt * (along_x(x, rows - 1) - along_x(x, 0)), z, rows);
    (0..rows).flat_map(move |z| (0..columns).map(move |x| height(x, z)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_make_the_edges_match_and_a_margin_leaves_the_middle_level() {
        let cliff = Heightfield::from_fn(101, 100.0, |at| if at.x > 45.0 && at.y.abs() < 20.0 { 30.0 } else { 0.0 });
        for (edges, in_the_middle) in [(EdgeMatching::Tilt, -15.0), (EdgeMatching::Margin, 0.0)] {
            let row: Vec<f32> = detrended(&cliff, edges).skip(50 * 101).take(101).collect();
            assert!(row[0] == row[100] && row[50] == in_the_middle, "{row:?}");
        }
    }
}

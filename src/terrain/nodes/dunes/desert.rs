//! The simulation's grid, and how a step is shared out between threads.
//!
//! The grid is cut into strips of rows, and each strip is worked on alone with random numbers of its
//! own. A slab that reaches a strip's edge waits for the next step, when the cuts lie elsewhere.
//! The strips do not depend on the number of threads, so neither does the result.

use glam::Vec2;
use rayon::prelude::*;

use super::strip::{Errand, Strip};
use crate::terrain::Heightfield;
use crate::terrain::random::{Noise, Random};

const STRIP_ROWS: usize = 64;

/// Heights are in slabs.
pub struct Desert {
    grid: [usize; 2],
    /// These three have spare rows at the end, where the strip that wraps around is put together.
    rock: Vec<f32>,
    top: Vec<f32>,
    /// The height below which each cell is sheltered from the wind.
    shelter: Vec<f32>,
    waiting: Vec<Errand>,
    wind: Vec2,
    /// How many slabs make the width of a cell.
    slabs_per_cell: f32,
    /// The greatest step between neighbours that sand holds: in the wind, and in shelter.
    steepest: [f32; 2],
    /// The sand's mean depth in metres.
    depth: f32,
    random: Random,
}

impl Desert {
    pub fn new(bedrock: &Heightfield, depth: f32, angles: [f32; 2], wind: Vec2, seed: usize) -> Self {
        // A tenth of a cell, unless there would be more slabs than an `f32` can count.
        let slab = (0.1 * bedrock.cell()).max((depth + bedrock.relief()) / 2e5);
        let grid = bedrock.grid();
        let slabs_per_cell = bedrock.cell() / slab;
        let mut random = Random::new(seed);
        // In sixteenths, so that adding and taking slabs is exact.
        let mut rock: Vec<f32> = levelled(bedrock).map(|height| (height / slab * 16.0).round() / 16.0).collect();
        let mut top = drifts(bedrock, depth / slab, wind, seed);
        for (top, rock) in top.iter_mut().zip(&rock) {
            *top = rock + (*top + random.unit()).floor();
        }
        rock.extend_from_within(..grid[0] * grid[1].min(2 * STRIP_ROWS));
        top.resize(rock.len(), 0.0);
        // Below one slab, two neighbours would pass it back and forth for ever.
        let steepest = angles.map(|angle| (angle.to_radians().tan() * slabs_per_cell).max(1.1));
        let shelter = vec![f32::MIN; rock.len()];
        Self {
            grid,
            rock,
            top,
            shelter,
            waiting: Vec::new(),
            wind: Vec2::ZERO,
            slabs_per_cell,
            steepest,
            depth,
            random,
        }
    }

    /// One step: as many events as there are cells.
    pub fn blow(&mut self, wind: Vec2) {
        if std::mem::replace(&mut self.wind, wind) != wind {
            // Shelter crosses from strip to strip one round late, so a new wind needs a head start.
            self.round(false);
        }
        self.round(true);
    }

    /// Lets every slab that is still on its way come down.
    pub fn calm(&mut self) {
        while !self.waiting.is_empty() {
            self.round(false);
        }
    }

    /// Metres of sand on each cell.
    pub fn sand(&self) -> Vec<f32> {
        let cells = self.grid[0] * self.grid[1];
        let slabs = || self.top[..cells].iter().zip(&self.rock).map(|(top, rock)| top - rock);
        // The slabs were dealt by chance. Their thickness makes up for it.
        let metres = (f64::from(self.depth) * cells as f64 / slabs().map(f64::from).sum::<f64>()) as f32;
        slabs().map(|slabs| if metres.is_finite() { slabs * metres } else { self.depth }).collect()
    }

    fn round(&mut self, lifts: bool) {
        let [columns, rows] = self.grid;
        // An event needs a row on either side of it.
        if rows < 3 {
            return;
        }
        let strip_rows = rows.div_ceil((rows / STRIP_ROWS).max(1));
        let cells = columns * rows;
        let offset = self.random.bits() as usize % strip_rows;
        let seed = self.random.bits();
        for grid in [&mut self.top, &mut self.shelter] {
            grid.copy_within(..offset * columns, cells);
        }
        let mut errands = vec![Vec::new(); rows.div_ceil(strip_rows)];
        for errand in self.waiting.drain(..) {
            let row = errand.row() + if errand.row() < offset { rows } else { 0 };
            errands[(row - offset) / strip_rows].push(errand);
        }

        // What each strip needs of its upwind neighbour, taken before either is changed.
        let upwind_row = |index: usize| {
            if self.wind.y > 0.0 { index * strip_rows + rows - 1 } else { ((index + 1) * strip_rows).min(rows) }
        };
        let skyline = |row: usize| {
            (0..columns).map(|x| self.top[row * columns + x].max(self.shelter[row * columns + x])).collect()
        };
        let skylines: Vec<Vec<f32>> =
            (0..errands.len()).map(|index| skyline((offset + upwind_row(index)) % rows)).collect();

        let span = offset * columns..offset * columns + cells;
        let chunk = strip_rows * columns;
        let strips = (
            self.top[span.clone()].par_chunks_mut(chunk),
            self.shelter[span.clone()].par_chunks_mut(chunk),
            self.rock[span].par_chunks(chunk),
            errands,
            skylines,
        );
        let work = |(index, (top, shelter, rock, errands, skyline))| {
            let first_row = (offset + index * strip_rows) % rows;
            let random = Random::new(seed.wrapping_add(index as u64) as usize);
            let mut strip = Strip::new([top, shelter], rock, self.grid, first_row, self.steepest, self.wind, random);
            strip.cast_shelter(skyline, self.slabs_per_cell);
            strip.work(errands, lifts)
        };
        self.waiting = strips.into_par_iter().enumerate().with_max_len(1).map(work).collect::<Vec<_>>().concat();
        for grid in [&mut self.top, &mut self.shelter] {
            grid.copy_within(cells..cells + offset * columns, 0);
        }
    }
}

/// The sand at the start, `slabs` deep on average. It lies in low drifts that cast the first shadows.
/// From a level sheet, those would have to come from single cells, which favours the grid's axes.
fn drifts(bedrock: &Heightfield, slabs: f32, wind: Vec2, seed: usize) -> Vec<f32> {
    /// Along the wind, and across it.
    const CELLS: Vec2 = Vec2::new(11.0, 26.0);
    const SLABS_HIGH: f32 = 22.0;
    let noise = Noise::new(seed);
    let bump = |at: Vec2| noise.at(0, Vec2::new(wind.dot(at), wind.perp_dot(at)) / (CELLS * bedrock.cell()));
    let sink = (SLABS_HIGH / 2.0 - slabs).max(0.0);
    let sheet = bedrock.map(|at, _| (slabs - sink + SLABS_HIGH * bump(at)).max(1e-3));
    let mean = sheet.heights().iter().copied().map(f64::from).sum::<f64>() / sheet.heights().len() as f64;
    sheet.heights().iter().map(|depth| depth * slabs / mean as f32).collect()
}

/// The bedrock, tilted so that its opposite edges meet. The grid wraps, and a cliff there would trap sand.
fn levelled(bedrock: &Heightfield) -> impl Iterator<Item = f32> {
    let [columns, rows] = bedrock.grid();
    let heights = bedrock.heights();
    let low = bedrock.range()[0];
    let tilt = if bedrock.tiles() { 0.0 } else { 1.0 };
    let along_x = move |x: usize, z: usize| {
        let row = &heights[z * columns..][..columns];
        row[x] - low - tilt * (row[columns - 1] - row[0]) * x as f32 / (columns - 1) as f32
    };
    let height =
        move |x, z| along_x(x, z) - tilt * (along_x(x, rows - 1) - along_x(x, 0)) * z as f32 / (rows - 1) as f32;
    (0..rows).flat_map(move |z| (0..columns).map(move |x| height(x, z)))
}

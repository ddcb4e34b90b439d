//! `erode`: wind-driven particles that pick up sand and deposit it.
//!
//! After Hans Meulblok's wind particles, which build on Sebastian Lague's droplets. Unlike theirs,
//! a particle here never erodes a negative amount, slows as it climbs, and returns its whole load.
//!
//! The terrain is split into strips of rows, which are processed independently. A particle near a strip's edge
//! waits for the next pass, when the strips are offset by half their height. So threads never change the result.

mod wind;

use glam::Vec2;
use rayon::prelude::*;
use wind::{Brush, Particle, Strip, Wind};

use super::ports::{heading_port, seed_port, terrain_port};
use super::{Role, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::Port;
use crate::terrain::Heightfield;
use crate::terrain::random::Random;

pub const NODE: TerrainNode = TerrainNode {
    name: "erode",
    doc: "Erodes a terrain with wind-driven particles. Sand is moved, never created or lost.\n\
        @section Wind: wind_direction, inertia, gravity\n\
        @section Sediment: capacity, min_capacity, erode_rate, deposit_rate, evaporation\n\
        @unit °: wind_direction",
    role: Role::Simulation,
    inputs: || {
        vec![
            terrain_port(),
            seed_port(),
            Port::count("particles", 50_000, "More particles erode deeper.").slider_within([0.0, 3e5], [0.0, 5e7]),
            Port::count("lifetime", 30, "Cells that a particle travels.").slider_within([1.0, 100.0], [0.0, 1e3]),
            Port::number("radius", 3.0, "The radius that a particle erodes, in cells.")
                .slider_within([1.0, 8.0], [0.0, 32.0]),
            heading_port("wind_direction", "Where the wind blows toward."),
            Port::number("inertia", 0.05, "The wind's push, against the pull of the slope.")
                .slider_within([0.0, 0.2], [0.0, 100.0]),
            Port::number("capacity", 4.0, "How much sand a fast particle can carry.")
                .slider_within([0.0, 16.0], [0.0, 100.0]),
            Port::number("min_capacity", 0.01, "How much any particle can carry.")
                .slider_within([0.0, 0.05], [0.0, 1.0]),
            Port::number("erode_rate", 0.3, "The fraction of its spare capacity that it fills in a step.")
                .with_limits(0.0, 1.0),
            Port::number("deposit_rate", 0.3, "The fraction of its excess load that it drops in a step.")
                .with_limits(0.0, 1.0),
            Port::number("evaporation", 0.01, "The fraction of its volume that it loses in a step.")
                .slider_within([0.0, 0.2], [0.0, 1.0]),
            Port::number("gravity", 4.0, "How much slopes change its speed.").slider_within([0.0, 16.0], [0.0, 100.0]),
        ]
    },
    run,
};

fn run(inputs: &TerrainInputs) -> TerrainResult {
    let field = &inputs.terrains[0];
    let total = inputs.settings.count("particles");
    let wind = Wind::new(&inputs.settings);
    let mut random = Random::new(inputs.settings.count("seed"));
    let mut grid = PaddedGrid::new(field, Brush::new(inputs.settings.number("radius")));
    let mut particles = Vec::new();
    let mut spawned = 0;
    while spawned < total || !particles.is_empty() {
        inputs.report_progress(spawned as f32 / total as f32, &|| grid.result(field))?;
        let batch = (field.heights().len() / 16).max(16).min(total - spawned);
        let [min, max] = grid.bounds;
        for _ in 0..batch {
            particles.push(Particle::new(min + Vec2::new(random.unit(), random.unit()) * (max - min)));
        }
        spawned += batch;
        particles = grid.run_pass(&wind, particles);
    }
    Ok(grid.result(field))
}

/// The heights being eroded, with a margin around them.
struct PaddedGrid {
    /// Normalised to 0..1, the range that the settings are tuned for.
    heights: Vec<f32>,
    stride: usize,
    margin: usize,
    /// The terrain's first and last grid points, inside the margin.
    bounds: [Vec2; 2],
    brush: Brush,
    passes: usize,
    /// The sand that has blown over the edge, or could not be deposited.
    airborne: f64,
}

impl PaddedGrid {
    fn new(field: &Heightfield, brush: Brush) -> Self {
        let [columns, rows] = field.grid();
        let margin = brush.cell_radius + 4;
        let stride = columns + 2 * margin;
        let mut heights = vec![0.0; stride * (rows + 2 * margin)];
        let relief = field.relief().max(f32::MIN_POSITIVE);
        for (padded, row) in heights.chunks_mut(stride).skip(margin).zip(field.heights().chunks(columns)) {
            for (slot, height) in padded[margin..].iter_mut().zip(row) {
                *slot = (height - field.range()[0]) / relief;
            }
        }
        let bounds =
            [[0; 2], [columns - 1, rows - 1]].map(|corner| Vec2::from(corner.map(|cells| (cells + margin) as f32)));
        Self { heights, stride, margin, bounds, brush, passes: 0, airborne: 0.0 }
    }

    /// Moves each particle as far as its strip allows. Returns those that are still moving.
    fn run_pass(&mut self, wind: &Wind, particles: Vec<Particle>) -> Vec<Particle> {
        let clearance = self.brush.cell_radius + 2;
        let strip_rows = (4 * clearance + 4).max(32);
        self.passes += 1;
        let first_rows = strip_rows / (1 + self.passes % 2);
        let split = (first_rows * self.stride).min(self.heights.len());
        let (first, rest) = self.heights.split_at_mut(split);
        let strips = [first].into_iter().chain(rest.chunks_mut(strip_rows * self.stride));
        let mut strips: Vec<(&mut [f32], Vec<Particle>)> = strips.map(|heights| (heights, Vec::new())).collect();
        for particle in particles {
            strips[(particle.position.y as usize + strip_rows - first_rows) / strip_rows].1.push(particle);
        }

        let work = |(index, (heights, mut particles)): (usize, (&mut [f32], Vec<Particle>))| {
            let first_row = (index * strip_rows + first_rows).saturating_sub(strip_rows);
            let interior = (first_row + clearance) as f32
                ..(first_row + heights.len() / self.stride).saturating_sub(clearance) as f32;
            let mut strip = Strip { heights, stride: self.stride, first_row, bounds: self.bounds, brush: &self.brush };
            let mut deferred = Vec::new();
            let mut airborne = 0.0;
            // The particles take one step each in turn, so that the CPU can overlap independent steps.
            while !particles.is_empty() {
                particles.retain_mut(|particle| {
                    if !interior.contains(&particle.position.y) {
                        deferred.push(*particle);
                        return false;
                    }
                    let is_moving = wind.step(particle, &mut strip);
                    if !is_moving {
                        airborne += f64::from(particle.load);
                    }
                    is_moving
                });
            }
            (deferred, airborne)
        };
        let (deferred, airborne): (Vec<_>, Vec<f64>) =
            strips.into_par_iter().enumerate().with_max_len(1).map(work).unzip();
        self.airborne += airborne.iter().sum::<f64>();
        deferred.concat()
    }

    /// The sand that left is spread evenly over the terrain. Deposited at the edge, it would build a wall.
    fn result(&self, field: &Heightfield) -> Heightfield {
        let [columns, rows] = field.grid();
        let inner = || {
            self.heights.chunks(self.stride).skip(self.margin).take(rows).flat_map(|row| &row[self.margin..][..columns])
        };
        let in_margin =
            self.heights.iter().copied().map(f64::from).sum::<f64>() - inner().copied().map(f64::from).sum::<f64>();
        let per_cell = ((self.airborne + in_margin) / (columns * rows) as f64) as f32;
        let mut heights = Vec::with_capacity(columns * rows);
        heights.extend(inner().map(|height| field.range()[0] + (height + per_cell) * field.relief()));
        field.with_heights(heights)
    }
}

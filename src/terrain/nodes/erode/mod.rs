//! `erode`: particles that the wind drives over the land, lifting sand and dropping it.
//!
//! After Hans Meulblok's wind particles, which build on Sebastian Lague's droplets. Unlike theirs,
//! a particle here never takes a negative amount, slows as it climbs, and gives back its whole load.
//!
//! The land is cut into strips of rows, each worked on alone. A particle that nears a strip's edge
//! waits for the next round, when the cuts lie halfway between. So threads never change the result.

mod wind;

use glam::Vec2;
use rayon::prelude::*;
use wind::{Bed, Brush, Fate, Particle, Wind};

use super::ports::{heading_port, seed_port, terrain_port};
use super::{Role, TerrainError, TerrainInputs, TerrainNode};
use crate::library::{Port, Type};
use crate::terrain::Heightfield;
use crate::terrain::random::Random;

pub const NODE: TerrainNode = TerrainNode {
    name: "erode",
    doc: "Wears the land with wind-driven particles. Sand is moved, never made or lost.",
    role: Role::Simulation,
    inputs: || {
        vec![
            terrain_port(),
            seed_port(),
            Port::setting("particles", Type::Count, 50_000, "More particles wear deeper.")
                .slider(0.0, 3e5)
                .within(0.0, 5e7),
            Port::setting("lifetime", Type::Count, 30, "Cells that a particle travels.")
                .slider(1.0, 100.0)
                .within(0.0, 1e3),
            Port::number("radius", 3.0, "The width of a particle's bite, in cells.").slider(1.0, 8.0).within(0.0, 32.0),
            heading_port("wind_direction", "Where the wind blows toward."),
            Port::number("inertia", 0.05, "The wind's push, against the pull of the slope.")
                .slider(0.0, 0.2)
                .within(0.0, 100.0),
            Port::number("capacity", 4.0, "How much sand a fast particle can carry.")
                .slider(0.0, 16.0)
                .within(0.0, 100.0),
            Port::number("min_capacity", 0.01, "How much any particle can carry.").slider(0.0, 0.05).within(0.0, 1.0),
            Port::number("erode_rate", 0.3, "The share of its spare capacity that it fills in a step.")
                .within(0.0, 1.0),
            Port::number("deposit_rate", 0.3, "The share of its excess load that it drops in a step.").within(0.0, 1.0),
            Port::number("evaporation", 0.01, "The share of its volume that it loses in a step.")
                .slider(0.0, 0.2)
                .within(0.0, 1.0),
            Port::number("gravity", 4.0, "How much slopes change its speed.").slider(0.0, 16.0).within(0.0, 100.0),
        ]
    },
    run,
};

fn run(job: &TerrainInputs) -> Result<Heightfield, TerrainError> {
    let field = &job.terrains[0];
    let total = job.settings.count("particles");
    let wind = Wind::new(&job.settings);
    let mut random = Random::new(job.settings.count("seed"));
    let mut land = Land::new(field, Brush::new(job.settings.number("radius")));
    let mut particles = Vec::new();
    let mut released = 0;
    while released < total || !particles.is_empty() {
        job.report(released as f32 / total as f32, &|| land.result(field))?;
        let wave = (field.heights().len() / 16).max(16).min(total - released);
        let [first, last] = land.corners;
        particles
            .extend((0..wave).map(|_| Particle::new(first + Vec2::new(random.unit(), random.unit()) * (last - first))));
        released += wave;
        particles = land.round(&wind, particles);
    }
    Ok(land.result(field))
}

/// The heights being worn, with a margin around them.
struct Land {
    /// From 0 to 1, for which the settings are tuned, whatever the terrain's own height.
    heights: Vec<f32>,
    stride: usize,
    margin: usize,
    corners: [Vec2; 2],
    brush: Brush,
    rounds: usize,
    /// The sand that has blown over the edge, or found no room.
    airborne: f64,
}

impl Land {
    fn new(field: &Heightfield, brush: Brush) -> Self {
        let [columns, rows] = field.grid();
        let margin = brush.reach + 4;
        let stride = columns + 2 * margin;
        let mut heights = vec![0.0; stride * (rows + 2 * margin)];
        let relief = field.relief().max(f32::MIN_POSITIVE);
        for (padded, row) in heights.chunks_mut(stride).skip(margin).zip(field.heights().chunks(columns)) {
            for (slot, height) in padded[margin..].iter_mut().zip(row) {
                *slot = (height - field.range()[0]) / relief;
            }
        }
        let corners =
            [[0; 2], [columns - 1, rows - 1]].map(|corner| Vec2::from(corner.map(|cells| (cells + margin) as f32)));
        Self { heights, stride, margin, corners, brush, rounds: 0, airborne: 0.0 }
    }

    /// Moves each particle as far as its strip allows. Returns those that are still on their way.
    fn round(&mut self, wind: &Wind, particles: Vec<Particle>) -> Vec<Particle> {
        let clearance = self.brush.reach + 2;
        let strip_rows = (4 * clearance + 4).max(32);
        self.rounds += 1;
        let first_rows = strip_rows / (1 + self.rounds % 2);
        let split = (first_rows * self.stride).min(self.heights.len());
        let (first, rest) = self.heights.split_at_mut(split);
        let strips = [first].into_iter().chain(rest.chunks_mut(strip_rows * self.stride));
        let mut strips: Vec<(&mut [f32], Vec<Particle>)> = strips.map(|heights| (heights, Vec::new())).collect();
        for particle in particles {
            strips[(particle.at.y as usize + strip_rows - first_rows) / strip_rows].1.push(particle);
        }

        let work = |(index, (heights, mut particles)): (usize, (&mut [f32], Vec<Particle>))| {
            let first_row = (index * strip_rows + first_rows).saturating_sub(strip_rows);
            let clear = (first_row + clearance) as f32
                ..(first_row + heights.len() / self.stride).saturating_sub(clearance) as f32;
            let mut bed = Bed { heights, stride: self.stride, first_row, land: self.corners, brush: &self.brush };
            let mut waiting = Vec::new();
            let mut airborne = 0.0;
            // Each takes one step in turn. Steps that do not depend on one another overlap in the CPU.
            while !particles.is_empty() {
                particles.retain_mut(|particle| {
                    if !clear.contains(&particle.at.y) {
                        waiting.push(*particle);
                        return false;
                    }
                    let fate = wind.step(particle, &mut bed);
                    if fate == Fate::Ends {
                        airborne += f64::from(particle.load);
                    }
                    fate == Fate::Moves
                });
            }
            (waiting, airborne)
        };
        let (waiting, airborne): (Vec<_>, Vec<f64>) =
            strips.into_par_iter().enumerate().with_max_len(1).map(work).unzip();
        self.airborne += airborne.iter().sum::<f64>();
        waiting.concat()
    }

    /// Dropped at the edge, the sand that left would build a wall. It settles everywhere instead.
    fn result(&self, field: &Heightfield) -> Heightfield {
        let [columns, rows] = field.grid();
        let inner = || {
            self.heights.chunks(self.stride).skip(self.margin).take(rows).flat_map(|row| &row[self.margin..][..columns])
        };
        let spilt =
            self.heights.iter().copied().map(f64::from).sum::<f64>() - inner().copied().map(f64::from).sum::<f64>();
        let dusting = ((self.airborne + spilt) / (columns * rows) as f64) as f32;
        let mut heights = Vec::with_capacity(columns * rows);
        heights.extend(inner().map(|height| field.range()[0] + (height + dusting) * field.relief()));
        field.with_heights(heights)
    }
}

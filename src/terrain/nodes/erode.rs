//! `erode`: particles that the wind drives over the land, lifting sand and dropping it.
//!
//! After Hans Meulblok's wind particles, which build on Sebastian Lague's droplets. Unlike theirs,
//! a particle here never takes a negative amount, slows as it climbs, and gives back its whole load.

use glam::Vec2;

use super::{Job, TerrainNode, heading_port, seed_port, terrain_port};
use crate::library::{Port, Settings, Type};
use crate::terrain::Heightfield;
use crate::terrain::random::Random;

pub const NODE: TerrainNode = TerrainNode {
    name: "erode",
    doc: "Wears the land with wind-driven particles. Sand is moved, never made or lost.",
    inputs: || {
        let number = |name, default: f64, help| Port::setting(name, Type::Number, default, help);
        vec![
            terrain_port(),
            seed_port(),
            Port::setting("particles", Type::Count, 50_000, "More particles wear deeper.")
                .slider(0.0, 3e5)
                .within(0.0, 5e7),
            Port::setting("lifetime", Type::Count, 30, "Cells that a particle travels.")
                .slider(1.0, 100.0)
                .within(0.0, 1e3),
            number("radius", 3.0, "The width of a particle's bite, in cells.").slider(1.0, 8.0).within(0.0, 32.0),
            heading_port("wind_direction", "Where the wind blows toward."),
            number("inertia", 0.05, "The wind's push, against the pull of the slope.")
                .slider(0.0, 0.2)
                .within(0.0, 100.0),
            number("capacity", 4.0, "How much sand a fast particle can carry.").slider(0.0, 16.0).within(0.0, 100.0),
            number("min_capacity", 0.01, "How much any particle can carry.").slider(0.0, 0.05).within(0.0, 1.0),
            number("erode_rate", 0.3, "The share of its spare capacity that it fills in a step.").within(0.0, 1.0),
            number("deposit_rate", 0.3, "The share of its excess load that it drops in a step.").within(0.0, 1.0),
            number("evaporation", 0.01, "The share of its volume that it loses in a step.")
                .slider(0.0, 0.2)
                .within(0.0, 1.0),
            number("gravity", 4.0, "How much slopes change its speed.").slider(0.0, 16.0).within(0.0, 100.0),
        ]
    },
    run,
};

fn run(job: &Job) -> Option<Heightfield> {
    let field = &job.terrains[0];
    // The settings are tuned for heights in 0..1, whatever the terrain's own height.
    let mut bed = Bed::new(field.normalized(1.0).heights().to_vec(), field.side(), job.settings.number("radius"));
    let (wind, mut random) = (Wind::new(&job.settings), Random::new(job.settings.count("seed")));
    let mut airborne = 0.0;
    for _ in 0..job.settings.count("particles") {
        if job.is_cancelled() {
            return None;
        }
        let start = Vec2::new(random.unit(), random.unit()) * (field.side() - 1) as f32;
        airborne += f64::from(wind.blow(&mut bed, start));
    }
    // Dropped at the edge, the sand that blows out would build a wall. It settles everywhere instead.
    let dusting = (airborne / bed.heights.len() as f64) as f32;
    let (low, relief) = (field.range()[0], field.relief());
    Some(field.with_heights(bed.heights.iter().map(|height| low + (height + dusting) * relief).collect()))
}

struct Wind {
    push: Vec2,
    lifetime: usize,
    capacity: f32,
    min_capacity: f32,
    erode_rate: f32,
    deposit_rate: f32,
    evaporation: f32,
    gravity: f32,
}

impl Wind {
    fn new(settings: &Settings) -> Self {
        Self {
            push: settings.heading("wind_direction") * settings.number("inertia"),
            lifetime: settings.count("lifetime"),
            capacity: settings.number("capacity"),
            min_capacity: settings.number("min_capacity"),
            erode_rate: settings.number("erode_rate"),
            deposit_rate: settings.number("deposit_rate"),
            evaporation: settings.number("evaporation"),
            gravity: settings.number("gravity"),
        }
    }

    /// Lives one particle's life. Returns the load that it carried over the edge.
    fn blow(&self, bed: &mut Bed, mut at: Vec2) -> f32 {
        let (mut speed, mut volume, mut load) = (1.0_f32, 1.0, 0.0_f32);
        if !bed.holds(at) {
            return 0.0;
        }
        for _ in 0..self.lifetime {
            let (height, gradient) = bed.sample(at);
            let Some(direction) = (self.push - gradient).try_normalize() else { break };
            if !bed.holds(at + direction) {
                return load;
            }
            let climb = bed.sample(at + direction).0 - height;
            let capacity = (-climb * speed * volume * self.capacity).max(self.min_capacity);
            if climb > 0.0 || load > capacity {
                let dropped = if climb > 0.0 { climb.min(load) } else { (load - capacity) * self.deposit_rate };
                bed.drop_on_corners(at, dropped);
                load -= dropped;
            } else {
                let taken = ((capacity - load) * self.erode_rate).min(-climb);
                bed.brush(at, -taken);
                load += taken;
            }
            speed = (speed * speed - climb * self.gravity).max(0.0).sqrt();
            volume *= 1.0 - self.evaporation;
            at += direction;
        }
        bed.brush(at, load);
        0.0
    }
}

/// The heights being worn. Positions are in cells.
struct Bed {
    heights: Vec<f32>,
    side: usize,
    /// Cells from the brush's middle to its edge.
    reach: usize,
    /// The brush, row by row. Its weights add up to 1.
    weights: Vec<f32>,
}

impl Bed {
    fn new(heights: Vec<f32>, side: usize, radius: f32) -> Self {
        let radius = radius.max(1.0);
        let reach = radius.ceil() as usize - 1;
        let steps = || (0..=2 * reach).map(|step| step as f32 - reach as f32);
        let fading: Vec<f32> = steps().flat_map(|z| steps().map(move |x| (radius - x.hypot(z)).max(0.0))).collect();
        let total: f32 = fading.iter().sum();
        Self { heights, side, reach, weights: fading.iter().map(|weight| weight / total).collect() }
    }

    fn holds(&self, at: Vec2) -> bool {
        at.min_element() >= 0.0 && at.max_element() < (self.side - 1) as f32
    }

    /// The four grid points around `at`, and where it lies between them.
    fn corners(&self, at: Vec2) -> ([usize; 4], Vec2) {
        let (column, row) = (at.x as usize, at.y as usize);
        let first = row * self.side + column;
        ([first, first + 1, first + self.side, first + self.side + 1], at - Vec2::new(column as f32, row as f32))
    }

    /// The bilinear height and gradient.
    fn sample(&self, at: Vec2) -> (f32, Vec2) {
        let (corners, within) = self.corners(at);
        let [a, b, c, d] = corners.map(|corner| self.heights[corner]);
        let twist = a - b - c + d;
        let gradient = Vec2::new(b - a + twist * within.y, c - a + twist * within.x);
        (a + (b - a) * within.x + gradient.y * within.y, gradient)
    }

    fn drop_on_corners(&mut self, at: Vec2, amount: f32) {
        let (corners, Vec2 { x, y }) = self.corners(at);
        for (corner, share) in corners.into_iter().zip([(1.0 - x) * (1.0 - y), x * (1.0 - y), (1.0 - x) * y, x * y]) {
            self.heights[corner] += amount * share;
        }
    }

    /// Spreads `amount` around `at`. What would fall outside lands on the edge.
    fn brush(&mut self, at: Vec2, amount: f32) {
        let (middle, width, last) = (at + 0.5, 2 * self.reach + 1, self.side - 1);
        let inside = |middle: f32, step: usize| (middle as usize + step).saturating_sub(self.reach).min(last);
        for (z, weights) in self.weights.chunks(width).enumerate() {
            let row = &mut self.heights[inside(middle.y, z) * self.side..][..self.side];
            for (x, weight) in weights.iter().enumerate() {
                row[inside(middle.x, x)] += amount * weight;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn breeze() -> Wind {
        let push = Vec2::X * 0.05;
        Wind {
            push,
            lifetime: 30,
            capacity: 4.0,
            min_capacity: 0.01,
            erode_rate: 0.3,
            deposit_rate: 0.3,
            evaporation: 0.01,
            gravity: 4.0,
        }
    }

    fn ramp(rise: f32) -> Vec<f32> {
        (0..64 * 64).map(|index| (index % 64) as f32 * rise).collect()
    }

    #[test]
    fn an_empty_particle_takes_nothing_on_a_climb() {
        let mut bed = Bed::new(ramp(0.02), 64, 3.0);
        assert_eq!(breeze().blow(&mut bed, Vec2::new(50.5, 30.5)), 0.0);
        assert_eq!(bed.heights, ramp(0.02));
    }

    #[test]
    fn a_particle_gains_speed_downhill_and_so_carries_more() {
        let carried =
            |gravity| Wind { gravity, ..breeze() }.blow(&mut Bed::new(ramp(-0.02), 64, 3.0), Vec2::new(40.5, 30.5));
        assert!(carried(4.0) > 1.2 * carried(0.0));
    }
}

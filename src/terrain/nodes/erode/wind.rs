//! One particle's step, on one strip of the land.

use glam::{Vec2, Vec4};

use crate::library::Settings;

/// Positions are in cells.
#[derive(Clone, Copy)]
pub struct Particle {
    pub at: Vec2,
    pub load: f32,
    speed: f32,
    volume: f32,
    age: u32,
}

pub struct Wind {
    pub push: Vec2,
    pub lifetime: u32,
    pub capacity: f32,
    pub min_capacity: f32,
    pub erode_rate: f32,
    pub deposit_rate: f32,
    pub evaporation: f32,
    pub gravity: f32,
}

/// A round brush that fades with distance. Its weights add up to 1.
pub struct Brush {
    /// Cells from its middle to its edge.
    pub reach: usize,
    /// Row by row, each filled up with zeros to a multiple of four.
    weights: Vec<Vec4>,
}

/// Some rows of the heights. A margin around the land takes what a brush spills over its edge.
pub struct Bed<'a> {
    pub heights: &'a mut [f32],
    pub stride: usize,
    /// The row of the whole that `heights` begins with.
    pub first_row: usize,
    /// The corners of the land within its margin.
    pub land: [Vec2; 2],
    pub brush: &'a Brush,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    Moves,
    /// It has come to rest, or left the land. Whatever load it still has stays in the air.
    Ends,
}

impl Particle {
    pub fn new(at: Vec2) -> Self {
        Self { at, load: 0.0, speed: 1.0, volume: 1.0, age: 0 }
    }
}

impl Wind {
    pub fn new(settings: &Settings) -> Self {
        Self {
            push: settings.heading("wind_direction") * settings.number("inertia"),
            lifetime: settings.count("lifetime") as u32,
            capacity: settings.number("capacity"),
            min_capacity: settings.number("min_capacity"),
            erode_rate: settings.number("erode_rate"),
            deposit_rate: settings.number("deposit_rate"),
            evaporation: settings.number("evaporation"),
            gravity: settings.number("gravity"),
        }
    }

    /// Moves a particle one cell. It touches no row further than the brush's reach, plus two.
    #[inline]
    pub fn step(&self, particle: &mut Particle, bed: &mut Bed) -> Fate {
        let Particle { at, load, speed, volume, age } = *particle;
        let (corner, within) = bed.locate(at);
        let (height, gradient) = bed.sample(corner, within);
        // Nothing is dug from below 0 or heaped above 1, or steeper slopes would feed on themselves.
        let nearest = corner + usize::from(within.x >= 0.5) + usize::from(within.y >= 0.5) * bed.stride;
        let Some(direction) = (self.push - gradient).try_normalize().filter(|_| age < self.lifetime) else {
            particle.load = greater(load - greater(1.0 - bed.heights[nearest], 0.0), 0.0);
            bed.spread(nearest, load - particle.load);
            return Fate::Ends;
        };
        let next = at + direction;
        if !(next.cmpge(bed.land[0]) & next.cmplt(bed.land[1])).all() {
            return Fate::Ends;
        }
        let (next_corner, next_within) = bed.locate(next);
        let climb = bed.sample(next_corner, next_within).0 - height;
        let capacity = greater(-climb * speed * volume * self.capacity, self.min_capacity);
        let gain = if climb > 0.0 || load > capacity {
            let dropped = if climb > 0.0 { lesser(climb, load) } else { (load - capacity) * self.deposit_rate };
            let dropped = lesser(dropped, greater(1.0 - bed.heights[nearest], 0.0));
            bed.drop_on_corners(corner, within, dropped);
            -dropped
        } else {
            let taken = lesser(
                lesser((capacity - load) * self.erode_rate, -climb),
                greater(lesser(bed.heights[nearest], height + climb), 0.0),
            );
            bed.spread(nearest, -taken);
            taken
        };
        let speed = greater(speed * speed - climb * self.gravity, 0.0).sqrt();
        *particle =
            Particle { at: next, load: load + gain, speed, volume: volume * (1.0 - self.evaporation), age: age + 1 };
        Fate::Moves
    }
}

/// `f32::max` and `min` without their care for NaN, which costs three more instructions each.
fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

impl Brush {
    pub fn new(radius: f32) -> Self {
        let radius = radius.max(1.0);
        let reach = radius.ceil() as usize - 1;
        let rows = 2 * reach + 1;
        let quads = (2 * reach + 1).div_ceil(4);
        let fade = |x: usize, z: usize| (radius - (x as f32 - reach as f32).hypot(z as f32 - reach as f32)).max(0.0);
        let quad = |index: usize| Vec4::from([0, 1, 2, 3].map(|lane| fade(index % quads * 4 + lane, index / quads)));
        let total = (0..rows * quads).map(quad).sum::<Vec4>().element_sum();
        Self { reach, weights: (0..rows * quads).map(|index| quad(index) / total).collect() }
    }
}

impl Bed<'_> {
    /// The grid point before `at`, and where `at` lies between it and the next.
    fn locate(&self, at: Vec2) -> (usize, Vec2) {
        let column = at.x as i32;
        let row = at.y as i32;
        ((row as usize - self.first_row) * self.stride + column as usize, at - Vec2::new(column as f32, row as f32))
    }

    /// The bilinear height and gradient.
    fn sample(&self, corner: usize, within: Vec2) -> (f32, Vec2) {
        let square = &self.heights[corner..corner + self.stride + 2];
        let a = square[0];
        let b = square[1];
        let c = square[self.stride];
        let d = square[self.stride + 1];
        let twist = a - b - c + d;
        let gradient = Vec2::new(b - a + twist * within.y, c - a + twist * within.x);
        (a + (b - a) * within.x + gradient.y * within.y, gradient)
    }

    fn drop_on_corners(&mut self, corner: usize, Vec2 { x, y }: Vec2, amount: f32) {
        for (first, share) in [(corner, amount * (1.0 - y)), (corner + self.stride, amount * y)] {
            let pair = &mut self.heights[first..first + 2];
            pair[0] += share * (1.0 - x);
            pair[1] += share * x;
        }
    }

    fn spread(&mut self, nearest: usize, amount: f32) {
        // Knowing the usual brush's size lets the compiler unroll its loops.
        if self.brush.reach == 2 {
            self.paint(nearest, 2, amount);
        } else {
            self.paint(nearest, self.brush.reach, amount);
        }
    }

    #[inline(always)]
    fn paint(&mut self, middle: usize, reach: usize, amount: f32) {
        let rows = 2 * reach + 1;
        let quads = (2 * reach + 1).div_ceil(4);
        let first = middle - reach * (self.stride + 1);
        let weights = &self.brush.weights[..rows * quads];
        for row in 0..rows {
            let heights = &mut self.heights[first + row * self.stride..][..4 * quads];
            for (quad, weights) in heights.as_chunks_mut().0.iter_mut().zip(&weights[row * quads..]) {
                *quad = (Vec4::from(*quad) + amount * *weights).into();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BREEZE: Wind = Wind {
        push: Vec2::new(0.05, 0.0),
        lifetime: 30,
        capacity: 4.0,
        min_capacity: 0.01,
        erode_rate: 0.3,
        deposit_rate: 0.3,
        evaporation: 0.01,
        gravity: 4.0,
    };

    /// A particle after its way to the edge of a ramp, and whether it left the ramp as it was.
    fn cross(wind: &Wind, rise: f32) -> (Particle, bool) {
        let ramp: Vec<f32> = (0..64 * 64).map(|index| 0.5 + ((index % 64) as f32 - 32.0) * rise).collect();
        let heights = &mut ramp.clone();
        let land = [Vec2::splat(8.0), Vec2::splat(55.0)];
        let mut bed = Bed { heights, stride: 64, first_row: 0, land, brush: &Brush::new(3.0) };
        let mut particle = Particle::new(Vec2::new(32.5, 30.5));
        while wind.step(&mut particle, &mut bed) == Fate::Moves {}
        (particle, *heights == ramp)
    }

    #[test]
    fn an_empty_particle_takes_nothing_on_a_climb() {
        let (particle, is_untouched) = cross(&BREEZE, 0.02);
        assert!(is_untouched && particle.load == 0.0 && particle.speed == 0.0 && particle.at.x > 50.0);
    }

    #[test]
    fn a_particle_gains_speed_downhill_and_so_carries_more() {
        let carried = |gravity| cross(&Wind { gravity, ..BREEZE }, -0.02).0.load;
        assert!(carried(4.0) > 1.2 * carried(0.0));
    }
}

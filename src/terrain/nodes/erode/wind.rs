//! One particle's step, on one strip of the terrain.

use glam::{Vec2, Vec4};

use crate::library::Settings;

/// Positions are in cells.
#[derive(Clone, Copy)]
pub struct Particle {
    pub position: Vec2,
    pub load: f32,
    speed: f32,
    volume: f32,
    age: u32,
}

pub struct Wind {
    push: Vec2,
    lifetime: u32,
    capacity: f32,
    min_capacity: f32,
    erode_rate: f32,
    deposit_rate: f32,
    evaporation: f32,
    gravity: f32,
}

/// A round brush whose weights fall off with distance and sum to 1.
pub struct Brush {
    /// Cells from its centre to its edge.
    pub cell_radius: usize,
    /// Row by row, each padded with zeros to a multiple of four.
    weights: Vec<Vec4>,
}

/// A range of rows of the heights. A margin around the terrain receives what a brush writes past its edge.
pub struct Strip<'a> {
    pub heights: &'a mut [f32],
    pub stride: usize,
    /// The row of the whole grid that `heights` begins with.
    pub first_row: usize,
    /// The terrain's first and last grid points, inside the margin.
    pub bounds: [Vec2; 2],
    pub brush: &'a Brush,
}

impl Particle {
    pub fn new(position: Vec2) -> Self {
        Self { position, load: 0.0, speed: 1.0, volume: 1.0, age: 0 }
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

    /// Moves a particle one cell. It touches no row further away than the brush's radius, plus two.
    ///
    /// Returns false once it has stopped, or left the terrain. Its remaining load then counts as airborne.
    #[inline]
    pub fn step(&self, particle: &mut Particle, strip: &mut Strip) -> bool {
        let Particle { position, load, speed, volume, age } = *particle;
        let (corner, fraction) = strip.locate(position);
        let (height, gradient) = strip.sample(corner, fraction);
        // Heights are kept within 0..1, or steeper slopes would cause ever more erosion.
        let nearest = corner + usize::from(fraction.x >= 0.5) + usize::from(fraction.y >= 0.5) * strip.stride;
        let direction = match (self.push - gradient).try_normalize() {
            Some(direction) if age < self.lifetime => direction,
            _ => {
                particle.load = fast_max(load - fast_max(1.0 - strip.heights[nearest], 0.0), 0.0);
                strip.apply_brush(nearest, load - particle.load);
                return false;
            }
        };
        let next = position + direction;
        if !(next.cmpge(strip.bounds[0]) & next.cmplt(strip.bounds[1])).all() {
            return false;
        }
        let (next_corner, next_fraction) = strip.locate(next);
        let climb = strip.sample(next_corner, next_fraction).0 - height;
        let capacity = fast_max(-climb * speed * volume * self.capacity, self.min_capacity);
        let gain = if climb > 0.0 || load > capacity {
            let dropped = if climb > 0.0 { fast_min(climb, load) } else { (load - capacity) * self.deposit_rate };
            let dropped = fast_min(dropped, fast_max(1.0 - strip.heights[nearest], 0.0));
            strip.deposit_bilinear(corner, fraction, dropped);
            -dropped
        } else {
            let available = fast_max(fast_min(strip.heights[nearest], height + climb), 0.0);
            let taken = fast_min(fast_min((capacity - load) * self.erode_rate, -climb), available);
            strip.apply_brush(nearest, -taken);
            taken
        };
        let speed = fast_max(speed * speed - climb * self.gravity, 0.0).sqrt();
        let volume = volume * (1.0 - self.evaporation);
        *particle = Particle { position: next, load: load + gain, speed, volume, age: age + 1 };
        true
    }
}

/// `f32::max` and `min` without their handling of NaN, which costs three more instructions each.
fn fast_max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

fn fast_min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

impl Brush {
    pub fn new(radius: f32) -> Self {
        let radius = radius.max(1.0);
        let cell_radius = radius.ceil() as usize - 1;
        let rows = 2 * cell_radius + 1;
        let quads = (2 * cell_radius + 1).div_ceil(4);
        let fade = |x: usize, z: usize| {
            (radius - (x as f32 - cell_radius as f32).hypot(z as f32 - cell_radius as f32)).max(0.0)
        };
        let quad = |index: usize| Vec4::from([0, 1, 2, 3].map(|lane| fade(index % quads * 4 + lane, index / quads)));
        let total = (0..rows * quads).map(quad).sum::<Vec4>().element_sum();
        Self { cell_radius, weights: (0..rows * quads).map(|index| quad(index) / total).collect() }
    }
}

impl Strip<'_> {
    /// The index of the grid point before `position`, and the fractional position within that cell.
    fn locate(&self, position: Vec2) -> (usize, Vec2) {
        let column = position.x as i32;
        let row = position.y as i32;
        let corner = (row as usize - self.first_row) * self.stride + column as usize;
        (corner, position - Vec2::new(column as f32, row as f32))
    }

    /// The bilinear height and gradient.
    fn sample(&self, corner: usize, fraction: Vec2) -> (f32, Vec2) {
        let square = &self.heights[corner..corner + self.stride + 2];
        let a = square[0];
        let b = square[1];
        let c = square[self.stride];
        let d = square[self.stride + 1];
        let twist = a - b - c + d;
        let gradient = Vec2::new(b - a + twist * fraction.y, c - a + twist * fraction.x);
        (a + (b - a) * fraction.x + gradient.y * fraction.y, gradient)
    }

    fn deposit_bilinear(&mut self, corner: usize, Vec2 { x, y }: Vec2, amount: f32) {
        for (first, row_amount) in [(corner, amount * (1.0 - y)), (corner + self.stride, amount * y)] {
            let pair = &mut self.heights[first..first + 2];
            pair[0] += row_amount * (1.0 - x);
            pair[1] += row_amount * x;
        }
    }

    fn apply_brush(&mut self, nearest: usize, amount: f32) {
        // A constant radius for the default brush lets the compiler unroll its loops.
        if self.brush.cell_radius == 2 {
            self.apply_brush_with_radius(nearest, 2, amount);
        } else {
            self.apply_brush_with_radius(nearest, self.brush.cell_radius, amount);
        }
    }

    #[inline(always)]
    fn apply_brush_with_radius(&mut self, centre: usize, cell_radius: usize, amount: f32) {
        let rows = 2 * cell_radius + 1;
        let quads = (2 * cell_radius + 1).div_ceil(4);
        let first = centre - cell_radius * (self.stride + 1);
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

    const DEFAULT_WIND: Wind = Wind {
        push: Vec2::new(0.05, 0.0),
        lifetime: 30,
        capacity: 4.0,
        min_capacity: 0.01,
        erode_rate: 0.3,
        deposit_rate: 0.3,
        evaporation: 0.01,
        gravity: 4.0,
    };

    /// A particle after it has crossed a ramp to the edge, and whether the ramp is unchanged.
    fn cross(wind: &Wind, rise: f32) -> (Particle, bool) {
        let ramp: Vec<f32> = (0..64 * 64).map(|index| 0.5 + ((index % 64) as f32 - 32.0) * rise).collect();
        let heights = &mut ramp.clone();
        let bounds = [Vec2::splat(8.0), Vec2::splat(55.0)];
        let mut strip = Strip { heights, stride: 64, first_row: 0, bounds, brush: &Brush::new(3.0) };
        let mut particle = Particle::new(Vec2::new(32.5, 30.5));
        while wind.step(&mut particle, &mut strip) {}
        (particle, *heights == ramp)
    }

    #[test]
    fn an_empty_particle_takes_nothing_on_a_climb() {
        let (particle, is_untouched) = cross(&DEFAULT_WIND, 0.02);
        assert!(is_untouched && particle.load == 0.0 && particle.speed == 0.0 && particle.position.x > 50.0);
    }

    #[test]
    fn a_particle_gains_speed_downhill_and_so_carries_more() {
        let carried = |gravity| cross(&Wind { gravity, ..DEFAULT_WIND }, -0.02).0.load;
        assert!(carried(4.0) > 1.2 * carried(0.0));
    }
}

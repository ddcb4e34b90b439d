//! Seeded random numbers that will never change, since saved graphs depend on them.

use glam::Vec2;
use noise::{NoiseFn, Perlin};

/// SplitMix64 (Steele, Lea and Flood, 2014).
#[derive(Default)]
pub struct Random(u64);

impl Random {
    pub fn new(seed: usize) -> Self {
        Self(seed as u64)
    }

    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        bits ^ (bits >> 31)
    }

    /// Uniform in `0..1`.
    pub fn unit(&mut self) -> f32 {
        (self.bits() >> 40) as f32 / (1 << 24) as f32
    }
}

/// Layers of Perlin noise, each with an offset that depends on the seed.
pub struct Noise {
    perlin: Perlin,
    offsets: [[f64; 2]; Self::LAYERS],
}

impl Noise {
    pub const LAYERS: usize = 16;

    pub fn new(seed: usize) -> Self {
        let mut random = Random::new(seed);
        // Perlin noise repeats every 256 units, so these offsets cover all of it.
        let mut offset = || f64::from(random.unit()) * 256.0;
        Self { perlin: Perlin::new(0), offsets: std::array::from_fn(|_| [offset(), offset()]) }
    }

    /// From -1 to 1, with features about one unit across.
    pub fn sample(&self, layer: usize, position: Vec2) -> f32 {
        // The noise crate panics beyond the range of an integer.
        let position = position.clamp(Vec2::splat(-1e15), Vec2::splat(1e15));
        let [x, z] = self.offsets[layer];
        self.perlin.get([f64::from(position.x) + x, f64::from(position.y) + z]) as f32
    }
}

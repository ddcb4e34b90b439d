//! A rectangle of texels that wraps around at its edges.

use glam::{Vec2, Vec4};
use rayon::prelude::*;

#[derive(Clone)]
pub struct TexelGrid {
    pub size: [usize; 2],
    pub texels: Vec<Vec4>,
}

impl TexelGrid {
    /// `texel` is given a column and a row.
    pub fn new(size: [usize; 2], texel: impl Fn([isize; 2]) -> Vec4 + Sync) -> Self {
        let texels = (0..size[0] * size[1]).into_par_iter();
        Self {
            size,
            texels: texels.map(|index| texel([(index % size[0]) as isize, (index / size[0]) as isize])).collect(),
        }
    }

    pub fn at(&self, [x, y]: [isize; 2]) -> Vec4 {
        let wrapped = |place: isize, side: usize| {
            if (place as usize) < side { place as usize } else { place.rem_euclid(side as isize) as usize }
        };
        self.texels[wrapped(y, self.size[1]) * self.size[0] + wrapped(x, self.size[0])]
    }

    pub fn mean(&self) -> Vec4 {
        (self.texels.iter().map(|texel| texel.as_dvec4()).sum::<glam::DVec4>() / self.texels.len() as f64).as_vec4()
    }

    /// Interpolated linearly, so `size` should be at least half the current size.
    pub fn resized(&self, size: [usize; 2]) -> Self {
        let scale = Vec2::from([0, 1].map(|axis| self.size[axis] as f32 / size[axis] as f32));
        Self::new(size, |[x, y]| {
            let exact = (Vec2::new(x as f32, y as f32) + 0.5) * scale - 0.5;
            let ([left, top], t) = (exact.floor().to_array().map(|place| place as isize), exact - exact.floor());
            let row = |y| self.at([left, y]).lerp(self.at([left + 1, y]), t.x);
            row(top).lerp(row(top + 1), t.y)
        })
    }

    pub fn halved(&self) -> Self {
        self.resized(self.size.map(|side| side.div_ceil(2)))
    }

    /// The grid's first `size` texels, with the rest faded in over their first columns and rows, so that they tile.
    pub fn tiled(&self, size: [usize; 2]) -> Self {
        let mean = self.mean();
        let overlaps = |axis: usize, place: isize| {
            let t = ((place as f32 + 0.5) / (self.size[axis] - size[axis]) as f32).min(1.0);
            // The squares of the weights sum to 1, so that the blend keeps the contrast of a random pattern.
            let angle = std::f32::consts::FRAC_PI_2 * t * t * (3.0 - 2.0 * t);
            [(place, angle.sin()), (place + size[axis] as isize, angle.cos() * f32::from(t < 1.0))]
        };
        Self::new(size, |[x, y]| {
            let row = |(y, weight): (isize, f32)| {
                weight * overlaps(0, x).iter().map(|&(x, weight)| weight * (self.at([x, y]) - mean)).sum::<Vec4>()
            };
            mean + overlaps(1, y).into_iter().map(row).sum::<Vec4>()
        })
    }
}

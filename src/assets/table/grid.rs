//! The entries of a 1D or 3D colour table, and how to interpolate them.

use glam::Vec3;

#[derive(Clone, Debug)]
pub struct Grid {
    /// Entries along each axis.
    pub side: usize,
    /// The input colours that map to the first and the last entry.
    pub domain: [Vec3; 2],
    /// In a cube, red changes fastest and blue slowest.
    pub entries: Vec<Vec3>,
}

impl Grid {
    pub const UNIT_DOMAIN: [Vec3; 2] = [Vec3::ZERO, Vec3::ONE];
    pub const MAX_CUBE_SIDE: usize = 256;

    /// `entry` is given the indices of red, green and blue.
    pub fn cube_from_indices(side: usize, entry: impl Fn([usize; 3]) -> Vec3) -> Self {
        let entries = (0..side.pow(3)).map(|index| entry([1, side, side * side].map(|step| index / step % side)));
        Self { side, domain: Self::UNIT_DOMAIN, entries: entries.collect() }
    }

    pub fn cube_from_fn(side: usize, domain: [Vec3; 2], color: impl Fn(Vec3) -> Vec3) -> Self {
        let step = (domain[1] - domain[0]) / (side - 1) as f32;
        let entry = |indices: [usize; 3]| color(domain[0] + step * Vec3::from(indices.map(|index| index as f32)));
        Self { domain, ..Self::cube_from_indices(side, entry) }
    }

    pub fn sample_curves(&self, color: Vec3) -> Vec3 {
        let (low, fraction) = self.locate(color);
        let channel = |axis: usize| self.entries[low[axis]].lerp(self.entries[low[axis] + 1], fraction[axis])[axis];
        Vec3::from([0, 1, 2].map(channel))
    }

    pub fn sample_cube(&self, color: Vec3) -> Vec3 {
        let ([red, green, blue], fraction) = self.locate(color);
        let side = self.side;
        let line = |first: usize| self.entries[first].lerp(self.entries[first + 1], fraction.x);
        let face = |first: usize| line(first).lerp(line(first + side), fraction.y);
        let first = red + side * (green + side * blue);
        face(first).lerp(face(first + side * side), fraction.z)
    }

    /// On each axis, the entry below `color` and the interpolation weight of the next.
    fn locate(&self, color: Vec3) -> ([usize; 3], Vec3) {
        let last = (self.side - 1) as f32;
        let at = ((color - self.domain[0]) / (self.domain[1] - self.domain[0])).clamp(Vec3::ZERO, Vec3::ONE) * last;
        let low = at.to_array().map(|axis| (axis as usize).min(self.side - 2));
        (low, at - Vec3::from(low.map(|axis| axis as f32)))
    }
}

/// The side of a cube with this many entries, if there is one of a usable size.
pub fn cube_side(entries: usize) -> Option<usize> {
    (2..=Grid::MAX_CUBE_SIDE).find(|side| side.pow(3) == entries)
}

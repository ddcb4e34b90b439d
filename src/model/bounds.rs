//! An axis-aligned bounding box.

use glam::{BVec3, Vec3};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    pub low: Vec3,
    pub high: Vec3,
}

impl Bounds {
    /// The box around `points`, or the origin if there are none.
    pub fn of(points: impl IntoIterator<Item = Vec3>) -> Self {
        let boxes = points.into_iter().map(|point| Self { low: point, high: point });
        let union = |a: Self, b: Self| Self { low: a.low.min(b.low), high: a.high.max(b.high) };
        boxes.reduce(union).unwrap_or_default()
    }

    /// The height or, if the box is flat, its length. Never 0.
    pub fn height_or_length(self) -> f32 {
        let size = self.size();
        if size.y > 1e-4 * size.max_element() { size.y } else { size.max_element().max(1e-6) }
    }

    pub fn size(self) -> Vec3 {
        self.high - self.low
    }

    pub fn centre(self) -> Vec3 {
        self.low.midpoint(self.high)
    }

    pub fn grown(self, margin: f32) -> Self {
        Self { low: self.low - margin, high: self.high + margin }
    }

    pub fn corners(self) -> [Vec3; 8] {
        std::array::from_fn(|bits| {
            Vec3::select(BVec3::new(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0), self.high, self.low)
        })
    }

    pub fn is_hit_by(self, from: Vec3, direction: Vec3) -> bool {
        let [a, b] = [self.low, self.high].map(|corner| (corner - from) / direction);
        a.min(b).max_element().max(0.0) <= a.max(b).min_element()
    }
}

//! The pyramid of space that a camera sees.

use glam::{Vec2, Vec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frustum {
    pub eye: Vec3,
    pub right: Vec3,
    pub up: Vec3,
    pub forward: Vec3,
    /// Half the picture's width and height, one metre ahead.
    pub spread: Vec2,
}

impl Frustum {
    /// `fov` is the vertical angle in degrees, and `aspect` is width over height.
    pub fn new(eye: Vec3, target: Vec3, fov: f32, aspect: f32) -> Self {
        let forward = (target - eye).normalize_or(Vec3::X);
        // Straight down, the picture lies as the relief map does, with +X to the right.
        let right = forward.cross(Vec3::Y).normalize_or(Vec3::X);
        let spread = Vec2::new(aspect, 1.0) * (fov.to_radians() / 2.0).tan();
        Self { eye, right, up: right.cross(forward), forward, spread }
    }

    /// The way from the eye through a point of the picture, from (0, 0) at its top left to (1, 1).
    pub fn ray(&self, share: Vec2) -> Vec3 {
        let aim = (2.0 * share - 1.0) * self.spread;
        (self.forward + aim.x * self.right - aim.y * self.up).normalize()
    }

    /// Where in the picture a point in front of the eye is seen.
    pub fn project(&self, point: Vec3) -> Option<Vec2> {
        let offset = point - self.eye;
        let depth = (point - self.eye).dot(self.forward);
        (depth > 0.0)
            .then(|| 0.5 + 0.5 * Vec2::new(offset.dot(self.right), -offset.dot(self.up)) / (self.spread * depth))
    }

    /// False only if the box between `low` and `high` is wholly out of sight.
    pub fn may_see(&self, low: Vec3, high: Vec3) -> bool {
        let middle = (low + high) / 2.0 - self.eye;
        let reach = (high - low) / 2.0;
        // A little wider than the picture, since anti-aliasing looks past its edge.
        let wide = self.forward * self.spread.x * 1.02;
        let tall = self.forward * self.spread.y * 1.02;
        let inward = [wide - self.right, wide + self.right, tall - self.up, tall + self.up];
        inward.iter().all(|side| side.dot(middle) + side.abs().dot(reach) >= 0.0)
    }
}

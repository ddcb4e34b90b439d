//! A camera's view frustum.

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
        // Looking straight down, the picture is oriented like the relief map, with +X to the right.
        let right = forward.cross(Vec3::Y).normalize_or(Vec3::X);
        let spread = Vec2::new(aspect, 1.0) * (fov.to_radians() / 2.0).tan();
        Self { eye, right, up: right.cross(forward), forward, spread }
    }

    /// The direction from the eye through `uv`, which runs from (0, 0) at the picture's top left to (1, 1).
    pub fn ray(&self, uv: Vec2) -> Vec3 {
        let offset = (2.0 * uv - 1.0) * self.spread;
        (self.forward + offset.x * self.right - offset.y * self.up).normalize()
    }

    /// The UV of a point in the picture, if it is in front of the eye.
    pub fn project(&self, point: Vec3) -> Option<Vec2> {
        let offset = point - self.eye;
        let depth = offset.dot(self.forward);
        (depth > 0.0)
            .then(|| 0.5 + 0.5 * Vec2::new(offset.dot(self.right), -offset.dot(self.up)) / (self.spread * depth))
    }
}

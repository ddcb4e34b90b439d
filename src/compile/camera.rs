//! The camera of a scene, which may go with a walker.

use glam::{Quat, Vec3, Vec3Swizzles};

use crate::diagnostic::Diagnostic;
use crate::model::{Bounds, Pose};
use crate::terrain::{Frustum, Ground};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub position: Vec3,
    pub target: Vec3,
    /// The vertical angle, in degrees.
    pub fov: f32,
    /// Whether its two points are measured from the walker that the scene follows: +X is ahead, and +Z to the right.
    pub is_relative: bool,
}

impl Camera {
    /// No camera may be further from the origin than this many metres along any axis.
    pub const RANGE: f32 = 1e6;
    pub(super) const FOV_LIMITS: [f64; 2] = [0.01, 179.0];
    pub const BEHIND_WALKER: Self =
        Self { position: Vec3::new(-6.5, 2.6, 0.0), target: Vec3::new(0.0, 1.0, 0.0), fov: 45.0, is_relative: true };

    /// Fails if a scene node would not take these values.
    pub fn checked(self) -> Result<Self, Diagnostic> {
        let is_in_range = |point: Vec3| point.abs().cmple(Vec3::splat(Self::RANGE)).all();
        let [narrowest, widest] = Self::FOV_LIMITS;
        if is_in_range(self.position) && is_in_range(self.target) && (narrowest..=widest).contains(&self.fov.into()) {
            return Ok(self);
        }
        Err(Diagnostic::error(format!(
            "a camera must be within {} m of the origin, with a fov from {narrowest} to {widest} degrees",
            Self::RANGE
        )))
    }

    /// For hashing.
    pub fn to_bits(self) -> [[u32; 3]; 3] {
        [self.position, self.target, Vec3::new(self.fov, self.is_relative.into(), 0.0)]
            .map(|vector| vector.to_array().map(f32::to_bits))
    }

    /// A camera that looks from the same side, near enough for `bounds` to fill the picture.
    pub fn framing(self, bounds: Bounds) -> Self {
        let level = (self.position - self.target).with_y(0.0).normalize_or(Vec3::X);
        let distance = 0.55 * bounds.size().length().max(1e-3) / (self.fov.to_radians() / 2.0).tan();
        Self { position: bounds.centre() + distance * level.with_y(0.3), target: bounds.centre(), ..self }
    }

    /// Where it is while the walker that it follows has this pose. `web/walk.js` does the same.
    pub fn in_world(self, followed: Option<Pose>, ground: &Ground) -> Self {
        let Some(pose) = followed.filter(|_| self.is_relative) else { return self };
        let [eye, target] = [self.position, self.target]
            .map(|point| pose.position + Quat::from_rotation_y(-pose.camera_heading) * point);
        // Over ground that is higher than the walker's, the eye keeps its height above that.
        let position = eye.with_y(eye.y.max(ground.sample(eye.xz()).0 + self.position.y));
        Self { position, target, is_relative: false, ..self }
    }

    pub(super) fn depth_under(&self, ground: &Ground) -> f32 {
        if self.is_relative { 0.0 } else { ground.sample(self.position.xz()).0 - self.position.y }
    }

    pub fn frustum(&self, ground: &Ground, [width, height]: [u32; 2]) -> Frustum {
        Frustum::new(ground.above(self.position), self.target, self.fov, width as f32 / height as f32)
    }
}

//! How a walker stands, turns and leans, given only where it has been. `web/walk.js` does the same.

use std::f32::consts::{PI, TAU};

use bytemuck::{Pod, Zeroable};
use glam::{FloatExt, Quat, Vec2, Vec3, Vec3Swizzles};
use serde::Serialize;

use crate::library::Settings;
use crate::terrain::Ground;

/// Poses a second.
pub const POSE_RATE: f32 = 30.0;
/// In metres a second. Anything faster is a jump: nothing lies between its two ends, and it leaves no trail.
pub const JUMP_SPEED: f32 = 300.0;
const GRAVITY: f32 = 9.81;

/// The settings of a walker, apart from its path and its timing.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Gait {
    pub speed: f32,
    /// In radians.
    pub slide_slope: f32,
    pub slide_speed: f32,
    pub lean: f32,
    pub tilt: f32,
    pub sink: f32,
    /// The radius of a model that rolls, and 0 for any other.
    pub radius: f32,
}

/// As `DunelabPose` in `assets/passes/motion.wgsl`. Speeds are measured over level ground, and angles in radians.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct Pose {
    /// On the ground.
    pub position: Vec3,
    pub travelled: f32,
    pub rotation: Quat,
    pub velocity: Vec3,
    /// From 0 while it walks to 1 while it slides.
    pub slide: f32,
    pub gradient: Vec2,
    pub smoothed_speed: f32,
    /// 0 is +X and a quarter turn is +Z. It goes on past a whole turn.
    pub heading: f32,
    /// The heading of a camera that follows the walker.
    pub camera_heading: f32,
    /// How far it leans into a bend.
    bank: f32,
    /// The metres travelled without sliding.
    walked: f32,
    _padding: f32,
}

impl Gait {
    /// From the settings of a `walker`.
    pub fn new(settings: &Settings, radius: f32) -> Self {
        let [speed, slide_slope, slide_speed, lean, tilt, sink] =
            ["speed", "slide_slope", "slide_speed", "lean", "tilt", "sink"].map(|name| settings.number(name));
        Self { speed, slide_slope: slide_slope.to_radians(), slide_speed, lean, tilt, sink, radius }
    }

    /// The speed that sliding adds to `walking`, one pose later. `descent` is the fall per metre ahead.
    pub(super) fn next_sliding_speed(&self, sliding: f32, walking: f32, descent: f32) -> f32 {
        let starts = walking > 0.0 && descent.atan() > self.slide_slope;
        // Friction is less once it slides.
        let acceleration = GRAVITY * (descent.atan().sin() - 0.6 * self.slide_slope.sin());
        let next = if starts || sliding > 0.0 { sliding + acceleration / POSE_RATE } else { 0.0 };
        next.min(self.slide_speed - walking).max(0.0)
    }
}

impl Pose {
    pub fn standing(at: Vec2, heading: f32, ground: &Ground, gait: &Gait) -> Self {
        let position = Vec3::new(at.x, ground.sample(at).0, at.y);
        let rotation = Quat::from_rotation_y(-heading);
        Self { position, rotation, heading, camera_heading: heading, ..Self::zeroed() }.next(at, ground, gait)
    }

    /// The pose that follows this one, if the walker is then `at` this X and Z.
    pub fn next(&self, at: Vec2, ground: &Ground, gait: &Gait) -> Self {
        let (height, gradient) = ground.sample(at);
        let position = Vec3::new(at.x, height, at.y);
        let velocity = (position - self.position) * POSE_RATE;
        let (direction, speed) = (velocity.xz().normalize_or_zero(), velocity.xz().length());
        if speed > JUMP_SPEED {
            return Self {
                travelled: self.travelled,
                walked: self.walked,
                ..Self::standing(at, self.heading, ground, gait)
            };
        }
        let turn = if speed > 0.05 { smoothing(0.12) * angle_from(self.heading, direction) } else { 0.0 };
        let heading = self.heading + turn;
        let camera_turn = smoothing(0.7) * speed.min(1.0) * (heading - self.camera_heading).sin();

        let descent = -gradient.dot(direction);
        let slides = (descent.atan() > gait.slide_slope || self.slide > 0.3) && speed > 1.15 * gait.speed;
        let slide = self.slide.lerp(f32::from(slides), smoothing(0.2));
        let smoothed_speed = self.smoothed_speed.lerp(speed, smoothing(0.2));
        let bank = self.bank.lerp((turn * POSE_RATE * speed / GRAVITY).atan().clamp(-0.6, 0.6), smoothing(0.15));
        let rotation = if gait.radius > 0.0 {
            let axis = Vec3::new(direction.y, 0.0, -direction.x);
            (Quat::from_scaled_axis(axis * velocity.length() / (POSE_RATE * gait.radius)) * self.rotation).normalize()
        } else {
            let pitch = (0.04 - 0.15 * descent.clamp(-0.7, 0.0)) * smoothed_speed.min(2.0) * (1.0 - slide);
            let toward_normal = gait.tilt.max(0.6 * slide) * gradient.length().atan();
            Quat::from_scaled_axis(toward_normal * Vec3::new(-gradient.y, 0.0, gradient.x).normalize_or_zero())
                * Quat::from_rotation_y(-heading)
                * Quat::from_rotation_x(gait.lean * bank)
                * Quat::from_rotation_z(-gait.lean * pitch)
        };
        let (travelled, camera_heading) = (self.travelled + speed / POSE_RATE, self.camera_heading + camera_turn);
        Self {
            position,
            travelled,
            rotation,
            velocity,
            slide,
            gradient,
            smoothed_speed,
            heading,
            camera_heading,
            bank,
            walked: self.walked + (1.0 - slide) * speed / POSE_RATE,
            ..*self
        }
    }

    /// Between this pose and the `next`.
    pub fn lerp(self, next: Self, fraction: f32) -> Self {
        let is_jump = self.position.xz().distance(next.position.xz()) * POSE_RATE > JUMP_SPEED;
        let [from, to]: [[f32; size_of::<Self>() / 4]; 2] = bytemuck::cast([self, if is_jump { self } else { next }]);
        let numbers: [f32; size_of::<Self>() / 4] = std::array::from_fn(|index| from[index].lerp(to[index], fraction));
        let pose: Self = bytemuck::cast(numbers);
        Self { rotation: pose.rotation.normalize(), ..pose }
    }
}

/// The share of a gap that one pose closes, if two thirds of it close in this many seconds.
pub(super) fn smoothing(seconds: f32) -> f32 {
    1.0 - (-1.0 / (POSE_RATE * seconds)).exp()
}

/// The shorter turn from a heading to a direction.
pub(super) fn angle_from(heading: f32, direction: Vec2) -> f32 {
    (direction.to_angle() - heading + PI).rem_euclid(TAU) - PI
}

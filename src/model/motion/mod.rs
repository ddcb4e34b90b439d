//! The poses of a walker over time. They are worked out beforehand, and the GPU looks them up by the time.

mod path;
mod pose;
mod run;
#[cfg(test)]
mod tests;

use glam::{Vec3, Vec3Swizzles};

pub use path::Path;
pub use pose::{Gait, JUMP_SPEED, POSE_RATE, Pose};
pub use run::{Run, TimedPath};

use super::Bounds;
use crate::assets::Asset;
use crate::cache::hash_of;
use crate::library::Keyframes;
use crate::terrain::Ground;

/// A walker stops after an hour.
const MAX_POSES: usize = 3600 * POSE_RATE as usize;
/// A walker that has arrived takes this many poses to stand upright.
const SETTLING_POSES: usize = 2 * POSE_RATE as usize;
/// `DUNELAB_POSES_PER_ROW` in `assets/passes/motion.wgsl`.
const POSES_PER_ROW: usize = 64;

#[derive(Debug)]
pub struct Motion {
    /// A hash of its content.
    pub key: u64,
    /// The time of the first pose.
    pub start: f32,
    pub gait: Gait,
    /// Never empty.
    poses: Vec<Pose>,
}

/// When a walker is where on its path.
#[derive(Clone, Copy)]
pub enum Timing<'a> {
    /// It sets off at a time, from this many metres along the path. Any keyframes replace its gait's speed.
    Speed { start: f32, distance: f32, keys: Option<&'a Keyframes<[f64; 4]>> },
    /// Keyframes give the metres along the path.
    Distance(&'a Keyframes<[f64; 4]>),
}

impl Motion {
    fn new(start: f32, gait: Gait, poses: Vec<Pose>) -> Self {
        let key = hash_of(([start, gait.sink, gait.radius].map(f32::to_bits), bytemuck::cast_slice::<_, u8>(&poses)));
        Self { key, start, gait, poses }
    }

    pub fn along(path: &Path, timing: Timing, mut gait: Gait, ground: &Ground) -> Self {
        let (start, mut distance, keys) = match timing {
            Timing::Speed { start, distance, keys } => (start, f64::from(distance), keys),
            Timing::Distance(keys) => (keys.list()[0].0 as f32, keys.list()[0].1[0], Some(keys)),
        };
        let last_key = keys.and_then(|keys| keys.times().last()).map_or(start, |time| time as f32);
        let (at, direction) = path.at(distance);
        let mut poses = vec![Pose::standing(at, direction.to_angle(), ground, &gait)];
        let (mut sliding, mut still_poses) = (0.0, 0);
        while still_poses < SETTLING_POSES && poses.len() < MAX_POSES {
            let (last, time) = (poses[poses.len() - 1], start + poses.len() as f32 / POSE_RATE);
            if let Timing::Distance(keys) = timing {
                distance = keys.at(time)[0];
            } else {
                gait.speed = keys.map_or(gait.speed, |keys| keys.at(time - 0.5 / POSE_RATE)[0].max(0.0) as f32);
                let descent = -last.gradient.dot(path.at(distance).1);
                // It brakes before the path's end.
                let limit = (8.0 * (path.length() - distance).max(0.0)).sqrt() as f32;
                sliding = gait.next_sliding_speed(sliding, gait.speed, descent).min(limit);
                distance += f64::from(gait.speed + sliding) / f64::from(POSE_RATE);
            }
            let pose = poses.push_mut(last.next(path.at(distance).0, ground, &gait));
            let has_stopped = distance >= path.length() || gait.speed + sliding == 0.0;
            let is_over = time >= last_key && (has_stopped || matches!(timing, Timing::Distance(_)));
            still_poses = if is_over && pose.position == last.position { still_poses + 1 } else { 0 };
        }
        Self::new(start, gait, poses)
    }

    /// The pose at `time`. The walker stands still before its start and after its end.
    pub fn at(&self, time: f32) -> Pose {
        let last = self.poses.len() - 1;
        let exact = ((time - self.start) * POSE_RATE).clamp(0.0, last as f32);
        self.poses[exact as usize].lerp(self.poses[(exact as usize + 1).min(last)], exact.fract())
    }

    /// Where a point of the model is in this pose. The model stands on the origin.
    pub fn to_world(&self, pose: &Pose, point: Vec3) -> Vec3 {
        let pivot = self.gait.radius * Vec3::Y;
        pose.position + pivot - self.gait.sink * Vec3::Y + pose.rotation * (point - pivot)
    }

    /// The bounds of the points of the ground that the walker passes over.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.poses.iter().map(|pose| pose.position))
    }

    pub fn top_speed(&self) -> f32 {
        self.poses.iter().map(|pose| pose.velocity.xz().length()).fold(0.0, f32::max)
    }

    pub fn byte_count(&self) -> usize {
        size_of_val(&self.poses[..])
    }

    /// The poses, as `assets/passes/motion.wgsl` reads them.
    pub fn texture(&self) -> Asset {
        const TEXELS_PER_POSE: usize = size_of::<Pose>() / 16;
        let mut texels = vec![[self.start, self.poses.len() as f32, self.gait.sink, self.gait.radius]; TEXELS_PER_POSE];
        texels.extend(bytemuck::cast_slice::<_, [f32; 4]>(&self.poses));
        Asset::in_rows(texels, TEXELS_PER_POSE * POSES_PER_ROW)
    }
}

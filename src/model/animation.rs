//! One clip of a model, sampled beforehand so that the GPU can pose it at any time.

use std::sync::Arc;

use glam::{DMat4, Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use super::mesh::Animation;
use super::rig::{Clip, Rig, RigPose, Skin};
use super::{Bounds, Mesh, Part, Vertex};
use crate::assets::Asset;
use crate::cache::hash_of;

/// Frames a second, unless the clip would then have more than [`MAX_TEXELS`].
const FRAME_RATE: f32 = 60.0;
const MAX_TEXELS: usize = 4 << 20;
/// The clip's bounds and pace are measured on this many vertices, and at this many times.
const MEASURED_VERTICES: usize = 1500;
const MEASURED_TIMES: usize = 120;

/// Which moment of its animation a model shows.
#[derive(Clone, Copy, Debug)]
pub struct Playback {
    /// The clip's seconds at time 0.
    pub start: f32,
    /// The clip's seconds for each second of the scene, and for each metre that its walker has walked.
    pub per_second: f32,
    pub per_metre: f32,
    pub loops: bool,
}

impl Playback {
    pub fn texel(self) -> [f32; 4] {
        [self.start, self.per_second, self.per_metre, f32::from(self.loops)]
    }
}

impl Mesh {
    pub fn clips(&self) -> &[Clip] {
        self.rig.as_ref().map_or(&[], |rig| &rig.clips)
    }

    /// The first clip that is called a walk, else a run, and else the first of all.
    pub fn walking_clip(&self) -> Option<&Clip> {
        let named = |word| self.clips().iter().find(|clip| clip.name.to_lowercase().contains(word));
        named("walk").or_else(|| named("run")).or(self.clips().first())
    }

    /// The mesh in the first pose of one of its clips, with that clip's animation. The clip of a mesh that
    /// `is_carried` by a walker is made to walk on the spot.
    pub fn animated(&self, clip: &Clip, is_carried: bool) -> Self {
        let rig = self.rig.clone().unwrap_or_default();
        let seconds = (clip.times.end - clip.times.start).max(1e-3);
        let paths = self.measure(&rig, clip, seconds);
        // A clip may grow its model from nothing.
        let largest =
            paths.iter().map(|points| Bounds::of(points.iter().copied()).height_or_length()).fold(0.0, f32::max);
        let height = if self.height > 0.01 * largest { self.height } else { largest };
        let centre = |points: &[Vec3]| points.iter().sum::<Vec3>().xz() / points.len() as f32;
        let root_motion = (centre(&paths[paths.len() - 1]) - centre(&paths[0])) / seconds;
        let root_motion = if root_motion.length() * seconds > 0.1 * height { root_motion } else { Vec2::ZERO };
        let floor = quantile(paths.iter().map(|points| points[lowest(points)].y), 0.25);
        let pace = if root_motion == Vec2::ZERO {
            -stance_velocity(&paths, floor + 0.02 * height, seconds)
        } else {
            root_motion
        };
        let drift = if is_carried { Vec3::new(root_motion.x, 0.0, root_motion.y) } else { Vec3::ZERO };

        let first = rig.pose(Some(clip), 0.0);
        let mut mesh =
            Self::new(hash_of((self.key, &clip.name, is_carried)), self.parts.iter().map(|part| posed(part, &first)));
        let times = (0..paths.len()).map(|index| seconds * index as f32 / (paths.len() - 1) as f32);
        let visited =
            paths.iter().zip(times).flat_map(|(points, time)| points.iter().map(move |&point| point - time * drift));
        let bounds = Bounds::of(visited.chain(mesh.bounds.corners())).grown(0.1 * height);
        // The mesh keeps the size of its stored pose, and stands where its feet mostly are.
        (mesh.height, mesh.bounds.low.y) = (height, floor.min(mesh.bounds.high.y));
        let pace = Some(pace).filter(|pace| pace.length() * seconds > 0.1 * height);
        let animation = Animation { frames: Arc::new(frames(&rig, clip, seconds, drift)), bounds, pace };
        Self { animation: Some(animation), rig: Some(rig), ..mesh }
    }

    /// For evenly spaced times, the positions of a sample of the vertices and of the lowest ones, which are the soles.
    fn measure(&self, rig: &Rig, clip: &Clip, seconds: f32) -> Vec<Vec<Vec3>> {
        let skins = self.parts.iter().filter_map(|part| Some((part, &**part.skin.as_ref()?)));
        let mut all: Vec<(&Skin, usize, f32)> = skins
            .flat_map(|(part, skin)| {
                part.vertices.iter().enumerate().map(move |(index, it)| (skin, index, it.position.y))
            })
            .collect();
        let mut sample: Vec<_> = all.iter().copied().step_by(all.len().div_ceil(MEASURED_VERTICES).max(1)).collect();
        if all.len() > MEASURED_VERTICES {
            sample.extend_from_slice(all.select_nth_unstable_by(MEASURED_VERTICES / 3, |a, b| a.2.total_cmp(&b.2)).0);
        }
        let at = |index: usize| {
            let pose = rig.pose(Some(clip), seconds * index as f32 / MEASURED_TIMES as f32);
            let finite = |point: Vec3| if point.is_finite() { point } else { Vec3::ZERO };
            sample.iter().map(|&(skin, index, _)| finite(pose.place_vertex(skin, index).0)).collect()
        };
        (0..=MEASURED_TIMES).into_par_iter().map(at).collect()
    }
}

fn posed(part: &Part, pose: &RigPose) -> Part {
    let mut posed = part.clone();
    for (index, vertex) in posed.vertices.iter_mut().enumerate() {
        let placed = part.skin.as_ref().map(|skin| pose.place_vertex(skin, index));
        if let Some((position, normal)) = placed.filter(|(position, _)| position.is_finite()) {
            *vertex = Vertex { position, normal, ..*vertex };
        }
    }
    posed
}

/// A header, and then for each frame three rows of each joint's matrix, and the weights.
fn frames(rig: &Rig, clip: &Clip, seconds: f32, drift: Vec3) -> Asset {
    let stride = 3 * rig.joints.len() + rig.weights.len().div_ceil(4);
    let count =
        ((seconds * FRAME_RATE).ceil() as usize).clamp(1, (MAX_TEXELS / stride.max(rig.nodes.len())).max(1)) + 1;
    let frame = |index: usize| {
        let time = seconds * index as f32 / (count - 1) as f32;
        let RigPose { joints, mut weights } = rig.pose(Some(clip), time);
        let back = DMat4::from_translation((-time * drift).as_dvec3());
        let rows =
            joints.into_iter().flat_map(|joint| [0, 1, 2].map(|row| (back * joint).row(row).as_vec4().to_array()));
        weights.resize(weights.len().next_multiple_of(4), 0.0);
        rows.chain(weights.as_chunks().0.iter().copied()).collect::<Vec<_>>()
    };
    let mut texels = vec![[count as f32, stride as f32, rig.joints.len() as f32, seconds]];
    texels.par_extend((0..count).into_par_iter().flat_map_iter(frame));
    Asset::list(texels)
}

/// How fast the lowest point moves while it is below `height`. In a walk on the spot, that is the planted foot.
fn stance_velocity(paths: &[Vec<Vec3>], height: f32, seconds: f32) -> Vec2 {
    let of_step = |pair: &[Vec<Vec3>]| {
        let (before, after) = (pair[0][lowest(&pair[0])], pair[1][lowest(&pair[0])]);
        (before.y <= height).then(|| (after - before).xz() * (paths.len() - 1) as f32 / seconds)
    };
    let velocities: Vec<Vec2> = paths.windows(2).filter_map(of_step).collect();
    let speed = quantile(velocities.iter().map(|velocity| velocity.length()), 0.5);
    let mean =
        velocities.iter().map(|velocity| velocity.normalize_or_zero()).sum::<Vec2>() / velocities.len().max(1) as f32;
    // Stiff legs are equally low whichever way they swing. Characters mostly face +Z, and ours +X.
    let spread: Vec2 = velocities.iter().map(|velocity| velocity.abs()).sum();
    let usual = if spread.x > spread.y { Vec2::NEG_X } else { Vec2::NEG_Y };
    let median = Vec2::from([0, 1].map(|axis| quantile(velocities.iter().map(|velocity| velocity[axis]), 0.5)));
    speed * if mean.length() > 0.3 { median.normalize_or(usual) } else { usual }
}

fn lowest(points: &[Vec3]) -> usize {
    (0..points.len()).min_by(|&a, &b| points[a].y.total_cmp(&points[b].y)).unwrap_or(0)
}

fn quantile(numbers: impl Iterator<Item = f32>, fraction: f32) -> f32 {
    let mut numbers: Vec<f32> = numbers.collect();
    numbers.sort_by(f32::total_cmp);
    numbers.get((numbers.len() as f32 * fraction) as usize).copied().unwrap_or(0.0)
}

//! What moves the vertices of a model file: its nodes, joints and morph targets, and the clips that animate them.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{DMat3, DMat4, DQuat, DVec3, Vec3, Vec4};

#[derive(Debug, Default)]
pub struct Rig {
    /// Each node comes after its parent.
    pub nodes: Vec<RigNode>,
    pub joints: Vec<Joint>,
    /// The weights of the morph targets, in the stored pose.
    pub weights: Vec<f32>,
    pub clips: Vec<Clip>,
    /// From the file's space to the mesh's.
    pub offset: DVec3,
}

#[derive(Clone, Copy, Debug)]
pub struct RigNode {
    pub parent: Option<usize>,
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
    /// Replaces the translation, rotation and scale, and is never animated.
    pub matrix: Option<DMat4>,
}

/// A bone of a skin, or a node that carries a whole mesh.
#[derive(Clone, Copy, Debug)]
pub struct Joint {
    pub node: usize,
    /// From the vertices' space to the node's.
    pub inverse_bind: DMat4,
}

#[derive(Debug)]
pub struct Clip {
    pub name: String,
    /// The seconds of its channels that it spans.
    pub times: Range<f32>,
    pub channels: Vec<Channel>,
}

#[derive(Debug)]
pub struct Channel {
    pub target: Target,
    pub interpolation: Interpolation,
    /// Never empty.
    pub times: Vec<f32>,
    /// For each time, the numbers of the target. A cubic channel has a tangent before and after those.
    pub values: Vec<f32>,
}

/// What a channel animates: a node, by its index, or a range of the rig's weights.
#[derive(Clone, Debug)]
pub enum Target {
    Translation(usize),
    Rotation(usize),
    Scale(usize),
    Weights(Range<usize>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Interpolation {
    Step,
    Linear,
    Cubic,
}

/// A rig at one moment.
#[derive(Default)]
pub struct RigPose {
    pub joints: Vec<DMat4>,
    pub weights: Vec<f32>,
}

/// The vertices of a part before they are posed.
#[derive(Debug, Default)]
pub struct Skin {
    pub vertices: Vec<SkinVertex>,
    pub deltas: Vec<MorphDelta>,
}

/// Four texels of `assets/passes/skinning.wgsl`, which is why its indices are floats.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct SkinVertex {
    pub position: Vec3,
    pub first_delta: f32,
    pub normal: Vec3,
    pub delta_count: f32,
    pub influences: Influences,
}

/// The joints that move a vertex. Their weights add up to 1, or to 0 if nothing moves it.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub struct Influences {
    joints: Vec4,
    weights: Vec4,
}

/// What one morph target adds to one vertex.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct MorphDelta {
    position: Vec3,
    /// The index of its weight.
    target: f32,
    normal: Vec3,
    _padding: f32,
}

impl Rig {
    /// The pose `seconds` after the start of `clip`, or without a clip the pose that the file stores.
    pub fn pose(&self, clip: Option<&Clip>, seconds: f32) -> RigPose {
        let (mut nodes, mut weights) = (self.nodes.clone(), self.weights.clone());
        for (channel, start) in clip.iter().flat_map(|clip| clip.channels.iter().map(|it| (it, clip.times.start))) {
            let value = channel.at(start + seconds);
            match channel.target.clone() {
                Target::Translation(node) => nodes[node].translation = Vec3::from_slice(&value).as_dvec3(),
                Target::Rotation(node) => nodes[node].rotation = rotation_of(Vec4::from_slice(&value)),
                Target::Scale(node) => nodes[node].scale = Vec3::from_slice(&value).as_dvec3(),
                Target::Weights(range) => weights[range].copy_from_slice(&value),
            }
        }
        let mut world: Vec<DMat4> = Vec::with_capacity(nodes.len());
        for RigNode { parent, translation, rotation, scale, matrix } in nodes {
            let local = matrix.unwrap_or_else(|| DMat4::from_scale_rotation_translation(scale, rotation, translation));
            world.push(parent.map_or(DMat4::from_translation(self.offset), |parent| world[parent]) * local);
        }
        RigPose { joints: self.joints.iter().map(|joint| world[joint.node] * joint.inverse_bind).collect(), weights }
    }

    pub fn add_joint(&mut self, node: usize, inverse_bind: DMat4) {
        self.joints.push(Joint { node, inverse_bind });
    }

    /// Skips a clip without channels. A name is made unique, and an empty one becomes the clip's number.
    pub fn add_clip(&mut self, mut clip: Clip) {
        let number = self.clips.len() + 1;
        while clip.name.is_empty() || self.clips.iter().any(|other| other.name == clip.name) {
            clip.name = format!("{} {number}", clip.name).trim().to_owned();
        }
        self.clips.extend((!clip.channels.is_empty()).then_some(clip));
    }
}

/// Normalizes a quaternion. A zero one becomes the identity.
pub fn rotation_of(quaternion: Vec4) -> DQuat {
    quaternion.as_dvec4().try_normalize().map_or(DQuat::IDENTITY, DQuat::from_vec4)
}

impl Skin {
    /// The number of vertices, the vertices, and the deltas.
    pub fn texels(&self) -> Vec<[f32; 4]> {
        let header = [[self.vertices.len() as f32; 4]];
        [&header[..], bytemuck::cast_slice(&self.vertices), bytemuck::cast_slice(&self.deltas)].concat()
    }
}

impl Target {
    pub fn width(&self) -> usize {
        match self {
            Self::Translation(_) | Self::Scale(_) => 3,
            Self::Rotation(_) => 4,
            Self::Weights(range) => range.len(),
        }
    }
}

impl Channel {
    fn at(&self, time: f32) -> Vec<f32> {
        let width = self.target.width();
        let after = self.times.partition_point(|&key| key <= time);
        let [from, to] = [after.saturating_sub(1), after.min(self.times.len() - 1)];
        let span = self.times[to] - self.times[from];
        let t = if span > 0.0 { ((time - self.times[from]) / span).clamp(0.0, 1.0) } else { 0.0 };
        let row = |index: usize| &self.values[index * width..][..width];
        let sum = |terms: &[(usize, f32)]| {
            (0..width).map(|at| terms.iter().map(|&(index, weight)| weight * row(index)[at]).sum()).collect()
        };
        match (self.interpolation, &self.target) {
            (Interpolation::Step, _) => row(from).to_vec(),
            (Interpolation::Linear, Target::Rotation(_)) => {
                let [from, to] = [from, to].map(|index| rotation_of(Vec4::from_slice(row(index))));
                from.slerp(to, t.into()).as_quat().to_array().into()
            }
            (Interpolation::Linear, _) => sum(&[(from, 1.0 - t), (to, t)]),
            // A Hermite spline.
            (Interpolation::Cubic, _) => sum(&[
                (3 * from + 1, (1.0 + 2.0 * t) * (1.0 - t) * (1.0 - t)),
                (3 * from + 2, span * t * (1.0 - t) * (1.0 - t)),
                (3 * to + 1, t * t * (3.0 - 2.0 * t)),
                (3 * to, span * t * t * (t - 1.0)),
            ]),
        }
    }
}

impl RigPose {
    /// A position and its normal in this pose. `assets/passes/skinning.wgsl` does the same.
    pub fn place(&self, mut position: DVec3, mut normal: Vec3, by: Influences, deltas: &[MorphDelta]) -> (DVec3, Vec3) {
        for delta in deltas {
            let weight = self.weights[delta.target as usize];
            position += (weight * delta.position).as_dvec3();
            normal += weight * delta.normal;
        }
        if by.weights == Vec4::ZERO {
            return (position, normal);
        }
        let used = (0..4).filter(|&index| by.weights[index] > 0.0);
        let matrix: DMat4 =
            used.map(|index| self.joints[by.joints[index] as usize] * f64::from(by.weights[index])).sum();
        let for_normals = DMat3::from_mat4(matrix).inverse_or_zero().transpose();
        // The weights add up to 1 only as nearly as an `f32` can, which would show far from the origin.
        let placed = (matrix * position.extend(1.0)).truncate() / matrix.w_axis.w;
        (placed, (for_normals * normal.as_dvec3()).normalize_or_zero().as_vec3())
    }

    pub fn place_vertex(&self, skin: &Skin, index: usize) -> (Vec3, Vec3) {
        let SkinVertex { position, first_delta, normal, delta_count, influences } = skin.vertices[index];
        let deltas = &skin.deltas[first_delta as usize..][..delta_count as usize];
        let (position, normal) = self.place(position.as_dvec3(), normal, influences, deltas);
        (position.as_vec3(), normal)
    }
}

impl Influences {
    /// The four strongest of some joints with their weights. If none has a weight, `fallback` has it all.
    pub fn strongest(joints: impl IntoIterator<Item = (usize, f32)>, fallback: usize) -> Self {
        let mut kept = Self::default();
        for (joint, weight) in joints {
            let weakest = kept.weights.min_position();
            if weight > kept.weights[weakest] && weight.is_finite() {
                (kept.joints[weakest], kept.weights[weakest]) = (joint as f32, weight);
            }
        }
        match kept.weights.element_sum() {
            sum if sum.is_normal() => Self { weights: kept.weights / sum, ..kept },
            _ => Self { joints: Vec4::splat(fallback as f32), weights: Vec4::X },
        }
    }
}

impl MorphDelta {
    /// `None` if it moves nothing.
    pub fn new(target: usize, position: Vec3, normal: Vec3) -> Option<Self> {
        let delta = Self { position, target: target as f32, normal, _padding: 0.0 };
        (position != Vec3::ZERO || normal != Vec3::ZERO).then_some(delta)
    }
}

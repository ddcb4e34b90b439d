//! The models of a scene, each in its place.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{Quat, Vec3};

use super::{Bounds, JUMP_SPEED, Mesh, Motion, Playback, Vertex};

/// The copies that sweep a moving model's path are about this many metres apart, and at most this many.
const SWEEP_SPACING: f32 = 0.08;
const MAX_SWEEP_COPIES: usize = 64;
/// The most vertices in a deformed batch. Every GPU lets a shader write 128 MiB.
const MAX_DEFORMED_VERTICES: usize = (128 << 20) / size_of::<Vertex>();

/// One copy of a mesh, as `shaders/lib/instances.wgsl` reads it.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct Instance {
    pub position: Vec3,
    /// Which model node's surface shades it, from 1.
    pub surface: u32,
    pub rotation: Quat,
    pub scale: Vec3,
    /// The copy is drawn as it was this many seconds ago.
    pub delay: f32,
}

/// The copies of one mesh that one node places.
#[derive(Clone, Debug)]
pub struct Batch {
    pub node: String,
    pub mesh: Arc<Mesh>,
    /// With a motion, they are placed relative to the walker.
    pub instances: Vec<Instance>,
    pub motion: Option<Arc<Motion>>,
    /// Whether surface nodes move its vertices.
    pub has_offset: bool,
    /// Set if its mesh is animated.
    pub playback: Option<Playback>,
}

#[derive(Debug, Default)]
pub struct ModelSet {
    /// A hash of all that it was made from.
    pub key: u64,
    pub batches: Vec<Batch>,
    /// Encloses all batches at all times.
    pub bounds: Bounds,
}

impl Instance {
    pub fn new(position: Vec3, rotation: Quat, scale: Vec3, surface: u32) -> Self {
        Self { position, surface, rotation, scale, delay: 0.0 }
    }

    pub fn to_world(self, point: Vec3) -> Vec3 {
        self.position + self.rotation * (self.scale * point)
    }

    pub fn bounds(self, mesh: &Mesh) -> Bounds {
        Bounds::of(mesh.bounds.corners().map(|corner| self.to_world(corner)))
    }
}

impl Batch {
    /// Whether a pass must place its vertices before it is drawn.
    pub fn is_deformed(&self) -> bool {
        self.has_offset || self.motion.is_some()
    }

    /// The vertices of all copies together.
    fn vertex_count(&self) -> usize {
        self.instances.len() * self.mesh.parts.iter().map(|part| part.vertices.len()).sum::<usize>()
    }

    pub fn check_size(&self) -> Result<(), String> {
        match self.vertex_count() {
            count if count > MAX_DEFORMED_VERTICES && self.is_deformed() => Err(format!(
                "a walker or an offset would move {count} of its vertices, and the limit is {MAX_DEFORMED_VERTICES}; \
                 use fewer copies or a simpler model"
            )),
            _ => Ok(()),
        }
    }

    /// The copies in world space.
    pub fn instances_at(&self, time: f32) -> impl Iterator<Item = Instance> {
        let carrier = self.motion.as_ref().map(|motion| (motion, motion.at(time)));
        self.instances.iter().map(move |&own| match carrier {
            Some((motion, pose)) => Instance {
                position: motion.to_world(&pose, own.position),
                rotation: pose.rotation * own.rotation,
                ..own
            },
            None => own,
        })
    }

    /// Adds copies along the way that the batch has come in the last `seconds`. `earlier` is the batch back then.
    pub fn swept(&self, earlier: Option<&Self>, seconds: f32) -> Self {
        let before = earlier.filter(|earlier| earlier.instances.len() == self.instances.len()).unwrap_or(self);
        let is_jump =
            |(now, then): &(&Instance, &Instance)| now.position.distance(then.position) > JUMP_SPEED * seconds;
        let pairs = self.instances.iter().zip(&before.instances);
        let pairs = pairs.map(|pair| if is_jump(&pair) { (pair.0, pair.0) } else { pair });
        let moved = pairs.clone().map(|(now, then)| now.position.distance(then.position)).fold(0.0, f32::max);
        let walked = self.motion.as_ref().map_or(0.0, |motion| motion.top_speed() * seconds);
        let limit = (MAX_DEFORMED_VERTICES / self.vertex_count().max(1)).clamp(1, MAX_SWEEP_COPIES);
        let count = (((moved + walked) / SWEEP_SPACING).ceil() as usize).clamp(1, limit);
        let copies = (0..count).map(|copy| copy as f32 / count as f32).flat_map(|fraction| {
            pairs.clone().map(move |(now, then)| Instance {
                position: now.position.lerp(then.position, fraction),
                rotation: now.rotation.slerp(then.rotation, fraction),
                delay: fraction * seconds,
                ..*now
            })
        });
        Self { instances: copies.collect(), ..self.clone() }
    }

    /// The most metres by which it reaches out from its walker's place.
    pub fn reach(&self) -> f32 {
        let corners = self.copy_bounds().flat_map(Bounds::corners);
        let pivot = self.motion.as_ref().map_or(0.0, |motion| motion.gait.sink.abs() + 2.0 * motion.gait.radius);
        corners.map(Vec3::length).fold(0.0, f32::max) + pivot
    }

    /// Encloses all copies at all times.
    fn bounds(&self) -> Bounds {
        match &self.motion {
            Some(motion) => motion.bounds().grown(self.reach()),
            None => Bounds::of(self.copy_bounds().flat_map(|bounds| [bounds.low, bounds.high])),
        }
    }

    /// How far an offset moves a copy is not known, so it is given a margin.
    fn copy_bounds(&self) -> impl Iterator<Item = Bounds> {
        let margin = |own: Bounds| if self.has_offset { (0.25 * own.size().length()).max(1.0) } else { 0.0 };
        let corners = self.mesh.bounds_at_all_times().corners();
        self.instances
            .iter()
            .map(move |copy| Bounds::of(corners.map(|corner| copy.to_world(corner))))
            .map(move |own| own.grown(margin(own)))
    }
}

impl ModelSet {
    pub fn new(key: u64, mut batches: Vec<Batch>) -> Self {
        batches.retain(|batch| !batch.instances.is_empty());
        let corners = batches.iter().map(Batch::bounds).flat_map(|bounds| [bounds.low, bounds.high]);
        Self { key, bounds: Bounds::of(corners), batches }
    }

    pub fn byte_count(&self) -> usize {
        let of_batch = |batch: &Batch| {
            let motion = batch.motion.as_ref().map_or(0, |motion| motion.byte_count());
            batch.mesh.byte_count() + size_of_val(&batch.instances[..]) + motion
        };
        self.batches.iter().map(of_batch).sum()
    }

    /// How many shadow maps its size needs. The first covers all of it, and each further one less, around the eye.
    pub fn cascade_count(&self) -> u32 {
        let metres = self.bounds.size().length();
        1 + u32::from(metres > 60.0) + u32::from(metres > 240.0)
    }

    /// `Models` of `shaders/lib/shadow_maps.wgsl`.
    pub fn uniforms(&self) -> Vec<u8> {
        let Bounds { low, high } = self.bounds;
        bytemuck::cast_slice(&[low.extend(f32::from_bits(self.cascade_count())), high.extend(0.0)]).to_vec()
    }

    /// The node whose model a ray meets first, and the distance to it.
    pub fn hit(&self, from: Vec3, direction: Vec3, time: f32) -> Option<(&str, f32)> {
        let copies = self.batches.iter().flat_map(|batch| batch.instances_at(time).map(move |copy| (batch, copy)));
        let hits = copies.filter_map(|(batch, instance)| {
            let to_local = |vector: Vec3| instance.rotation.inverse() * vector / instance.scale;
            Some((batch.node.as_str(), batch.mesh.hit(to_local(from - instance.position), to_local(direction))?))
        });
        hits.min_by(|a, b| a.1.total_cmp(&b.1))
    }
}

//! The models of a scene, each in its place.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{Quat, Vec3, Vec4};

use super::{Bounds, Mesh};

/// One copy of a mesh, as `shaders/lib/instances.wgsl` reads it.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct Instance {
    pub position: Vec3,
    /// Which model node's surface shades it, from 1.
    pub surface: u32,
    pub rotation: Quat,
    /// Its last component is unused.
    pub scale: Vec4,
}

/// The copies of one mesh that one node places.
#[derive(Clone, Debug)]
pub struct Batch {
    pub node: String,
    pub mesh: Arc<Mesh>,
    pub instances: Vec<Instance>,
}

#[derive(Debug, Default)]
pub struct ModelSet {
    /// A hash of all that it was made from.
    pub key: u64,
    pub batches: Vec<Batch>,
    pub bounds: Bounds,
}

impl Instance {
    pub fn to_world(self, point: Vec3) -> Vec3 {
        self.position + self.rotation * (self.scale.truncate() * point)
    }

    pub fn bounds(self, mesh: &Mesh) -> Bounds {
        Bounds::of(mesh.bounds.corners().map(|corner| self.to_world(corner)))
    }
}

impl ModelSet {
    pub fn new(key: u64, mut batches: Vec<Batch>) -> Self {
        batches.retain(|batch| !batch.instances.is_empty());
        let boxes =
            batches.iter().flat_map(|batch| batch.instances.iter().map(|instance| instance.bounds(&batch.mesh)));
        Self { key, bounds: Bounds::of(boxes.flat_map(|bounds| [bounds.low, bounds.high])), batches }
    }

    pub fn byte_count(&self) -> usize {
        self.batches.iter().map(|batch| batch.mesh.byte_count() + size_of_val(&batch.instances[..])).sum()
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
    pub fn hit(&self, from: Vec3, direction: Vec3) -> Option<(&str, f32)> {
        let copies =
            self.batches.iter().flat_map(|batch| batch.instances.iter().map(move |instance| (batch, instance)));
        let hits = copies.filter_map(|(batch, instance)| {
            let to_local = |vector: Vec3| instance.rotation.inverse() * vector / instance.scale.truncate();
            Some((batch.node.as_str(), batch.mesh.hit(to_local(from - instance.position), to_local(direction))?))
        });
        hits.min_by(|a, b| a.1.total_cmp(&b.1))
    }
}

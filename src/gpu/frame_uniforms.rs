//! The camera, sun and time, as `shaders/lib/frame.wgsl` declares them.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use crate::terrain::Frustum;

/// A tap that shows nothing.
pub const NO_TAP: u32 = u32::MAX;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct FrameUniforms {
    eye: Vec3,
    pub time: f32,
    right: Vec3,
    pub ground_tap: u32,
    up: Vec3,
    pub sky_tap: u32,
    forward: Vec3,
    pub weight: f32,
    pub sun: Vec3,
    pub is_draft: u32,
    spread: Vec2,
    size: Vec2,
    pub jitter: Vec2,
    pub probe: Vec2,
    pub tile_origin: Vec2,
    tile_size: Vec2,
}

impl FrameUniforms {
    pub fn new(frustum: &Frustum, sun: Vec3, size: [u32; 2], time: f32) -> Self {
        let Frustum { eye, right, up, forward, spread } = *frustum;
        Self { eye, right, up, forward, spread, sun, time, weight: 1.0, ..Self::zeroed() }.with_size(size)
    }

    /// The same view in a picture of another size.
    pub fn with_size(self, size: [u32; 2]) -> Self {
        Self { size: size.map(|side| side as f32).into(), ..self }.tile(0, size)
    }

    /// For the part of the picture that starts at the column `left`.
    pub fn tile(self, left: u32, size: [u32; 2]) -> Self {
        Self { tile_origin: Vec2::new(left as f32, 0.0), tile_size: size.map(|side| side as f32).into(), ..self }
    }

    /// The uniforms for one anti-aliasing sample. Sample 0 is at the pixel centres.
    pub fn sample(self, index: u32) -> Self {
        // Roberts' R2 sequence covers the pixel evenly, for any number of samples.
        let jitter = (0.5 + index as f32 * Vec2::new(0.754_877_7, 0.569_840_3)).fract() - 0.5;
        Self { jitter, weight: 1.0 / (index + 1) as f32, ..self }
    }

    /// Where the camera is and where it looks, for hashing.
    pub fn pose_bits(&self) -> [[u32; 3]; 2] {
        [self.eye, self.forward].map(|vector| vector.to_array().map(f32::to_bits))
    }

    pub fn bytes(&self) -> &[u8] {
        bytemuck::bytes_of(self)
    }
}

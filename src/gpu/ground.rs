//! A ground on the GPU. It is uploaded once, whatever the camera does.

use std::sync::atomic::AtomicU64;

use wgpu::BufferUsages;

use super::device::Gpu;
use super::input_textures::upload;
use super::texture::Texture;
use crate::compile::passes::{Target, horizon_levels};
use crate::terrain::{Ground, Layer};

pub struct GpuGround {
    /// A hash of its content.
    pub key: u64,
    pub uniforms: wgpu::Buffer,
    /// By [`Layer`].
    pub heights: [wgpu::TextureView; 2],
    pub horizons: [Texture; 2],
    /// A hash of the sun and the passes with which the horizon maps were drawn.
    pub horizon_key: AtomicU64,
    pub byte_count: usize,
}

impl GpuGround {
    pub fn new(gpu: &Gpu, ground: &Ground, key: u64) -> Self {
        let mut byte_count = 0;
        let heights = Layer::ALL.map(|layer| {
            let asset = ground.heights(layer);
            byte_count += asset.byte_count();
            upload(gpu, &asset)
        });
        let horizons = Layer::ALL.map(|layer| {
            let size = ground.horizon_size(layer);
            // Two bytes for a texel, and a third more for the mips.
            byte_count += 3 * (size[0] * size[1]) as usize;
            Texture::with_levels(gpu, size, Target::Horizon(layer).format(), horizon_levels(size))
        });
        let uniforms = gpu.buffer(&ground.uniforms(), BufferUsages::UNIFORM);
        Self { key, uniforms, heights, horizons, horizon_key: AtomicU64::new(0), byte_count }
    }
}

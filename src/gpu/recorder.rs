//! Collects the commands and the uniforms of many passes, so that they cost one upload and one submission.

use wgpu::BufferUsages;

use super::device::Gpu;

/// The most bytes that one block of uniforms has.
pub const BLOCK_BYTES: usize = 128;
const BUFFER_BYTES: usize = 256 << 10;

pub struct Recorder {
    encoder: Option<wgpu::CommandEncoder>,
    /// Passes read it at dynamic offsets. Each submission fills it from the start.
    pub uniform_buffer: wgpu::Buffer,
    uniforms: Vec<u8>,
    /// The bytes from one block of uniforms to the next.
    stride: usize,
}

impl Recorder {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            encoder: None,
            uniform_buffer: gpu.buffer("uniforms", BUFFER_BYTES, BufferUsages::UNIFORM),
            uniforms: Vec::new(),
            stride: BLOCK_BYTES.max(gpu.device.limits().min_uniform_buffer_offset_alignment as usize),
        }
    }

    pub fn encoder(&mut self, gpu: &Gpu) -> &mut wgpu::CommandEncoder {
        self.encoder.get_or_insert_with(|| gpu.device.create_command_encoder(&Default::default()))
    }

    /// Makes room for this many blocks, by submitting what is recorded if need be.
    pub fn reserve(&mut self, gpu: &Gpu, blocks: usize) {
        if self.uniforms.len() + blocks * self.stride > BUFFER_BYTES {
            self.submit(gpu);
        }
    }

    /// Adds a block for which there is room, and returns its offset. One of the last few is reused if it is the same.
    pub fn push_uniforms(&mut self, block: &[u8]) -> u32 {
        const RECENT: usize = 4;
        let mut recent = (0..self.uniforms.len()).step_by(self.stride).rev().take(RECENT);
        let offset = recent.find(|&offset| self.uniforms[offset..].starts_with(block)).unwrap_or_else(|| {
            let offset = self.uniforms.len();
            self.uniforms.extend_from_slice(block);
            self.uniforms.resize(offset + self.stride, 0);
            offset
        });
        offset as u32
    }

    pub fn submit(&mut self, gpu: &Gpu) {
        let Some(encoder) = self.encoder.take() else { return };
        if !self.uniforms.is_empty() {
            gpu.write_buffer(&self.uniform_buffer, &self.uniforms);
        }
        self.uniforms.clear();
        gpu.submit(Some(encoder.finish()));
    }
}

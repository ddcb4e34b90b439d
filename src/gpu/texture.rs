//! A 2D texture that can be drawn to, sampled and read back.

use wgpu::{TextureFormat, TextureUsages};

use super::device::Gpu;
use crate::diagnostic::Diagnostic;

/// Linear colour between passes.
pub const HDR: TextureFormat = TextureFormat::Rgba16Float;
/// The geometry buffer, and probed_steps values.
pub const FLOAT32: TextureFormat = TextureFormat::Rgba32Float;
/// The finished picture. The display pass encodes sRGB itself, so that it can dither.
pub const DISPLAY: TextureFormat = TextureFormat::Rgba8Unorm;
pub const DEPTH: TextureFormat = TextureFormat::Depth32Float;

#[derive(Clone)]
pub struct Texture {
    pub view: wgpu::TextureView,
}

impl Texture {
    pub fn new(gpu: &Gpu, [width, height]: [u32; 2], format: TextureFormat) -> Self {
        let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: TextureUsages::RENDER_ATTACHMENT
                | TextureUsages::TEXTURE_BINDING
                | TextureUsages::COPY_SRC
                | TextureUsages::COPY_DST,
            view_formats: &[],
        });
        Self { view: texture.create_view(&Default::default()) }
    }

    /// A [`FLOAT32`] texture that holds `texels`.
    pub fn from_texels(gpu: &Gpu, size: [u32; 2], texels: &[[f32; 4]]) -> Self {
        let created = Self::new(gpu, size, FLOAT32);
        let texture = created.view.texture();
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(16 * size[0]), rows_per_image: None };
        gpu.queue.write_texture(texture.as_image_copy(), bytemuck::cast_slice(texels), layout, texture.size());
        created
    }

    pub fn size(&self) -> [u32; 2] {
        [self.view.texture().width(), self.view.texture().height()]
    }

    pub fn format(&self) -> TextureFormat {
        self.view.texture().format()
    }

    /// As a pass's target: cleared first, or with its content kept.
    pub fn attachment(&self, keeps_content: bool) -> Option<wgpu::RenderPassColorAttachment<'_>> {
        let load = if keeps_content { wgpu::LoadOp::Load } else { wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT) };
        let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
        Some(wgpu::RenderPassColorAttachment { view: &self.view, depth_slice: None, resolve_target: None, ops })
    }

    /// Waits for the GPU, and returns the texture's channels, row by row.
    pub fn read<Channel: bytemuck::Pod>(&self, gpu: &Gpu) -> Result<Vec<Channel>, Diagnostic> {
        let [width, height] = self.size();
        let row_bytes = width as usize * 4 * size_of::<Channel>();
        let padded_row_bytes = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
        let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: padded_row_bytes as u64 * u64::from(height),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(padded_row_bytes as u32),
            rows_per_image: None,
        };
        let texture = self.view.texture();
        let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        gpu.submit(|encoder| encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size()));
        buffer.map_async(wgpu::MapMode::Read, .., |_| {});
        gpu.finish()?;
        let bytes = buffer
            .get_mapped_range(..)
            .map_err(|error| Diagnostic::error(format!("cannot read the picture back: {error}")))?;
        let rows: Vec<&[Channel]> =
            bytes.chunks(padded_row_bytes).map(|padded| bytemuck::cast_slice(&padded[..row_bytes])).collect();
        Ok(rows.concat())
    }
}

//! A 2D texture that can be drawn to, sampled and copied.

use wgpu::{TextureFormat, TextureUsages};

use super::device::Gpu;
use crate::compile::passes::Format;

#[derive(Clone, Debug, PartialEq)]
pub struct Texture {
    pub view: wgpu::TextureView,
}

impl Texture {
    pub fn new(gpu: &Gpu, size: [u32; 2], format: Format) -> Self {
        Self::with_levels(gpu, size, format, 1)
    }

    pub fn with_levels(gpu: &Gpu, [width, height]: [u32; 2], format: Format, levels: u32) -> Self {
        let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: levels,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: texture_format(format),
            usage: TextureUsages::RENDER_ATTACHMENT
                | TextureUsages::TEXTURE_BINDING
                | TextureUsages::COPY_SRC
                | TextureUsages::COPY_DST,
            view_formats: &[],
        });
        Self { view: texture.create_view(&Default::default()) }
    }

    pub fn size(&self) -> [u32; 2] {
        [self.view.texture().width(), self.view.texture().height()]
    }

    /// One mip level, to draw into or to read alone.
    pub fn level(&self, base_mip_level: u32) -> Self {
        let descriptor = wgpu::TextureViewDescriptor { base_mip_level, mip_level_count: Some(1), ..Default::default() };
        Self { view: self.view.texture().create_view(&descriptor) }
    }

    /// As the source or the destination of a copy that starts at this texel.
    pub fn at(&self, [x, y]: [u32; 2]) -> wgpu::TexelCopyTextureInfo<'_> {
        wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x, y, z: 0 }, ..self.view.texture().as_image_copy() }
    }
}

pub fn texture_format(format: Format) -> TextureFormat {
    match format {
        Format::R16Float => TextureFormat::R16Float,
        Format::R32Float => TextureFormat::R32Float,
        Format::Rgba16Float => TextureFormat::Rgba16Float,
        Format::Rgba32Float => TextureFormat::Rgba32Float,
        Format::Rgba32Uint => TextureFormat::Rgba32Uint,
        Format::Rgba8Unorm => TextureFormat::Rgba8Unorm,
        Format::Depth32Float => TextureFormat::Depth32Float,
    }
}

pub fn extent([width, height]: [u32; 2]) -> wgpu::Extent3d {
    wgpu::Extent3d { width, height, depth_or_array_layers: 1 }
}

//! The wgpu object behind a resource.

use std::sync::atomic::{AtomicU64, Ordering};

use wgpu::{TextureDimension, TextureFormat, TextureUsages};

use crate::gpu::device::Gpu;
use crate::render_graph::{Content, Resource, View};

#[derive(Clone)]
pub struct Allocation {
    /// Unique, so that it can be a key for bind groups.
    pub(super) id: u64,
    object: Object,
    pub bytes: usize,
}

#[derive(Clone)]
enum Object {
    Texture(wgpu::TextureView),
    Buffer(wgpu::Buffer),
    Sampler(wgpu::Sampler),
}

impl Allocation {
    pub(super) fn new(gpu: &Gpu, resource: &Resource, view: &View) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        let label = &resource.label.to_string();
        let (object, bytes) = match &resource.content {
            &Content::Target { format, size, levels } => {
                let [width, height] = size.in_view(view);
                let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
                let texture = texture(gpu, label, [width, height, 1], levels.at_height(height), format, usage);
                (
                    Object::Texture(texture.create_view(&Default::default())),
                    format.theoretical_memory_footprint(texture.size()) as usize,
                )
            }
            Content::Texture { data, .. } => {
                let asset = data();
                let levels = asset.levels();
                let texture =
                    texture(gpu, label, asset.size, levels.len() as u32, asset.format(), TextureUsages::COPY_DST);
                for (mip_level, texels) in (0..).zip(levels) {
                    let size = texture.size().mip_level_size(mip_level, texture.dimension());
                    let bytes_per_row = Some(texels.len() as u32 / (size.height * size.depth_or_array_layers));
                    let layout =
                        wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row, rows_per_image: Some(size.height) };
                    gpu.write_texture(
                        wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() },
                        texels,
                        layout,
                        size,
                    );
                }
                (Object::Texture(texture.create_view(&Default::default())), asset.byte_count())
            }
            &Content::Storage { bytes, usage, .. } => (Object::Buffer(gpu.buffer(label, bytes, usage)), bytes),
            Content::Buffer { usage, data } => {
                // wgpu's `create_buffer_init` would panic if the device is lost.
                let bytes = data();
                let buffer = gpu.buffer(label, bytes.len(), *usage);
                gpu.write_buffer(&buffer, &bytes);
                (Object::Buffer(buffer), bytes.len())
            }
            &Content::Sampler { wrap: [address_mode_u, address_mode_v], magnify } => {
                let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                    label: Some(label),
                    address_mode_u,
                    address_mode_v,
                    mag_filter: magnify,
                    min_filter: wgpu::FilterMode::Linear,
                    mipmap_filter: wgpu::MipmapFilterMode::Linear,
                    ..Default::default()
                });
                (Object::Sampler(sampler), 0)
            }
        };
        Self { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), object, bytes }
    }

    /// Panics unless it is a texture, which would be a mistake in the graph.
    pub fn view(&self) -> &wgpu::TextureView {
        let Object::Texture(view) = &self.object else { panic!("the resource is not a texture") };
        view
    }

    /// Panics unless it is a buffer.
    pub(super) fn buffer(&self) -> &wgpu::Buffer {
        let Object::Buffer(buffer) = &self.object else { panic!("the resource is not a buffer") };
        buffer
    }

    pub fn size(&self) -> [u32; 2] {
        [self.view().texture().width(), self.view().texture().height()]
    }

    /// One mip level, to draw into or to read alone.
    pub(super) fn level(&self, base_mip_level: u32) -> wgpu::TextureView {
        let texture = self.view().texture();
        let descriptor = wgpu::TextureViewDescriptor { base_mip_level, mip_level_count: Some(1), ..Default::default() };
        if texture.mip_level_count() == 1 { self.view().clone() } else { texture.create_view(&descriptor) }
    }

    pub(super) fn as_binding(&self) -> wgpu::BindingResource<'_> {
        match &self.object {
            Object::Texture(view) => wgpu::BindingResource::TextureView(view),
            Object::Buffer(buffer) => buffer.as_entire_binding(),
            Object::Sampler(sampler) => wgpu::BindingResource::Sampler(sampler),
        }
    }
}

fn texture(
    gpu: &Gpu,
    label: &str,
    size: [u32; 3],
    levels: u32,
    format: TextureFormat,
    usage: TextureUsages,
) -> wgpu::Texture {
    let [width, height, depth_or_array_layers] = size;
    gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d { width, height, depth_or_array_layers },
        mip_level_count: levels,
        sample_count: 1,
        dimension: if depth_or_array_layers > 1 { TextureDimension::D3 } else { TextureDimension::D2 },
        format,
        usage: usage | TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    })
}

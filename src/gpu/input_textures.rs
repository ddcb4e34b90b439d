//! The textures that nodes read: uploaded once, and bound after the sampler in group 2.

use std::collections::HashMap;
use std::sync::Arc;

use wgpu::{BindingResource, BindingType, TextureFormat, TextureView, TextureViewDimension};

use super::Cache;
use super::device::Gpu;
use super::texture::{EXACT, HDR};
use crate::assets::{Asset, Texels};
use crate::compile::Program;
use crate::library::Type;

const KEPT_BYTES: usize = 512 << 20;

/// The texture for one input of one node.
pub struct InputTexture {
    pub node: String,
    pub input: usize,
    /// Stands for the asset's content.
    pub key: u64,
    pub asset: Arc<Asset>,
}

pub struct InputTextures {
    uploaded: Cache<TextureView>,
    /// By node and input, for the picture being drawn.
    current: HashMap<(String, usize), TextureView>,
    /// For inputs that are given nothing, or whose nodes the picture does not show.
    blanks: HashMap<Type, TextureView>,
    sampler: wgpu::Sampler,
}

impl InputTextures {
    pub fn new(gpu: &Gpu) -> Self {
        let repeat = wgpu::AddressMode::Repeat;
        let linear = wgpu::FilterMode::Linear;
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u: repeat,
            address_mode_v: repeat,
            mag_filter: linear,
            min_filter: linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        });
        let blanks = [Type::Texture, Type::Lut, Type::Track, Type::Terrain]
            .map(|ty| (ty, upload(gpu, &Asset::blank(ty))))
            .into();
        Self { uploaded: Cache::new(KEPT_BYTES), current: HashMap::new(), blanks, sampler }
    }

    pub fn provide(&mut self, gpu: &Gpu, input_textures: &[InputTexture]) {
        self.current.clear();
        for InputTexture { node, input, key, asset } in input_textures {
            let view = self
                .uploaded
                .get(*key)
                .unwrap_or_else(|| self.uploaded.insert(*key, upload(gpu, asset), asset.byte_count()));
            self.current.insert((node.clone(), *input), view);
        }
    }

    pub fn layout(program: &Program) -> Vec<BindingType> {
        let textures = program.values.textures().iter().map(|slot| BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: slot.ty.is_file() },
            view_dimension: if slot.ty == Type::Lut { TextureViewDimension::D3 } else { TextureViewDimension::D2 },
            multisampled: false,
        });
        [BindingType::Sampler(wgpu::SamplerBindingType::Filtering)].into_iter().chain(textures).collect()
    }

    pub fn resources(&self, program: &Program) -> Vec<BindingResource<'_>> {
        let views = program.values.textures().iter().map(|slot| {
            BindingResource::TextureView(
                self.current.get(&(slot.node.clone(), slot.input)).unwrap_or(&self.blanks[&slot.ty]),
            )
        });
        [BindingResource::Sampler(&self.sampler)].into_iter().chain(views).collect()
    }
}

fn upload(gpu: &Gpu, asset: &Asset) -> TextureView {
    let [width, height, depth] = asset.size;
    let levels = asset.levels();
    let format = match asset.texels {
        Texels::Colors(_) => HDR,
        Texels::Numbers(_) => TextureFormat::R32Float,
        Texels::Vectors(_) => EXACT,
    };
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: depth },
        mip_level_count: levels.len() as u32,
        sample_count: 1,
        dimension: if depth > 1 { wgpu::TextureDimension::D3 } else { wgpu::TextureDimension::D2 },
        format,
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    };
    let texture = gpu.device.create_texture(&descriptor);
    for (mip_level, bytes) in (0..).zip(levels) {
        let size = descriptor.size.mip_level_size(mip_level, descriptor.dimension);
        let bytes_per_row = Some(size.width * asset.format().1);
        let rows_per_image = Some(size.height);
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row, rows_per_image };
        gpu.queue.write_texture(
            wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() },
            bytes,
            layout,
            size,
        );
    }
    texture.create_view(&Default::default())
}

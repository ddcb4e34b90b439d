//! The textures that nodes read: uploaded once, and bound after the sampler in group 2.

use std::collections::HashMap;
use std::sync::Arc;

use wgpu::{BindingResource, BindingType, TextureFormat, TextureView, TextureViewDimension};

use super::Cache;
use super::device::Gpu;
use super::texture::{FLOAT32, HDR};
use crate::assets::{Asset, Texels};
use crate::compile::{Program, Slot};
use crate::library::{Type, hash_of};

const CACHE_BYTES: usize = 512 << 20;

/// The texture for one input of one node.
pub struct InputTexture {
    pub node: String,
    pub input: usize,
    /// A hash of the asset's content.
    pub key: u64,
    pub asset: Arc<Asset>,
}

pub struct InputTextures {
    uploaded: Cache<TextureView>,
    /// The key and view of each texture of the picture being drawn, by node and input.
    current: HashMap<(String, usize), (u64, TextureView)>,
    /// For inputs that have no texture, or whose nodes the picture does not show.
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
        Self { uploaded: Cache::new(CACHE_BYTES), current: HashMap::new(), blanks, sampler }
    }

    pub fn set_current(&mut self, gpu: &Gpu, input_textures: &[InputTexture]) {
        self.current.clear();
        for InputTexture { node, input, key, asset } in input_textures {
            let view = self
                .uploaded
                .get(*key)
                .unwrap_or_else(|| self.uploaded.insert(*key, upload(gpu, asset), asset.byte_count()));
            self.current.insert((node.clone(), *input), (*key, view));
        }
    }

    /// A hash of the content of the textures that `program` reads.
    ///
    /// Value hashes do not cover this: a terrain has the same one for its partial results and its final result.
    pub fn key(&self, program: &Program) -> u64 {
        let keys = program.values.textures().iter().map(|slot| self.current_for(slot).map(|(key, _)| key));
        hash_of(keys.collect::<Vec<_>>())
    }

    fn current_for(&self, slot: &Slot) -> Option<&(u64, TextureView)> {
        self.current.get(&(slot.node.clone(), slot.input))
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
            let view = self.current_for(slot).map_or(&self.blanks[&slot.ty], |(_, view)| view);
            BindingResource::TextureView(view)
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
        Texels::Vectors(_) => FLOAT32,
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
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(size.width * asset.format().1),
            rows_per_image: Some(size.height),
        };
        let destination = wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() };
        gpu.queue.write_texture(destination, bytes, layout, size);
    }
    texture.create_view(&Default::default())
}

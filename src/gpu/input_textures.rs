//! The textures that nodes read: uploaded once, and bound after the sampler in group 2.

use std::collections::HashMap;
use std::sync::Arc;

use wgpu::{TextureFormat, TextureView};

use super::Cache;
use super::device::Gpu;
use crate::assets::{Asset, Texels};
use crate::compile::Program;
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

/// The textures that one program reads, in the order of their bindings.
pub struct BoundTextures {
    /// A hash of their content.
    ///
    /// Value hashes do not cover this: a terrain has the same one for its partial results and its final result.
    pub key: u64,
    pub views: Vec<TextureView>,
    pub sampler: wgpu::Sampler,
}

pub struct InputTextures {
    uploaded: Cache<TextureView>,
    /// For inputs that have no texture, or whose nodes the picture does not show.
    blanks: HashMap<Type, TextureView>,
    sampler: wgpu::Sampler,
}

impl InputTextures {
    pub fn new(gpu: &Gpu) -> Self {
        let blanks = [Type::Texture, Type::Lut, Type::Track, Type::Terrain, Type::Gradient, Type::Curve]
            .map(|ty| (ty, upload(gpu, &Asset::blank(ty))))
            .into();
        Self { uploaded: Cache::new(CACHE_BYTES), blanks, sampler: gpu.linear_sampler(wgpu::AddressMode::Repeat) }
    }

    /// Picks a program's textures from those that are `available`, and uploads any that are new.
    pub fn bind(&mut self, gpu: &Gpu, program: &Program, available: &[InputTexture]) -> BoundTextures {
        let mut keys = Vec::new();
        let mut views = Vec::new();
        for slot in program.values.textures() {
            let texture = available.iter().find(|texture| (&texture.node, texture.input) == (&slot.node, slot.input));
            keys.push(texture.map(|texture| texture.key));
            views.push(match texture {
                Some(InputTexture { key, asset, .. }) => self
                    .uploaded
                    .get(*key)
                    .unwrap_or_else(|| self.uploaded.insert(*key, upload(gpu, asset), asset.byte_count())),
                None => self.blanks[&slot.ty].clone(),
            });
        }
        BoundTextures { key: hash_of(keys), views, sampler: self.sampler.clone() }
    }
}

pub fn upload(gpu: &Gpu, asset: &Asset) -> TextureView {
    let [width, height, depth] = asset.size;
    let levels = asset.levels();
    let format = match asset.texels {
        Texels::Colors(_) => TextureFormat::Rgba16Float,
        Texels::Numbers(_) => TextureFormat::R32Float,
        Texels::Vectors(_) => TextureFormat::Rgba32Float,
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
        gpu.write_texture(destination, bytes, layout, size);
    }
    texture.create_view(&Default::default())
}

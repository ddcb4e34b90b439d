//! A glTF material's base colour and its alpha cut-out.

use std::sync::Arc;

use glam::{Affine2, Vec2, Vec4};
use gltf::json::material::AlphaMode;
use gltf::json::texture::WrappingMode;
use gltf::json::validation::Checked::{self, Valid};
use gltf::json::{self, Index};

use super::container::{GltfFile, decoded_path, embedded_bytes};
use crate::assets::Asset;
use crate::model::files::read_texture;
use crate::model::{ModelFile, Wrap};
use crate::source::FileStamp;

pub struct Material {
    pub color: Vec4,
    pub cutoff: Option<f32>,
    pub image: Option<Index<json::Image>>,
    pub wrap: [Wrap; 2],
    pub uv_set: u32,
    pub uv_transform: Affine2,
}

impl Material {
    pub fn new(container: &GltfFile, index: Option<Index<json::Material>>) -> Result<Self, String> {
        let default = json::Material::default();
        let material = index.map_or(Ok(&default), |index| container.get("material", index))?;
        let base = &material.pbr_metallic_roughness;
        let info = base.base_color_texture.as_ref();
        let texture = info.map(|info| container.get("texture", info.index)).transpose()?;
        let sampler =
            texture.and_then(|texture| texture.sampler).map(|index| container.get("sampler", index)).transpose()?;
        let transform = info.and_then(|info| info.extensions.as_ref()?.texture_transform.as_ref());
        Ok(Self {
            color: base.base_color_factor.0.into(),
            cutoff: match material.alpha_mode {
                Valid(AlphaMode::Mask) => Some(material.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0)),
                // Nothing is blended, and Blender writes this mode for most cut-outs.
                Valid(AlphaMode::Blend) if texture.is_some() => Some((0.5 * base.base_color_factor.0[3]).max(0.1)),
                Valid(AlphaMode::Blend) => Some(0.1),
                _ => None,
            }
            .filter(|cutoff| *cutoff > 0.0),
            image: texture.map(|texture| texture.source),
            wrap: sampler.map(|sampler| [sampler.wrap_s, sampler.wrap_t].map(wrap)).unwrap_or_default(),
            uv_set: transform
                .and_then(|transform| transform.tex_coord)
                .or(info.map(|info| info.tex_coord))
                .unwrap_or(0),
            uv_transform: transform.map_or(Affine2::IDENTITY, |transform| {
                let [scale, offset] = [transform.scale.0, transform.offset.0].map(Vec2::from);
                Affine2::from_scale_angle_translation(scale, -transform.rotation.0, offset)
            }),
        })
    }
}

fn wrap(mode: Checked<WrappingMode>) -> Wrap {
    match mode {
        Valid(WrappingMode::ClampToEdge) => Wrap::Clamp,
        Valid(WrappingMode::MirroredRepeat) => Wrap::Mirror,
        _ => Wrap::Repeat,
    }
}

pub fn read_image(
    container: &GltfFile,
    model: ModelFile,
    (index, is_cut_out): (Index<json::Image>, bool),
) -> Result<Arc<Asset>, String> {
    let image = container.get("image", index)?;
    let uri = image.uri.as_deref().unwrap_or_default();
    let bytes = match image.buffer_view {
        Some(view) => Some(container.view(view)?.0.to_vec()),
        None => embedded_bytes(uri)?,
    };
    match bytes {
        Some(bytes) => read_texture(
            &FileStamp::embedded(&image.name.clone().unwrap_or(index.to_string()), bytes.into()),
            is_cut_out,
        ),
        None => read_texture(model.companion("texture", &decoded_path(uri))?, is_cut_out),
    }
}

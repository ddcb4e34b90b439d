//! A glTF material's base colour and its alpha cut-out.

use glam::{Affine2, Vec2, Vec4};
use gltf::json::material::AlphaMode;
use gltf::json::texture::WrappingMode;
use gltf::json::validation::Checked::{self, Valid};
use gltf::json::{self, Index};

use super::container::{GltfFile, decoded_path, embedded_bytes};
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
    pub fn new(gltf: &GltfFile, index: Option<Index<json::Material>>) -> Result<Self, String> {
        let default = json::Material::default();
        let material = index.map_or(Ok(&default), |index| gltf.get("material", index))?;
        let base = &material.pbr_metallic_roughness;
        let info = base.base_color_texture.as_ref();
        let texture = info.map(|info| gltf.get("texture", info.index)).transpose()?;
        let sampler =
            texture.and_then(|texture| texture.sampler).map(|index| gltf.get("sampler", index)).transpose()?;
        let transform = info.and_then(|info| info.extensions.as_ref()?.texture_transform.as_ref());
        let uv_set = info.map_or(0, |info| info.tex_coord);
        let cutoff = match material.alpha_mode {
            Valid(AlphaMode::Mask) => material.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0),
            // Nothing is blended, and Blender writes this mode for most cut-outs.
            Valid(AlphaMode::Blend) if texture.is_some() => (0.5 * base.base_color_factor.0[3]).max(0.1),
            Valid(AlphaMode::Blend) => 0.1,
            _ => 0.0,
        };
        Ok(Self {
            color: base.base_color_factor.0.into(),
            cutoff: (cutoff > 0.0).then_some(cutoff),
            image: texture.map(|texture| texture.source),
            wrap: sampler.map(|sampler| [sampler.wrap_s, sampler.wrap_t].map(wrap)).unwrap_or_default(),
            uv_set: transform.and_then(|transform| transform.tex_coord).unwrap_or(uv_set),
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

pub fn image_file(gltf: &GltfFile, model: ModelFile, index: Index<json::Image>) -> Result<FileStamp, String> {
    let image = gltf.get("image", index)?;
    let uri = image.uri.as_deref().unwrap_or_default();
    let bytes = match image.buffer_view {
        Some(view) => Some(gltf.view(view)?.0.to_vec()),
        None => embedded_bytes(uri)?,
    };
    match bytes {
        Some(bytes) => Ok(FileStamp::embedded(&image.name.clone().unwrap_or(index.to_string()), bytes.into())),
        None => model.companion("texture", &decoded_path(uri)).cloned(),
    }
}

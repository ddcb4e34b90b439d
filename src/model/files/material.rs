//! A material as every format's reader describes it, and the textures that are made for it.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3, Vec4};
use half::f16;

use crate::assets::{Asset, PictureKind, Texels, cut_out, read_picture};
use crate::cache::hash_of;
use crate::model::Wrap;
use crate::source::FileStamp;

/// Larger textures are reduced. A model may have many, and one of 4096² takes 180 MB.
const MAX_TEXTURE_SIDE: u32 = 2048;
/// What Blender gives a mesh without a material.
pub const DEFAULT_COLOR: Vec4 = Vec4::new(0.8, 0.8, 0.8, 1.0);
/// Nothing is blended, so a material is left out below this alpha, and is opaque above it.
pub const BLEND_CUTOFF: f32 = 0.1;
/// Converts UVs whose V runs upward.
pub const FLIP_V: Affine2 = Affine2::from_cols(Vec2::X, Vec2::NEG_Y, Vec2::Y);

/// A file, or why it is not there. See [`super::model_file::ModelFile::companion`].
pub type TextureFile = Result<FileStamp, String>;

#[derive(Clone)]
pub struct Material {
    pub color: Vec4,
    /// Whether a texture takes the place of the colour. If not, the two are multiplied.
    pub is_color_replaced: bool,
    /// Points of a lower alpha are cut out.
    pub cutoff: Option<f32>,
    pub texture: Option<TextureFile>,
    /// A mask whose alpha or, if it has none, whose grey multiplies the texture's alpha.
    pub opacity: Option<TextureFile>,
    pub normal_map: Option<TextureFile>,
    pub normal_scale: f32,
    pub wrap: [Wrap; 2],
    pub is_pixelated: bool,
    pub uv_transform: Affine2,
}

/// The textures of one model, each of which is made once.
#[derive(Default)]
pub struct Textures(HashMap<u64, Option<Arc<Asset>>>);

impl Default for Material {
    fn default() -> Self {
        Self {
            color: Vec4::ONE,
            is_color_replaced: false,
            cutoff: None,
            texture: None,
            opacity: None,
            normal_map: None,
            normal_scale: 1.0,
            wrap: Default::default(),
            is_pixelated: false,
            uv_transform: Affine2::IDENTITY,
        }
    }
}

impl Textures {
    /// The texture of the base colour and the alpha, and whether it has the colour.
    pub fn base_color(&mut self, material: &Material, warn: &mut dyn FnMut(String)) -> (Option<Arc<Asset>>, bool) {
        let kind = if material.cutoff.is_some() { PictureKind::Premultiplied } else { PictureKind::Color };
        let color = self.read(material.texture.as_ref(), kind, warn);
        let has_color = color.is_some();
        let Some(cutoff) = material.cutoff else { return (color, has_color) };
        let opacity = material.opacity.as_ref().filter(|_| material.opacity != material.texture);
        let opacity = self.read(opacity, PictureKind::Data, warn);
        let threshold = cutoff / material.color.w;
        let make = || {
            let [width, height, _] = color.iter().chain(&opacity).map(|picture| picture.size).max()?;
            let has_alpha = opacity.as_ref().is_some_and(|picture| picture.texel(Vec2::ZERO, usize::MAX).w < 0.999);
            let texel = |picture: &Option<Arc<Asset>>, uv| picture.as_ref().map_or(Vec4::ONE, |it| it.texel(uv, 0));
            let mask = |uv| if has_alpha { texel(&opacity, uv).w } else { texel(&opacity, uv).y };
            Some(Arc::new(cut_out([width as usize, height as usize], threshold, |uv| texel(&color, uv) * mask(uv))))
        };
        let key = hash_of((&material.texture, &material.opacity, threshold.to_bits()));
        (self.0.entry(key).or_insert_with(make).clone(), has_color)
    }

    pub fn normal_map(&mut self, material: &Material, warn: &mut dyn FnMut(String)) -> Option<Arc<Asset>> {
        let file = material.normal_map.as_ref()?;
        let make = || {
            let mut map = read(file, PictureKind::Normals).map_err(&mut *warn).ok()?;
            let mean = map.texel(Vec2::ZERO, usize::MAX).truncate();
            if mean.z < mean.x.max(mean.y) + 0.05 || mean == Vec3::ZERO {
                warn("a bump map of heights is left out; bake it into a normal map".to_owned());
                return None;
            }
            if let Texels::Colors(levels) = &mut map.texels {
                for channel in levels.iter_mut().flatten().flat_map(|texel| &mut texel[..2]) {
                    *channel =
                        f16::from_f32(0.5 + material.normal_scale.clamp(-100.0, 100.0) * (channel.to_f32() - 0.5));
                }
            }
            Some(Arc::new(map))
        };
        self.0.entry(hash_of((file, "normals", material.normal_scale.to_bits()))).or_insert_with(make).clone()
    }

    fn read(
        &mut self,
        file: Option<&TextureFile>,
        kind: PictureKind,
        warn: &mut dyn FnMut(String),
    ) -> Option<Arc<Asset>> {
        let file = file?;
        self.0.entry(hash_of((file, kind))).or_insert_with(|| read(file, kind).map(Arc::new).map_err(warn).ok()).clone()
    }
}

fn read(file: &TextureFile, kind: PictureKind) -> Result<Asset, String> {
    let file = file.as_ref().map_err(|cause| format!("its texture {cause}"))?;
    let asset = read_picture(file, kind)
        .map_err(|cause| format!("its texture {} cannot be read: {cause}", file.path.display()))?;
    Ok(asset.reduced_to(MAX_TEXTURE_SIDE))
}

//! A patch of the look as textures that tile, for an engine's own material.

mod relief;
mod texel_grid;

use std::io::Cursor;

use glam::{Vec2, Vec3, Vec4};
use image::{DynamicImage, ImageFormat, Rgba32FImage};

pub use self::texel_grid::TexelGrid;
use super::Green;
use super::folder::Files;
use crate::diagnostic::Diagnostic;
use crate::library::color::srgb_from_linear;

/// In the order of [`TextureKind::ALL`].
pub const TEXTURE_NAMES: [&str; 5] = ["albedo", "normal", "height", "roughness", "occlusion"];

/// One texture of a set.
#[derive(Clone, Copy, PartialEq)]
pub enum TextureKind {
    Albedo,
    Normal,
    Height,
    Roughness,
    Occlusion,
}

impl TextureKind {
    /// In the order of an export's channels.
    pub const ALL: [Self; 5] = [Self::Albedo, Self::Normal, Self::Height, Self::Roughness, Self::Occlusion];

    pub fn name(self) -> &'static str {
        TEXTURE_NAMES[self as usize]
    }
}

/// How the textures of a set share files.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Packing {
    /// A file for each
    #[default]
    Separate,
    /// Albedo with height, and normal with roughness, for Godot's Terrain3D
    #[value(name = "terrain3d")]
    Terrain3d,
}

/// Each grid tiles.
pub struct TextureSet {
    /// Linear.
    pub albedo: TexelGrid,
    /// The rise along X and along Z, for each metre.
    pub gradient: TexelGrid,
    /// In metres.
    pub height: TexelGrid,
    pub roughness: TexelGrid,
    pub occlusion: TexelGrid,
}

impl TextureSet {
    /// A height and an occlusion that are not given follow from the gradient. `texel` is in metres.
    pub fn new(
        [albedo, gradient, roughness]: [TexelGrid; 3],
        [height, occlusion]: [Option<TexelGrid>; 2],
        texel: f32,
    ) -> Self {
        let height = height.unwrap_or_else(|| relief::integrated(&gradient, texel));
        let occlusion = occlusion.unwrap_or_else(|| relief::occlusion(&height, texel));
        Self { albedo, gradient, height, roughness, occlusion }
    }

    /// The metres that black and white stand for in the height's texture.
    pub fn height_range(&self) -> [f32; 2] {
        [f32::min, f32::max].map(|pick| self.height.texels.iter().map(|texel| texel.x).reduce(pick).unwrap_or(0.0))
    }

    pub fn files(&self, packing: Packing, green: Green) -> Result<Files, Diagnostic> {
        let [low, high] = self.height_range();
        let albedo = |index: usize| self.albedo.texels[index].truncate().map(srgb_from_linear);
        let height = |index: usize| if high > low { (self.height.texels[index].x - low) / (high - low) } else { 0.5 };
        let roughness = |index: usize| self.roughness.texels[index].x;
        let normal = |index: usize| {
            let flip = Vec2::new(-1.0, if green == Green::Up { 1.0 } else { -1.0 });
            0.5 + 0.5 * (flip * self.gradient.texels[index].truncate().truncate()).extend(1.0).normalize_or(Vec3::Z)
        };
        let image = |texel: &dyn Fn(usize) -> Vec4| {
            let [width, rows] = self.albedo.size.map(|side| side as u32);
            DynamicImage::from(Rgba32FImage::from_fn(width, rows, |x, y| {
                texel((y * width + x) as usize).to_array().into()
            }))
        };
        let grey = |number: &dyn Fn(usize) -> f32| image(&|index| Vec4::splat(number(index)));
        let mut images: Vec<(&str, DynamicImage)> = match packing {
            Packing::Separate => vec![
                ("albedo", image(&|index| albedo(index).extend(1.0)).into_rgb8().into()),
                ("normal", image(&|index| normal(index).extend(1.0)).into_rgb16().into()),
                ("height", grey(&height).into_luma16().into()),
                ("roughness", grey(&roughness).into_luma8().into()),
            ],
            Packing::Terrain3d => vec![
                ("albedo_height", image(&|index| albedo(index).extend(height(index))).into_rgba8().into()),
                ("normal_roughness", image(&|index| normal(index).extend(roughness(index))).into_rgba8().into()),
            ],
        };
        images.push(("occlusion", grey(&|index| self.occlusion.texels[index].x).into_luma8().into()));
        let file = |(name, image): (&str, DynamicImage)| {
            let mut bytes = Cursor::new(Vec::new());
            image
                .write_to(&mut bytes, ImageFormat::Png)
                .map_err(|error| Diagnostic::error(format!("cannot encode the {name}: {error}")))?;
            Ok((format!("{name}.png"), bytes.into_inner()))
        };
        images.into_iter().map(file).collect()
    }
}

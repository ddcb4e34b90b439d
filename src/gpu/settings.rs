//! The inputs of a render: its settings, and the data of its scene.

use std::sync::Arc;

use super::input_textures::InputTexture;
use crate::assets::Asset;
use crate::compile::{Camera, Scene, Slot};
use crate::diagnostic::Diagnostic;
use crate::model::ModelSet;
use crate::terrain::Ground;

/// What a picture is for, which sets its detail. Each quality has its own render targets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quality {
    /// A node's preview. All of them share one pipeline.
    Thumbnail,
    /// A preview that is drawn larger, to be downsampled.
    FineThumbnail,
    /// While the camera moves.
    Draft,
    Full,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    /// 8-bit sRGB, dithered.
    Display,
    /// The values themselves, unclipped.
    Linear,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RenderSettings {
    pub size: [u32; 2],
    pub time: f32,
    /// Overrides the scene's camera.
    pub camera: Option<Camera>,
    pub samples: u32,
    pub quality: Quality,
    pub encoding: Encoding,
}

/// A scene with its terrain built.
pub struct SceneData {
    pub scene: Scene,
    pub ground: Ground,
    /// A hash of the ground's content.
    pub ground_key: u64,
    pub models: Arc<ModelSet>,
    /// The textures that the nodes in the picture read.
    pub input_textures: Vec<InputTexture>,
}

impl SceneData {
    /// The texture that a shader reads through this slot.
    pub fn asset(&self, slot: &Slot) -> Arc<Asset> {
        let texture =
            self.input_textures.iter().find(|texture| (&texture.node, texture.input) == (&slot.node, slot.input));
        texture.map_or_else(|| Arc::new(Asset::blank(slot.ty)), |texture| texture.asset.clone())
    }
}

impl RenderSettings {
    pub const MAX_SIDE: u32 = 8192;
    pub const SAMPLES: u32 = 4;

    /// For a full-quality picture from the scene's camera.
    pub fn new(size: [u32; 2]) -> Self {
        Self {
            size,
            time: 0.0,
            camera: None,
            samples: Self::SAMPLES,
            quality: Quality::Full,
            encoding: Encoding::Display,
        }
    }

    pub fn check_size(&self) -> Result<(), Diagnostic> {
        let [width, height] = self.size;
        if self.size.iter().all(|side| (1..=Self::MAX_SIDE).contains(side)) {
            return Ok(());
        }
        Err(Diagnostic::error(format!("cannot draw {width}x{height}: each side must be from 1 to {}", Self::MAX_SIDE)))
    }
}

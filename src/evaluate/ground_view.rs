//! What the window needs of a picture in order to pick a point in it.

use std::sync::Arc;

use super::settings::RenderSettings;
use crate::compile::Scene;
use crate::model::ModelSet;
use crate::terrain::{Frustum, Ground};

/// The ground in a picture, and the camera that saw it.
#[derive(Clone, Debug)]
pub struct GroundView {
    pub ground: Ground,
    pub frustum: Frustum,
    pub models: Arc<ModelSet>,
}

impl GroundView {
    pub fn new(scene: &Scene, ground: Ground, settings: &RenderSettings) -> Self {
        Self {
            frustum: settings.camera.unwrap_or(scene.camera).frustum(&ground, settings.size),
            ground,
            models: Arc::default(),
        }
    }
}

//! What the window needs of a picture in order to pick a point in it.

use std::sync::Arc;

use super::settings::RenderSettings;
use crate::compile::passes::SceneData;
use crate::model::{ModelSet, Motion};
use crate::terrain::{Frustum, Ground};

/// The ground in a picture, and the camera that saw it.
#[derive(Clone, Debug)]
pub struct GroundView {
    pub ground: Ground,
    pub frustum: Frustum,
    pub models: Arc<ModelSet>,
    pub time: f32,
    /// Whether the camera goes with a walker.
    pub follows_walker: bool,
}

impl GroundView {
    pub fn new(data: &SceneData, &RenderSettings { camera, time, size, .. }: &RenderSettings) -> Self {
        let frustum = data.camera_at(camera, time).frustum(&data.ground, size);
        let follows_walker = camera.unwrap_or(data.scene.camera).is_relative;
        Self { frustum, ground: data.ground.clone(), models: data.models.clone(), time, follows_walker }
    }

    /// The motion of the walker with this id, if the picture shows it.
    pub fn motion(&self, walker: &str) -> Option<&Motion> {
        self.models.batches.iter().find(|batch| batch.node == walker)?.motion.as_deref()
    }
}

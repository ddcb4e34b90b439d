//! Renders the picture of any node. The window and the commands both draw through this.

use std::sync::Arc;

use image::{DynamicImage, Rgba, RgbaImage};

use super::asset_cache::AssetCache;
use super::progress::CancelToken;
use super::terrain_cache::TerrainCache;
use super::terrain_disk_cache::TerrainDiskCache;
use super::terrain_set::TerrainSet;
use crate::compile::{Plan, Scene, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::gpu::{Area, Encoding, HdrImage, Quality, RenderSettings, Renderer, SceneData};
use crate::library::{Stage, color, hash_of};
use crate::terrain;
use crate::terrain::{Frustum, Ground};

/// Caches terrains, shaders and geometry from one picture to the next.
pub struct Evaluator {
    pub terrains: Arc<TerrainCache>,
    assets: AssetCache,
    /// Opened when it is first needed: a terrain's preview needs no GPU.
    renderer: Option<Renderer>,
}

/// How often each kind of expensive work has been done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WorkCounters {
    pub terrains: usize,
    pub shaders: usize,
    pub pipelines: usize,
    pub geometry_passes: usize,
    pub surface_passes: usize,
}

/// The ground in a picture, and the camera that saw it.
#[derive(Clone, Debug)]
pub struct GroundView {
    pub ground: Ground,
    pub frustum: Frustum,
}

impl Evaluator {
    pub fn new(disk_cache: Option<TerrainDiskCache>) -> Self {
        Self::with_terrain_cache(Arc::new(TerrainCache::new(disk_cache)))
    }

    pub fn with_terrain_cache(terrains: Arc<TerrainCache>) -> Self {
        Self { terrains, assets: AssetCache::default(), renderer: None }
    }

    /// The renderer, which is opened on first use and again after a lost device or a panic.
    pub fn renderer(&mut self) -> Result<&mut Renderer, Diagnostic> {
        let renderer = match self.renderer.take().filter(Renderer::is_usable) {
            Some(renderer) => renderer,
            None => Renderer::open()?,
        };
        Ok(self.renderer.insert(renderer))
    }

    /// Discards the device and all that is cached on it. The next draw opens another.
    pub fn close_renderer(&mut self) {
        self.renderer = None;
    }

    /// See [`Renderer::trim_caches`].
    pub fn trim_caches(&mut self) {
        if let Some(renderer) = &mut self.renderer {
            renderer.trim_caches();
        }
    }

    #[cfg(test)]
    pub fn lose_device(&self) {
        self.renderer.iter().for_each(Renderer::lose_device);
    }

    /// Builds the terrains that a picture needs, and draws it.
    pub fn draw(&mut self, plan: &Plan, step: StepId, settings: &RenderSettings) -> Result<DynamicImage, Diagnostic> {
        self.draw_with(&self.terrains.build_for(plan, [step], &()), plan, step, settings)
    }

    /// [`Self::draw`], as a part of long work that may be cancelled.
    pub fn draw_cancellable(
        &mut self,
        plan: &Plan,
        step: StepId,
        settings: &RenderSettings,
        cancel: CancelToken,
    ) -> Result<DynamicImage, Diagnostic> {
        let terrain_set = self.terrains.build_for(plan, [step], &cancel);
        cancel.check()?;
        self.draw_with(&terrain_set, plan, step, settings)
    }

    /// A terrain's relief, a surface node's value on the scene, or an image node's image.
    pub fn draw_with(
        &mut self,
        terrain_set: &TerrainSet,
        plan: &Plan,
        step: StepId,
        settings: &RenderSettings,
    ) -> Result<DynamicImage, Diagnostic> {
        settings.check_size()?;
        if plan[step].node_type.stage == Stage::Terrain {
            let field = terrain_set.field(plan, step, plan.shown_output(step))?;
            let map = terrain::relief(&field, settings.size);
            let encode = |x, y| Rgba(map.get_pixel(x, y).0.map(color::byte_from_linear));
            return Ok(match settings.encoding {
                Encoding::Display => RgbaImage::from_fn(map.width(), map.height(), encode).into(),
                Encoding::Linear => map.into(),
            });
        }
        let scene_data = self.scene_data(terrain_set, plan, plan.scene_of(step), vec![step])?;
        self.renderer()?.draw(plan, step, &scene_data, settings)
    }

    /// The ground of a scene, and the textures that it and the `shown` steps read.
    pub fn scene_data(
        &mut self,
        terrain_set: &TerrainSet,
        plan: &Plan,
        step: Option<StepId>,
        shown: Vec<StepId>,
    ) -> Result<SceneData, Diagnostic> {
        let scene = plan.scene(step);
        let (ground, ground_key) = terrain_set.ground(plan, &scene)?;
        let input_textures = self.assets.gather(plan, &plan.steps_drawn_with(shown), terrain_set)?;
        Ok(SceneData { scene, ground, ground_key, input_textures })
    }

    /// See [`Renderer::bake`].
    pub fn bake(&mut self, plan: &Plan, tap: Tap, scene_data: &SceneData, area: Area) -> Result<Vec<f32>, Diagnostic> {
        self.renderer()?.bake(plan, tap, scene_data, area)
    }

    /// The ground and camera of a step's picture. A terrain's relief map has neither.
    pub fn ground_view(
        terrain_set: &TerrainSet,
        plan: &Plan,
        step: StepId,
        settings: &RenderSettings,
    ) -> Option<GroundView> {
        if plan[step].node_type.stage == Stage::Terrain {
            return None;
        }
        let scene = plan.scene_settings(step);
        let (ground, _) = terrain_set.ground(plan, &scene).ok()?;
        let frustum = settings.camera.unwrap_or(scene.camera).frustum(&ground, settings.size);
        Some(GroundView { ground, frustum })
    }

    /// The picture that was drawn last, as unclipped linear values, before or after its post nodes.
    pub fn read_hdr(&self, settings: &RenderSettings, after_post: bool) -> Result<HdrImage, Diagnostic> {
        let renderer = self.renderer.as_ref().ok_or_else(|| Diagnostic::error("nothing was drawn"))?;
        renderer.read_hdr(settings.quality, after_post)
    }

    /// A hash of all that a picture depends on.
    pub fn key(terrain_set: &TerrainSet, plan: &Plan, step: StepId, settings: &RenderSettings) -> u64 {
        let scene_inputs = (plan[step].node_type.stage != Stage::Terrain).then(|| {
            let scene = plan.scene_settings(step);
            let camera = settings.camera.unwrap_or(scene.camera);
            let numbers = [camera.position, camera.target, scene.sun, [camera.fov, settings.time, 0.0].into()];
            let bits = numbers.map(|vector| vector.to_array().map(f32::to_bits));
            (
                terrain_set.ground(plan, &scene).map(|(_, key)| key),
                scene.lifted.map(|scene| plan.lift_hash(scene)),
                bits,
                plan.feeds(step, Scene::SKY),
                settings.samples,
                settings.quality,
                plan.library.pass_revision(),
            )
        });
        let shown = (plan[step].value_hash, plan.shown_output(step));
        let terrains = terrain_set.key(plan, plan.terrains_for([step]));
        hash_of((terrains, shown, settings.size, settings.encoding, scene_inputs))
    }

    /// See [`Renderer::time_floor`].
    #[cfg(feature = "bench")]
    pub fn time_floor(&mut self, plan: &Plan, settings: &RenderSettings) -> Result<[f64; 2], Diagnostic> {
        let scene = plan.main_scene().ok_or_else(|| Diagnostic::error("there is no scene"))?;
        let terrain_set = self.terrains.build_for(plan, [scene], &());
        let scene_data = self.scene_data(&terrain_set, plan, Some(scene), vec![scene])?;
        self.renderer()?.time_floor(plan, scene, &scene_data, settings)
    }

    /// See [`Renderer::samples`].
    pub fn samples(&self, quality: Quality) -> u32 {
        self.renderer.as_ref().map_or(0, |renderer| renderer.samples(quality))
    }

    pub fn adapter_name(&self) -> Option<&str> {
        self.renderer.as_ref().map(Renderer::adapter_name)
    }

    pub fn work(&self) -> WorkCounters {
        let terrains = self.terrains.built();
        self.renderer.as_ref().map_or(WorkCounters { terrains, ..WorkCounters::default() }, |renderer| {
            let (shaders, pipelines) = renderer.compiled();
            WorkCounters {
                terrains,
                shaders,
                pipelines,
                geometry_passes: renderer.geometry_passes,
                surface_passes: renderer.surface_passes,
            }
        })
    }
}

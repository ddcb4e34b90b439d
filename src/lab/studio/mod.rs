//! Takes the picture of any node. The window and the commands both draw through this.

mod cost;
mod probe;
mod tracer;

use std::sync::Arc;

use image::{DynamicImage, Rgba, RgbaImage};

pub use cost::{Cost, Profile};
pub use probe::Reading;
pub use tracer::Fault;

use super::Paced;
use super::supplies::Supplies;
use super::terrains::{Land, Shelf, Terrains};
use crate::compile::{Plan, Scene, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::gpu::{Area, Encoding, Landscape, Light, Quality, Renderer, Shot};
use crate::library::{Stage, color, digest};
use crate::terrain::{self, Frustum, Ground};

/// Keeps terrains, shaders and geometry from one picture to the next.
pub struct Studio {
    pub terrains: Arc<Terrains>,
    supplies: Supplies,
    /// Opened when it is first needed: a terrain's preview needs no GPU.
    renderer: Option<Renderer>,
}

/// How often each kind of costly work has been done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    pub terrains: usize,
    pub shaders: usize,
    pub pipelines: usize,
    pub geometry_passes: usize,
    pub surface_passes: usize,
}

/// The ground in a picture, and the camera that saw it.
#[derive(Clone, Debug)]
pub struct Outlook {
    pub ground: Ground,
    pub frustum: Frustum,
}

impl Studio {
    pub fn new(shelf: Option<Shelf>) -> Self {
        Self::sharing(Arc::new(Terrains::new(shelf)))
    }

    pub fn sharing(terrains: Arc<Terrains>) -> Self {
        Self { terrains, supplies: Supplies::default(), renderer: None }
    }

    /// Starts afresh with the GPU, after something has gone badly wrong there.
    pub fn close_renderer(&mut self) {
        self.renderer = None;
    }

    /// See [`Renderer::rest`].
    pub fn rest(&mut self) {
        if let Some(renderer) = &mut self.renderer {
            renderer.rest();
        }
    }

    #[cfg(test)]
    pub fn lose_device(&self) {
        self.renderer.iter().for_each(Renderer::lose_device);
    }

    /// Builds the terrains that a picture needs, and draws it.
    pub fn draw(&mut self, plan: &Plan, step: StepId, shot: &Shot) -> Result<DynamicImage, Diagnostic> {
        self.draw_on(&self.terrains.build_for(plan, [step], &()), plan, step, shot)
    }

    /// The same, as a part of long work that may be cancelled.
    pub fn draw_paced(
        &mut self,
        plan: &Plan,
        step: StepId,
        shot: &Shot,
        paced: Paced,
    ) -> Result<DynamicImage, Diagnostic> {
        let land = self.terrains.build_for(plan, [step], &paced);
        paced.go_on()?;
        self.draw_on(&land, plan, step, shot)
    }

    /// A terrain's relief, a surface node's value on the scene, or an image node's image.
    pub fn draw_on(&mut self, land: &Land, plan: &Plan, step: StepId, shot: &Shot) -> Result<DynamicImage, Diagnostic> {
        shot.check_size()?;
        if plan[step].kind.stage == Stage::Terrain {
            let field = land.field(plan, step, plan.shown_output(step))?;
            let map = terrain::relief(&field, shot.size);
            let encode = |x, y| Rgba(map.get_pixel(x, y).0.map(color::byte_from_linear));
            return Ok(match shot.encoding {
                Encoding::Display => RgbaImage::from_fn(map.width(), map.height(), encode).into(),
                Encoding::Linear => map.into(),
            });
        }
        let landscape = self.landscape(land, plan, plan.scene_of(step), vec![step])?;
        open(&mut self.renderer)?.draw(plan, step, &landscape, shot)
    }

    /// The ground of a scene, and the textures that it and the `shown` steps read.
    pub fn landscape(
        &mut self,
        land: &Land,
        plan: &Plan,
        step: Option<StepId>,
        shown: Vec<StepId>,
    ) -> Result<Landscape, Diagnostic> {
        let scene = plan.scene(step);
        let (ground, ground_key) = land.ground(plan, &scene)?;
        Ok(Landscape { scene, ground, ground_key, supplies: self.supplies.gather(plan, &plan.readers(shown), land)? })
    }

    /// See [`Renderer::bake`].
    pub fn bake(&mut self, plan: &Plan, tap: Tap, landscape: &Landscape, area: Area) -> Result<Vec<f32>, Diagnostic> {
        open(&mut self.renderer)?.bake(plan, tap, landscape, area)
    }

    /// What a picture looks out on. A relief map has no camera.
    pub fn outlook(land: &Land, plan: &Plan, step: StepId, shot: &Shot) -> Option<Outlook> {
        let scene = (plan[step].kind.stage != Stage::Terrain).then(|| plan.setting(step))?;
        let (ground, _) = land.ground(plan, &scene).ok()?;
        Some(Outlook { frustum: shot.camera.unwrap_or(scene.camera).frustum(&ground, shot.size), ground })
    }

    /// The picture that was drawn last, in unclipped light: before or after its post nodes.
    pub fn light(&self, shot: &Shot, is_finished: bool) -> Result<Light, Diagnostic> {
        self.renderer.as_ref().ok_or_else(|| Diagnostic::error("nothing was drawn"))?.light(shot.quality, is_finished)
    }

    /// Equal for two pictures only if they would come out the same.
    pub fn key(land: &Land, plan: &Plan, step: StepId, shot: &Shot) -> u64 {
        let setting = (plan[step].kind.stage != Stage::Terrain).then(|| {
            let scene = plan.setting(step);
            let camera = shot.camera.unwrap_or(scene.camera);
            let numbers = [camera.position, camera.target, scene.sun, [camera.fov, shot.time, 0.0].into()];
            let bits = numbers.map(|vector| vector.to_array().map(f32::to_bits));
            (
                land.ground(plan, &scene).map(|(_, key)| key),
                scene.lifted.map(|scene| plan.lift_signature(scene)),
                bits,
                plan.feeds(step, Scene::SKY),
                shot.samples,
                shot.quality,
                plan.library.pass_revision(),
            )
        });
        let subject = (plan[step].signature, plan.shown_output(step));
        digest((land.key(plan, plan.terrains_for([step])), subject, shot.size, shot.encoding, setting))
    }

    /// See [`Renderer::time_floor`].
    #[cfg(feature = "bench")]
    pub fn time_floor(&mut self, plan: &Plan, shot: &Shot) -> Result<[f64; 2], Diagnostic> {
        let scene = plan.main_scene().ok_or_else(|| Diagnostic::error("there is no scene"))?;
        let land = self.terrains.build_for(plan, [scene], &());
        let landscape = self.landscape(&land, plan, Some(scene), vec![scene])?;
        open(&mut self.renderer)?.time_floor(plan, scene, &landscape, shot)
    }

    /// See [`Renderer::samples`].
    pub fn samples(&self, quality: Quality) -> u32 {
        self.renderer.as_ref().map_or(0, |renderer| renderer.samples(quality))
    }

    pub fn adapter_name(&self) -> Option<&str> {
        self.renderer.as_ref().map(Renderer::adapter_name)
    }

    pub fn work(&self) -> Work {
        let terrains = self.terrains.built();
        self.renderer.as_ref().map_or(Work { terrains, ..Work::default() }, |renderer| {
            let (shaders, pipelines) = renderer.compiled();
            Work {
                terrains,
                shaders,
                pipelines,
                geometry_passes: renderer.geometry_passes,
                surface_passes: renderer.surface_passes,
            }
        })
    }
}

fn open(slot: &mut Option<Renderer>) -> Result<&mut Renderer, Diagnostic> {
    let working = slot.take().filter(|renderer| !renderer.is_lost());
    Ok(slot.insert(working.map_or_else(Renderer::open, Ok)?))
}

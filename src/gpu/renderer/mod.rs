//! Draws one node's picture, redoing only the passes whose inputs changed.

mod bake;
mod stopwatch;

use glam::Vec2;
use half::f16;
use image::{DynamicImage, ImageBuffer};

use super::canvas::{Canvas, Workshop};
use super::device::Gpu;
use super::pass::Pass;
use super::pipelines::Pipelines;
use super::texture::{EXACT, Texture};
use super::{Encoding, Landscape, Light, Quality, Shot};
use crate::compile::{Bloom, Plan, Recipe, Scene, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::library::{Stage, Type};

pub use bake::Area;
pub use stopwatch::Lap;

pub struct Renderer {
    gpu: Gpu,
    pipelines: Pipelines,
    canvases: [Option<Canvas>; 4],
    pub geometry_passes: usize,
    pub surface_passes: usize,
}

impl Renderer {
    pub fn open() -> Result<Self, Diagnostic> {
        let gpu = Gpu::open()?;
        Ok(Self {
            pipelines: Pipelines::new(&gpu),
            gpu,
            canvases: Default::default(),
            geometry_passes: 0,
            surface_passes: 0,
        })
    }

    pub fn adapter_name(&self) -> &str {
        &self.gpu.adapter_name
    }

    /// How many samples the last picture of this quality had. Those of an unchanged scene are kept.
    pub fn samples(&self, quality: Quality) -> u32 {
        self.canvases[quality as usize].as_ref().map_or(0, Canvas::samples)
    }

    /// Whether the device is gone, so that a new renderer must be opened.
    pub fn is_lost(&self) -> bool {
        self.gpu.is_lost()
    }

    #[cfg(test)]
    pub fn lose_device(&self) {
        self.gpu.device.destroy();
        _ = self.gpu.finish();
    }

    /// Housework for when nothing is waiting to be drawn.
    pub fn rest(&mut self) {
        self.pipelines.make_room(&self.gpu);
    }

    /// How many shaders and pipelines have been compiled.
    pub fn compiled(&self) -> (usize, usize) {
        (self.pipelines.modules_built, self.pipelines.pipelines_built)
    }

    /// The image of a scene or post node, or a surface node's value on the scene.
    pub fn draw(
        &mut self,
        plan: &Plan,
        step: StepId,
        landscape: &Landscape,
        shot: &Shot,
    ) -> Result<DynamicImage, Diagnostic> {
        let output = plan.shown_output(step);
        self.on_canvas(plan, landscape, shot, |shop, canvas| {
            let image = if plan[step].kind.stage == Stage::Surface {
                let tap = Tap::Output(step, output);
                let module = shop.pipelines.module(shop.gpu, plan, Recipe::Previews)?;
                let sight = shot.sight(landscape, module.program.reads_shadow).showing(
                    plan,
                    tap,
                    plan.feeds(step, Scene::SKY).then_some(tap),
                );
                canvas.shade(shop, &sight, &module, plan[step].signature, shot.samples)?;
                canvas.scene.clone()
            } else {
                draw_image(shop, canvas, landscape, shot, step)?
            };
            canvas.finished = image.clone();
            read(shop, canvas, &image, shot.encoding, plan[step].output_type(output) == Type::Direction)
        })
    }

    /// The last picture of this quality in unclipped light, before or after its post nodes.
    pub fn light(&self, quality: Quality, is_finished: bool) -> Result<Light, Diagnostic> {
        let canvas = self.canvases[quality as usize].as_ref().ok_or_else(|| Diagnostic::error("nothing was drawn"))?;
        let image = if is_finished { &canvas.finished } else { &canvas.scene };
        Ok(Light { size: canvas.size, channels: self.gpu.guarded(|| image.read(&self.gpu))? })
    }

    /// The value of each of the plan's taps at one pixel.
    pub fn probe(
        &mut self,
        plan: &Plan,
        landscape: &Landscape,
        shot: &Shot,
        pixel: [u32; 2],
    ) -> Result<Vec<[f32; 4]>, Diagnostic> {
        /// As in `preview.wgsl`.
        const TAPS_PER_ROW: u32 = 256;
        self.on_canvas(plan, landscape, shot, |shop, canvas| {
            let module = &shop.pipelines.module(shop.gpu, plan, Recipe::Previews)?;
            let mut sight = shot.sight(landscape, module.program.reads_shadow);
            sight.frame.probe = Vec2::from(pixel.map(|axis| axis as f32)) + 0.5;
            let source = &canvas.geometry_buffer(shop, &sight, 0)?;
            let target = &Texture::new(shop.gpu, [TAPS_PER_ROW, plan.taps().len() as u32 / TAPS_PER_ROW + 1], EXACT);
            let pass = Pass {
                module,
                entry: "probe",
                uniforms: sight.frame.bytes(),
                sources: [source; 2],
                target,
                keep: None,
            };
            shop.pipelines.run(shop.gpu, plan, &pass)?;
            Ok(target.read::<f32>(shop.gpu)?.as_chunks().0.to_vec())
        })
    }

    fn on_canvas<T>(
        &mut self,
        plan: &Plan,
        landscape: &Landscape,
        shot: &Shot,
        work: impl FnOnce(&mut Workshop, &mut Canvas) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let Self { gpu, pipelines, canvases, geometry_passes, surface_passes } = self;
        let slot = &mut canvases[shot.quality as usize];
        slot.take_if(|canvas| canvas.size != shot.size);
        let outcome = gpu.guarded(|| {
            pipelines.supplies.provide(gpu, &landscape.supplies);
            let canvas = slot.get_or_insert_with(|| Canvas::new(gpu, shot.size));
            work(&mut Workshop { gpu, pipelines, plan, geometry_passes, surface_passes }, canvas)
        });
        // After a refusal by the GPU, what the canvas holds is unknown.
        slot.take_if(|_| outcome.as_ref().is_err_and(|problem| problem.place.is_none()));
        outcome
    }
}

/// Draws the scene that `last` comes from, then the post nodes up to `last`.
fn draw_image(
    shop: &mut Workshop,
    canvas: &mut Canvas,
    landscape: &Landscape,
    shot: &Shot,
    last: StepId,
) -> Result<Texture, Diagnostic> {
    let plan = shop.plan;
    let (scene, posts) = (plan.image_chain(last)[0], plan.post_passes(last));
    if plan[scene].bypass || plan[scene].kind.stage != Stage::Scene {
        // A new texture is empty, and an empty picture is shown as the plain backdrop.
        return Ok(Texture::new(shop.gpu, shot.size, canvas.scene.format()));
    }
    let mut compile = |recipe| shop.pipelines.module(shop.gpu, plan, recipe);
    let is_thumbnail = matches!(shot.quality, Quality::Thumbnail | Quality::FineThumbnail);
    let module = compile(if is_thumbnail { Recipe::Previews } else { Recipe::Picture(scene) })?;
    // Of the post nodes, only bloom has no code.
    let post_modules =
        posts.iter().map(|&post| plan[post].kind.code.is_some().then(|| compile(Recipe::Post(post))).transpose());
    let post_modules: Vec<_> = post_modules.collect::<Result<_, _>>()?;

    let mut sight =
        shot.sight(landscape, post_modules.iter().flatten().chain([&module]).any(|module| module.program.reads_shadow));
    if is_thumbnail {
        sight = sight.showing(plan, Tap::Input(scene, Scene::SURFACE), Some(Tap::Input(scene, Scene::SKY)));
    }
    canvas.shade(shop, &sight, &module, plan[scene].signature, shot.samples)?;

    let (geometry, mut image) = (&canvas.geometry_buffer(shop, &sight, 0)?, &canvas.scene);
    for ((&post, module), target) in posts.iter().zip(&post_modules).zip(canvas.scratch.iter().cycle()) {
        if let Some(module) = module {
            let pass = Pass {
                module,
                entry: "paint",
                uniforms: sight.frame.bytes(),
                sources: [image, geometry],
                target,
                keep: None,
            };
            shop.pipelines.run(shop.gpu, plan, &pass)?;
        } else {
            canvas.mips.draw(shop.gpu, shop.pipelines, plan, Bloom::new(&plan[post].settings()), [image, target])?;
        }
        image = target;
    }
    Ok(image.clone())
}

fn read(
    shop: &mut Workshop,
    canvas: &Canvas,
    image: &Texture,
    encoding: Encoding,
    is_direction: bool,
) -> Result<DynamicImage, Diagnostic> {
    let [width, height] = canvas.size;
    let picture = match encoding {
        Encoding::Linear => {
            let channels = image.read::<f16>(shop.gpu)?.into_iter().map(f32::from).collect();
            ImageBuffer::from_raw(width, height, channels).map(DynamicImage::ImageRgba32F)
        }
        Encoding::Display => {
            let module = &shop.pipelines.module(shop.gpu, shop.plan, Recipe::Pass("display"))?;
            let uniforms = [u32::from(is_direction), 0, 0, 0];
            let (uniforms, target) = (bytemuck::bytes_of(&uniforms), &canvas.bytes);
            shop.pipelines.run(
                shop.gpu,
                shop.plan,
                &Pass { module, entry: "paint", uniforms, sources: [image; 2], target, keep: None },
            )?;
            ImageBuffer::from_raw(width, height, target.read(shop.gpu)?).map(DynamicImage::ImageRgba8)
        }
    };
    picture.ok_or_else(|| Diagnostic::error("the GPU returned too few pixels"))
}

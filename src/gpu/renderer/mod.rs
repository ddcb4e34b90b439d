//! Draws one node's picture, redoing only the passes whose inputs changed.

mod bake;
mod timing;

use glam::Vec2;
use half::f16;
use image::{DynamicImage, ImageBuffer};

use super::device::Gpu;
use super::pass::Pass;
use super::pipelines::Pipelines;
use super::targets::{RenderContext, RenderTargets};
use super::texture::{FLOAT32, Texture};
use super::{Encoding, HdrImage, Quality, RenderSettings, SceneData};
use crate::compile::{Bloom, Plan, ProgramKind, Scene, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::library::{Stage, Type};

pub use bake::Area;
pub use timing::FramePart;

pub struct Renderer {
    gpu: Gpu,
    pipelines: Pipelines,
    targets_by_quality: [Option<RenderTargets>; 4],
    pub geometry_passes: usize,
    pub surface_passes: usize,
}

impl Renderer {
    pub fn open() -> Result<Self, Diagnostic> {
        let gpu = Gpu::open()?;
        Ok(Self {
            pipelines: Pipelines::new(&gpu),
            gpu,
            targets_by_quality: Default::default(),
            geometry_passes: 0,
            surface_passes: 0,
        })
    }

    pub fn adapter_name(&self) -> &str {
        &self.gpu.adapter_name
    }

    /// How many samples the last picture of this quality had. Those of an unchanged scene are kept.
    pub fn samples(&self, quality: Quality) -> u32 {
        self.targets_by_quality[quality as usize].as_ref().map_or(0, RenderTargets::samples)
    }

    /// False after a lost device or a panic. A new renderer must then be opened.
    pub fn is_usable(&self) -> bool {
        self.gpu.fatal_error().is_none()
    }

    #[cfg(test)]
    pub fn lose_device(&self) {
        self.gpu.device.destroy();
        _ = self.gpu.finish();
    }

    #[cfg(test)]
    pub fn panic_in_pass(&self) -> Result<(), Diagnostic> {
        self.gpu.guarded(|| panic!("index 7"))
    }

    /// Frees old shaders. Call it when nothing is waiting to be drawn.
    pub fn trim_caches(&mut self) {
        self.pipelines.trim(&self.gpu);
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
        scene_data: &SceneData,
        settings: &RenderSettings,
    ) -> Result<DynamicImage, Diagnostic> {
        let output = plan.shown_output(step);
        self.with_targets(plan, scene_data, settings, |context, targets| {
            let image = if plan[step].node_type.stage == Stage::Surface {
                let tap = Tap::Output(step, output);
                let module = context.pipelines.module(context.gpu, plan, ProgramKind::Previews)?;
                let sky_tap = plan.feeds(step, Scene::SKY).then_some(tap);
                let view = settings.view(scene_data, module.program.reads_shadow).with_taps(plan, tap, sky_tap);
                targets.shade(context, &view, &module, plan[step].value_hash, settings.samples)?;
                targets.scene.clone()
            } else {
                draw_image(context, targets, scene_data, settings, step)?
            };
            targets.finished = image.clone();
            let is_direction = plan[step].output_type(output) == Type::Direction;
            read_back(context, targets, &image, settings.encoding, is_direction)
        })
    }

    /// The last picture of this quality as unclipped linear values, before or after its post nodes.
    pub fn read_hdr(&self, quality: Quality, after_post: bool) -> Result<HdrImage, Diagnostic> {
        let targets =
            self.targets_by_quality[quality as usize].as_ref().ok_or_else(|| Diagnostic::error("nothing was drawn"))?;
        let image = if after_post { &targets.finished } else { &targets.scene };
        Ok(HdrImage { size: targets.size, channels: self.gpu.guarded(|| image.read(&self.gpu))? })
    }

    /// The value of each of the plan's taps at one pixel.
    pub fn probe(
        &mut self,
        plan: &Plan,
        scene_data: &SceneData,
        settings: &RenderSettings,
        pixel: [u32; 2],
    ) -> Result<Vec<[f32; 4]>, Diagnostic> {
        /// As in `preview.wgsl`.
        const TAPS_PER_ROW: u32 = 256;
        self.with_targets(plan, scene_data, settings, |context, targets| {
            let module = &context.pipelines.module(context.gpu, plan, ProgramKind::Previews)?;
            let mut view = settings.view(scene_data, module.program.reads_shadow);
            view.frame.probe = Vec2::from(pixel.map(|axis| axis as f32)) + 0.5;
            let source = &targets.geometry_buffer(context, &view, 0)?;
            let rows = plan.taps().len() as u32 / TAPS_PER_ROW + 1;
            let target = &Texture::new(context.gpu, [TAPS_PER_ROW, rows], FLOAT32);
            let pass = Pass {
                module,
                entry: "probe",
                uniforms: view.frame.bytes(),
                sources: [source; 2],
                target,
                dst_factor: None,
            };
            context.pipelines.run(context.gpu, plan, &pass)?;
            Ok(target.read::<f32>(context.gpu)?.as_chunks().0.to_vec())
        })
    }

    fn with_targets<T>(
        &mut self,
        plan: &Plan,
        scene_data: &SceneData,
        settings: &RenderSettings,
        work: impl FnOnce(&mut RenderContext, &mut RenderTargets) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let Self { gpu, pipelines, targets_by_quality, geometry_passes, surface_passes } = self;
        let slot = &mut targets_by_quality[settings.quality as usize];
        slot.take_if(|targets| targets.size != settings.size);
        let result = gpu.guarded(|| {
            pipelines.input_textures.set_current(gpu, &scene_data.input_textures);
            let targets = slot.get_or_insert_with(|| RenderTargets::new(gpu, settings.size));
            work(&mut RenderContext { gpu, pipelines, plan, geometry_passes, surface_passes }, targets)
        });
        // An error with no span came from the GPU and not from a shader's source, so the targets' content is unknown.
        if result.as_ref().is_err_and(|problem| problem.span.is_none()) {
            *slot = None;
        }
        result
    }
}

/// Draws the scene that `last` comes from, then the post nodes up to `last`.
fn draw_image(
    context: &mut RenderContext,
    targets: &mut RenderTargets,
    scene_data: &SceneData,
    settings: &RenderSettings,
    last: StepId,
) -> Result<Texture, Diagnostic> {
    let plan = context.plan;
    let scene = plan.image_chain(last)[0];
    let posts = plan.post_passes(last);
    if plan[scene].bypass || plan[scene].node_type.stage != Stage::Scene {
        // A new texture is empty, and an empty picture is shown as the plain backdrop.
        return Ok(Texture::new(context.gpu, settings.size, targets.scene.format()));
    }
    let mut compile = |program_kind| context.pipelines.module(context.gpu, plan, program_kind);
    let is_thumbnail = matches!(settings.quality, Quality::Thumbnail | Quality::FineThumbnail);
    let module = compile(if is_thumbnail { ProgramKind::Previews } else { ProgramKind::Picture(scene) })?;
    // Of the post nodes, only bloom has no code.
    let post_modules = posts
        .iter()
        .map(|&post| plan[post].node_type.code.is_some().then(|| compile(ProgramKind::Post(post))).transpose());
    let post_modules: Vec<_> = post_modules.collect::<Result<_, _>>()?;

    let reads_shadow = post_modules.iter().flatten().chain([&module]).any(|module| module.program.reads_shadow);
    let mut view = settings.view(scene_data, reads_shadow);
    if is_thumbnail {
        view = view.with_taps(plan, Tap::Input(scene, Scene::SURFACE), Some(Tap::Input(scene, Scene::SKY)));
    }
    targets.shade(context, &view, &module, plan[scene].value_hash, settings.samples)?;

    let geometry = &targets.geometry_buffer(context, &view, 0)?;
    let mut image = &targets.scene;
    for ((&post, module), target) in posts.iter().zip(&post_modules).zip(targets.scratch.iter().cycle()) {
        if let Some(module) = module {
            let pass = Pass {
                module,
                entry: "paint",
                uniforms: view.frame.bytes(),
                sources: [image, geometry],
                target,
                dst_factor: None,
            };
            context.pipelines.run(context.gpu, plan, &pass)?;
        } else {
            let bloom = Bloom::new(&plan[post].settings());
            targets.mips.draw(context.gpu, context.pipelines, plan, bloom, [image, target])?;
        }
        image = target;
    }
    Ok(image.clone())
}

fn read_back(
    context: &mut RenderContext,
    targets: &RenderTargets,
    image: &Texture,
    encoding: Encoding,
    is_direction: bool,
) -> Result<DynamicImage, Diagnostic> {
    let [width, height] = targets.size;
    let picture = match encoding {
        Encoding::Linear => {
            let channels = image.read::<f16>(context.gpu)?.into_iter().map(f32::from).collect();
            ImageBuffer::from_raw(width, height, channels).map(DynamicImage::ImageRgba32F)
        }
        Encoding::Display => {
            let module = &context.pipelines.module(context.gpu, context.plan, ProgramKind::Pass("display"))?;
            let uniforms = [u32::from(is_direction), 0, 0, 0];
            let pass = Pass {
                module,
                entry: "paint",
                uniforms: bytemuck::bytes_of(&uniforms),
                sources: [image; 2],
                target: &targets.display,
                dst_factor: None,
            };
            context.pipelines.run(context.gpu, context.plan, &pass)?;
            ImageBuffer::from_raw(width, height, targets.display.read(context.gpu)?).map(DynamicImage::ImageRgba8)
        }
    };
    picture.ok_or_else(|| Diagnostic::error("the GPU returned too few pixels"))
}

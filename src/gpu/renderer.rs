//! Draws one node's picture, redoing only the passes whose inputs changed.

use glam::Vec2;
use half::f16;
use image::{DynamicImage, ImageBuffer};

use super::canvas::{Canvas, Sight, Workshop};
use super::device::Gpu;
use super::frame::{Frame, NO_TAP};
use super::pipelines::{Module, Pass, Pipelines};
use super::texture::{EXACT, Texture};
use crate::compile::{Bloom, Camera, Plan, Recipe, Scene, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::library::{Stage, Type};
use crate::terrain::Ground;

/// How much care a picture gets. Each quality keeps its own cached geometry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quality {
    /// A node's preview. All of them share one pipeline.
    Thumbnail,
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

/// How a picture is taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shot {
    pub size: [u32; 2],
    pub time: f32,
    /// In place of the scene's own.
    pub camera: Option<Camera>,
    pub samples: u32,
    pub quality: Quality,
    pub encoding: Encoding,
}

/// A scene with its terrain built.
pub struct Landscape {
    pub scene: Scene,
    pub ground: Ground,
    /// Stands for the ground's content.
    pub ground_key: u64,
}

pub struct Renderer {
    gpu: Gpu,
    pipelines: Pipelines,
    canvases: [Option<Canvas>; 3],
    pub geometry_passes: usize,
    pub surface_passes: usize,
}

impl Shot {
    pub const MAX_SIDE: u32 = 8192;
    pub const SAMPLES: u32 = 4;

    /// A finished picture from the scene's own camera.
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

    fn sight<'a>(&self, landscape: &'a Landscape, module: &Module) -> Sight<'a> {
        let Landscape { scene, ground, ground_key } = landscape;
        let frustum = self.camera.unwrap_or(scene.camera).frustum(ground, self.size);
        Sight {
            ground,
            ground_key: *ground_key,
            frustum,
            detail: if self.quality == Quality::Full { 24 } else { 8 },
            sun: module.program.reads_shadow.then_some(scene.sun),
            frame: Frame::new(&frustum, scene.sun, self.size, self.time),
        }
    }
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

    /// Whether the device is gone, so that a new renderer must be opened.
    pub fn is_lost(&self) -> bool {
        self.gpu.is_lost()
    }

    /// How many shaders and pipelines have been compiled.
    pub fn compiled(&self) -> (usize, usize) {
        (self.pipelines.modules_built, self.pipelines.pipelines_built)
    }

    /// The image of a scene or post node, or a surface node's first output on the scene.
    pub fn draw(
        &mut self,
        plan: &Plan,
        step: StepId,
        landscape: &Landscape,
        shot: &Shot,
    ) -> Result<DynamicImage, Diagnostic> {
        self.on_canvas(plan, shot, |shop, canvas| {
            let image = if plan[step].kind.stage == Stage::Surface {
                let tap = Tap::Output(step, 0);
                shade_taps(shop, canvas, landscape, shot, tap, plan.feeds_sky(step).then_some(tap))?;
                canvas.scene.clone()
            } else {
                draw_image(shop, canvas, landscape, shot, step)?
            };
            read(shop, canvas, &image, shot.encoding, plan[step].output_type(0) == Type::Direction)
        })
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
        self.on_canvas(plan, shot, |shop, canvas| {
            let module = &shop.pipelines.module(shop.gpu, plan, Recipe::Previews)?;
            let mut sight = shot.sight(landscape, module);
            sight.frame.probe = Vec2::from(pixel.map(|axis| axis as f32)) + 0.5;
            let source = &canvas.geometry_buffer(shop, &sight, 0)?;
            let target = &Texture::new(shop.gpu, [TAPS_PER_ROW, plan.taps().len() as u32 / TAPS_PER_ROW + 1], EXACT);
            let pass =
                Pass { module, entry: "probe", uniforms: sight.frame.bytes(), sources: [source; 2], target, keep: 0.0 };
            shop.pipelines.run(shop.gpu, plan, &pass)?;
            Ok(target.read::<f32>(shop.gpu)?.as_chunks().0.to_vec())
        })
    }

    fn on_canvas<T>(
        &mut self,
        plan: &Plan,
        shot: &Shot,
        work: impl FnOnce(&mut Workshop, &mut Canvas) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let Self { gpu, pipelines, canvases, geometry_passes, surface_passes } = self;
        let slot = &mut canvases[shot.quality as usize];
        slot.take_if(|canvas| canvas.size != shot.size);
        let outcome = gpu.guarded(|| {
            let canvas = slot.get_or_insert_with(|| Canvas::new(gpu, shot.size));
            work(&mut Workshop { gpu, pipelines, plan, geometry_passes, surface_passes }, canvas)
        });
        // After a refusal by the GPU, what the canvas holds is unknown.
        slot.take_if(|_| outcome.as_ref().is_err_and(|problem| problem.place.is_none()));
        outcome
    }
}

/// Shades with the preview pipeline, which can show any value of the graph.
fn shade_taps(
    shop: &mut Workshop,
    canvas: &mut Canvas,
    landscape: &Landscape,
    shot: &Shot,
    ground: Tap,
    sky: Option<Tap>,
) -> Result<(), Diagnostic> {
    let module = shop.pipelines.module(shop.gpu, shop.plan, Recipe::Previews)?;
    let taps = shop.plan.taps();
    let number = |tap: Option<Tap>| taps.iter().position(|own| Some(*own) == tap).map_or(NO_TAP, |index| index as u32);
    let mut sight = shot.sight(landscape, &module);
    (sight.frame.ground_tap, sight.frame.sky_tap) = (number(Some(ground)), number(sky));
    let (Tap::Output(step, _) | Tap::Input(step, _)) = ground;
    canvas.shade(shop, &sight, &module, shop.plan[step].signature, shot.samples)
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
    let chain = plan.image_chain(last);
    let (scene, posts) = (chain[0], &chain[1..]);
    if plan[scene].bypass || plan[scene].kind.stage != Stage::Scene {
        // A new texture is empty, and an empty picture is shown as the plain backdrop.
        return Ok(Texture::new(shop.gpu, shot.size, canvas.scene.format()));
    } else if shot.quality == Quality::Thumbnail {
        shade_taps(
            shop,
            canvas,
            landscape,
            shot,
            Tap::Input(scene, Scene::SURFACE),
            Some(Tap::Input(scene, Scene::SKY)),
        )?;
    } else {
        let module = shop.pipelines.module(shop.gpu, plan, Recipe::Picture(scene))?;
        canvas.shade(shop, &shot.sight(landscape, &module), &module, plan[scene].signature, shot.samples)?;
    }

    let mut image = &canvas.scene;
    for (&post, target) in posts.iter().filter(|&&post| !plan[post].bypass).zip(canvas.scratch.iter().cycle()) {
        if plan[post].kind.code.is_some() {
            let module = &shop.pipelines.module(shop.gpu, plan, Recipe::Post(post))?;
            let frame = shot.sight(landscape, module).frame;
            let pass = Pass { module, entry: "paint", uniforms: frame.bytes(), sources: [image; 2], target, keep: 0.0 };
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
                &Pass { module, entry: "paint", uniforms, sources: [image; 2], target, keep: 0.0 },
            )?;
            ImageBuffer::from_raw(width, height, target.read(shop.gpu)?).map(DynamicImage::ImageRgba8)
        }
    };
    picture.ok_or_else(|| Diagnostic::error("the GPU returned too few pixels"))
}

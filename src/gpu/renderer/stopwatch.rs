//! Times parts of a frame by the clock, from handing them to the GPU until it is done.

use std::time::Instant;

use super::{Renderer, draw_image};
use crate::compile::{Plan, Recipe, StepId};
use crate::diagnostic::Diagnostic;
use crate::gpu::pass::Pass;
use crate::gpu::{Landscape, Shot};

/// A part of a frame.
#[derive(Clone, Copy, Debug)]
pub enum Lap {
    /// Drawing the ground's mesh.
    Geometry,
    /// One sample of a shader, on geometry that is drawn already.
    Shading(Recipe),
    /// The post nodes up to this image node, on a scene that is shaded already.
    Post(StepId),
}

impl Renderer {
    /// The mean milliseconds of `repeats` laps. The first call for a lap also compiles it.
    pub fn time(
        &mut self,
        plan: &Plan,
        landscape: &Landscape,
        shot: &Shot,
        lap: Lap,
        repeats: u32,
    ) -> Result<f64, Diagnostic> {
        self.on_canvas(plan, landscape, shot, |shop, canvas| {
            let (sight, started) = (shot.sight(landscape, true), Instant::now());
            for _ in 0..repeats {
                match lap {
                    Lap::Geometry => {
                        canvas.forget_geometry_buffers();
                        canvas.geometry_buffer(shop, &sight, 0)?;
                    }
                    Lap::Shading(recipe) => {
                        let module = &shop.pipelines.module(shop.gpu, plan, recipe)?;
                        let source = &canvas.geometry_buffer(shop, &sight, 0)?;
                        let (uniforms, target) = (sight.frame.bytes(), &canvas.scratch[0]);
                        let pass =
                            Pass { module, entry: "paint", uniforms, sources: [source; 2], target, keep: Some(0.0) };
                        shop.pipelines.run(shop.gpu, plan, &pass)?;
                    }
                    Lap::Post(last) => _ = draw_image(shop, canvas, landscape, shot, last)?,
                }
            }
            shop.gpu.finish()?;
            Ok(started.elapsed().as_secs_f64() * 1e3 / f64::from(repeats))
        })
    }

    /// Milliseconds to link and validate a scene's shader, and for the driver to compile it and
    /// shade the cached geometry once: no post passes, and no reading back.
    #[cfg(feature = "bench")]
    pub fn time_floor(
        &mut self,
        plan: &Plan,
        scene: StepId,
        landscape: &Landscape,
        shot: &Shot,
    ) -> Result<[f64; 2], Diagnostic> {
        self.on_canvas(plan, landscape, shot, |shop, canvas| {
            let (recipe, started) = (Recipe::Picture(scene), Instant::now());
            let (program, linked) = (recipe.compile(plan)?, started.elapsed());
            let module = shop.pipelines.accept(shop.gpu, recipe.key(plan), program)?;
            canvas.shade(shop, &shot.sight(landscape, module.program.reads_shadow), &module, 0, 1)?;
            Ok([linked, started.elapsed() - linked].map(|time| time.as_secs_f64() * 1e3))
        })
    }
}

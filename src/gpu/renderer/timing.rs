//! Times parts of a frame by the clock, from handing them to the GPU until it is done.

use std::time::Instant;

use super::{Renderer, draw_image};
use crate::compile::{Plan, ProgramKind, StepId};
use crate::diagnostic::Diagnostic;
use crate::gpu::pass::Pass;
use crate::gpu::{RenderSettings, SceneData};

/// A part of a frame.
#[derive(Clone, Copy, Debug)]
pub enum FramePart {
    /// Drawing the ground's mesh.
    Geometry,
    /// One sample of a shader, on geometry that is drawn already.
    Shading(ProgramKind),
    /// The post nodes up to this image node, on a scene that is shaded already.
    Post(StepId),
}

impl Renderer {
    /// The mean milliseconds of `repeats` laps. The first call for a lap also compiles it.
    pub fn time(
        &mut self,
        plan: &Plan,
        scene_data: &SceneData,
        settings: &RenderSettings,
        part: FramePart,
        repeats: u32,
    ) -> Result<f64, Diagnostic> {
        self.with_targets(plan, scene_data, settings, |context, targets| {
            let view = settings.view(scene_data, true);
            let started = Instant::now();
            for _ in 0..repeats {
                match part {
                    FramePart::Geometry => {
                        targets.forget_geometry_buffers();
                        targets.geometry_buffer(context, &view, 0)?;
                    }
                    FramePart::Shading(program_kind) => {
                        let module = &context.pipelines.module(context.gpu, plan, program_kind)?;
                        let source = &targets.geometry_buffer(context, &view, 0)?;
                        let uniforms = view.frame.bytes();
                        let target = &targets.scratch[0];
                        let pass =
                            Pass { module, entry: "paint", uniforms, sources: [source; 2], target, keep: Some(0.0) };
                        context.pipelines.run(context.gpu, plan, &pass)?;
                    }
                    FramePart::Post(last) => _ = draw_image(context, targets, scene_data, settings, last)?,
                }
            }
            context.gpu.finish()?;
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
        scene_data: &SceneData,
        settings: &RenderSettings,
    ) -> Result<[f64; 2], Diagnostic> {
        self.with_targets(plan, scene_data, settings, |context, targets| {
            let program_kind = ProgramKind::Picture(scene);
            let started = Instant::now();
            let program = program_kind.compile(plan)?;
            let linked = started.elapsed();
            let module = context.pipelines.accept(context.gpu, program_kind.key(plan), program)?;
            targets.shade(context, &settings.view(scene_data, module.program.reads_shadow), &module, 0, 1)?;
            Ok([linked, started.elapsed() - linked].map(|time| time.as_secs_f64() * 1e3))
        })
    }
}

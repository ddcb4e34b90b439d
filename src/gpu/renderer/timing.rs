//! Times parts of a frame on the CPU, from their submission until the GPU has finished.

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
    /// One sample of a shader, on cached geometry.
    Shading(ProgramKind),
    /// The post nodes up to this image node, on cached shading.
    Post(StepId),
}

impl Renderer {
    /// The mean milliseconds of `repeats` runs of `part`. The first call also compiles it and fills the caches.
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
                        targets.invalidate_geometry_buffers();
                        targets.geometry_buffer(context, &view, 0)?;
                    }
                    FramePart::Shading(program_kind) => {
                        let module = &context.pipelines.module(context.gpu, plan, program_kind)?;
                        let source = &targets.geometry_buffer(context, &view, 0)?;
                        let pass = Pass {
                            module,
                            entry: "paint",
                            uniforms: view.frame.bytes(),
                            sources: [source; 2],
                            target: &targets.scratch[0],
                            dst_factor: Some(0.0),
                        };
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
            let module = context.pipelines.create_module(context.gpu, program_kind.key(plan), program)?;
            let view = settings.view(scene_data, module.program.reads_shadow);
            targets.shade(context, &view, &module, 0, 1)?;
            Ok([linked, started.elapsed() - linked].map(|time| time.as_secs_f64() * 1e3))
        })
    }
}

//! Times parts of a frame on the CPU, from their submission until the GPU has finished.

use std::time::Instant;

use super::Renderer;
use crate::compile::passes::Subject;
use crate::compile::{ProgramKind, StepId};
use crate::diagnostic::Diagnostic;
use crate::gpu::prepared::PreparedFrame;
use crate::gpu::settings::RenderSettings;

/// A part of a frame.
#[derive(Clone, Copy, Debug)]
pub enum FramePart {
    /// Filling this scene's geometry buffer.
    Geometry(StepId),
    /// One sample of a shader, on cached geometry.
    Shading(ProgramKind),
    /// This post node, with those that share its pass.
    Post(StepId),
}

impl FramePart {
    /// What to prepare for timing it.
    pub fn subject(self) -> Subject {
        match self {
            Self::Geometry(step) | Self::Post(step) => Subject::Picture(step),
            Self::Shading(program) => Subject::Shading(program),
        }
    }
}

impl Renderer {
    /// The mean milliseconds of `repeats` runs of `part`. The passes before it are run first, and not timed.
    pub fn time(
        &mut self,
        frame: &PreparedFrame,
        settings: &RenderSettings,
        part: FramePart,
        repeats: u32,
    ) -> Result<f64, Diagnostic> {
        self.with_targets(frame, settings, |context, targets, view| {
            context.warm_up(view)?;
            context.fill_geometry_buffer(targets, view, 0);
            if let FramePart::Post(_) = part {
                context.draw(targets, view, 1)?;
            }
            context.finish()?;
            let started = Instant::now();
            for _ in 0..repeats {
                match part {
                    FramePart::Geometry(_) => {
                        targets.geometry_keys.clear();
                        context.fill_geometry_buffer(targets, view, 0);
                    }
                    FramePart::Shading(_) => {
                        targets.samples = 0;
                        context.shade(targets, view, 1)?;
                    }
                    FramePart::Post(_) => {
                        context.encode(&frame.post.passes[frame.upstream_post_count..], targets, &view, 0, None);
                    }
                }
            }
            context.finish()?;
            let elapsed = started.elapsed();
            context.check_loops()?;
            Ok(elapsed.as_secs_f64() * 1e3 / f64::from(repeats))
        })
    }
}

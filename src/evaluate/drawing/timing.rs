//! Times parts of a frame on the CPU, from their submission until the GPU has finished.

use std::time::Instant;

use super::Drawing;
use crate::compile::passes::{Options, Subject};
use crate::compile::{ProgramKind, StepId};
use crate::diagnostic::Diagnostic;
use crate::gpu::Run;

/// A part of a frame.
#[derive(Clone, Copy, Debug)]
pub enum FramePart {
    /// Filling this scene's geometry buffer.
    Geometry(StepId),
    /// One sample of a shader, on cached geometry.
    Shading(ProgramKind),
    /// This post node, with those that share its pass.
    Post(StepId),
    /// One step of a node with state.
    Step(StepId),
}

impl FramePart {
    /// What to draw for timing it.
    pub fn subject(self) -> Subject {
        match self {
            Self::Geometry(step) | Self::Post(step) => Subject::Picture(step),
            Self::Shading(program) => Subject::Shading(program),
            Self::Step(step) => Subject::Steps(step),
        }
    }
}

impl Drawing<'_> {
    /// The mean milliseconds of `repeats` runs of `part`. The passes before it are run first, and not timed.
    pub fn time(&mut self, part: FramePart, repeats: u32) -> Result<f64, Diagnostic> {
        let frame = self.frame(Options { is_timed: true, ..Options::default() })?;
        let run = self.run(&frame);
        let run = Run { view: run.view.with_sample_count(1), ..run };
        let (timed, before) = match part {
            FramePart::Geometry(_) => (frame.outputs.geometry.unwrap_or(frame.outputs.scene), None),
            FramePart::Shading(_) => (frame.outputs.scene, frame.outputs.geometry),
            FramePart::Post(_) => (frame.outputs.result, None),
            FramePart::Step(step) => {
                // It then writes to memory of the player's own, and the state stays as it is.
                self.renderer.player.unbind_exports(&frame.graph);
                let own = frame.outputs.steps.iter().find(|resources| resources.step == step);
                (own.map_or(frame.outputs.result, |resources| resources.failure), None)
            }
        };
        // Loops are first tried on a few pixels, which takes drawing their pass.
        let before = before.filter(|_| frame.programs.iter().all(|used| used.loop_report.is_none()));
        self.draw(&frame, run, &[before.unwrap_or(timed)])?;
        let player = &mut self.renderer.player;
        player.finish()?;
        let started = Instant::now();
        for _ in 0..repeats {
            player.forget(run, timed);
            player.run(run, &[timed])?;
        }
        player.finish()?;
        let elapsed = started.elapsed();
        self.check_loops(&frame, run).map(|()| elapsed.as_secs_f64() * 1e3 / f64::from(repeats))
    }
}

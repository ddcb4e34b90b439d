//! Finds out whether a shader's loop has overrun its budget. A frame whose loops are all built in skips all of this.

use std::sync::atomic::Ordering;

use super::RenderContext;
use crate::diagnostic::Diagnostic;
use crate::gpu::frame_uniforms::FrameUniforms;
use crate::gpu::readback::Readback;
use crate::gpu::targets::RenderTargets;

/// Even if every pixel of this size runs to its budget, no system takes the GPU for hung.
const WARM_UP_SIZE: [u32; 2] = [32, 18];

impl RenderContext<'_> {
    /// Tries new code or new values on a few pixels, before a whole picture is drawn with them.
    pub fn warm_up(&mut self, view: FrameUniforms) -> Result<(), Diagnostic> {
        let looping = &self.frame.looping;
        if looping.iter().all(|program| program.is_tested.load(Ordering::Relaxed)) {
            return Ok(());
        }
        let mut small = view.with_size(WARM_UP_SIZE);
        small.is_draft = 1;
        small.probe = glam::Vec2::ZERO;
        let mut targets = RenderTargets::new(WARM_UP_SIZE);
        self.draw(&mut targets, small, 1)?;
        self.encode(&self.frame.display.passes, &mut targets, &small, 0, None);
        self.check_loops()?;
        for program in looping {
            program.is_tested.store(true, Ordering::Relaxed);
        }
        Ok(())
    }

    /// Waits for all that is recorded, and fails if a loop in it overran.
    pub fn check_loops(&mut self) -> Result<(), Diagnostic> {
        let looping = &self.frame.looping;
        if looping.is_empty() {
            return Ok(());
        }
        let readback = Readback::new(self.gpu, 4 * looping.len());
        let encoder = self.recorder.encoder(self.gpu);
        for (index, report) in (0..).zip(looping.iter().filter_map(|program| program.loop_report.as_ref())) {
            encoder.copy_buffer_to_buffer(report, 0, &readback.buffer, 4 * index, 4);
            encoder.clear_buffer(report, 0, None);
        }
        let readback = readback.request(self.recorder);
        self.recorder.submit(self.gpu);
        let reports: Vec<[u8; 4]> = readback.read(|bytes| bytes.as_chunks().0.to_vec())?;
        let error = looping.iter().zip(reports).find_map(|(program, report)| {
            let linked = &program.linked;
            linked.loop_budget.as_ref()?.error(&linked.program.shader, u32::from_le_bytes(report))
        });
        if error.is_some() {
            self.frame.ground.horizon_key.store(0, Ordering::Relaxed);
        }
        error.map_or(Ok(()), Err)
    }
}

//! Pictures for files, of any size. The next can be started before this one has been read.

use image::{DynamicImage, ImageBuffer};

use super::Renderer;
use crate::compile::Plan;
use crate::compile::passes::{Target, non_finite_pass};
use crate::diagnostic::Diagnostic;
use crate::gpu::context::{DrawProgress, RenderContext};
use crate::gpu::frame_uniforms::FrameUniforms;
use crate::gpu::measurements::{Measurements, PendingMeasurements, Section};
use crate::gpu::prepared::PreparedFrame;
use crate::gpu::readback::PendingTexels;
use crate::gpu::settings::{Encoding, RenderSettings};
use crate::gpu::targets::RenderTargets;

pub struct Still {
    pub image: DynamicImage,
    /// Empty unless they were asked for.
    pub measurements: Measurements,
}

pub struct PendingStill {
    size: [u32; 2],
    /// The rows that have been read.
    channels: Channels,
    last_rows: Option<PendingTexels>,
    measurements: Option<PendingMeasurements>,
}

enum Channels {
    Bytes(Vec<u8>),
    Floats(Vec<f32>),
}

impl PendingStill {
    /// Waits for the picture if it has not arrived.
    pub fn read(mut self) -> Result<Still, Diagnostic> {
        self.read_last_rows()?;
        let [width, height] = self.size;
        let image = match self.channels {
            Channels::Bytes(bytes) => ImageBuffer::from_raw(width, height, bytes).map(DynamicImage::ImageRgba8),
            Channels::Floats(floats) => ImageBuffer::from_raw(width, height, floats).map(DynamicImage::ImageRgba32F),
        };
        Ok(Still {
            image: image.ok_or_else(|| Diagnostic::error("the GPU returned too few pixels"))?,
            measurements: self.measurements.map(|pending| pending.read()).transpose()?.unwrap_or_default(),
        })
    }

    fn read_last_rows(&mut self) -> Result<(), Diagnostic> {
        match (self.last_rows.take(), &mut self.channels) {
            (Some(rows), Channels::Bytes(bytes)) => rows.append_bytes(bytes),
            (Some(rows), Channels::Floats(floats)) => rows.append_floats(floats),
            (None, _) => Ok(()),
        }
    }
}

impl Renderer {
    pub fn start_still(
        &mut self,
        plan: &Plan,
        frame: &PreparedFrame,
        settings: &RenderSettings,
        is_measured: bool,
        progress: Option<DrawProgress>,
    ) -> Result<PendingStill, Diagnostic> {
        let [width, height] = settings.size;
        // A large picture is read in bands, or its buffer would be a further copy of it.
        let band_height = self.tiling.tile_size([height, width]).map_or(height, |[rows, _]| rows);
        self.with_finished_light(
            plan,
            frame,
            settings,
            is_measured,
            progress,
            |context, targets, view, measurements| {
                let count = 4 * width as usize * height as usize;
                let (target, channels) = match settings.encoding {
                    Encoding::Linear => (frame.result, Channels::Floats(Vec::with_capacity(count))),
                    Encoding::Display => {
                        context.encode(&frame.display.passes, targets, &view, 0, None);
                        (Target::Display, Channels::Bytes(Vec::with_capacity(count)))
                    }
                };
                let texture = targets.texture(context.gpu, target, 0);
                let mut still = PendingStill { size: settings.size, channels, last_rows: None, measurements };
                for top in (0..height).step_by(band_height as usize) {
                    still.read_last_rows()?;
                    let size = [width, band_height.min(height - top)];
                    still.last_rows =
                        Some(PendingTexels::request(context.gpu, context.recorder, &texture, [0, top], size));
                    context.recorder.submit(context.gpu);
                }
                Ok(still)
            },
        )
    }

    /// Draws a picture only to measure it, and waits for that.
    pub fn measure_still(
        &mut self,
        plan: &Plan,
        frame: &PreparedFrame,
        settings: &RenderSettings,
    ) -> Result<Measurements, Diagnostic> {
        self.with_finished_light(plan, frame, settings, true, None, |context, _, _, measurements| {
            context.recorder.submit(context.gpu);
            Ok(measurements.map(|pending| pending.read()).transpose()?.unwrap_or_default())
        })
    }

    /// The size of a tile, if the picture is too large to draw whole.
    pub(super) fn tile_size(&self, frame: &PreparedFrame, settings: &RenderSettings) -> Option<[u32; 2]> {
        self.tiling.tile_size(settings.size).filter(|_| frame.can_be_tiled())
    }

    /// Draws up to the last post pass, and then runs `work` with the targets that hold the result.
    fn with_finished_light<T>(
        &mut self,
        plan: &Plan,
        frame: &PreparedFrame,
        settings: &RenderSettings,
        is_measured: bool,
        progress: Option<DrawProgress>,
        work: impl FnOnce(
            &mut RenderContext,
            &mut RenderTargets,
            FrameUniforms,
            Option<PendingMeasurements>,
        ) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let mut scan = |target| is_measured.then(|| self.extra_pass(plan, non_finite_pass(target))).transpose();
        let scans = [scan(frame.light())?, scan(frame.result)?];
        let tile_size = self.tile_size(frame, settings);
        let draw = |context: &mut RenderContext, targets: &mut RenderTargets, view| {
            let pending = is_measured.then(|| PendingMeasurements::new(context.gpu, settings.size, false));
            let measure = |context: &mut RenderContext, targets: &mut RenderTargets, section: Section| {
                if let (Some(scan), Some(pending)) = (&scans[section as usize], &pending) {
                    context.measure(scan, targets, pending, section);
                }
            };
            context.warm_up(view)?;
            if let Some(tile) = &mut tile_size.map(RenderTargets::new) {
                context.shade_in_tiles(targets, tile, view, settings.samples, progress)?;
                measure(context, targets, Section::BeforePost);
                context.post_in_tiles(targets, tile, view)?;
            } else {
                if let Some(progress) = progress {
                    for samples in 1..=settings.samples {
                        context.shade(targets, view, samples)?;
                        context.finish()?;
                        progress(samples as f32 / settings.samples as f32)?;
                    }
                }
                context.draw(targets, view, settings.samples)?;
                context.check_loops()?;
                measure(context, targets, Section::BeforePost);
            }
            measure(context, targets, Section::AfterPost);
            let pending = pending.map(|pending| pending.request(context.recorder));
            work(context, targets, view, pending)
        };
        if tile_size.is_none() {
            return self.with_targets(frame, settings, draw);
        }
        // Targets of this size are not kept.
        self.with_context(frame, |context| {
            let result = draw(context, &mut RenderTargets::new(settings.size), frame.view(settings))?;
            context.finish()?;
            Ok(result)
        })
    }
}

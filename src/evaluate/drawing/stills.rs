//! Pictures for files, of any size. The next can be started before this one has been read.

use image::{DynamicImage, ImageBuffer};

use super::Drawing;
use super::measurements::{Measurements, PendingMeasurements};
use crate::compile::passes::{Options, Outputs};
use crate::diagnostic::Diagnostic;
use crate::evaluate::settings::Encoding;
use crate::gpu::{Allocation, PendingTexels, Progress, Run};
use crate::render_graph::ResourceId;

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

impl Drawing<'_> {
    pub fn start_still(&mut self, is_measured: bool, progress: Option<Progress>) -> Result<PendingStill, Diagnostic> {
        let size @ [width, height] = self.settings.size;
        let count = 4 * width as usize * height as usize;
        let (channels, output): (_, fn(&Outputs) -> ResourceId) = match self.settings.encoding {
            Encoding::Linear => (Channels::Floats(Vec::with_capacity(count)), |outputs| outputs.result),
            Encoding::Display => (Channels::Bytes(Vec::with_capacity(count)), |outputs| outputs.display),
        };
        let (texture, measurements) = self.draw_still(output, is_measured, progress)?;
        let mut still = PendingStill { size, channels, last_rows: None, measurements };
        // A large picture is read in bands, or its buffer would be a further copy of it.
        let band_height = self.renderer.tiling.tile_width([height, width]).unwrap_or(height);
        for top in (0..height).step_by(band_height as usize) {
            still.read_last_rows()?;
            still.last_rows =
                Some(self.renderer.player.read_texels(&texture, [0, top], [width, band_height.min(height - top)])?);
        }
        Ok(still)
    }

    /// Draws a picture only to measure it, and waits for that.
    pub fn measure_still(&mut self) -> Result<Measurements, Diagnostic> {
        let (_, measurements) = self.draw_still(|outputs| outputs.result, true, None)?;
        self.renderer.player.submit()?;
        Ok(measurements.map(|pending| pending.read()).transpose()?.unwrap_or_default())
    }

    fn draw_still(
        &mut self,
        output: fn(&Outputs) -> ResourceId,
        is_measured: bool,
        progress: Option<Progress>,
    ) -> Result<(Allocation, Option<PendingMeasurements>), Diagnostic> {
        let options = Options { is_measured, ..Options::default() };
        let tiled = self.tiled_frame(&options)?;
        let frame = tiled.as_ref().map_or_else(|| self.frame(options), |(frame, _)| Ok(frame.clone()))?;
        let mut run = Run { progress, ..self.run(&frame) };
        if let Some((_, width)) = tiled {
            // Targets of this size are not kept.
            (run.view, run.owner) = (run.view.tile(0, width), None);
        }
        let wanted = [&frame.outputs.measurements[..], &[output(&frame.outputs)]].concat();
        let mut drawn = self.draw(&frame, run, &wanted)?;
        let texture = drawn.remove(wanted.len() - 1);
        Ok((texture, is_measured.then(|| self.request_measurements(&drawn)).transpose()?))
    }
}

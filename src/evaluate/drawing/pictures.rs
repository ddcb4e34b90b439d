//! Pictures for the window. On the window's own device they stay on the GPU, and nothing here waits for it.

use std::sync::Arc;

use image::RgbaImage;

use super::Drawing;
use super::measurements::PendingMeasurements;
use crate::compile::passes::{Frame, Options, Overlay, cached_output};
use crate::diagnostic::Diagnostic;
use crate::evaluate::settings::Quality;
use crate::gpu::Allocation;

/// A picture in 8-bit sRGB.
#[derive(Clone, Debug, PartialEq)]
pub enum Picture {
    Pixels(Arc<RgbaImage>),
    /// On the window's device. It has its content once the renderer has submitted, and a later picture may reuse it.
    Texture(wgpu::TextureView),
}

impl Picture {
    /// Whether both are the very same pixels or texture. Unlike `==`, it compares no content.
    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Pixels(a), Self::Pixels(b)) => Arc::ptr_eq(a, b),
            _ => self == other,
        }
    }

    pub fn pixels(&self) -> Option<&Arc<RgbaImage>> {
        if let Self::Pixels(pixels) = self { Some(pixels) } else { None }
    }
}

impl Drawing<'_> {
    /// The picture, its number of samples, which may be more than were asked for, and its frame.
    pub fn picture(&mut self) -> Result<(Picture, u32, Arc<Frame>), Diagnostic> {
        let frame = self.frame(Options::default())?;
        let run = self.refining_run(&frame);
        let display = self.draw(&frame, run, &[frame.outputs.display])?;
        Ok((self.present(&display[0])?, run.view.sample_count, frame))
    }

    /// A picture that is `shrink_factor` times smaller than it is drawn.
    pub fn thumbnail(&mut self, shrink_factor: u32, marks_non_finite: bool) -> Result<Picture, Diagnostic> {
        let frame = self.frame(Options { thumbnail: Some((shrink_factor, marks_non_finite)), ..Options::default() })?;
        // A wait for each preview would slow a moving camera. The fine one that follows is checked.
        let draw = if self.settings.quality == Quality::Thumbnail { Self::draw_unchecked } else { Self::draw };
        let display = draw(self, &frame, self.run(&frame), &[frame.outputs.display])?;
        self.present(&display[0])
    }

    /// The overlay of [`Self::picture`], and its measurements. Those arrive some time after the player has submitted.
    pub fn scopes(
        &mut self,
        overlay: Overlay,
        has_histograms: bool,
    ) -> Result<(Option<Picture>, PendingMeasurements), Diagnostic> {
        let frame = self.frame(Options { overlay, is_measured: true, has_histograms, ..Options::default() })?;
        let run = self.refining_run(&frame);
        let wanted: Vec<_> = frame.outputs.measurements.iter().copied().chain(frame.outputs.overlay).collect();
        let drawn = self.renderer.player.run(run, &wanted)?;
        let (counts, overlay) = drawn.split_at(frame.outputs.measurements.len());
        let measurements = self.request_measurements(counts)?;
        Ok((overlay.first().map(|overlay| self.present(overlay)).transpose()?, measurements))
    }

    /// Draws a `Subject::CachedOutput`, keeps it under this key, and waits for it.
    pub fn cache_output(&mut self, key: u64) -> Result<(), Diagnostic> {
        let frame = self.frame(Options::default())?;
        let run = self.run(&frame);
        self.draw(&frame, run, &[frame.outputs.result])?;
        self.renderer.player.keep_as(run, frame.outputs.result, &cached_output(key));
        self.renderer.player.finish()
    }

    /// The one place where drawing on the window's device differs from drawing on a separate one.
    fn present(&mut self, texture: &Allocation) -> Result<Picture, Diagnostic> {
        if self.renderer.player.gpu.is_shared {
            return Ok(Picture::Texture(texture.view().clone()));
        }
        let [width, height] = texture.size();
        let mut bytes = Vec::with_capacity(4 * width as usize * height as usize);
        self.renderer.player.read_texels(texture, [0; 2], texture.size())?.append_bytes(&mut bytes)?;
        let pixels = RgbaImage::from_raw(width, height, bytes);
        Ok(Picture::Pixels(Arc::new(pixels.ok_or_else(|| Diagnostic::error("the GPU returned too few pixels"))?)))
    }
}

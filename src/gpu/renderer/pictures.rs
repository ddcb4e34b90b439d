//! Pictures for the window. On the window's own device they stay on the GPU, and nothing here waits for it.

use std::sync::Arc;

use image::RgbaImage;

use super::Renderer;
use crate::compile::Plan;
use crate::compile::passes::{Format, Target, histogram_pass, mark_pass, non_finite_pass, overlay_pass, shrink_pass};
use crate::diagnostic::Diagnostic;
use crate::gpu::context::RenderContext;
use crate::gpu::measurements::{PendingMeasurements, Section};
use crate::gpu::prepared::PreparedFrame;
use crate::gpu::readback::PendingTexels;
use crate::gpu::settings::{Quality, RenderSettings};
use crate::gpu::texture::Texture;

/// A picture in 8-bit sRGB.
#[derive(Clone, Debug, PartialEq)]
pub enum Picture {
    Pixels(Arc<RgbaImage>),
    /// On the window's device. It has its content once the renderer has submitted, and a later picture may reuse it.
    Texture(wgpu::TextureView),
}

/// What is drawn over a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Overlay {
    pub shows_false_color: bool,
    pub marks_non_finite: bool,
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

impl Renderer {
    pub fn picture(&mut self, frame: &PreparedFrame, settings: &RenderSettings) -> Result<Picture, Diagnostic> {
        self.with_targets(frame, settings, |context, targets, view| {
            context.warm_up(view)?;
            context.draw(targets, view, settings.samples)?;
            context.check_loops()?;
            context.encode(&frame.display.passes, targets, &view, 0, None);
            present(context, targets.texture(context.gpu, Target::Display, 0))
        })
    }

    /// A picture that is `shrink_factor` times smaller than it is drawn. It may reuse the texture of `old`.
    pub fn thumbnail(
        &mut self,
        plan: &Plan,
        frame: &PreparedFrame,
        settings: &RenderSettings,
        shrink_factor: u32,
        marks_non_finite: bool,
        old: Option<&Picture>,
    ) -> Result<Picture, Diagnostic> {
        let shrink = (shrink_factor > 1).then(|| self.extra_pass(plan, shrink_pass(shrink_factor))).transpose()?;
        let mark =
            marks_non_finite.then(|| self.extra_pass(plan, mark_pass([frame.light(), frame.result])).ok()).flatten();
        let size = settings.size.map(|side| side / shrink_factor);
        self.with_targets(frame, settings, |context, targets, view| {
            context.warm_up(view)?;
            context.draw(targets, view, settings.samples)?;
            // A wait for each preview would slow a moving camera. The fine one that follows is checked.
            if settings.quality != Quality::Thumbnail {
                context.check_loops()?;
            }
            let reusable =
                if let Some(Picture::Texture(view)) = old { Some(Texture { view: view.clone() }) } else { None };
            let output = reusable.filter(|texture| texture.size() == size);
            let output = output.unwrap_or_else(|| Texture::new(context.gpu, size, Format::Rgba8Unorm));
            let displayed = shrink.is_none().then_some(&output);
            for group in [&frame.display].into_iter().chain(&mark) {
                context.encode(&group.passes, targets, &view, 0, displayed);
            }
            if let Some(shrink) = &shrink {
                context.encode(&shrink.passes, targets, &view, 0, Some(&output));
            }
            present(context, output)
        })
    }

    /// For the [`Self::picture`] that was drawn last.
    pub fn overlay(
        &mut self,
        plan: &Plan,
        frame: &PreparedFrame,
        settings: &RenderSettings,
        overlay: Overlay,
    ) -> Result<Picture, Diagnostic> {
        let pass = overlay_pass([frame.light(), frame.result], overlay.shows_false_color, overlay.marks_non_finite);
        let pass = self.extra_pass(plan, pass)?;
        self.with_targets(frame, settings, |context, targets, view| {
            context.encode(&pass.passes, targets, &view, 0, None);
            present(context, targets.texture(context.gpu, Target::Overlay, 0))
        })
    }

    /// Of the [`Self::picture`] that was drawn last. They arrive some time after the renderer has submitted.
    pub fn measure(
        &mut self,
        plan: &Plan,
        frame: &PreparedFrame,
        settings: &RenderSettings,
        has_histograms: bool,
    ) -> Result<PendingMeasurements, Diagnostic> {
        let mut passes = vec![
            (Section::BeforePost, self.extra_pass(plan, non_finite_pass(frame.light()))?),
            (Section::AfterPost, self.extra_pass(plan, non_finite_pass(frame.result))?),
        ];
        if has_histograms {
            passes.push((Section::Histograms, self.extra_pass(plan, histogram_pass(frame.light()))?));
        }
        self.with_targets(frame, settings, |context, targets, _| {
            let pending = PendingMeasurements::new(context.gpu, settings.size, has_histograms);
            for (section, pass) in &passes {
                context.measure(pass, targets, &pending, *section);
            }
            Ok(pending.request(context.recorder))
        })
    }
}

/// The one place where drawing on the window's device differs from drawing on a separate one.
fn present(context: &mut RenderContext, texture: Texture) -> Result<Picture, Diagnostic> {
    if context.gpu.is_shared {
        return Ok(Picture::Texture(texture.view));
    }
    let [width, height] = texture.size();
    let pending = PendingTexels::request(context.gpu, context.recorder, &texture, [0; 2], texture.size());
    context.recorder.submit(context.gpu);
    let mut bytes = Vec::with_capacity(4 * width as usize * height as usize);
    pending.append_bytes(&mut bytes)?;
    let pixels = RgbaImage::from_raw(width, height, bytes);
    Ok(Picture::Pixels(Arc::new(pixels.ok_or_else(|| Diagnostic::error("the GPU returned too few pixels"))?)))
}

//! Reads a graph's values as numbers: at one pixel, or over a rectangle of ground.

use glam::{Vec2, Vec3};

use super::Renderer;
use crate::compile::passes::Format;
use crate::diagnostic::Diagnostic;
use crate::gpu::context::RenderContext;
use crate::gpu::frame_uniforms::FrameUniforms;
use crate::gpu::prepared::PreparedFrame;
use crate::gpu::readback::PendingTexels;
use crate::gpu::settings::RenderSettings;
use crate::gpu::targets::RenderTargets;
use crate::gpu::texture::Texture;
use crate::terrain::Frustum;

/// As in `preview.wgsl`.
const TAPS_PER_ROW: u32 = 256;
/// A large area is read in bands of this many rows, since the size of a buffer is limited.
const BAND_HEIGHT: u32 = 2048;

/// A rectangle of ground, and its size in texels. Rows run along +X, and follow one another along +Z.
#[derive(Clone, Copy, Debug)]
pub struct Area {
    pub centre: Vec2,
    /// In metres.
    pub extent: Vec2,
    pub size: [u32; 2],
}

impl Renderer {
    /// The numbers of each texel: four for the frame of a `Subject::Bake`, and one for that of a `Subject::Displace`.
    pub fn bake(&mut self, frame: &PreparedFrame, area: Area, time: f32) -> Result<Vec<f32>, Diagnostic> {
        let top_down = Frustum {
            eye: Vec3::new(area.centre.x, 0.0, area.centre.y),
            right: Vec3::X,
            up: -Vec3::Z,
            forward: -Vec3::Y,
            spread: area.extent / 2.0,
        };
        let mut view = FrameUniforms::new(&top_down, frame.scene_data.scene.sun, area.size, time);
        [view.ground_tap, view.sky_tap] = frame.taps;
        self.with_context(frame, |context| {
            let mut targets = RenderTargets::new(area.size);
            context.warm_up(view)?;
            context.draw(&mut targets, view, 1, None)?;
            context.check_loops()?;
            let texture = targets.texture(context.gpu, frame.result, 0);
            let [width, height] = area.size;
            let mut values = Vec::new();
            for top in (0..height).step_by(BAND_HEIGHT as usize) {
                read(context, &texture, [0, top], [width, BAND_HEIGHT.min(height - top)]).append_floats(&mut values)?;
            }
            Ok(values)
        })
    }

    /// Four numbers for each of the plan's taps, at one pixel. `frame` is that of a `Subject::Probe`.
    pub fn probe(
        &mut self,
        frame: &PreparedFrame,
        settings: &RenderSettings,
        tap_count: usize,
        [x, y]: [u32; 2],
    ) -> Result<PendingTexels, Diagnostic> {
        let probe = |context: &mut RenderContext, targets: &mut RenderTargets, mut view: FrameUniforms| {
            view.probe = Vec2::new(x as f32, y as f32) + 0.5 - view.tile_origin;
            let size = [(tap_count as u32).clamp(1, TAPS_PER_ROW), tap_count as u32 / TAPS_PER_ROW + 1];
            let values = Texture::new(context.gpu, size, Format::Rgba32Float);
            context.warm_up(view)?;
            context.draw(targets, view, 1, Some(&values))?;
            context.check_loops()?;
            Ok(read(context, &values, [0; 2], size))
        };
        match self.tile_size(frame, settings) {
            None => self.with_targets(frame, settings, probe),
            Some(tile) => self.with_context(frame, |context| {
                probe(context, &mut RenderTargets::new(tile), frame.view(settings).tile(x - x % tile[0], tile))
            }),
        }
    }

    /// The four channels of one pixel of a picture, in linear light.
    pub fn pixel(
        &mut self,
        frame: &PreparedFrame,
        settings: &RenderSettings,
        pixel: [u32; 2],
    ) -> Result<PendingTexels, Diagnostic> {
        self.with_targets(frame, settings, |context, targets, view| {
            context.warm_up(view)?;
            context.draw(targets, view, settings.samples, None)?;
            context.check_loops()?;
            let light = targets.texture(context.gpu, frame.result, 0);
            Ok(read(context, &light, pixel, [1; 2]))
        })
    }
}

fn read(context: &mut RenderContext, texture: &Texture, corner: [u32; 2], size: [u32; 2]) -> PendingTexels {
    let pending = PendingTexels::request(context.gpu, context.recorder, texture, corner, size);
    context.recorder.submit(context.gpu);
    pending
}

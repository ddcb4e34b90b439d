//! Reads a graph's values as numbers: at one pixel, or over a rectangle of ground.

use glam::{Vec2, Vec3};

use super::Renderer;
use crate::compile::passes::Format;
use crate::diagnostic::Diagnostic;
use crate::gpu::context::RenderContext;
use crate::gpu::frame_uniforms::FrameUniforms;
use crate::gpu::measurements::is_marked;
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

/// One anti-aliasing sample of one pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ProbePoint {
    pub pixel: [u32; 2],
    pub sample: u32,
}

impl ProbePoint {
    pub fn centre_of(pixel: [u32; 2]) -> Self {
        Self { pixel, sample: 0 }
    }
}

impl Renderer {
    /// The numbers of each texel: four for the frame of a `Subject::Bake`, and one for that of a `Subject::Displace`.
    /// Every point is shaded as if it were `distance` metres from the eye.
    pub fn bake(
        &mut self,
        frame: &PreparedFrame,
        area: Area,
        distance: f32,
        time: f32,
    ) -> Result<Vec<f32>, Diagnostic> {
        let top_down = Frustum {
            eye: Vec3::new(area.centre.x, distance, area.centre.y),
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
            context.draw(&mut targets, view, 1)?;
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

    /// At least `texel_count` texels of the last pass of a `Subject::Probe` or a `Subject::ProbeLocals`.
    pub fn probe(
        &mut self,
        frame: &PreparedFrame,
        settings: &RenderSettings,
        texel_count: u32,
        ProbePoint { pixel: [x, y], sample }: ProbePoint,
    ) -> Result<PendingTexels, Diagnostic> {
        let (upstream, last) = frame.post.passes.split_at(frame.post.passes.len().saturating_sub(1));
        let probe = |context: &mut RenderContext, targets: &mut RenderTargets, mut view: FrameUniforms| {
            context.warm_up(view)?;
            context.shade(targets, view, settings.samples)?;
            context.fill_geometry_buffer(targets, view, sample);
            view.probe = Vec2::new(x as f32, y as f32) + 0.5 - view.tile_origin;
            let size = [texel_count.clamp(1, TAPS_PER_ROW), texel_count / TAPS_PER_ROW + 1];
            let values = Texture::new(context.gpu, size, Format::Rgba32Float);
            let slot = targets.slot(sample);
            context.encode(upstream, targets, &view, slot, None);
            context.encode(last, targets, &view, slot, Some(&values));
            context.check_loops()?;
            Ok(read(context, &values, [0; 2], size))
        };
        // A post node may read all of the picture.
        match self.tile_size(frame, settings).filter(|_| frame.surface.passes.is_empty()) {
            None => self.with_targets(frame, settings, probe),
            Some(tile) => self.with_context(frame, |context| {
                probe(context, &mut RenderTargets::new(tile), frame.view(settings).tile(x - x % tile[0], tile))
            }),
        }
    }

    /// The nearest pixel that causes the overlay's mark at `pixel`, if there is one. It waits for the GPU.
    pub fn marked_pixel(
        &mut self,
        frame: &PreparedFrame,
        settings: &RenderSettings,
        pixel: [u32; 2],
    ) -> Result<Option<[u32; 2]>, Diagnostic> {
        let corner = pixel.map(|at| at.saturating_sub(1));
        let size = [0, 1].map(|axis| (pixel[axis] + 2).min(settings.size[axis]) - corner[axis]);
        self.with_targets(frame, settings, |context, targets, view| {
            context.draw(targets, view, settings.samples)?;
            for target in [frame.light(), frame.result] {
                let texture = targets.texture(context.gpu, target, 0);
                let channels = read(context, &texture, corner, size).floats()?;
                let marked =
                    (0..).zip(channels.chunks(4)).filter(|(_, texel)| texel[..3].iter().copied().any(is_marked));
                let places = marked.map(|(index, _)| [corner[0] + index % size[0], corner[1] + index / size[0]]);
                if let Some(nearest) = places.min_by_key(|[x, y]| x.abs_diff(pixel[0]) + y.abs_diff(pixel[1])) {
                    return Ok(Some(nearest));
                }
            }
            Ok(None)
        })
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
            context.draw(targets, view, settings.samples)?;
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

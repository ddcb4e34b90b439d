//! Reads a graph's values as numbers: at one pixel, or over a rectangle of ground.

use glam::{Vec2, Vec3};

use super::Drawing;
use super::measurements::is_marked;
use crate::compile::passes::{Options, Subject};
use crate::diagnostic::Diagnostic;
use crate::gpu::{PendingTexels, Run};
use crate::library::Stage;
use crate::render_graph::View;
use crate::terrain::Frustum;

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

impl Drawing<'_> {
    /// The numbers of each texel: four for a `Subject::Bake`, and one for a `Subject::Displace`.
    /// Every point is shaded as if it were `distance` metres from the eye.
    pub fn bake(&mut self, area: Area, distance: f32) -> Result<Vec<f32>, Diagnostic> {
        let top_down = Frustum {
            eye: Vec3::new(area.centre.x, distance, area.centre.y),
            right: Vec3::X,
            up: -Vec3::Z,
            forward: -Vec3::Y,
            spread: area.extent / 2.0,
        };
        let frame = self.frame(Options::default())?;
        let mut view = View::new(&top_down, frame.scene_data.scene.sun, area.size, self.settings.time);
        view.imports = self.imports;
        let run = Run { graph: &frame.graph, view, owner: None, progress: None };
        let texture = self.draw(&frame, run, &[frame.outputs.result])?.remove(0);
        self.renderer.read_floats(&texture, area.size)
    }

    /// The texels of a `Subject::Probe` or a `Subject::ProbeLocals`.
    pub fn probe(&mut self, ProbePoint { pixel: [x, y], sample }: ProbePoint) -> Result<PendingTexels, Diagnostic> {
        // A post node may read all of the picture.
        let is_post =
            matches!(self.subject, Subject::ProbeLocals(step) if self.plan[step].node_type.stage == Stage::Post);
        let tiled = if is_post { None } else { self.tiled_frame(&Options::default())? };
        let frame = tiled.as_ref().map_or_else(|| self.frame(Options::default()), |(frame, _)| Ok(frame.clone()))?;
        let mut run = if is_post { self.refining_run(&frame) } else { self.run(&frame) };
        if let Some((_, width)) = tiled {
            (run.view, run.owner) = (run.view.tile(x - x % width, width), None);
        }
        run.view = run.view.sample(sample);
        run.view.probe = Vec2::new(x as f32, y as f32) + 0.5 - run.view.tile_origin;
        let values = self.draw(&frame, run, &[frame.outputs.result])?.remove(0);
        self.renderer.player.read_texels(&values, [0; 2], values.size())
    }

    /// The nearest pixel that causes the overlay's mark at `pixel`, if there is one. It waits for the GPU.
    pub fn marked_pixel(&mut self, pixel: [u32; 2]) -> Result<Option<[u32; 2]>, Diagnostic> {
        let corner = pixel.map(|at| at.saturating_sub(1));
        let size = [0, 1].map(|axis| (pixel[axis] + 2).min(self.settings.size[axis]) - corner[axis]);
        let frame = self.frame(Options::default())?;
        let run = self.refining_run(&frame);
        for texture in self.draw(&frame, run, &[frame.outputs.scene, frame.outputs.result])? {
            let channels = self.renderer.player.read_texels(&texture, corner, size)?.floats()?;
            let marked = (0..).zip(channels.chunks(4)).filter(|(_, texel)| texel[..3].iter().copied().any(is_marked));
            let places = marked.map(|(index, _)| [corner[0] + index % size[0], corner[1] + index / size[0]]);
            if let Some(nearest) = places.min_by_key(|[x, y]| x.abs_diff(pixel[0]) + y.abs_diff(pixel[1])) {
                return Ok(Some(nearest));
            }
        }
        Ok(None)
    }

    /// The four channels of one pixel of a picture, in linear light.
    pub fn pixel(&mut self, pixel: [u32; 2]) -> Result<PendingTexels, Diagnostic> {
        let frame = self.frame(Options::default())?;
        let run = self.refining_run(&frame);
        let result = self.draw(&frame, run, &[frame.outputs.result])?;
        self.renderer.player.read_texels(&result[0], pixel, [1; 2])
    }
}

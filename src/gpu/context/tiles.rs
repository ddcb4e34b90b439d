//! Draws a large picture in tiles, so that only its light is ever held whole.
//!
//! Only the geometry buffer is made for one tile at a time. Post passes read their images whole, and so leave no seam.

use super::{DrawProgress, RenderContext};
use crate::compile::passes::Target;
use crate::diagnostic::Diagnostic;
use crate::gpu::frame_uniforms::FrameUniforms;
use crate::gpu::prepared::GpuPass;
use crate::gpu::targets::RenderTargets;
use crate::gpu::texture::extent;

/// Tiles are columns of the picture's whole height. Those show the least ground that their neighbours show too.
#[derive(Clone, Copy, Debug)]
pub struct Tiling {
    /// A picture of more pixels than this is drawn in tiles.
    pub max_whole_pixels: u32,
    pub tile_pixels: u32,
}

impl Default for Tiling {
    /// A picture of 3840 by 2160 is still drawn whole.
    fn default() -> Self {
        Self { max_whole_pixels: 9 << 20, tile_pixels: 2 << 20 }
    }
}

impl Tiling {
    /// `None` if a picture of this size is drawn whole.
    pub fn tile_size(self, [width, height]: [u32; 2]) -> Option<[u32; 2]> {
        // An even width keeps the pairs of pixels from which derivatives are taken.
        (width * height > self.max_whole_pixels)
            .then(|| [(self.tile_pixels / height).max(1).next_multiple_of(2), height])
    }
}

impl RenderContext<'_> {
    /// Fills [`Target::Scene`] of `whole`.
    pub fn shade_in_tiles(
        &mut self,
        whole: &mut RenderTargets,
        tile: &mut RenderTargets,
        view: FrameUniforms,
        samples: u32,
        progress: Option<DrawProgress>,
    ) -> Result<(), Diagnostic> {
        for left in (0..whole.size[0]).step_by(tile.size[0] as usize) {
            progress.map_or(Ok(()), |progress| progress(left as f32 / whole.size[0] as f32))?;
            self.shade(tile, view.tile(left, tile.size), samples)?;
            let [from, to] = [&mut *tile, whole].map(|targets| targets.texture(self.gpu, Target::Scene, 0));
            let size = extent([from.size()[0].min(to.size()[0] - left), to.size()[1]]);
            self.recorder.encoder(self.gpu).copy_texture_to_texture(from.at([0; 2]), to.at([left, 0]), size);
            self.check_loops()?;
            self.finish()?;
        }
        Ok(())
    }

    /// Runs the post passes on `whole`, and frees each of its textures after its last use.
    pub fn post_in_tiles(
        &mut self,
        whole: &mut RenderTargets,
        tile: &mut RenderTargets,
        view: FrameUniforms,
    ) -> Result<(), Diagnostic> {
        let frame = self.frame;
        for (index, pass) in frame.post.passes.iter().enumerate() {
            if pass.pass.reads(Target::Geometry) {
                self.run_on_each_tile(pass, whole, tile, view)?;
            } else {
                self.encode(std::slice::from_ref(pass), whole, &view, 0, None);
            }
            let later = &frame.post.passes[index + 1..];
            let is_read = |target| {
                let next_use = later.iter().find(|pass| pass.pass.reads(target) || pass.pass.target() == Some(target));
                next_use.map_or(target == frame.result, |pass| !pass.pass.replaces(target))
            };
            whole.retain(is_read);
            self.check_loops()?;
            self.finish()?;
        }
        Ok(())
    }

    fn run_on_each_tile(
        &mut self,
        pass: &GpuPass,
        whole: &mut RenderTargets,
        tile: &mut RenderTargets,
        view: FrameUniforms,
    ) -> Result<(), Diagnostic> {
        for left in (0..whole.size[0]).step_by(tile.size[0] as usize) {
            let view = view.tile(left, tile.size);
            self.fill_geometry_buffer(tile, view, 0);
            for target in [Target::Geometry, Target::Material].into_iter().filter(|&target| pass.pass.reads(target)) {
                whole.replace(target, tile.texture(self.gpu, target, 0));
            }
            whole.tile_columns = Some(left..whole.size[0].min(left + tile.size[0]));
            self.encode(std::slice::from_ref(pass), whole, &view, 0, None);
            whole.tile_columns = None;
            self.finish()?;
        }
        Ok(())
    }
}

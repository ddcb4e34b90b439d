//! Runs bloom's chain of passes: threshold, down, up and add (Jimenez, 2014).

use super::device::Gpu;
use super::pass::Pass;
use super::pipelines::Pipelines;
use super::texture::{HDR, Texture};
use crate::compile::{Bloom, Plan, ProgramKind};
use crate::diagnostic::Diagnostic;

/// The width of the finest glow, as log2 of its fraction of the picture's height: two pixels at 720p.
const FINEST_OCTAVE: f32 = -8.5;

/// Textures of half, a quarter, an eighth ... of the picture's size.
pub struct MipChain(Vec<Texture>);

impl MipChain {
    pub fn new(gpu: &Gpu, size: [u32; 2]) -> Self {
        let halve = |size: [u32; 2]| size.map(|side| side.div_ceil(2));
        let sizes = std::iter::successors(Some(halve(size)), |&size| (size[1] > 1).then(|| halve(size)));
        Self(sizes.map(|size| Texture::new(gpu, size, HDR)).collect())
    }

    pub fn draw(
        &self,
        gpu: &Gpu,
        pipelines: &mut Pipelines,
        plan: &Plan,
        bloom: Bloom,
        [source, target]: [&Texture; 2],
    ) -> Result<(), Diagnostic> {
        let module = &pipelines.module(gpu, plan, ProgramKind::Pass("bloom"))?;
        let mut run = |entry, sources, target, gain: f32, dst_factor| {
            let uniforms = [bloom.threshold, bloom.knee, bloom.firefly_filter, gain];
            let pass = Pass { module, entry, uniforms: bytemuck::bytes_of(&uniforms), sources, target, dst_factor };
            pipelines.run(gpu, plan, &pass)
        };
        let weights = level_weights(source.size()[1], bloom.radius, self.0.len());
        let mips = &self.0[..weights.len()];
        run("extract", [source; 2], &mips[0], 1.0, None)?;
        for pair in mips.windows(2) {
            run("downsample", [&pair[0]; 2], &pair[1], 1.0, None)?;
        }
        // Each level is scaled by its weight, and adds the sum of the coarser ones.
        let mut gain = weights[weights.len() - 1];
        for (pair, &weight) in mips.windows(2).zip(&weights).rev() {
            run("upsample", [&pair[1]; 2], &pair[0], gain, Some(weight))?;
            gain = 1.0;
        }
        run("add_glow", [source, &mips[0]], target, gain * bloom.intensity, None)
    }
}

/// Each level's weight in the glow, finest first. They add up to 1.
///
/// The glow is spread evenly over a band of octaves. The band is measured against the picture's
/// height and not in pixels, so the radius is the same at any resolution.
fn level_weights(height: u32, radius: f32, levels: usize) -> Vec<f32> {
    let octaves = 1.0 + 6.5 * radius;
    let cumulative = |level: usize| {
        let octave = (level + 1) as f32 - (height as f32).log2();
        if level + 1 == levels { 1.0 } else { ((octave + 1.0 - FINEST_OCTAVE) / octaves).clamp(0.0, 1.0) }
    };
    let below = |level: usize| level.checked_sub(1).map_or(0.0, cumulative);
    (0..levels).take_while(|&level| below(level) < 1.0).map(|level| cumulative(level) - below(level)).collect()
}

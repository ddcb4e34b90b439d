//! Draws a surface node's value from straight above.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::Renderer;
use crate::compile::{Plan, ProgramKind, Tap};
use crate::diagnostic::Diagnostic;
use crate::gpu::frame::FrameUniforms;
use crate::gpu::pass::Pass;
use crate::gpu::texture::{FLOAT32, Texture};
use crate::gpu::{Quality, RenderSettings, SceneData};
use crate::terrain::Frustum;

/// A rectangle of ground, and its size in texels. Rows run along +X, and follow one another along +Z.
#[derive(Clone, Copy, Debug)]
pub struct Area {
    pub centre: Vec2,
    /// In metres.
    pub extent: Vec2,
    pub size: [u32; 2],
}

impl Renderer {
    /// Four numbers for each texel.
    pub fn bake(&mut self, plan: &Plan, tap: Tap, scene_data: &SceneData, area: Area) -> Result<Vec<f32>, Diagnostic> {
        let Area { centre, extent, size } = area;
        let SceneData { ground, scene, .. } = scene_data;
        // A bake has its own target, so the render targets are as small as they can be.
        let settings = RenderSettings { quality: Quality::Draft, ..RenderSettings::new([1; 2]) };
        self.with_targets(plan, scene_data, &settings, |context, _| {
            let module = &context.pipelines.module(context.gpu, plan, ProgramKind::Bake)?;
            let texel = |index: u32| {
                let uv = Vec2::new(
                    ((index % size[0]) as f32 + 0.5) / size[0] as f32,
                    ((index / size[0]) as f32 + 0.5) / size[1] as f32,
                );
                let position = centre + (uv - 0.5) * extent;
                let (height, gradient) = ground.sample(position);
                let sunlight = if module.program.reads_shadow {
                    ground.sunlight(Vec3::new(position.x, height, position.y), scene.sun, 0.0)
                } else {
                    1.0
                };
                [gradient.x, gradient.y, height, sunlight]
            };
            let texels: Vec<_> = (0..size[0] * size[1]).into_par_iter().map(texel).collect();
            let source = &Texture::from_texels(context.gpu, size, &texels);
            drop(texels);
            let top_down = Frustum {
                eye: Vec3::new(centre.x, 0.0, centre.y),
                right: Vec3::X,
                up: -Vec3::Z,
                forward: -Vec3::Y,
                spread: extent / 2.0,
            };
            let mut frame = FrameUniforms::new(&top_down, scene.sun, size, 0.0);
            frame.ground_tap = plan.taps().iter().position(|listed| *listed == tap).unwrap_or_default() as u32;
            let target = &Texture::new(context.gpu, size, FLOAT32);
            let pass = Pass {
                module,
                entry: "paint",
                uniforms: frame.bytes(),
                sources: [source; 2],
                target,
                dst_factor: None,
            };
            context.pipelines.run(context.gpu, plan, &pass)?;
            target.read(context.gpu)
        })
    }
}

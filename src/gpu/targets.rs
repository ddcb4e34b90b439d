//! The textures for pictures of one size, which remember what they hold so that it is not redrawn.

use glam::Vec3;

use super::bloom::MipChain;
use super::device::Gpu;
use super::frame::{FrameUniforms, NO_TAP};
use super::geometry::Geometry;
use super::pass::Pass;
use super::pipelines::{GpuProgram, Pipelines};
use super::texture::{BYTES, DEPTH, EXACT, HDR, Texture};
use crate::compile::{Plan, ProgramKind, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::library::hash_of;
use crate::terrain::{Frustum, Ground, Mesh};

/// Geometry buffers for anti-aliasing are kept up to this many pixels in all, at 16 bytes each.
const KEPT_PIXELS: u32 = 8 << 20;

pub struct RenderTargets {
    pub size: [u32; 2],
    geometry: Option<(u64, Geometry)>,
    /// Each with the digest of the mesh and the sample that it holds.
    geometry_buffers: Vec<(u64, Texture)>,
    depth: Texture,
    /// The digest of what `scene` shows, and the samples in it so far.
    shaded: (u64, u32),
    pub scene: Texture,
    /// Whichever texture held the last picture after its post nodes.
    pub finished: Texture,
    /// Post passes write to these in turn.
    pub scratch: [Texture; 2],
    pub mips: MipChain,
    pub bytes: Texture,
}

/// The ground, as one camera sees it.
pub struct View<'a> {
    pub ground: &'a Ground,
    /// Stands for the ground's content.
    pub ground_key: u64,
    /// The scene node, if it lifts the ground.
    pub lifted: Option<StepId>,
    pub frustum: Frustum,
    pub detail: u16,
    /// Set if shadows are to be traced.
    pub sun: Option<Vec3>,
    pub frame: FrameUniforms,
}

/// What the passes of a canvas need, and how often they ran.
pub struct RenderContext<'a> {
    pub gpu: &'a Gpu,
    pub pipelines: &'a mut Pipelines,
    pub plan: &'a Plan,
    pub geometry_passes: &'a mut usize,
    pub surface_passes: &'a mut usize,
}

impl View<'_> {
    /// Chooses what the preview shader shows on the ground and in the sky.
    pub fn showing(mut self, plan: &Plan, ground: Tap, sky: Option<Tap>) -> Self {
        let taps = plan.taps();
        let number = |tap| taps.iter().position(|own| Some(*own) == tap).map_or(NO_TAP, |index| index as u32);
        self.frame.ground_tap = number(Some(ground));
        self.frame.sky_tap = number(sky);
        self
    }

    /// Stands for what a shader adds to the mesh.
    fn lift_key(&self, plan: &Plan) -> Option<u64> {
        self.lifted.map(|scene| {
            hash_of((
                plan.lift_hash(scene),
                FrameUniforms::new(&self.frustum, self.frame.sun, [0; 2], self.frame.time).bytes(),
            ))
        })
    }

    fn key(&self) -> u64 {
        let viewpoint = FrameUniforms::new(&self.frustum, self.sun.unwrap_or_default(), [0; 2], 0.0);
        hash_of((self.ground_key, self.detail, viewpoint.bytes()))
    }
}

impl RenderTargets {
    pub fn new(gpu: &Gpu, size: [u32; 2]) -> Self {
        let texture = |format| Texture::new(gpu, size, format);
        let scene = texture(HDR);
        Self {
            size,
            geometry: None,
            geometry_buffers: Vec::new(),
            depth: texture(DEPTH),
            shaded: (0, 0),
            finished: scene.clone(),
            scene,
            scratch: [texture(HDR), texture(HDR)],
            mips: MipChain::new(gpu, size),
            bytes: texture(BYTES),
        }
    }

    /// Makes [`Self::scene`] the mean of at least `samples` samples. `content` stands for the surface's values.
    pub fn shade(
        &mut self,
        context: &mut RenderContext,
        view: &View,
        module: &GpuProgram,
        content: u64,
        samples: u32,
    ) -> Result<(), Diagnostic> {
        let key = hash_of((
            view.key(),
            view.lift_key(context.plan),
            view.frame.bytes(),
            module.key,
            content,
            context.plan.library.pass_revision(),
        ));
        if self.shaded.0 != key {
            self.shaded = (key, 0);
        }
        for sample in self.shaded.1..samples {
            let source = self.geometry_buffer(context, view, sample)?;
            let frame = view.frame.sample(sample);
            let uniforms = frame.bytes();
            let keep = Some(1.0 - frame.weight);
            let pass = Pass { module, entry: "paint", uniforms, sources: [&source; 2], target: &self.scene, keep };
            context.pipelines.run(context.gpu, context.plan, &pass)?;
            // Or a software driver would queue every sample's triangles in memory at once.
            context.gpu.finish()?;
            *context.surface_passes += 1;
            self.shaded.1 = sample + 1;
        }
        Ok(())
    }

    /// How many samples [`Self::scene`] holds.
    pub fn samples(&self) -> u32 {
        self.shaded.1
    }

    pub fn forget_geometry_buffers(&mut self) {
        for (held, _) in &mut self.geometry_buffers {
            *held = 0;
        }
    }

    pub fn geometry_buffer(
        &mut self,
        context: &mut RenderContext,
        view: &View,
        sample: u32,
    ) -> Result<Texture, Diagnostic> {
        let module = context.pipelines.module(context.gpu, context.plan, ProgramKind::Geometry(view.lifted))?;
        let last_slot = (KEPT_PIXELS / (self.size[0] * self.size[1])).saturating_sub(1);
        let slot = sample.min(last_slot) as usize;
        while self.geometry_buffers.len() <= slot {
            self.geometry_buffers.push((0, Texture::new(context.gpu, self.size, EXACT)));
        }
        let mesh_key = view.key();
        let (held, buffer) = &mut self.geometry_buffers[slot];
        let wanted = hash_of((mesh_key, module.key, sample, view.lift_key(context.plan)));
        if *held != wanted {
            self.geometry.take_if(|(key, _)| *key != mesh_key);
            let (_, geometry) = self.geometry.get_or_insert_with(|| {
                (mesh_key, Geometry::new(context.gpu, &Mesh::new(view.ground, &view.frustum, view.detail, view.sun)))
            });
            geometry.draw(
                context.gpu,
                context.pipelines,
                context.plan,
                &module,
                &view.frame.sample(sample),
                [buffer, &self.depth],
            )?;
            *context.geometry_passes += 1;
            *held = wanted;
        }
        Ok(buffer.clone())
    }
}

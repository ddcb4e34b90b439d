//! The textures for pictures of one size. Each is tagged with a hash of its content, so that it is not redrawn.

use glam::Vec3;

use super::bloom::MipChain;
use super::device::Gpu;
use super::frame::{FrameUniforms, NO_TAP};
use super::geometry::Geometry;
use super::pass::Pass;
use super::pipelines::{GpuProgram, Pipelines};
use super::texture::{DEPTH, DISPLAY, FLOAT32, HDR, Texture};
use crate::compile::{Plan, ProgramKind, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::library::hash_of;
use crate::terrain::{Frustum, Ground, Mesh};

/// Geometry buffers for anti-aliasing are cached up to this many pixels in all, at 16 bytes each.
const MAX_CACHED_PIXELS: u32 = 8 << 20;

pub struct RenderTargets {
    pub size: [u32; 2],
    /// With its [`View::mesh_key`].
    geometry: Option<(u64, Geometry)>,
    /// Each with a hash of the geometry and the sample that it holds.
    geometry_buffers: Vec<(u64, Texture)>,
    depth: Texture,
    /// A hash of what `scene` shows.
    scene_key: u64,
    /// How many samples have been accumulated in `scene`.
    samples: u32,
    /// The shaded scene, before any post node.
    pub scene: Texture,
    /// The texture that holds the last picture after its post nodes.
    pub finished: Texture,
    /// Post passes write to these in turn.
    pub scratch: [Texture; 2],
    pub mips: MipChain,
    /// The output of the display pass.
    pub display: Texture,
}

/// The ground, as one camera sees it.
pub struct View<'a> {
    pub ground: &'a Ground,
    /// A hash of the ground's content.
    pub ground_key: u64,
    /// The scene node, if it lifts the ground.
    pub lifted: Option<StepId>,
    pub frustum: Frustum,
    pub detail: u16,
    /// Set if shadows are to be traced.
    pub sun: Option<Vec3>,
    pub frame: FrameUniforms,
}

/// What passes need in order to run, and counters of how often they ran.
pub struct RenderContext<'a> {
    pub gpu: &'a Gpu,
    pub pipelines: &'a mut Pipelines,
    pub plan: &'a Plan,
    pub geometry_passes: &'a mut usize,
    pub surface_passes: &'a mut usize,
}

impl View<'_> {
    /// Chooses what the preview shader shows on the ground and in the sky.
    pub fn with_taps(mut self, plan: &Plan, ground: Tap, sky: Option<Tap>) -> Self {
        let taps = plan.taps();
        let index_of = |tap| taps.iter().position(|listed| Some(*listed) == tap).map_or(NO_TAP, |index| index as u32);
        self.frame.ground_tap = index_of(Some(ground));
        self.frame.sky_tap = index_of(sky);
        self
    }

    /// A hash of all that the mesh depends on.
    fn mesh_key(&self) -> u64 {
        let viewpoint = FrameUniforms::new(&self.frustum, self.sun.unwrap_or_default(), [0; 2], 0.0);
        hash_of((self.ground_key, self.detail, viewpoint.bytes()))
    }

    /// A hash of the mesh, and of the code, values and textures with which the geometry pass `module` lifts it.
    fn geometry_key(&self, context: &RenderContext, module: &GpuProgram) -> u64 {
        let lift = self.lifted.map(|scene| {
            let frame = FrameUniforms::new(&self.frustum, self.frame.sun, [0; 2], self.frame.time);
            hash_of((context.plan.lift_hash(scene), frame.bytes()))
        });
        hash_of((self.mesh_key(), module.key, lift, context.pipelines.input_textures.key(&module.program)))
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
            scene_key: 0,
            samples: 0,
            finished: scene.clone(),
            scene,
            scratch: [texture(HDR), texture(HDR)],
            mips: MipChain::new(gpu, size),
            display: texture(DISPLAY),
        }
    }

    /// Makes [`Self::scene`] the mean of at least `samples` samples. `value_hash` is that of the step that is shown.
    pub fn shade(
        &mut self,
        context: &mut RenderContext,
        view: &View,
        module: &GpuProgram,
        value_hash: u64,
        samples: u32,
    ) -> Result<(), Diagnostic> {
        let geometry_module =
            context.pipelines.module(context.gpu, context.plan, ProgramKind::Geometry(view.lifted))?;
        let key = hash_of((
            view.geometry_key(context, &geometry_module),
            view.frame.bytes(),
            module.key,
            value_hash,
            context.pipelines.input_textures.key(&module.program),
            context.plan.library.pass_revision(),
        ));
        if self.scene_key != key {
            self.scene_key = key;
            self.samples = 0;
        }
        for sample in self.samples..samples {
            let source = self.geometry_buffer(context, view, sample)?;
            let frame = view.frame.sample(sample);
            let pass = Pass {
                module,
                entry: "paint",
                uniforms: frame.bytes(),
                sources: [&source; 2],
                target: &self.scene,
                dst_factor: Some(1.0 - frame.weight),
            };
            context.pipelines.run(context.gpu, context.plan, &pass)?;
            // Without this wait, a software driver would hold every sample's triangles in memory at once.
            context.gpu.finish()?;
            *context.surface_passes += 1;
            self.samples = sample + 1;
        }
        Ok(())
    }

    /// How many samples [`Self::scene`] holds.
    pub fn samples(&self) -> u32 {
        self.samples
    }

    pub fn invalidate_geometry_buffers(&mut self) {
        for (key, _) in &mut self.geometry_buffers {
            *key = 0;
        }
    }

    /// The geometry buffer of one sample. It is drawn unless it is cached.
    pub fn geometry_buffer(
        &mut self,
        context: &mut RenderContext,
        view: &View,
        sample: u32,
    ) -> Result<Texture, Diagnostic> {
        let module = context.pipelines.module(context.gpu, context.plan, ProgramKind::Geometry(view.lifted))?;
        let last_slot = (MAX_CACHED_PIXELS / (self.size[0] * self.size[1])).saturating_sub(1);
        let slot = sample.min(last_slot) as usize;
        while self.geometry_buffers.len() <= slot {
            self.geometry_buffers.push((0, Texture::new(context.gpu, self.size, FLOAT32)));
        }
        let (cached_key, buffer) = &mut self.geometry_buffers[slot];
        let key = hash_of((view.geometry_key(context, &module), sample));
        if *cached_key != key {
            let mesh_key = view.mesh_key();
            self.geometry.take_if(|(key, _)| *key != mesh_key);
            let (_, geometry) = self.geometry.get_or_insert_with(|| {
                let mesh = Mesh::new(view.ground, &view.frustum, view.detail, view.sun);
                (mesh_key, Geometry::new(context.gpu, &mesh))
            });
            let frame = view.frame.sample(sample);
            geometry.draw(context.gpu, context.pipelines, context.plan, &module, &frame, [buffer, &self.depth])?;
            *context.geometry_passes += 1;
            *cached_key = key;
        }
        Ok(buffer.clone())
    }
}

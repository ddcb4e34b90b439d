//! The textures for pictures of one size, which remember what they hold so that it is not redrawn.

use glam::Vec3;

use super::bloom::MipChain;
use super::device::Gpu;
use super::frame::{Frame, NO_TAP};
use super::geometry::Geometry;
use super::pass::Pass;
use super::pipelines::{Module, Pipelines};
use super::texture::{BYTES, DEPTH, EXACT, HDR, Texture};
use crate::compile::{Plan, Recipe, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::library::digest;
use crate::terrain::{Frustum, Ground, Mesh};

/// Geometry buffers for anti-aliasing are kept up to this many pixels in all, at 16 bytes each.
const KEPT_PIXELS: u32 = 8 << 20;

pub struct Canvas {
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
pub struct Sight<'a> {
    pub ground: &'a Ground,
    /// Stands for the ground's content.
    pub ground_key: u64,
    /// The scene node, if it lifts the ground.
    pub lifted: Option<StepId>,
    pub frustum: Frustum,
    pub detail: u16,
    /// Set if shadows are to be traced.
    pub sun: Option<Vec3>,
    pub frame: Frame,
}

/// What the passes of a canvas need, and how often they ran.
pub struct Workshop<'a> {
    pub gpu: &'a Gpu,
    pub pipelines: &'a mut Pipelines,
    pub plan: &'a Plan,
    pub geometry_passes: &'a mut usize,
    pub surface_passes: &'a mut usize,
}

impl Sight<'_> {
    /// Chooses what the preview shader shows on the ground and in the sky.
    pub fn showing(mut self, plan: &Plan, ground: Tap, sky: Option<Tap>) -> Self {
        let taps = plan.taps();
        let number = |tap| taps.iter().position(|own| Some(*own) == tap).map_or(NO_TAP, |index| index as u32);
        (self.frame.ground_tap, self.frame.sky_tap) = (number(Some(ground)), number(sky));
        self
    }

    /// Stands for what a shader adds to the mesh.
    fn lift_key(&self, plan: &Plan) -> Option<u64> {
        self.lifted.map(|scene| {
            digest((
                plan.lift_signature(scene),
                Frame::new(&self.frustum, self.frame.sun, [0; 2], self.frame.time).bytes(),
            ))
        })
    }

    fn key(&self) -> u64 {
        let viewpoint = Frame::new(&self.frustum, self.sun.unwrap_or_default(), [0; 2], 0.0);
        digest((self.ground_key, self.detail, viewpoint.bytes()))
    }
}

impl Canvas {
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
        shop: &mut Workshop,
        sight: &Sight,
        module: &Module,
        content: u64,
        samples: u32,
    ) -> Result<(), Diagnostic> {
        let key = digest((
            sight.key(),
            sight.lift_key(shop.plan),
            sight.frame.bytes(),
            module.key,
            content,
            shop.plan.library.pass_revision(),
        ));
        if self.shaded.0 != key {
            self.shaded = (key, 0);
        }
        for sample in self.shaded.1..samples {
            let (source, frame) = (self.geometry_buffer(shop, sight, sample)?, sight.frame.sample(sample));
            let (uniforms, keep) = (frame.bytes(), Some(1.0 - frame.weight));
            let pass = Pass { module, entry: "paint", uniforms, sources: [&source; 2], target: &self.scene, keep };
            shop.pipelines.run(shop.gpu, shop.plan, &pass)?;
            // Or a software driver would queue every sample's triangles in memory at once.
            shop.gpu.finish()?;
            *shop.surface_passes += 1;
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

    pub fn geometry_buffer(&mut self, shop: &mut Workshop, sight: &Sight, sample: u32) -> Result<Texture, Diagnostic> {
        let module = shop.pipelines.module(shop.gpu, shop.plan, Recipe::Geometry(sight.lifted))?;
        let last_slot = (KEPT_PIXELS / (self.size[0] * self.size[1])).saturating_sub(1);
        let slot = sample.min(last_slot) as usize;
        while self.geometry_buffers.len() <= slot {
            self.geometry_buffers.push((0, Texture::new(shop.gpu, self.size, EXACT)));
        }
        let (mesh_key, (held, buffer)) = (sight.key(), &mut self.geometry_buffers[slot]);
        let wanted = digest((mesh_key, module.key, sample, sight.lift_key(shop.plan)));
        if *held != wanted {
            self.geometry.take_if(|(key, _)| *key != mesh_key);
            let (_, geometry) = self.geometry.get_or_insert_with(|| {
                (mesh_key, Geometry::new(shop.gpu, &Mesh::new(sight.ground, &sight.frustum, sight.detail, sight.sun)))
            });
            geometry.draw(
                shop.gpu,
                shop.pipelines,
                shop.plan,
                &module,
                &sight.frame.sample(sample),
                [buffer, &self.depth],
            )?;
            *shop.geometry_passes += 1;
            *held = wanted;
        }
        Ok(buffer.clone())
    }
}

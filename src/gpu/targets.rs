//! The textures for pictures of one size, with hashes of what the ones that are kept hold.

use std::collections::HashMap;
use std::ops::Range;

use super::device::Gpu;
use super::texture::Texture;
use crate::compile::passes::{Target, mip_levels};

/// Geometry buffers for anti-aliasing are kept up to this many pixels in all, at 16 bytes each.
const MAX_KEPT_PIXELS: u32 = 8 << 20;

pub struct RenderTargets {
    pub size: [u32; 2],
    /// Each is made when it is first used. Only the geometry and material buffers have slots other than 0.
    textures: HashMap<(Target, u32), Texture>,
    /// By a hash of the inputs, and by the geometry buffer's slot.
    pub bind_groups: HashMap<(u64, u32), wgpu::BindGroup>,
    /// A hash of the ground and the models that the bind groups hold.
    pub ground_key: u64,
    /// For each slot of the geometry buffer, a hash of the geometry and the sample that it holds.
    pub geometry_keys: HashMap<u32, u64>,
    /// A hash of what [`Target::Scene`] shows.
    pub scene_key: u64,
    /// How many samples it is the mean of.
    pub samples: u32,
    /// For each [`Target::CachedOutput`], a hash of what it holds.
    pub cached_output_keys: HashMap<usize, u64>,
    /// For each of the frame's other scenes.
    pub other_scenes: Vec<RenderTargets>,
    /// While a post pass runs on one tile, the columns of the picture that it may draw.
    pub tile_columns: Option<Range<u32>>,
}

impl RenderTargets {
    pub fn new(size: [u32; 2]) -> Self {
        Self {
            size,
            textures: HashMap::new(),
            bind_groups: HashMap::new(),
            ground_key: 0,
            geometry_keys: HashMap::new(),
            scene_key: 0,
            samples: 0,
            cached_output_keys: HashMap::new(),
            other_scenes: Vec::new(),
            tile_columns: None,
        }
    }

    /// The slot of the geometry buffer for a sample. The last samples may share one.
    pub fn slot(&self, sample: u32) -> u32 {
        sample.min((MAX_KEPT_PIXELS / (self.size[0] * self.size[1])).saturating_sub(1))
    }

    pub fn level_count(&self, target: Target) -> u32 {
        if target.has_mips() { mip_levels(target.scale().of(self.size[1])) } else { 1 }
    }

    pub fn texture(&mut self, gpu: &Gpu, target: Target, slot: u32) -> Texture {
        let slot = if matches!(target, Target::Geometry | Target::Material) { slot } else { 0 };
        let size = self.size.map(|side| target.scale().of(side));
        let levels = self.level_count(target);
        let create = || Texture::with_levels(gpu, size, target.format(), levels);
        self.textures.entry((target, slot)).or_insert_with(create).clone()
    }

    /// Makes passes read `texture`, which belongs to other targets, as `target`.
    pub fn replace(&mut self, target: Target, texture: Texture) {
        if self.textures.insert((target, 0), texture.clone()) != Some(texture) {
            self.bind_groups.clear();
        }
    }

    /// Frees every texture that is not wanted any more.
    pub fn retain(&mut self, is_wanted: impl Fn(Target) -> bool) {
        self.textures.retain(|(target, _), _| is_wanted(*target));
        self.bind_groups.clear();
        self.invalidate();
    }

    /// Makes the next picture draw everything again.
    pub fn invalidate(&mut self) {
        self.geometry_keys.clear();
        self.samples = 0;
        self.cached_output_keys.clear();
        self.other_scenes.clear();
    }
}

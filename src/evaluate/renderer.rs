//! A GPU device with its player, and the programs and render graphs of the latest plan.

use std::collections::HashMap;
use std::sync::Arc;

use super::state::StateCache;
use crate::compile::passes::{Frame, Options, Subject};
use crate::compile::{Driver, Programs};
use crate::diagnostic::Diagnostic;
use crate::gpu::{Allocation, Gpu, Player, Run};

/// A frame is kept for each height that a window passes through while it is resized, up to this many.
const MAX_FRAMES: usize = 1024;

pub struct Renderer {
    pub player: Player,
    pub programs: Programs,
    pub(super) frames: HashMap<(Subject, Options), Arc<Frame>>,
    /// Identifies the plan and the terrains that the frames are for.
    revision: u64,
    pub tiling: Tiling,
    pub states: StateCache,
}

/// Tiles are columns of the picture's whole height. Those show the least ground that their neighbours show too.
#[derive(Clone, Copy, Debug)]
pub struct Tiling {
    /// A picture of more pixels than this is drawn in tiles.
    pub max_whole_pixels: u32,
    pub tile_pixels: u32,
}

/// How often each kind of expensive work has been done on the GPU.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GpuWork {
    pub shaders: usize,
    pub pipelines: usize,
    pub shadow_passes: usize,
    pub geometry_passes: usize,
    pub surface_passes: usize,
    pub bytes_uploaded: usize,
    pub bytes_read: usize,
    /// Of simulations and particles.
    pub steps: usize,
}

/// Holds a renderer from when it is first needed, since a terrain's preview needs no GPU.
#[derive(Default)]
pub struct RendererSlot {
    /// Setting it to `None` discards all that is cached on the GPU.
    pub current: Option<Renderer>,
    window_gpu: Option<Gpu>,
    lost_devices: usize,
}

impl RendererSlot {
    pub(super) fn new(window_gpu: Option<Gpu>) -> Self {
        Self { current: None, window_gpu, lost_devices: 0 }
    }

    /// A renderer is made if there is none, and again after a lost device or a panic.
    pub fn get(&mut self) -> Result<&mut Renderer, Diagnostic> {
        self.drop_if_failed();
        let open = || self.window_gpu.as_ref().map_or_else(Gpu::open, |gpu| Ok(gpu.shared()));
        let renderer = self.current.take().map_or_else(|| Renderer::new(open()?), Ok)?;
        Ok(self.current.insert(renderer))
    }

    /// How many devices have been lost since the last call.
    pub fn take_lost_devices(&mut self) -> usize {
        self.drop_if_failed();
        std::mem::take(&mut self.lost_devices)
    }

    pub fn work(&self) -> GpuWork {
        self.current.as_ref().map(Renderer::work).unwrap_or_default()
    }

    fn drop_if_failed(&mut self) {
        let failed = self.current.take_if(|renderer| renderer.player.gpu.fatal_error().is_some());
        self.lost_devices += usize::from(failed.is_some_and(|renderer| renderer.player.gpu.is_lost()));
    }
}

impl Renderer {
    fn new(gpu: Gpu) -> Result<Self, Diagnostic> {
        let limits = gpu.device.limits();
        let max_textures = limits.max_sampled_textures_per_shader_stage as usize;
        let max_varyings = limits.max_vertex_attributes.min(limits.max_inter_stage_shader_variables - 2) as usize;
        let driver = if gpu.is_software {
            Driver::Software { max_textures, max_varyings }
        } else {
            Driver::Hardware { max_textures }
        };
        // A picture of 3840 by 2160 is still drawn whole.
        let tiling = Tiling { max_whole_pixels: 9 << 20, tile_pixels: 2 << 20 };
        Ok(Self {
            player: Player::new(gpu)?,
            programs: Programs::new(driver),
            frames: HashMap::new(),
            revision: 0,
            states: StateCache::default(),
            tiling,
        })
    }

    /// Drops the frames of any other revision.
    pub(super) fn set_revision(&mut self, revision: u64) {
        if std::mem::replace(&mut self.revision, revision) != revision || self.frames.len() > MAX_FRAMES {
            self.programs.forget_plan();
            self.frames.clear();
        }
    }

    /// Waits for all that is recorded. Returns the error of a loop in it that overran. A frame with only built-in loops
    /// skips this.
    pub(super) fn overrun_loop(&mut self, frame: &Frame, run: Run) -> Result<Option<Diagnostic>, Diagnostic> {
        let looping =
            frame.programs.iter().filter_map(|used| used.bound.program.loop_budget.as_ref().zip(used.loop_report));
        let (budgets, reports): (Vec<_>, Vec<_>) = looping.unzip();
        if reports.is_empty() {
            return Ok(None);
        }
        let player = &mut self.player;
        let buffers = player.run(run, &reports)?;
        let readback = player.read_buffers(&buffers.iter().map(|buffer| (buffer, 4)).collect::<Vec<_>>(), true)?;
        player.submit()?;
        let error = budgets.iter().zip(readback.words()?).find_map(|(budget, report)| budget.error(report));
        Ok(error.inspect(|_| player.forget_all()))
    }

    /// The numbers of each texel in the first columns and rows of a texture. It waits for them.
    pub(super) fn read_floats(
        &mut self,
        texture: &Allocation,
        [width, height]: [u32; 2],
    ) -> Result<Vec<f32>, Diagnostic> {
        // The size of a buffer is limited.
        const BAND_HEIGHT: u32 = 2048;
        let mut values = Vec::new();
        for top in (0..height).step_by(BAND_HEIGHT as usize) {
            let band = [width, BAND_HEIGHT.min(height - top)];
            self.player.read_texels(texture, [0, top], band)?.append_floats(&mut values)?;
        }
        Ok(values)
    }

    /// Frees old shaders. Call it when nothing is waiting to be drawn.
    pub fn trim_caches(&mut self) {
        self.player.pipelines.trim();
        let gpu = &self.player.gpu;
        _ = gpu.guarded(|| {
            gpu.submit(None);
            gpu.finish()
        });
    }

    fn work(&self) -> GpuWork {
        let [bytes_uploaded, bytes_read] = self.player.gpu.traffic();
        GpuWork {
            shaders: self.player.pipelines.modules_built,
            pipelines: self.player.pipelines.pipelines_built,
            shadow_passes: self.player.run_count("terrain horizon", 0),
            geometry_passes: self.player.run_count("ground mesh", 0),
            surface_passes: self.player.run_count("shade", 0),
            bytes_uploaded,
            bytes_read,
            steps: self.player.run_count("step", 0),
        }
    }
}

impl Tiling {
    /// The width of a tile, or `None` if a picture of this size is drawn whole.
    pub fn tile_width(self, [width, height]: [u32; 2]) -> Option<u32> {
        // An even width keeps the pairs of pixels from which derivatives are taken.
        (width * height > self.max_whole_pixels).then(|| (self.tile_pixels / height).max(1).next_multiple_of(2))
    }
}

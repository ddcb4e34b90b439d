//! Runs render graphs, and owns all that is kept on the GPU between them.

mod allocation;
mod encode;
mod memory;
mod pipelines;
mod schedule;

pub use allocation::Allocation;

use self::memory::{Memory, Slot};
use self::pipelines::Pipelines;
use self::schedule::Schedule;
use super::device::Gpu;
use super::readback::{PendingTexels, Readback};
use super::recorder::Recorder;
use crate::cache::{KeyMap, hash_of};
use crate::diagnostic::Diagnostic;
use crate::render_graph::{Lifetime, RenderGraph, Resource, ResourceId, View};

/// Is told the fraction of a picture that has been drawn. An error stops the drawing.
pub type Progress<'a> = &'a dyn Fn(f32) -> Result<(), Diagnostic>;

pub struct Player {
    pub gpu: Gpu,
    pub pipelines: Pipelines,
    memory: Memory,
    recorder: Recorder,
    /// How often the passes have run, by a hash of their label's name and index.
    run_counts: KeyMap<usize>,
}

/// One use of a graph.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub graph: &'a RenderGraph,
    pub view: View,
    /// Runs with the same owner share the resources whose size follows the view's. With none, those are freed as early
    /// as possible.
    pub owner: Option<u64>,
    pub progress: Option<Progress<'a>>,
}

impl Player {
    pub fn new(gpu: Gpu) -> Result<Self, Diagnostic> {
        let recorder = gpu.guarded(|| Ok(Recorder::new(&gpu)))?;
        Ok(Self { gpu, pipelines: Pipelines::new(), memory: Memory::new(), recorder, run_counts: KeyMap::default() })
    }

    /// Records the passes that `outputs` need, and that have not run with the same inputs. An output has its content
    /// once the player has submitted, and a later run may overwrite it.
    pub fn run(&mut self, run: Run, outputs: &[ResourceId]) -> Result<Vec<Allocation>, Diagnostic> {
        let started = self.memory.slots.now();
        let result = self.gpu.clone().recording(|| Schedule::new(self, run).produce(outputs));
        self.memory.trim(started);
        result
    }

    /// How many samples of a persistent resource are there from earlier runs.
    pub fn samples_held(&mut self, run: Run, resource: ResourceId) -> u32 {
        run.graph.writers[resource].map_or(0, |writer| Schedule::new(self, run).samples_held(writer, &run.view))
    }

    /// Makes the next run draw a cached resource again.
    pub fn forget(&mut self, run: Run, resource: ResourceId) {
        let key = Schedule::new(self, run).slot_key(resource, &run.view);
        if let Some(slot) = self.memory.slots.get(key) {
            slot.version = None;
        }
    }

    pub fn forget_all(&mut self) {
        for slot in self.memory.slots.values_mut() {
            slot.version = None;
        }
    }

    /// Makes the content of a cached resource that of an upload, which other graphs can then read.
    pub fn keep_as(&mut self, run: Run, resource: ResourceId, upload: &Resource) {
        let key = Schedule::new(self, run).slot_key(resource, &run.view);
        if let Some(slot) = self.memory.free(key) {
            self.memory.insert(upload.key, upload.key, slot.allocation);
        }
    }

    pub fn holds(&mut self, upload: &Resource) -> bool {
        self.memory.slots.get(upload.key).is_some()
    }

    /// Memory of zeros for an imported or an exported resource, which the caller keeps.
    pub fn allocate(&self, resource: &Resource) -> Result<Allocation, Diagnostic> {
        self.gpu.guarded(|| Ok(Allocation::new(&self.gpu, resource, &bytemuck::Zeroable::zeroed())))
    }

    /// Gives an imported or an exported resource its memory, in all graphs and until the next call.
    pub fn bind(&mut self, resource: &Resource, allocation: &Allocation) {
        self.memory.external.insert(resource.key, Slot::new(allocation.clone(), 0));
    }

    /// Gives the exported resources of a graph memory of the player's own.
    pub fn unbind_exports(&mut self, graph: &RenderGraph) {
        for resource in graph.resources.iter().filter(|resource| resource.lifetime == Lifetime::Exported) {
            self.memory.external.remove(&resource.key);
        }
    }

    /// Lets go of all memory that [`Self::bind`] was given. Call it after dropping some of that.
    pub fn unbind_all(&mut self) {
        self.memory.external.clear();
        self.memory.bind_groups.clear();
    }

    /// Counts the memory that the caller keeps against the budget.
    pub fn set_external_bytes(&mut self, bytes: usize) {
        self.memory.external_bytes = bytes;
    }

    /// Frees an upload at once.
    pub fn free(&mut self, upload: &Resource) {
        self.memory.free(upload.key);
    }

    /// Asks for a rectangle of a texture, and submits.
    pub fn read_texels(
        &mut self,
        texture: &Allocation,
        corner: [u32; 2],
        size: [u32; 2],
    ) -> Result<PendingTexels, Diagnostic> {
        let Self { gpu, recorder, .. } = self;
        let pending =
            gpu.recording(|| Ok(PendingTexels::request(gpu, recorder, texture.view().texture(), corner, size)))?;
        self.submit().map(|()| pending)
    }

    /// Asks for this many bytes of each buffer. With `resets`, the buffers hold zeros afterward. It does not submit.
    pub fn read_buffers(&mut self, buffers: &[(&Allocation, usize)], resets: bool) -> Result<Readback, Diagnostic> {
        let Self { gpu, recorder, .. } = self;
        gpu.recording(|| {
            let parts: Vec<_> = buffers.iter().map(|&(buffer, bytes)| (buffer.buffer(), bytes)).collect();
            let readback = Readback::of_buffers(gpu, recorder, &parts);
            for (buffer, _) in parts.into_iter().filter(|_| resets) {
                recorder.encoder(gpu).clear_buffer(buffer, 0, None);
            }
            Ok(readback)
        })
    }

    /// Sends all that has been recorded to the GPU.
    pub fn submit(&mut self) -> Result<(), Diagnostic> {
        self.gpu.recording(|| {
            self.recorder.submit(&self.gpu);
            Ok(())
        })
    }

    /// Submits, and waits until all is done.
    pub fn finish(&mut self) -> Result<(), Diagnostic> {
        self.submit()?;
        self.gpu.recording(|| self.gpu.finish())
    }

    pub fn run_count(&self, name: &'static str, index: u32) -> usize {
        self.run_counts.get(&hash_of((name, index))).copied().unwrap_or_default()
    }

    #[cfg(test)]
    pub fn set_budget(&mut self, bytes: usize) {
        self.memory.slots.budget = bytes;
    }
}

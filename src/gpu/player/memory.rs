//! Keeps the resources of all graphs within one budget, each with the version that it holds.

use super::allocation::Allocation;
use crate::cache::{Cache, KeyMap, hash_of};
use crate::gpu::device::Gpu;
use crate::render_graph::{Resource, View};

const BUDGET_BYTES: usize = 1 << 30;
/// Each resource counts as at least this, which limits their number.
const MIN_BYTES: usize = 256 << 10;

/// A place for one resource. Whatever is evicted takes its version with it.
pub struct Slot {
    pub allocation: Allocation,
    /// A hash of its format and its size.
    shape: u64,
    /// The version of the pass that wrote it last.
    pub version: Option<u64>,
    /// Of a persistent resource, how many samples it holds.
    pub sample_count: u32,
}

impl Slot {
    pub fn new(allocation: Allocation, shape: u64) -> Self {
        Self { allocation, shape, version: None, sample_count: 0 }
    }
}

pub struct Memory {
    pub slots: Cache<Slot>,
    /// By the identity of their layouts and their resources.
    pub bind_groups: KeyMap<wgpu::BindGroup>,
    /// The memory that callers have given to resources, by each resource's key.
    pub external: KeyMap<Slot>,
    /// The bytes that callers hold. They count against the budget, up to half of it.
    pub external_bytes: usize,
}

impl Memory {
    pub fn new() -> Self {
        Self {
            slots: Cache::new(BUDGET_BYTES),
            bind_groups: KeyMap::default(),
            external: KeyMap::default(),
            external_bytes: 0,
        }
    }

    /// The slot with this key. It is made anew if the resource would not fit.
    pub fn slot(&mut self, gpu: &Gpu, key: u64, resource: &Resource, view: &View) -> &mut Slot {
        if resource.is_external() && self.external.contains_key(&resource.key) {
            return self.external.get_mut(&resource.key).expect("it was just found");
        }
        let shape = shape_of(resource, view);
        if self.slots.get(key).is_none_or(|slot| slot.shape != shape) {
            self.free(key);
            self.insert(key, shape, Allocation::new(gpu, resource, view));
        }
        self.slots.get(key).expect("it was just inserted")
    }

    pub fn insert(&mut self, key: u64, shape: u64, allocation: Allocation) {
        let bytes = allocation.bytes.max(MIN_BYTES);
        self.slots.insert_over_budget(key, Slot::new(allocation, shape), bytes);
    }

    pub fn free(&mut self, key: u64) -> Option<Slot> {
        // A bind group would keep it alive.
        self.slots.remove(key).inspect(|_| self.bind_groups.clear())
    }

    /// If the budget is exceeded, evicts what was not used after `time`, and enough to make room for a while.
    pub fn trim(&mut self, time: u64) {
        let budget = self.slots.budget - self.external_bytes.min(self.slots.budget / 2);
        if self.slots.weight() > budget && self.slots.trim(budget / 8 * 7, time) {
            self.bind_groups.clear();
        }
    }
}

fn shape_of(resource: &Resource, view: &View) -> u64 {
    resource.size().map_or_else(|| resource.initial_key(), |size| hash_of((resource.initial_key(), size.in_view(view))))
}

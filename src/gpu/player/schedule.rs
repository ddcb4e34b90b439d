//! Decides which passes run, by the versions that resources hold, and gives each resource its memory.

use std::collections::HashSet;

use super::allocation::Allocation;
use super::memory::Slot;
use super::{Player, Run};
use crate::cache::hash_of;
use crate::diagnostic::Diagnostic;
use crate::render_graph::{Lifetime, Parameter, Repeat, ResourceId, Size, View};

/// A cached resource that differs from sample to sample is kept for each, up to this many pixels in all.
const MAX_SAMPLE_PIXELS: u32 = 8 << 20;

/// The state of one run.
pub struct Schedule<'a> {
    pub(super) player: &'a mut Player,
    pub(super) run: Run<'a>,
    /// For each transient resource that is in use: its slot's key, and how many passes have yet to read it.
    transients: Vec<Option<(u64, usize)>>,
    /// The keys of the slots that no later run will find.
    unowned: HashSet<u64>,
}

impl<'a> Schedule<'a> {
    pub fn new(player: &'a mut Player, run: Run<'a>) -> Self {
        Self { player, run, transients: vec![None; run.graph.resources.len()], unowned: HashSet::new() }
    }

    pub fn produce(mut self, outputs: &[ResourceId]) -> Result<Vec<Allocation>, Diagnostic> {
        let Run { graph, view, .. } = self.run;
        let produce = |&output: &ResourceId| {
            self.update(&Vec::from_iter(graph.writers[output].map(|writer| (output, writer))), &view)?;
            let allocation = self.slot(output, &view).allocation.clone();
            // Its memory must serve no other resource in this run.
            self.transients[output] = self.transients[output].map(|(key, _)| (key, usize::MAX));
            Ok(allocation)
        };
        let allocations = outputs.iter().map(produce).collect();
        for key in self.unowned {
            self.player.memory.free(key);
        }
        allocations
    }

    /// Runs passes until each resource holds what its writer gives. Producing one may overwrite another, so all are checked again.
    fn update(&mut self, inputs: &[(ResourceId, usize)], view: &View) -> Result<(), Diagnostic> {
        while let Some(&(_, writer)) = inputs.iter().find(|&&(resource, writer)| !self.holds(resource, writer, view)) {
            self.run_pass(writer, view)?;
        }
        Ok(())
    }

    fn run_pass(&mut self, pass: usize, view: &View) -> Result<(), Diagnostic> {
        let dependencies = &self.run.graph.dependencies[pass];
        let [width, _] = view.size();
        let [tile_width, _] = view.tile_size();
        match dependencies.repeat {
            Repeat::Once => self.record(pass, view)?,
            Repeat::EachSample => {
                let held = Some(self.samples_held(pass, view)).filter(|held| *held < view.sample_count);
                for index in held.unwrap_or(0)..view.sample_count {
                    self.record(pass, &view.sample(index).with_sample_count(index + 1))?;
                    // A system resets a GPU over one submission that takes seconds. Without the wait, a software
                    // driver would hold every sample's triangles in memory at once.
                    match (index + 1 < view.sample_count, self.player.gpu.is_software) {
                        (true, true) => self.player.finish()?,
                        (true, false) => self.player.submit()?,
                        (false, _) => {}
                    }
                    if tile_width == width {
                        self.report((index + 1) as f32 / view.sample_count as f32)?;
                    }
                }
            }
            Repeat::EachTile => {
                for left in (0..width).step_by(tile_width as usize) {
                    self.report(left as f32 / width as f32)?;
                    self.record(pass, &view.tile(left, tile_width))?;
                    self.player.finish()?;
                }
            }
        }
        dependencies.inputs.iter().try_for_each(|&(resource, _)| self.release(resource))
    }

    fn record(&mut self, pass: usize, view: &View) -> Result<(), Diagnostic> {
        let dependencies = &self.run.graph.dependencies[pass];
        self.update(&dependencies.inputs, view)?;
        self.encode(pass, view)?;
        for &output in &dependencies.outputs {
            let slot = self.slot(output, view);
            (slot.version, slot.sample_count) = (Some(dependencies.version(view)), view.sample_count);
        }
        for &output in &dependencies.first_outputs {
            self.transients[output] =
                self.transients[output].map(|(key, _)| (key, self.run.graph.reader_counts[output]));
        }
        Ok(())
    }

    fn report(&mut self, fraction: f32) -> Result<(), Diagnostic> {
        self.run.progress.map_or(Ok(()), |progress| self.player.finish().and_then(|()| progress(fraction)))
    }

    /// Notes that a pass has read a resource. After its last reader, a transient one gives its memory back.
    fn release(&mut self, resource: ResourceId) -> Result<(), Diagnostic> {
        let is_last_reader = |(_, readers): &mut (u64, usize)| {
            *readers = readers.saturating_sub(1);
            *readers == 0
        };
        let is_large = matches!(self.run.graph.resources[resource].size(), Some(Size::Picture(_)));
        if let Some((key, _)) = self.transients[resource].take_if(is_last_reader)
            && is_large
            && self.unowned.remove(&key)
        {
            self.player.memory.free(key);
            self.player.finish()?;
        }
        Ok(())
    }

    fn holds(&mut self, resource: ResourceId, writer: usize, view: &View) -> bool {
        let is_there =
            self.run.graph.resources[resource].lifetime != Lifetime::Transient || self.transients[resource].is_some();
        let version = self.run.graph.dependencies[writer].version(view);
        is_there && self.slot(resource, view).version == Some(version)
    }

    /// How many samples the persistent output of a pass holds for this view.
    pub fn samples_held(&mut self, pass: usize, view: &View) -> u32 {
        let dependencies = &self.run.graph.dependencies[pass];
        let key = self.slot_key(dependencies.outputs[0], view);
        let is_current =
            |slot: &&mut Slot| slot.version == Some(dependencies.version(&view.with_sample_count(slot.sample_count)));
        self.player.memory.slots.get(key).filter(is_current).map_or(0, |slot| slot.sample_count)
    }

    pub(super) fn slot(&mut self, id: ResourceId, view: &View) -> &mut Slot {
        let resource = &self.run.graph.resources[id];
        let key = self.slot_key(id, view);
        if self.run.owner.is_none() && resource.size_parameters().0 != 0 {
            self.unowned.insert(key);
        }
        self.player.memory.slot(&self.player.gpu, key, resource, view)
    }

    /// Where a resource is kept. That affects only how often it is drawn, since its version is kept with it.
    pub fn slot_key(&mut self, id: ResourceId, view: &View) -> u64 {
        let graph = self.run.graph;
        let resource = &graph.resources[id];
        let follows_view = resource.size_parameters().0 != 0;
        let owner = follows_view.then_some(self.run.owner);
        if resource.lifetime == Lifetime::Transient {
            let transients = &self.transients;
            let is_free = |key: &u64| transients.iter().flatten().all(|(used, _)| used != key);
            let first_free = || (0..).map(|number: u32| hash_of((resource.initial_key(), owner, number))).find(is_free);
            let taken = self.transients[id].unwrap_or_else(|| (first_free().unwrap_or_default(), usize::MAX));
            return self.transients[id].insert(taken).0;
        } else if resource.is_upload() {
            return resource.key;
        }
        let [width, height] = view.tile_size();
        let has_samples =
            graph.writers[id].is_some_and(|writer| graph.dependencies[writer].parameters.has(Parameter::JITTER));
        let last_sample = if has_samples { (MAX_SAMPLE_PIXELS / (width * height)).saturating_sub(1) } else { 0 };
        // One that nothing writes must not find what another graph has drawn.
        hash_of((resource.key, owner, view.sample_index.min(last_sample), graph.writers[id].is_some()))
    }
}

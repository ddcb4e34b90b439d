//! Builds a plan's terrains, each only once.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use super::progress::TerrainProgress;
use super::terrain_disk_cache::TerrainDiskCache;
use super::terrain_set::{BuiltTerrain, TerrainSet};
use super::threads::lock;
use crate::compile::{Arg, Plan, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::gpu::Cache;
use crate::library::hash_of;
use crate::terrain::{Heightfield, NODES, Role, TerrainError, TerrainInputs, TerrainNode};

const CACHE_BYTES: usize = 512 << 20;
const NODES_WITH_WARNINGS: usize = 1000;

pub struct TerrainCache {
    /// By value hash.
    cache: Mutex<Cache<Arc<Heightfield>>>,
    /// Of the nodes that had some, by value hash.
    warnings: Mutex<Cache<Vec<String>>>,
    disk_cache: Option<TerrainDiskCache>,
    built: AtomicUsize,
}

/// The current state of a running simulation, which is used in place of its result.
pub(super) struct PartialResult {
    pub value_hash: u64,
    pub built: BuiltTerrain,
}

impl Default for TerrainCache {
    fn default() -> Self {
        Self::new(None)
    }
}

impl TerrainCache {
    /// With a `disk_cache`, the results of slow simulations are kept from run to run.
    pub fn new(disk_cache: Option<TerrainDiskCache>) -> Self {
        let warnings = Mutex::new(Cache::new(NODES_WITH_WARNINGS));
        Self { cache: Mutex::new(Cache::new(CACHE_BYTES)), warnings, disk_cache, built: AtomicUsize::new(0) }
    }

    /// Those of the plan's nodes that have been built.
    pub fn warnings(&self, plan: &Plan) -> Vec<Diagnostic> {
        let mut known = lock(&self.warnings);
        let of_step = |(_, step): (StepId, &Step)| {
            let messages = known.get(step.value_hash).unwrap_or_default();
            let located = |message| Diagnostic::warning(message).at(step.span.clone()).on_node(&step.id);
            messages.into_iter().map(located).collect::<Vec<_>>()
        };
        plan.steps().flat_map(of_step).collect()
    }

    /// How many times a terrain node has run.
    #[cfg(test)]
    pub fn built(&self) -> usize {
        self.built.load(Ordering::Relaxed)
    }

    /// The results of the terrain nodes `roots`. If it is cancelled, some are missing.
    pub fn build(&self, plan: &Plan, roots: &[StepId], progress: &dyn TerrainProgress) -> TerrainSet {
        self.evaluate(plan, roots, progress, None)
    }

    /// The terrains that the pictures of `steps` need.
    pub fn build_for(
        &self,
        plan: &Plan,
        steps: impl IntoIterator<Item = StepId>,
        progress: &dyn TerrainProgress,
    ) -> TerrainSet {
        self.build(plan, &plan.terrains_for(steps), progress)
    }

    /// With a `partial` result, no simulation is started: each that has no result yet passes its input through.
    pub(super) fn evaluate(
        &self,
        plan: &Plan,
        roots: &[StepId],
        progress: &dyn TerrainProgress,
        partial: Option<&PartialResult>,
    ) -> TerrainSet {
        let cached = |id: StepId| {
            lock(&self.cache).get(plan[id].value_hash).map(|field| BuiltTerrain::complete(field, plan[id].value_hash))
        };
        // Walk from the roots to their sources. Nothing upstream of a cached result is needed.
        let mut results = HashMap::new();
        let mut last_user = HashMap::new();
        let mut to_build = Vec::new();
        for id in plan.upstream(roots.iter().copied()).into_iter().rev() {
            if !roots.contains(&id) && !last_user.contains_key(&id) {
                continue;
            }
            if let Some(built) = cached(id) {
                results.insert(id, Ok(built));
                continue;
            }
            for need in plan[id].dependencies() {
                last_user.entry(need).or_insert(id);
            }
            to_build.push(id);
        }
        for id in to_build.into_iter().rev() {
            let sources: Result<Vec<BuiltTerrain>, Diagnostic> =
                plan[id].dependencies().map(|need| results[&need].clone()).collect();
            // An intermediate result is dropped after its last use.
            for need in plan[id].dependencies().filter(|need| last_user[need] == id && !roots.contains(need)) {
                results.remove(&need);
            }
            let built = match sources.map(|sources| self.build_node(&plan[id], sources, progress, partial)) {
                Ok(Ok(built)) => Ok(built),
                Ok(Err(TerrainError::Cancelled)) => break,
                Ok(Err(TerrainError::Failed(cause))) => {
                    Err(Diagnostic::error(cause).at(plan[id].span.clone()).on_node(&plan[id].id))
                }
                Err(problem) => Err(problem),
            };
            results.insert(id, built);
        }
        roots.iter().filter_map(|root| Some((plan[*root].value_hash, results.get(root)?.clone()))).collect()
    }

    fn build_node(
        &self,
        step: &Step,
        mut sources: Vec<BuiltTerrain>,
        progress: &dyn TerrainProgress,
        partial: Option<&PartialResult>,
    ) -> Result<BuiltTerrain, TerrainError> {
        let node = if step.bypass { None } else { NODES.iter().find(|node| node.name == step.node_type.name) };
        let is_partial = sources.iter().any(|source| source.is_partial);
        let partial_key = hash_of((step.value_hash, sources.iter().map(|source| source.key).collect::<Vec<_>>()));
        let field = match (node, partial) {
            (_, Some(partial)) if partial.value_hash == step.value_hash => return Ok(partial.built.clone()),
            (Some(node), Some(_)) if node.role != Role::Shape => {
                return Ok(BuiltTerrain::partial(sources.remove(0).field, partial_key));
            }
            (Some(node), _) => self.run(node, step, sources, progress)?,
            (None, _) => sources.pop().map_or_else(|| Arc::new(Heightfield::plain()), |source| source.field),
        };
        if is_partial {
            return Ok(BuiltTerrain::partial(field, partial_key));
        }
        let bytes = size_of_val(field.heights());
        let field = lock(&self.cache).insert(step.value_hash, field, bytes);
        Ok(BuiltTerrain::complete(field, step.value_hash))
    }

    fn run(
        &self,
        node: &TerrainNode,
        step: &Step,
        sources: Vec<BuiltTerrain>,
        progress: &dyn TerrainProgress,
    ) -> Result<Arc<Heightfield>, TerrainError> {
        progress.begin(step);
        let warnings = Mutex::new(Vec::new());
        let inputs = TerrainInputs {
            settings: step.settings(),
            terrains: sources.into_iter().map(|source| source.field).collect(),
            file: step.args.iter().find_map(|arg| if let Arg::File(stamp) = arg { Some(stamp) } else { None }),
            is_set: &|input| step.is_set(input),
            warn: &|warning| lock(&warnings).push(warning),
            cancel: &|| progress.is_cancelled(),
            progress: &|fraction, snapshot| progress.advance(step, fraction, snapshot),
        };
        let run = || (node.run)(&inputs).inspect(|_| _ = self.built.fetch_add(1, Ordering::Relaxed));
        let field = match &self.disk_cache {
            Some(disk_cache) if node.role != Role::Shape => disk_cache.load_or_run(node.name, &inputs, run)?,
            _ => run()?,
        };
        let warnings = std::mem::take(&mut *lock(&warnings));
        if !warnings.is_empty() {
            lock(&self.warnings).insert(step.value_hash, warnings, 1);
        }
        Ok(Arc::new(field))
    }
}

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

const KEPT_BYTES: usize = 512 << 20;

pub struct TerrainCache {
    /// By signature.
    cache: Mutex<Cache<Arc<Heightfield>>>,
    disk_cache: Option<TerrainDiskCache>,
    built: AtomicUsize,
}

/// A simulation as it stands, in place of its result.
pub(super) struct Draft {
    pub value_hash: u64,
    pub built: BuiltTerrain,
}

impl Default for TerrainCache {
    fn default() -> Self {
        Self::new(None)
    }
}

impl TerrainCache {
    /// With a `disk_cache`, what took long to simulate is kept from run to run.
    pub fn new(disk_cache: Option<TerrainDiskCache>) -> Self {
        Self { cache: Mutex::new(Cache::new(KEPT_BYTES)), disk_cache, built: AtomicUsize::new(0) }
    }

    /// How many times a terrain node has run.
    pub fn built(&self) -> usize {
        self.built.load(Ordering::Relaxed)
    }

    /// The results of the terrain nodes `roots`. If it is cancelled, some are missing.
    pub fn build(&self, plan: &Plan, roots: &[StepId], observer: &dyn TerrainProgress) -> TerrainSet {
        self.evaluate(plan, roots, observer, None)
    }

    /// The terrains that the pictures of `steps` need.
    pub fn build_for(
        &self,
        plan: &Plan,
        steps: impl IntoIterator<Item = StepId>,
        observer: &dyn TerrainProgress,
    ) -> TerrainSet {
        self.build(plan, &plan.terrains_for(steps), observer)
    }

    /// With a `draft`, no simulation is started: each that has no result yet hands on its input.
    pub(super) fn evaluate(
        &self,
        plan: &Plan,
        roots: &[StepId],
        observer: &dyn TerrainProgress,
        draft: Option<&Draft>,
    ) -> TerrainSet {
        let cached = |id: StepId| {
            lock(&self.cache).get(plan[id].value_hash).map(|field| BuiltTerrain::done(field, plan[id].value_hash))
        };
        // Nothing upstream of a result that is at hand is needed.
        let mut results = HashMap::new();
        let mut last_user = HashMap::new();
        let mut order = plan.upstream(roots.iter().copied());
        order.reverse();
        order.retain(|&id| {
            let is_needed = roots.contains(&id) || last_user.contains_key(&id);
            match is_needed.then(|| cached(id)) {
                Some(Some(built)) => _ = results.insert(id, Ok(built)),
                Some(None) => plan[id].needs().for_each(|need| _ = last_user.entry(need).or_insert(id)),
                None => {}
            }
            is_needed && !results.contains_key(&id)
        });
        for id in order.into_iter().rev() {
            let sources: Result<Vec<BuiltTerrain>, Diagnostic> =
                plan[id].needs().map(|need| results[&need].clone()).collect();
            for need in plan[id].needs().filter(|need| last_user[need] == id && !roots.contains(need)) {
                results.remove(&need);
            }
            let built = match sources.map(|sources| self.build_node(&plan[id], sources, observer, draft)) {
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
        observer: &dyn TerrainProgress,
        draft: Option<&Draft>,
    ) -> Result<BuiltTerrain, TerrainError> {
        let node = NODES.iter().find(|node| node.name == step.kind.name).filter(|_| !step.bypass);
        let is_draft = sources.iter().any(|source| source.is_draft);
        let draft_key = hash_of((step.value_hash, sources.iter().map(|source| source.key).collect::<Vec<_>>()));
        let field = match (node, draft) {
            (_, Some(draft)) if draft.value_hash == step.value_hash => return Ok(draft.built.clone()),
            (Some(node), Some(_)) if node.role != Role::Shape => {
                return Ok(BuiltTerrain::draft(sources.remove(0).field, draft_key));
            }
            (Some(node), _) => self.run(node, step, sources, observer)?,
            (None, _) => sources.pop().map_or_else(|| Arc::new(Heightfield::plain()), |source| source.field),
        };
        if is_draft {
            return Ok(BuiltTerrain::draft(field, draft_key));
        }
        let bytes = size_of_val(field.heights());
        Ok(BuiltTerrain::done(lock(&self.cache).insert(step.value_hash, field, bytes), step.value_hash))
    }

    fn run(
        &self,
        node: &TerrainNode,
        step: &Step,
        sources: Vec<BuiltTerrain>,
        observer: &dyn TerrainProgress,
    ) -> Result<Arc<Heightfield>, TerrainError> {
        observer.begin(step);
        let job = TerrainInputs {
            settings: step.settings(),
            terrains: sources.into_iter().map(|source| source.field).collect(),
            file: step.args.iter().find_map(|arg| if let Arg::File(stamp) = arg { Some(stamp) } else { None }),
            cancel: &|| observer.is_cancelled(),
            progress: &|share, snapshot| observer.advance(step, share, snapshot),
        };
        let run = || (node.run)(&job).inspect(|_| _ = self.built.fetch_add(1, Ordering::Relaxed));
        Ok(Arc::new(match &self.disk_cache {
            Some(disk_cache) if node.role != Role::Shape => disk_cache.fetch_or(node.name, &job, run)?,
            _ => run()?,
        }))
    }
}

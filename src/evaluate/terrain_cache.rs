//! Builds a plan's terrains, each only once.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use rayon::prelude::*;

use super::gpu_terrain::GpuTerrain;
use super::model_cache::ModelCache;
use super::progress::TerrainProgress;
use super::renderer::RendererSlot;
use super::terrain_disk_cache::TerrainDiskCache;
use super::terrain_set::{BuiltTerrain, TerrainSet};
use super::threads::lock;
use crate::cache::{Cache, SharedCache, hash_of};
use crate::compile::{Plan, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::model::footprint;
use crate::terrain::{Footprint, Ground, Heightfield, NODES, TerrainError, TerrainInputs, TerrainNode};

const NODES_WITH_WARNINGS: usize = 1000;

pub struct TerrainCache {
    /// Terrains are in it by their value hash. Meshes, textures and all else that the CPU makes share its budget.
    pub shared: SharedCache,
    /// The warnings of the nodes that had some, by value hash.
    warnings: Mutex<Cache<Vec<String>>>,
    disk_cache: Option<TerrainDiskCache>,
    /// A device each for `displace` and for nodes that take steps. The former may run on a partial result of the latter.
    displacer: Mutex<RendererSlot>,
    simulator: Mutex<RendererSlot>,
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
        Self {
            shared: SharedCache::default(),
            warnings,
            disk_cache,
            displacer: Mutex::default(),
            simulator: Mutex::default(),
            built: AtomicUsize::new(0),
        }
    }

    pub fn models(&self) -> ModelCache<'_> {
        ModelCache(&self.shared)
    }

    /// The warnings of the plan's nodes that have been built.
    pub fn warnings(&self, plan: &Plan) -> Vec<Diagnostic> {
        let of_step = |(_, step): (StepId, &Step)| {
            let of_terrain = lock(&self.warnings).get(step.value_hash).cloned();
            let messages = of_terrain.unwrap_or_else(|| self.models().warnings(step));
            let located = |message| step.locate(Diagnostic::warning(message));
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
        let cached = |id: StepId| self.shared.get::<BuiltTerrain>(plan[id].value_hash).map(Arc::unwrap_or_clone);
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
            let needs = plan.terrains_before(id);
            for &need in &needs {
                last_user.entry(need).or_insert(id);
            }
            to_build.push((id, needs));
        }
        for (id, needs) in to_build.into_iter().rev() {
            let sources: Result<HashMap<StepId, BuiltTerrain>, Diagnostic> =
                needs.iter().map(|need| Ok((*need, results[need].clone()?))).collect();
            // An intermediate result is dropped after its last use.
            for need in needs.iter().filter(|need| last_user[need] == id && !roots.contains(need)) {
                results.remove(need);
            }
            let built = sources.and_then(|sources| self.build_node(plan, id, &sources, progress, partial));
            let Some(built) = built.transpose() else { break };
            results.insert(id, built);
        }
        roots.iter().filter_map(|root| Some((plan[*root].value_hash, results.get(root)?.clone()))).collect()
    }

    /// `None` if it is cancelled.
    fn build_node(
        &self,
        plan: &Plan,
        id: StepId,
        sources: &HashMap<StepId, BuiltTerrain>,
        progress: &dyn TerrainProgress,
        partial: Option<&PartialResult>,
    ) -> Result<Option<BuiltTerrain>, Diagnostic> {
        let step = &plan[id];
        let node =
            NODES.iter().find(|node| node.name == step.node_type.name && step.node_type.code.is_none() && !step.bypass);
        let source_set: TerrainSet =
            sources.iter().map(|(source, built)| (plan[*source].value_hash, Ok(built.clone()))).collect();
        let partial_key = hash_of((step.value_hash, source_set.revision()));
        let mut terrains: Vec<_> = step.terrain_sources().map(|source| sources[&source].field.clone()).collect();
        let mut field = match (node, partial) {
            (_, Some(partial)) if partial.value_hash == step.value_hash => return Ok(Some(partial.built.clone())),
            (_, Some(_)) if node.is_some_and(|node| node.role.is_simulation()) || step.takes_steps() => {
                return Ok(Some(BuiltTerrain::partial(terrains.remove(0), partial_key)));
            }
            (Some(node), _) => match self.run(node, step, &self.footprints(plan, step, &terrains)?, terrains, progress)
            {
                Ok(field) => field,
                Err(TerrainError::Cancelled) => return Ok(None),
                Err(TerrainError::Failed(cause)) => {
                    return Err(step.locate(Diagnostic::error(cause)));
                }
            },
            (None, _) => terrains.into_iter().next().unwrap_or_else(|| Arc::new(Heightfield::plain())),
        };
        let (base, mut masks) = (field.clone(), Vec::new());
        let on_gpu = |plan| GpuTerrain { plan, step: id, sources: &source_set, base: &base, cache: &self.shared };
        if let Some(input) = step.shaped_by() {
            field = Arc::new(on_gpu(&plan.at(0.0)).displace(lock(&self.displacer).get()?, input)?);
        } else if step.takes_steps() {
            let values = match self.simulate(on_gpu(&plan.at(0.0)), progress) {
                Err(_) if progress.is_cancelled() => return Ok(None),
                values => values?,
            };
            let mut outputs = values.chunks(base.heights().len()).map(<[f32]>::to_vec);
            field = Arc::new(base.with_heights(outputs.next().unwrap_or_default()));
            masks = outputs.map(|values| Arc::new(base.with_mask(values))).collect();
        }
        if sources.values().any(|source| source.is_partial) {
            return Ok(Some(BuiltTerrain::partial(field, partial_key)));
        }
        let bytes = size_of_val(field.heights()) * (1 + masks.len());
        let mut built = BuiltTerrain::complete(field, step.value_hash);
        built.masks = masks;
        self.shared.insert(step.value_hash, Arc::new(built.clone()), bytes);
        Ok(Some(built))
    }

    /// The values of each output of a node that is written in WGSL, one after another.
    fn simulate(&self, terrain: GpuTerrain, progress: &dyn TerrainProgress) -> Result<Vec<f32>, Diagnostic> {
        let GpuTerrain { plan, step, base, .. } = terrain;
        progress.begin(&plan[step]);
        let run = || {
            self.built.fetch_add(1, Ordering::Relaxed);
            terrain.simulate(lock(&self.simulator).get()?, progress)
        };
        let Some(disk_cache) = &self.disk_cache else { return run() };
        let settings = (plan[step].value_hash, plan.library.pass("grid_step"));
        disk_cache.load_or_run((base, settings), base.heights().len() * plan[step].node_type.outputs.len(), run)
    }

    /// The footprints of the models that are wired into a terrain node.
    fn footprints(
        &self,
        plan: &Plan,
        step: &Step,
        terrains: &[Arc<Heightfield>],
    ) -> Result<Vec<Footprint>, Diagnostic> {
        let mut footprints = Vec::new();
        let Some(terrain) = terrains.first() else { return Ok(footprints) };
        let ground = Ground::repeating(terrain.clone());
        for model in plan.with_others(step.model_source()) {
            for batch in self.models().batches(plan, model, &ground)? {
                let instances = Vec::from_iter(batch.instances_at(0.0));
                footprints.par_extend(instances.into_par_iter().map(|copy| footprint(&batch.mesh, copy, terrain)));
            }
        }
        Ok(footprints)
    }

    fn run(
        &self,
        node: &TerrainNode,
        step: &Step,
        footprints: &[Footprint],
        terrains: Vec<Arc<Heightfield>>,
        progress: &dyn TerrainProgress,
    ) -> Result<Arc<Heightfield>, TerrainError> {
        progress.begin(step);
        let warnings = Mutex::new(Vec::new());
        let inputs = TerrainInputs {
            settings: step.settings(),
            footprints,
            terrains,
            file: step.file(),
            is_set: &|input| step.is_set(input),
            warn: &|warning| lock(&warnings).push(warning),
            cancel: &|| progress.is_cancelled(),
            progress: &|fraction, snapshot| progress.advance(step, fraction, snapshot),
        };
        let run = || (node.run)(&inputs).inspect(|_| _ = self.built.fetch_add(1, Ordering::Relaxed));
        let field = match &self.disk_cache {
            Some(disk_cache) if node.role.is_simulation() => {
                let (source, heights) = (&*inputs.terrains[0], || run().map(|field| field.heights().to_vec()));
                source.with_heights(disk_cache.load_or_run(
                    (source, (node.name, &inputs.settings.0)),
                    source.heights().len(),
                    heights,
                )?)
            }
            _ => run()?,
        };
        let warnings = std::mem::take(&mut *lock(&warnings));
        if !warnings.is_empty() {
            lock(&self.warnings).insert(step.value_hash, warnings, 1);
        }
        Ok(Arc::new(field))
    }
}

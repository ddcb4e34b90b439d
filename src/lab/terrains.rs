//! Builds a plan's terrains, each only once.

use std::collections::HashMap;
use std::sync::Arc;

use crate::compile::{Plan, Scene, StepId};
use crate::diagnostic::Diagnostic;
use crate::gpu::Cache;
use crate::library::digest;
use crate::terrain::{Cancel, Ground, Heightfield, Job, NODES};

const KEPT_BYTES: usize = 256 << 20;

pub struct Terrains {
    cache: Cache<Arc<Heightfield>>,
    /// How many times a terrain node has run.
    pub built: usize,
}

impl Default for Terrains {
    fn default() -> Self {
        Self { cache: Cache::new(KEPT_BYTES), built: 0 }
    }
}

impl Terrains {
    /// The result of the terrain node `last`, or a warning if it was cancelled.
    pub fn get(&mut self, plan: &Plan, last: StepId, cancel: Cancel) -> Result<Arc<Heightfield>, Diagnostic> {
        if let Some(field) = self.cache.get(plan[last].signature) {
            return Ok(field);
        }
        let order = plan.upstream([last]);
        let last_user: HashMap<StepId, StepId> =
            order.iter().flat_map(|&id| plan[id].needs().map(move |need| (need, id))).collect();
        let mut results: HashMap<StepId, Arc<Heightfield>> = HashMap::new();
        for id in order {
            let step = &plan[id];
            let mut terrains: Vec<_> = step.needs().map(|need| results[&need].clone()).collect();
            results.retain(|done, _| last_user.get(done) != Some(&id));
            let node = NODES.iter().find(|node| node.name == step.kind.name).filter(|_| !step.bypass);
            let field = match (self.cache.get(step.signature), node) {
                (Some(field), _) => field,
                (None, None) => terrains.pop().unwrap_or_else(|| Arc::new(Heightfield::plain())),
                (None, Some(node)) => {
                    let field =
                        (node.run)(&Job { settings: step.settings(), terrains, cancel }).ok_or_else(cancelled)?;
                    self.built += 1;
                    let bytes = size_of_val(field.heights());
                    self.cache.insert(step.signature, Arc::new(field), bytes)
                }
            };
            results.insert(id, field);
        }
        results.remove(&last).ok_or_else(cancelled)
    }

    pub fn ground(&mut self, plan: &Plan, scene: &Scene, cancel: Cancel) -> Result<Ground, Diagnostic> {
        let mut build = |step: Option<StepId>| step.map(|step| self.get(plan, step, cancel)).transpose();
        let terrain = build(scene.terrain)?.unwrap_or_else(|| Arc::new(Heightfield::plain()));
        Ok(Ground {
            terrain,
            beyond: scene.beyond,
            backdrop: build(scene.backdrop)?,
            is_lifted: scene.lifted.is_some(),
        })
    }
}

fn cancelled() -> Diagnostic {
    Diagnostic::warning("the terrain was cancelled")
}

/// Stands for the shape of a scene's ground.
pub fn ground_key(plan: &Plan, scene: &Scene) -> u64 {
    digest((
        [scene.terrain, scene.backdrop].map(|step| step.map(|step| plan[step].signature)),
        scene.beyond as u8,
        scene.lifted.is_some(),
    ))
}

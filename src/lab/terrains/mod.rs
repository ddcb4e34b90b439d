//! Builds a plan's terrains, each only once.

mod land;
mod quarry;
mod shelf;

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

pub use land::Land;
pub use quarry::{Progress, Quarry};
pub use shelf::Shelf;

use super::lock;
use crate::compile::{Arg, Plan, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::gpu::Cache;
use crate::library::digest;
use crate::terrain::{Halt, Heightfield, Job, NODES, Role, Snapshot, TerrainNode};
use land::Plot;

const KEPT_BYTES: usize = 512 << 20;

pub struct Terrains {
    /// By signature.
    cache: Mutex<Cache<Arc<Heightfield>>>,
    shelf: Option<Shelf>,
    built: AtomicUsize,
}

/// Follows a build, and may stop it.
pub trait Witness: Sync {
    /// A node is about to run.
    fn begin(&self, _step: &Step) {}

    /// Asked very often, from any thread.
    fn is_cancelled(&self) -> bool {
        false
    }

    /// A simulation has done this `share` of its work.
    fn progress(&self, _step: &Step, _share: f32, _snapshot: Snapshot) {}
}

impl Witness for () {}

/// A simulation as it stands, in place of its result.
struct Draft {
    signature: u64,
    plot: Plot,
}

impl Default for Terrains {
    fn default() -> Self {
        Self::new(None)
    }
}

impl Terrains {
    /// With a `shelf`, what took long to simulate is kept from run to run.
    pub fn new(shelf: Option<Shelf>) -> Self {
        Self { cache: Mutex::new(Cache::new(KEPT_BYTES)), shelf, built: AtomicUsize::new(0) }
    }

    /// How many times a terrain node has run.
    pub fn built(&self) -> usize {
        self.built.load(Ordering::Relaxed)
    }

    /// The results of the terrain nodes `roots`. If it is cancelled, some are missing.
    pub fn build(&self, plan: &Plan, roots: &[StepId], witness: &dyn Witness) -> Land {
        self.evaluate(plan, roots, witness, None)
    }

    /// The terrains that the pictures of `steps` need.
    pub fn build_for(&self, plan: &Plan, steps: impl IntoIterator<Item = StepId>, witness: &dyn Witness) -> Land {
        self.build(plan, &plan.terrains_for(steps), witness)
    }

    /// With a `draft`, no simulation is started: each that has no result yet hands on its input.
    fn evaluate(&self, plan: &Plan, roots: &[StepId], witness: &dyn Witness, draft: Option<&Draft>) -> Land {
        let cached =
            |id: StepId| lock(&self.cache).get(plan[id].signature).map(|field| Plot::done(field, plan[id].signature));
        // Nothing upstream of a result that is at hand is needed.
        let (mut plots, mut last_user) = (HashMap::new(), HashMap::new());
        let mut order = plan.upstream(roots.iter().copied());
        order.reverse();
        order.retain(|&id| {
            let is_needed = roots.contains(&id) || last_user.contains_key(&id);
            match is_needed.then(|| cached(id)) {
                Some(Some(plot)) => _ = plots.insert(id, Ok(plot)),
                Some(None) => plan[id].needs().for_each(|need| _ = last_user.entry(need).or_insert(id)),
                None => {}
            }
            is_needed && !plots.contains_key(&id)
        });
        for id in order.into_iter().rev() {
            let sources: Result<Vec<Plot>, Diagnostic> = plan[id].needs().map(|need| plots[&need].clone()).collect();
            for need in plan[id].needs().filter(|need| last_user[need] == id && !roots.contains(need)) {
                plots.remove(&need);
            }
            let plot = match sources.map(|sources| self.plot(&plan[id], sources, witness, draft)) {
                Ok(Ok(plot)) => Ok(plot),
                Ok(Err(Halt::Cancelled)) => break,
                Ok(Err(Halt::Failed(cause))) => {
                    Err(Diagnostic::error(cause).at(plan[id].place.clone()).on_node(&plan[id].id))
                }
                Err(problem) => Err(problem),
            };
            plots.insert(id, plot);
        }
        roots.iter().filter_map(|root| Some((plan[*root].signature, plots.get(root)?.clone()))).collect()
    }

    fn plot(
        &self,
        step: &Step,
        mut sources: Vec<Plot>,
        witness: &dyn Witness,
        draft: Option<&Draft>,
    ) -> Result<Plot, Halt> {
        let node = NODES.iter().find(|node| node.name == step.kind.name).filter(|_| !step.bypass);
        let is_draft = sources.iter().any(|source| source.is_draft);
        let draft_key = digest((step.signature, sources.iter().map(|source| source.key).collect::<Vec<_>>()));
        let field = match (node, draft) {
            (_, Some(draft)) if draft.signature == step.signature => return Ok(draft.plot.clone()),
            (Some(node), Some(_)) if node.role != Role::Shape => {
                return Ok(Plot::draft(sources.remove(0).field, draft_key));
            }
            (Some(node), _) => self.run(node, step, sources, witness)?,
            (None, _) => sources.pop().map_or_else(|| Arc::new(Heightfield::plain()), |source| source.field),
        };
        if is_draft {
            return Ok(Plot::draft(field, draft_key));
        }
        let bytes = size_of_val(field.heights());
        Ok(Plot::done(lock(&self.cache).insert(step.signature, field, bytes), step.signature))
    }

    fn run(
        &self,
        node: &TerrainNode,
        step: &Step,
        sources: Vec<Plot>,
        witness: &dyn Witness,
    ) -> Result<Arc<Heightfield>, Halt> {
        witness.begin(step);
        let job = Job {
            settings: step.settings(),
            terrains: sources.into_iter().map(|source| source.field).collect(),
            file: step.args.iter().find_map(|arg| if let Arg::File(stamp) = arg { Some(stamp) } else { None }),
            cancel: &|| witness.is_cancelled(),
            progress: &|share, snapshot| witness.progress(step, share, snapshot),
        };
        let run = || (node.run)(&job).inspect(|_| _ = self.built.fetch_add(1, Ordering::Relaxed));
        Ok(Arc::new(match &self.shelf {
            Some(shelf) if node.role != Role::Shape => shelf.fetch_or(node.name, &job, run)?,
            _ => run()?,
        }))
    }
}

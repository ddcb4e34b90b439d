//! Builds terrains on a thread of its own, and shows them while they grow.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use super::progress::TerrainProgress;
use super::terrain_cache::{Draft, TerrainCache};
use super::terrain_set::{BuiltTerrain, TerrainSet};
use super::threads::{lock, worker};
use crate::compile::{Plan, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::hash_of;
use crate::terrain::SnapshotFn;

/// A build this quick is finished even if outdated, so that a dragged slider shows results.
const MIN_BUILD_TIME: Duration = Duration::from_millis(300);
/// The least time from one draft to the next.
const DRAFT_INTERVAL: Duration = Duration::from_millis(400);

pub struct TerrainWorker {
    shared: Arc<Shared>,
    wake: mpsc::Sender<()>,
}

/// How far a simulation has come.
#[derive(Clone, Debug, PartialEq)]
pub struct SimulationStatus {
    pub node: String,
    pub percent: u8,
}

#[derive(Clone)]
struct TerrainRequest {
    plan: Arc<Plan>,
    /// Those for the viewport, then those for the previews too.
    roots: [Vec<StepId>; 2],
    /// The signatures of the roots and of all that they need.
    wanted: HashSet<u64>,
    key: u64,
}

#[derive(Default)]
struct Shared {
    /// The newest wish, and the signature of the node that is running.
    state: Mutex<(Option<TerrainRequest>, u64)>,
    is_outdated: AtomicBool,
}

/// Follows one build.
struct BuildMonitor<'a> {
    terrains: &'a TerrainCache,
    shared: &'a Shared,
    deliver: &'a (dyn Fn(TerrainSet) + Sync),
    report: &'a (dyn Fn(Option<SimulationStatus>) + Sync),
    started: Instant,
    /// When the next draft is due, and the key of the wish that the last one was for.
    next_draft: Mutex<(Instant, u64)>,
}

impl TerrainWorker {
    pub fn start(
        terrains: Arc<TerrainCache>,
        deliver: impl Fn(TerrainSet) + Send + Sync + 'static,
        report: impl Fn(Option<SimulationStatus>) + Send + Sync + 'static,
    ) -> std::io::Result<Self> {
        let shared = Arc::<Shared>::default();
        let (wake, wakes) = mpsc::channel();
        let terrain_worker = Self { shared: shared.clone(), wake };
        worker("terrain").spawn(move || {
            while wakes.recv().is_ok() {
                wakes.try_iter().count();
                let Some(request) = lock(&shared.state).0.clone() else { continue };
                let started = Instant::now();
                let next_draft = Mutex::new((Instant::now() + MIN_BUILD_TIME, request.key));
                BuildMonitor {
                    terrains: &terrains,
                    shared: &shared,
                    deliver: &deliver,
                    report: &report,
                    started,
                    next_draft,
                }
                .build(&request);
            }
        })?;
        Ok(terrain_worker)
    }

    /// Asks for the terrains of the `viewport` and the `previews`. Work on any others is stopped.
    pub fn request(&self, plan: &Arc<Plan>, viewport: Vec<StepId>, previews: Vec<StepId>) {
        let all = [viewport.clone(), previews].concat();
        let key = hash_of(all.iter().map(|&root| (plan[root].value_hash, &plan[root].id)).collect::<Vec<_>>());
        let (request, running) = &mut *lock(&self.shared.state);
        if request.as_ref().is_none_or(|request| request.key != key) {
            let wanted: HashSet<u64> =
                plan.upstream(all.clone()).into_iter().map(|step| plan[step].value_hash).collect();
            self.shared.is_outdated.store(!wanted.contains(running), Ordering::Relaxed);
            *request = Some(TerrainRequest { plan: plan.clone(), roots: [viewport, all], wanted, key });
            _ = self.wake.send(());
        }
    }
}

impl Drop for TerrainWorker {
    fn drop(&mut self) {
        lock(&self.shared.state).0 = None;
        self.shared.is_outdated.store(true, Ordering::Relaxed);
    }
}

impl BuildMonitor<'_> {
    fn build(&self, request: &TerrainRequest) {
        for roots in &request.roots {
            let failure =
                || Err(Diagnostic::error("building the terrain failed inside dunelab; the terminal has the details"));
            let terrain_set = catch_unwind(AssertUnwindSafe(|| self.terrains.build(&request.plan, roots, self)))
                .unwrap_or_else(|_| roots.iter().map(|&root| (request.plan[root].value_hash, failure())).collect());
            (self.report)(None);
            if !terrain_set.is_final(&request.plan, roots) {
                return;
            }
            (self.deliver)(terrain_set);
        }
    }
}

impl TerrainProgress for BuildMonitor<'_> {
    fn begin(&self, step: &Step) {
        let (request, running) = &mut *lock(&self.shared.state);
        *running = step.value_hash;
        self.shared
            .is_outdated
            .store(request.as_ref().is_none_or(|request| !request.wanted.contains(running)), Ordering::Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.shared.is_outdated.load(Ordering::Relaxed) && self.started.elapsed() > MIN_BUILD_TIME
    }

    /// Drafts follow the newest wish, so the nodes after a simulation can be edited while it runs.
    fn advance(&self, step: &Step, share: f32, snapshot: SnapshotFn) {
        (self.report)(Some(SimulationStatus { node: step.id.clone(), percent: (share * 100.0) as u8 }));
        let now = Instant::now();
        let mut next_draft = lock(&self.next_draft);
        let is_due = |request: &&TerrainRequest| {
            request.wanted.contains(&step.value_hash) && (now >= next_draft.0 || request.key != next_draft.1)
        };
        let Some(request) = lock(&self.shared.state).0.as_ref().filter(is_due).cloned() else { return };
        let built = BuiltTerrain::draft(Arc::new(snapshot()), hash_of((step.value_hash, share.to_bits())));
        let draft = Draft { value_hash: step.value_hash, built };
        (self.deliver)(self.terrains.evaluate(&request.plan, &request.roots[1], &(), Some(&draft)));
        *next_draft = (Instant::now() + DRAFT_INTERVAL.max(4 * now.elapsed()), request.key);
    }
}

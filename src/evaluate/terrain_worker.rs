//! Builds terrains on a background thread, and delivers partial results while a simulation runs.

use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use super::progress::TerrainProgress;
use super::terrain_cache::{PartialResult, TerrainCache};
use super::terrain_set::{BuiltTerrain, TerrainSet};
use super::threads::lock;
use super::workers::Workers;
use crate::cache::hash_of;
use crate::compile::{Plan, Step, StepId};
use crate::diagnostic::catch_panic;
use crate::terrain::SnapshotFn;

/// A build this quick is finished even if outdated, so that a dragged slider shows results.
const MIN_BUILD_TIME: Duration = Duration::from_millis(300);
/// The least time from one partial result to the next.
const PARTIAL_RESULT_INTERVAL: Duration = Duration::from_millis(400);

pub struct TerrainWorker {
    shared: Arc<Shared>,
    wake: mpsc::Sender<()>,
}

/// The progress of a running simulation.
#[derive(Clone, Debug, PartialEq)]
pub struct SimulationStatus {
    pub node: String,
    pub percent: u8,
}

#[derive(Clone)]
struct TerrainRequest {
    plan: Arc<Plan>,
    /// The terrains for the viewport, then those for the viewport and the previews.
    roots: [Vec<StepId>; 2],
    /// The value hashes of the roots and of all that they need.
    wanted: HashSet<u64>,
    key: u64,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    /// Whether the newest request does not need the node that is running.
    is_outdated: AtomicBool,
}

#[derive(Default)]
struct State {
    /// The newest request.
    request: Option<TerrainRequest>,
    /// The value hash of the node that is running.
    running: u64,
}

/// Reports the progress of one build, and cancels it when it is outdated.
struct BuildMonitor<'a> {
    terrains: &'a TerrainCache,
    shared: &'a Shared,
    deliver: &'a (dyn Fn(TerrainSet) + Sync),
    report: &'a (dyn Fn(Option<SimulationStatus>) + Sync),
    started: Instant,
    next_partial: Mutex<PartialSchedule>,
}

/// The next partial result is delivered when it is due, or at once if the request has changed.
struct PartialSchedule {
    due: Instant,
    request_key: u64,
}

impl TerrainWorker {
    pub fn start(
        workers: &Workers,
        deliver: impl Fn(TerrainSet) + Send + Sync + 'static,
        report: impl Fn(Option<SimulationStatus>) + Send + Sync + 'static,
    ) -> std::io::Result<Self> {
        let shared = Arc::<Shared>::default();
        let (wake, wakes) = mpsc::channel();
        let terrain_worker = Self { shared: shared.clone(), wake };
        let terrains = workers.terrains.clone();
        workers.spawn("terrain", move || {
            while wakes.recv().is_ok() {
                while wakes.try_recv().is_ok() {}
                let Some(request) = lock(&shared.state).request.clone() else { continue };
                let started = Instant::now();
                let monitor = BuildMonitor {
                    terrains: &terrains,
                    shared: &shared,
                    deliver: &deliver,
                    report: &report,
                    started,
                    next_partial: Mutex::new(PartialSchedule {
                        due: started + MIN_BUILD_TIME,
                        request_key: request.key,
                    }),
                };
                monitor.build(&request);
            }
        })?;
        Ok(terrain_worker)
    }

    /// Asks for the terrains of the `viewport` and the `previews`. Work on any others is stopped.
    pub fn request(&self, plan: &Arc<Plan>, viewport: Vec<StepId>, previews: Vec<StepId>) {
        let all = [viewport.clone(), previews].concat();
        let key = hash_of(all.iter().map(|&root| (plan[root].value_hash, &plan[root].id)).collect::<Vec<_>>());
        let State { request, running } = &mut *lock(&self.shared.state);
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
        lock(&self.shared.state).request = None;
        self.shared.is_outdated.store(true, Ordering::Relaxed);
    }
}

impl BuildMonitor<'_> {
    fn build(&self, request: &TerrainRequest) {
        for roots in &request.roots {
            let terrain_set = catch_panic("building the terrain", || self.terrains.build(&request.plan, roots, self))
                .unwrap_or_else(|bug| {
                    roots.iter().map(|&root| (request.plan[root].value_hash, Err(bug.clone()))).collect()
                });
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
        let State { request, running } = &mut *lock(&self.shared.state);
        *running = step.value_hash;
        let is_wanted = request.as_ref().is_some_and(|request| request.wanted.contains(running));
        self.shared.is_outdated.store(!is_wanted, Ordering::Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.shared.is_outdated.load(Ordering::Relaxed) && self.started.elapsed() > MIN_BUILD_TIME
    }

    /// Partial results use the newest request, so the nodes after a simulation can be edited while it runs.
    fn advance(&self, step: &Step, fraction: f32, snapshot: SnapshotFn) {
        (self.report)(Some(SimulationStatus { node: step.id.clone(), percent: (fraction * 100.0) as u8 }));
        let now = Instant::now();
        let mut next_partial = lock(&self.next_partial);
        let is_due = |request: &&TerrainRequest| {
            request.wanted.contains(&step.value_hash)
                && (now >= next_partial.due || request.key != next_partial.request_key)
        };
        let Some(request) = lock(&self.shared.state).request.as_ref().filter(is_due).cloned() else { return };
        let built = BuiltTerrain::partial(Arc::new(snapshot()), hash_of((step.value_hash, fraction.to_bits())));
        let partial = PartialResult { value_hash: step.value_hash, built };
        (self.deliver)(self.terrains.evaluate(&request.plan, &request.roots[1], &(), Some(&partial)));
        next_partial.due = Instant::now() + PARTIAL_RESULT_INTERVAL.max(4 * now.elapsed());
        next_partial.request_key = request.key;
    }
}

//! Builds terrains on a thread of its own, and shows them while they grow.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use super::{Draft, Land, Plot, Terrains, Witness};
use crate::compile::{Plan, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::lab::{lock, worker};
use crate::library::digest;
use crate::terrain::Snapshot;

/// A build this quick is finished even if outdated, so that a dragged slider shows results.
const GRACE: Duration = Duration::from_millis(300);
/// The least time from one draft to the next.
const DRAFT_INTERVAL: Duration = Duration::from_millis(400);

pub struct Quarry {
    shared: Arc<Shared>,
    alarm: mpsc::Sender<()>,
}

/// How far a simulation has come.
#[derive(Clone, Debug, PartialEq)]
pub struct Progress {
    pub node: String,
    pub percent: u8,
}

#[derive(Clone)]
struct Wish {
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
    state: Mutex<(Option<Wish>, u64)>,
    is_outdated: AtomicBool,
}

/// Follows one build.
struct Foreman<'a> {
    terrains: &'a Terrains,
    shared: &'a Shared,
    deliver: &'a (dyn Fn(Land) + Sync),
    report: &'a (dyn Fn(Option<Progress>) + Sync),
    started: Instant,
    /// When the next draft is due, and the key of the wish that the last one was for.
    next_draft: Mutex<(Instant, u64)>,
}

impl Quarry {
    pub fn start(
        terrains: Arc<Terrains>,
        deliver: impl Fn(Land) + Send + Sync + 'static,
        report: impl Fn(Option<Progress>) + Send + Sync + 'static,
    ) -> std::io::Result<Self> {
        let (shared, (alarm, alarms)) = (Arc::<Shared>::default(), mpsc::channel());
        let quarry = Self { shared: shared.clone(), alarm };
        worker("terrain").spawn(move || {
            while alarms.recv().is_ok() {
                alarms.try_iter().count();
                let Some(wish) = lock(&shared.state).0.clone() else { continue };
                let (started, next_draft) = (Instant::now(), Mutex::new((Instant::now() + GRACE, wish.key)));
                Foreman {
                    terrains: &terrains,
                    shared: &shared,
                    deliver: &deliver,
                    report: &report,
                    started,
                    next_draft,
                }
                .build(&wish);
            }
        })?;
        Ok(quarry)
    }

    /// Asks for the terrains of the `viewport` and the `previews`. Work on any others is stopped.
    pub fn order(&self, plan: &Arc<Plan>, viewport: Vec<StepId>, previews: Vec<StepId>) {
        let all = [viewport.clone(), previews].concat();
        let key = digest(all.iter().map(|&root| (plan[root].signature, &plan[root].id)).collect::<Vec<_>>());
        let (wish, running) = &mut *lock(&self.shared.state);
        if wish.as_ref().is_none_or(|wish| wish.key != key) {
            let wanted: HashSet<u64> =
                plan.upstream(all.clone()).into_iter().map(|step| plan[step].signature).collect();
            self.shared.is_outdated.store(!wanted.contains(running), Ordering::Relaxed);
            *wish = Some(Wish { plan: plan.clone(), roots: [viewport, all], wanted, key });
            _ = self.alarm.send(());
        }
    }
}

impl Drop for Quarry {
    fn drop(&mut self) {
        lock(&self.shared.state).0 = None;
        self.shared.is_outdated.store(true, Ordering::Relaxed);
    }
}

impl Foreman<'_> {
    fn build(&self, wish: &Wish) {
        for roots in &wish.roots {
            let failure =
                || Err(Diagnostic::error("building the terrain failed inside dunelab; the terminal has the details"));
            let land = catch_unwind(AssertUnwindSafe(|| self.terrains.build(&wish.plan, roots, self)))
                .unwrap_or_else(|_| roots.iter().map(|&root| (wish.plan[root].signature, failure())).collect());
            (self.report)(None);
            if !land.is_final(&wish.plan, roots) {
                return;
            }
            (self.deliver)(land);
        }
    }
}

impl Witness for Foreman<'_> {
    fn begin(&self, step: &Step) {
        let (wish, running) = &mut *lock(&self.shared.state);
        *running = step.signature;
        self.shared
            .is_outdated
            .store(wish.as_ref().is_none_or(|wish| !wish.wanted.contains(running)), Ordering::Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.shared.is_outdated.load(Ordering::Relaxed) && self.started.elapsed() > GRACE
    }

    /// Drafts follow the newest wish, so the nodes after a simulation can be edited while it runs.
    fn progress(&self, step: &Step, share: f32, snapshot: Snapshot) {
        (self.report)(Some(Progress { node: step.id.clone(), percent: (share * 100.0) as u8 }));
        let (now, mut next_draft) = (Instant::now(), lock(&self.next_draft));
        let is_due =
            |wish: &&Wish| wish.wanted.contains(&step.signature) && (now >= next_draft.0 || wish.key != next_draft.1);
        let Some(wish) = lock(&self.shared.state).0.as_ref().filter(is_due).cloned() else { return };
        let plot = Plot::draft(Arc::new(snapshot()), digest((step.signature, share.to_bits())));
        let draft = Draft { signature: step.signature, plot };
        (self.deliver)(self.terrains.evaluate(&wish.plan, &wish.roots[1], &(), Some(&draft)));
        *next_draft = (Instant::now() + DRAFT_INTERVAL.max(4 * now.elapsed()), wish.key);
    }
}

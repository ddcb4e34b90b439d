//! A run that the user has steered, and that the graph does not hold yet.

use std::sync::Arc;

use glam::Vec2;

use crate::compile::Plan;
use crate::model::{Gait, Motion, Run, TimedPath};
use crate::terrain::Ground;

#[derive(Clone, Debug)]
pub struct Steering {
    /// The id of the walker.
    pub walker: String,
    run: Run,
    /// Whether the keys are steering the walker now. Otherwise the timeline plays the run back.
    is_live: bool,
    /// The last result of [`Self::plan`], with the serial of the plan that it was made from.
    plan: Option<(u64, Arc<Plan>)>,
}

impl Steering {
    pub fn new(walker: String, run: Run) -> Self {
        Self { walker, run, is_live: true, plan: None }
    }

    pub fn is_live(&self) -> bool {
        self.is_live
    }

    /// Steers on until `time`. If the run was being played back, the part after `time` is dropped.
    pub fn steer(&mut self, plan: &Plan, keys: Vec2, time: f32, ground: &Ground) {
        let Some(walker) = plan.find(&self.walker) else { return };
        if !std::mem::replace(&mut self.is_live, true) {
            self.run = Run::new(&self.run.motion(), time);
        }
        if self.run.end() < time {
            let gait = Gait::new(&plan[walker].settings(), self.run.gait().radius);
            self.run.steer(keys, time, gait, ground);
            self.plan = None;
        }
    }

    pub fn stop(&mut self, ground: &Ground) {
        if std::mem::replace(&mut self.is_live, false) {
            self.run.settle(ground);
            self.plan = None;
        }
    }

    /// Whether the run ends after `time`, which means that the timeline has gone back.
    pub fn is_after(&self, time: f32) -> bool {
        self.run.end() > time + 0.1
    }

    pub fn timed_path(&self) -> TimedPath {
        self.run.timed_path()
    }

    /// `plan` with all of this run in place of the walker's path.
    pub fn whole_plan(&self, plan: &Arc<Plan>) -> Arc<Plan> {
        self.plan_with(plan, self.run.motion())
    }

    /// The cached plan for the viewport: `plan` with this run, or only its last seconds while it is steered.
    pub fn plan(&mut self, plan: &Arc<Plan>) -> Arc<Plan> {
        let known = self.plan.take().filter(|(serial, _)| *serial == plan.serial);
        let motion = || if self.is_live { self.run.latest_motion() } else { self.run.motion() };
        let steered = known.unwrap_or_else(|| (plan.serial, self.plan_with(plan, motion())));
        self.plan.insert(steered).1.clone()
    }

    fn plan_with(&self, plan: &Arc<Plan>, motion: Motion) -> Arc<Plan> {
        let steered = |walker| Arc::new(plan.steering(walker, Arc::new(motion)));
        plan.find(&self.walker).map_or(plan.clone(), steered)
    }
}

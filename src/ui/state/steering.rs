//! A run that the user has steered, and that the graph does not hold yet.

use std::sync::Arc;

use glam::Vec2;

use crate::compile::Plan;
use crate::model::{Gait, Run, TimedPath};
use crate::terrain::Ground;

/// While it is steered, the render thread gets only this many of its last seconds, so that a long run costs no more.
const LIVE_SECONDS: f32 = 4.0;

#[derive(Clone, Debug)]
pub struct Steering {
    /// The id of the walker.
    pub walker: String,
    run: Run,
    /// Whether the keys are steering it now. Otherwise the timeline plays it back.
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

    /// Steers on until `time`. If it was being played back, all that came after that time is dropped.
    pub fn steer(&mut self, plan: &Plan, keys: Vec2, time: f32, ground: &Ground) {
        let Some(walker) = plan.find(&self.walker) else { return };
        if !std::mem::replace(&mut self.is_live, true) {
            self.run = Run::new(&self.run.motion_since(f32::MIN), time);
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

    /// Whether the timeline has gone back since it was last steered.
    pub fn is_after(&self, time: f32) -> bool {
        self.run.end() > time + 0.1
    }

    pub fn timed_path(&self) -> TimedPath {
        self.run.timed_path()
    }

    /// `plan` with all of this run in place of the walker's path.
    pub fn whole_plan(&self, plan: &Arc<Plan>) -> Arc<Plan> {
        self.plan_since(plan, f32::MIN)
    }

    /// The same, for the viewport.
    pub fn plan(&mut self, plan: &Arc<Plan>) -> Arc<Plan> {
        let since = if self.is_live { self.run.end() - LIVE_SECONDS } else { f32::MIN };
        let known = self.plan.take().filter(|(serial, _)| *serial == plan.serial);
        let steered = known.unwrap_or_else(|| (plan.serial, self.plan_since(plan, since)));
        self.plan.insert(steered).1.clone()
    }

    fn plan_since(&self, plan: &Arc<Plan>, time: f32) -> Arc<Plan> {
        let steered = |walker| Arc::new(plan.steering(walker, Arc::new(self.run.motion_since(time))));
        plan.find(&self.walker).map_or(plan.clone(), steered)
    }
}

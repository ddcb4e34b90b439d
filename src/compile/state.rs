//! The nodes of a plan that keep state: when they step, which of them step together, and what that depends on.

use std::collections::BTreeSet;

use super::plan::StateGroup;
use super::{Arg, Plan, Scene, Step, StepId};
use crate::cache::hash_of;
use crate::library::{Stage, Type};

/// When a node takes its steps. They count from 0, with those of the warm-up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StepClock {
    /// Steps a second.
    pub rate: f64,
    pub warm_up: u32,
}

impl StepClock {
    /// No node takes more steps than this. It is 4.6 hours at 60 a second.
    pub const MAX_STEPS: u32 = 1_000_000;

    /// The time that the state has after this step. The warm-up ends at 0.
    pub fn time_of(self, step: u32) -> f64 {
        (f64::from(step) + 1.0 - f64::from(self.warm_up)) / self.rate
    }

    /// How many steps have been taken at `time`.
    pub fn steps_until(self, time: f64) -> u32 {
        let estimate = ((time * self.rate).floor() + f64::from(self.warm_up)) as u32;
        // The product is rounded, so this finds the very count that `time_of` gives.
        let is_next = |step: &u32| self.time_of(*step) > time;
        (estimate.saturating_sub(1)..estimate.saturating_add(2)).find(is_next).unwrap_or(estimate)
    }

    /// The time up to which a picture has steps. 0.7 as an `f32` is a little less, and must still have seven tenths.
    pub fn shown_at(time: f32) -> f64 {
        f64::from(time) + 4e-7 * f64::from(time.abs())
    }
}

impl Step {
    /// Whether it is a simulation or particles, and runs.
    pub fn has_state(&self) -> bool {
        self.takes_steps() && self.node_type.stage != Stage::Terrain
    }

    /// Whether it has state, or is a terrain node that is written in WGSL and runs.
    pub fn takes_steps(&self) -> bool {
        self.node_type.state().is_some() && !self.bypass
    }

    /// How many steps a terrain node takes, if it is written in WGSL.
    pub fn step_count(&self) -> Option<u32> {
        (self.takes_steps() && !self.has_state()).then(|| self.settings().count("steps") as u32)
    }

    /// When the node takes its steps. A terrain node takes one for each second.
    pub fn clock(&self) -> StepClock {
        if !self.has_state() {
            return StepClock { rate: 1.0, warm_up: 0 };
        }
        let settings = self.settings();
        StepClock { rate: settings.number("step_rate").into(), warm_up: settings.count("warm_up") as u32 }
    }

    /// The cells along a side of a simulation's grid, or the number of particles.
    pub fn element_count(&self) -> u32 {
        self.settings().count(if self.node_type.is_simulation() { "grid_resolution" } else { "particle_count" }) as u32
    }

    /// The size of one copy of the node's state.
    pub fn state_bytes(&self) -> usize {
        let Some(state) = self.node_type.state().filter(|_| self.has_state()) else { return 0 };
        let count = self.element_count() as usize;
        if self.node_type.is_simulation() {
            16 * state.parameters.len() * count * count
        } else {
            count * state.particle_bytes
        }
    }

    /// The steps that a node with state reads. The particles that it only passes on are not among them.
    pub fn state_sources(&self) -> impl Iterator<Item = StepId> {
        self.args.iter().filter(|arg| arg.ty() != Some(Type::Particles)).filter_map(Arg::source)
    }
}

impl Plan {
    pub fn has_state(&self) -> bool {
        !self.state_groups.is_empty()
    }

    /// The nodes that step together with `step`, and that step itself.
    pub fn state_group(&self, step: StepId) -> Vec<StepId> {
        let group = self.state_groups.iter().find(|group| group.members.contains(&step));
        group.map_or_else(|| Vec::from_iter(self[step].takes_steps().then_some(step)), |group| group.members.clone())
    }

    pub fn state_groups(&self) -> &[StateGroup] {
        &self.state_groups
    }

    /// The groups that the pictures of `steps` read.
    pub fn state_groups_for<'a>(&'a self, steps: &'a [StepId]) -> impl Iterator<Item = &'a StateGroup> + Clone {
        let is_read = |member: &StepId| steps.iter().any(|&step| self.states_read_by(step).contains(member));
        self.state_groups.iter().filter(move |group| group.members.iter().any(is_read))
    }

    pub(super) fn find_state_groups(&self) -> Vec<StateGroup> {
        let mut groups: Vec<BTreeSet<StepId>> = Vec::new();
        for (id, _) in self.steps().filter(|(_, step)| step.has_state()) {
            let read = self.surface_steps(self.step_sources(id)).into_iter().filter(|&read| self[read].has_state());
            let own: BTreeSet<StepId> = read.chain([id]).collect();
            let joined = groups.extract_if(.., |group| !group.is_disjoint(&own)).flatten().chain(own.clone()).collect();
            groups.push(joined);
        }
        let by_id = |group: BTreeSet<StepId>| {
            let mut members = Vec::from_iter(group);
            members.sort_by_key(|&member| &self[member].id);
            let shape =
                |step: &Step| hash_of((&step.id, step.node_type.stage, step.element_count(), step.state_bytes()));
            StateGroup { key: hash_of(members.iter().map(|&member| shape(&self[member])).collect::<Vec<_>>()), members }
        };
        groups.into_iter().map(by_id).collect()
    }

    /// The nodes with state that the pictures of `steps` read.
    pub fn states_for(&self, steps: &[StepId]) -> Vec<StepId> {
        let read = steps.iter().filter(|_| self.has_state()).flat_map(|&step| self.states_read_by(step));
        Vec::from_iter(BTreeSet::from_iter(read.copied()))
    }

    fn states_read_by(&self, step: StepId) -> &[StepId] {
        let find = || self.steps_drawn_with([step]).into_iter().filter(|&read| self[read].has_state()).collect();
        self.states_read[step.0].get_or_init(find)
    }

    /// A hash of the keyframes that reach the steps of `group`, if any do.
    pub fn keyframes_in_steps(&self, group: &[StepId]) -> Option<u64> {
        // A model's colour has no part in a step.
        let sources = group.iter().flat_map(|&member| self.step_sources(member));
        let (models, others): (Vec<_>, Vec<_>) = sources.partition(|&step| self[step].node_type.stage == Stage::Model);
        let models = self.upstream_through_ports(models, |_| true, |ty| ty == Type::Model);
        let sources = [self.surface_steps(others), models].concat();
        let hashes: Vec<u64> = sources.iter().chain(group).filter_map(|&step| self[step].keyframes_hash()).collect();
        (!hashes.is_empty()).then(|| hash_of(hashes))
    }

    /// The scene whose ground, sun and camera the steps of all nodes have.
    pub fn state_scene(&self) -> Option<StepId> {
        self.main_scene().filter(|&scene| self[scene].node_type.stage == Stage::Scene)
    }

    /// What is wired into a scene's [`Self::fog_steps`], apart from the colour that passes through them.
    pub fn fog_sources(&self, scene: Option<StepId>) -> Vec<StepId> {
        let others = |(fog, color): (StepId, usize)| {
            self[fog]
                .args
                .iter()
                .enumerate()
                .filter(move |&(input, _)| input != color)
                .filter_map(|(_, arg)| arg.source())
        };
        self.fog_steps(scene).into_iter().flat_map(others).collect()
    }

    /// The `@fog` nodes that the colour of a scene's ground passes through, in order, each with its colour input.
    pub fn fog_steps(&self, scene: Option<StepId>) -> Vec<(StepId, usize)> {
        let last_before = |arg: &Arg| {
            let with_input = |step: StepId| Some((step, self[step].node_type.code.as_ref()?.fog_input?));
            self.surface_steps(arg.source()).into_iter().rev().filter(|&step| !self[step].bypass).find_map(with_input)
        };
        let last = scene.and_then(|scene| last_before(&self[scene].args[Scene::SURFACE]));
        let mut steps: Vec<_> =
            std::iter::successors(last, |&(step, input)| last_before(&self[step].args[input])).collect();
        steps.reverse();
        steps
    }
}

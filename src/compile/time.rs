//! A plan at one time: its keys turned into values.

use std::borrow::Cow;

use super::{Arg, Plan, Scene, Step, StepId};
use crate::cache::hash_of;
use crate::library::{Port, Stage, Value};

impl Step {
    /// Its inputs that have keys. Those of a walker are left out, since its motion already holds them.
    pub fn animated_inputs(&self) -> impl Iterator<Item = (&Port, &Value)> {
        self.node_type.inputs.iter().zip(&self.args).filter_map(|(port, arg)| match arg {
            Arg::Value(value) if value.keyframes().is_some() && !self.is_walker() => Some((port, value)),
            _ => None,
        })
    }

    /// `None` if it has no keyframes.
    pub fn keyframes_hash(&self) -> Option<u64> {
        let keyed: Vec<_> = self.animated_inputs().map(|(port, value)| (&port.name, value.keyframes())).collect();
        (!keyed.is_empty()).then(|| hash_of(keyed))
    }

    pub fn set_time(&mut self, time: f32) {
        let is_animated = !self.is_walker();
        for (port, arg) in self.node_type.inputs.iter().zip(&mut self.args).filter(|_| is_animated) {
            if let Arg::Value(value) = arg {
                value.set_time(time, port.bounds());
            }
        }
    }
}

impl Plan {
    /// The same steps, with the values that their keys give at `time`. Their code and their terrains stay the same.
    pub fn at(&self, time: f32) -> Cow<'_, Self> {
        let Some(first_keyed) = self.first_keyed else { return Cow::Borrowed(self) };
        let mut plan = self.clone();
        plan.time = time;
        for index in first_keyed.0..plan.steps.len() {
            let (earlier, rest) = plan.steps.split_at_mut(index);
            if rest[0].node_type.stage != Stage::Terrain {
                rest[0].set_time(time);
                rest[0].compute_hashes(earlier, &self.library);
            }
        }
        // Between two times with the same values, whatever has been prepared for drawing stays valid.
        let values: Vec<u64> = plan.steps.iter().map(|step| step.value_hash).collect();
        plan.revision = hash_of((self.serial, values));
        Cow::Owned(plan)
    }

    pub fn has_keyframes(&self) -> bool {
        self.first_keyed.is_some()
    }

    #[cfg(feature = "gui")]
    pub fn last_key_time(&self) -> Option<f32> {
        let args = self.steps.iter().flat_map(|step| &step.args);
        let keys = args.filter_map(|arg| if let Arg::Value(value) = arg { value.keyframes() } else { None });
        keys.filter_map(|keys| keys.times().last()).map(|time| time as f32).reduce(f32::max)
    }

    /// The settings of the scene of `step` at `time`.
    pub fn scene_at(&self, step: StepId, time: f32) -> Scene {
        let Some(scene) = self.scene_of(step) else { return Scene::default() };
        let mut timed = self[scene].clone();
        timed.set_time(time);
        Scene::new(&timed, Some(scene))
    }

    /// The inputs of `steps` that have keys, as `ID.INPUT`.
    pub fn animated_names(&self, steps: &[StepId]) -> Vec<String> {
        let names = |step: StepId| {
            self[step].animated_inputs().map(move |(port, _)| format!("{}.{}", self[step].id, port.name))
        };
        steps.iter().copied().flat_map(names).collect()
    }
}

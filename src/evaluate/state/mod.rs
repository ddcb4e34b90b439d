//! Brings the state of simulations and particles to the time of a picture. It stays on the GPU.

mod failure;
mod history;
mod stepper;

use std::collections::HashMap;

use self::history::NodeState;
use self::stepper::Group;
use super::renderer::Renderer;
use super::settings::RenderSettings;
use crate::cache::hash_of;
use crate::compile::passes::SceneData;
use crate::compile::{Plan, StepId};
use crate::diagnostic::Diagnostic;
use crate::gpu::{Allocation, Progress};

/// Gives the ground and the textures for a scene of a plan, and for the steps that are shown on it.
pub type SceneDataOf<'a> = &'a dyn Fn(&Plan, Option<StepId>, Vec<StepId>) -> Result<SceneData, Diagnostic>;

/// The state of every group of nodes that a renderer has drawn for the latest plan.
#[derive(Default)]
pub struct States {
    /// By [`group_key`].
    groups: HashMap<u64, Group>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StateStatus {
    /// The seconds up to which the state has been worked out.
    pub time: f32,
    /// Whether it has carried on through an edit, so that a replay may give another picture.
    pub is_draft: bool,
}

/// A renderer at work on the state of one plan.
pub struct Simulator<'a> {
    pub renderer: &'a mut Renderer,
    pub plan: &'a Plan,
    pub settings: RenderSettings,
    pub scene_data: SceneDataOf<'a>,
    /// Changes whenever `scene_data` may give something else for the same plan.
    pub terrain_revision: u64,
    pub progress: Option<Progress<'a>>,
}

impl States {
    /// On the GPU, with the checkpoints.
    pub fn bytes(&self) -> usize {
        self.groups.values().map(|group| group.history.bytes()).sum()
    }

    /// Of the nodes that the picture of `step` reads, if there are any.
    pub fn status(&self, plan: &Plan, step: StepId) -> Option<StateStatus> {
        let groups = groups_for(plan, &[step]).filter_map(|members| self.groups.get(&group_key(plan, members)));
        let status = |group: &Group| StateStatus {
            time: group.history.furthest_time() as f32,
            is_draft: group.history.draft.is_some(),
        };
        groups.map(status).reduce(|a, b| StateStatus { time: a.time.min(b.time), is_draft: a.is_draft || b.is_draft })
    }
}

impl Simulator<'_> {
    /// Takes the steps that the pictures of `shown` need, and binds the state for drawing them. Returns a hash of it.
    pub fn prepare(&mut self, shown: &[StepId]) -> Result<u32, Diagnostic> {
        let plan = self.plan;
        let mut groups = std::mem::take(&mut self.renderer.states.groups);
        let count = groups.len();
        groups.retain(|key, _| plan.state_groups().iter().any(|members| group_key(plan, members) == *key));
        let needed: Vec<u64> = groups_for(plan, shown).map(|members| group_key(plan, members)).collect();
        let result = groups_for(plan, shown).zip(&needed).try_for_each(|(members, &key)| {
            let group = self.update_group(groups.remove(&key), members)?;
            self.seek(groups.entry(key).insert_entry(group).into_mut())
        });

        let player = &mut self.renderer.player;
        let released = groups.values_mut().map(|group| std::mem::take(&mut group.history.has_released));
        if released.filter(|has_released| *has_released).count() > 0 || groups.len() < count {
            player.unbind_all();
        }
        let used: Vec<&Group> = needed.iter().filter_map(|key| groups.get(key)).collect();
        for group in &used {
            group.bind_current(player);
        }
        let version = hash_of(used.iter().map(|group| group.history.version()).collect::<Vec<_>>());
        self.renderer.states.groups = groups;
        self.renderer.player.set_external_bytes(self.renderer.states.bytes());
        result.map(|()| version as u32)
    }

    /// Takes all steps of a terrain node, and returns its grids. Now and then `report` is given them, with the fraction
    /// that is done. Any simulations that it reads must have been prepared.
    pub fn run_terrain(
        &mut self,
        step: StepId,
        report: &dyn Fn(&mut Renderer, &[Allocation], f32),
    ) -> Result<NodeState, Diagnostic> {
        const REPORTS: u32 = 50;
        let count = self.plan[step].step_count().unwrap_or(0);
        let mut group = self.update_group(None, &[step])?;
        group.history.keep_no_checkpoints();
        let mut grids = NodeState::default();
        for part in 1..=REPORTS {
            self.settings.time = (count * part).div_ceil(REPORTS) as f32;
            self.seek(&mut group)?;
            grids = group.history.current.as_ref().map(|current| current.nodes[0].clone()).unwrap_or_default();
            self.progress.map_or(Ok(()), |progress| progress(1.0))?;
            report(self.renderer, &grids, part as f32 / REPORTS as f32);
        }
        Ok(grids)
    }
}

/// The members of each group that the pictures of `shown` read.
fn groups_for<'a>(plan: &'a Plan, shown: &[StepId]) -> impl Iterator<Item = &'a Vec<StepId>> + use<'a> {
    let read = plan.states_for(shown);
    plan.state_groups().iter().filter(move |members| members.iter().any(|member| read.contains(member)))
}

/// Equal for two groups if the state of one could serve the other.
fn group_key(plan: &Plan, members: &[StepId]) -> u64 {
    let shape = |&member: &StepId| {
        let step = &plan[member];
        (&step.id, step.node_type.stage, step.element_count(), step.state_bytes())
    };
    hash_of(members.iter().map(shape).collect::<Vec<_>>())
}

//! The state of simulations and particles, which stays on the GPU.

mod group;
mod history;

use std::collections::HashMap;

pub use group::{Group, StepGraph};
pub use history::{History, NodeState, Snapshot};

use crate::cache::hash_of;
use crate::compile::{Plan, StepId};

/// The state of every group of nodes that a renderer has drawn for the latest plan.
#[derive(Default)]
pub struct States {
    /// By [`group_key`].
    pub(super) groups: HashMap<u64, Group>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StateStatus {
    /// The seconds up to which the state has been worked out.
    pub time: f32,
    /// Whether it has carried on through an edit, so that a replay may give another picture.
    pub is_draft: bool,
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

/// The members of each group that the pictures of `shown` read.
pub fn groups_for<'a>(plan: &'a Plan, shown: &[StepId]) -> impl Iterator<Item = &'a Vec<StepId>> + use<'a> {
    let read = plan.states_for(shown);
    plan.state_groups().iter().filter(move |members| members.iter().any(|member| read.contains(member)))
}

/// Equal for two groups if the state of one could serve the other.
pub fn group_key(plan: &Plan, members: &[StepId]) -> u64 {
    let shape = |&member: &StepId| {
        let step = &plan[member];
        (&step.id, step.node_type.stage, step.element_count(), step.state_bytes())
    };
    hash_of(members.iter().map(shape).collect::<Vec<_>>())
}

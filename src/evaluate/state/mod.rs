//! The state of simulations and particles, which stays on the GPU.

mod group;
mod history;

use std::collections::HashMap;

pub use group::{SimulatedGroup, StepGraph};
pub use history::{History, NodeState, Snapshot};

use crate::compile::{Plan, StepId};

/// The state of every group of nodes that a renderer has drawn for the latest plan.
#[derive(Default)]
pub struct StateCache {
    /// By the key of their nodes.
    pub(super) groups: HashMap<u64, SimulatedGroup>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StateStatus {
    /// The seconds up to which the state has been worked out.
    pub time: f32,
    /// Whether it has carried on through an edit, so that a replay may give another picture.
    pub is_draft: bool,
}

impl StateCache {
    /// The GPU memory of all states, with their checkpoints.
    pub fn bytes(&self) -> usize {
        self.groups.values().map(|group| group.history.bytes()).sum()
    }

    /// The status of the nodes with state that the picture of `step` reads, if there are any.
    pub fn status(&self, plan: &Plan, step: StepId) -> Option<StateStatus> {
        let shown = [step];
        let groups = plan.state_groups_for(&shown).filter_map(|nodes| self.groups.get(&nodes.key));
        let status = |group: &SimulatedGroup| StateStatus {
            time: group.history.furthest_time() as f32,
            is_draft: group.history.draft.is_some(),
        };
        groups.map(status).reduce(|a, b| StateStatus { time: a.time.min(b.time), is_draft: a.is_draft || b.is_draft })
    }
}

//! Nodes that step together.

use std::sync::Arc;

use super::history::History;
use crate::compile::StepClock;
use crate::compile::passes::Frame;
use crate::gpu::{Allocation, Player};

/// The nodes that read one another, with their state.
pub struct SimulatedGroup {
    pub history: History,
    pub steps: StepGraph,
    /// For each node, where its steps report NaN or infinity.
    pub reports: Vec<Allocation>,
    /// The ticks in one submission. A tick is a time at which some node takes a step.
    pub batch_ticks: u32,
}

/// The passes that take a step of each node.
pub struct StepGraph {
    /// Identifies the plan, the terrains and the options that it was built for.
    pub revision: u64,
    pub frame: Arc<Frame>,
    pub clocks: Vec<StepClock>,
    /// A hash of all that the steps depend on.
    pub key: u64,
    /// Whether keyframes reach a step, so that each step needs a graph of its own.
    pub is_keyed: bool,
}

impl SimulatedGroup {
    pub fn bind_current(&self, player: &mut Player) {
        let nodes = self.history.current.iter().flat_map(|current| &current.nodes);
        for (resources, state) in self.steps.frame.outputs.steps.iter().zip(nodes) {
            for (&[current, _], allocation) in resources.state.iter().zip(state.iter()) {
                player.bind(&self.steps.frame.graph.resources[current], allocation);
            }
        }
    }

    /// Forgets all states.
    pub fn restart(&mut self) {
        self.history = History::new(self.steps.key, self.steps.clocks.len());
        self.reports.clear();
        self.batch_ticks = 1;
    }

    /// When the next step of any node is due.
    pub fn next_time(&self) -> f64 {
        let times = self.steps.clocks.iter().map(|clock| clock.time_of(clock.steps_until(self.history.time())));
        times.fold(f64::INFINITY, f64::min)
    }
}

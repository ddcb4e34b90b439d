//! The states that one group of nodes has reached: the current one, and checkpoints to go back to.

use std::sync::Arc;

use crate::cache::hash_of;
use crate::diagnostic::Diagnostic;
use crate::gpu::Allocation;

/// The checkpoints of one group take at most this, and there are at most this many.
const CHECKPOINT_BYTES: usize = 256 << 20;
const MAX_CHECKPOINTS: usize = 64;
/// The ticks between checkpoints at first. The interval doubles whenever there are too many checkpoints.
const FIRST_INTERVAL: u32 = 64;

/// The grids or the buffer of one node. A checkpoint shares them with the current state, and nothing is copied.
pub type NodeState = Arc<Vec<Allocation>>;

#[derive(Clone)]
pub struct Snapshot {
    /// The time of the last step that any node took.
    pub time: f64,
    /// At how many different times steps have been taken.
    ticks: u32,
    pub nodes: Vec<NodeState>,
}

pub struct History {
    /// A hash of all that the steps depend on.
    pub key: u64,
    /// Set if earlier steps were taken with another key. It is a hash of all such keys and times.
    pub draft: Option<u64>,
    /// `None` while the state is still the zeros that it starts from, and has no memory.
    pub current: Option<Snapshot>,
    /// The earliest first.
    checkpoints: Vec<Snapshot>,
    /// The ticks between checkpoints. With 0, none are kept.
    interval: u32,
    /// For each node, memory that its next step can write.
    spares: Vec<Option<NodeState>>,
    /// The steps up to this time are known not to have failed.
    pub checked_until: f64,
    /// The time from which there is no state, and why.
    pub failure: Option<(f64, Diagnostic)>,
    /// Whether memory has been let go since this was last cleared.
    pub has_released: bool,
}

impl Snapshot {
    pub fn before_first_step(nodes: Vec<NodeState>) -> Self {
        Self { time: f64::NEG_INFINITY, ticks: 0, nodes }
    }

    fn bytes(&self) -> usize {
        self.nodes.iter().flat_map(|node| node.iter()).map(|allocation| allocation.bytes).sum()
    }
}

impl History {
    pub fn new(key: u64, node_count: usize) -> Self {
        Self {
            key,
            draft: None,
            current: None,
            checkpoints: Vec::new(),
            interval: FIRST_INTERVAL,
            spares: vec![None; node_count],
            checked_until: f64::NEG_INFINITY,
            failure: None,
            has_released: true,
        }
    }

    /// For steps that are taken only once.
    pub fn keep_no_checkpoints(&mut self) {
        self.interval = 0;
    }

    pub fn time(&self) -> f64 {
        self.current.as_ref().map_or(f64::NEG_INFINITY, |current| current.time)
    }

    /// Up to this time, any state is at most a few steps away.
    pub fn furthest_time(&self) -> f64 {
        self.time().max(self.checked_until)
    }

    /// Identifies the current state.
    pub fn version(&self) -> u64 {
        hash_of((self.key, self.draft, self.time().to_bits()))
    }

    /// Roughly, all the memory that it holds.
    pub fn bytes(&self) -> usize {
        self.current.as_ref().map_or(0, |current| current.bytes() * (self.checkpoints.len() + 2))
    }

    /// Keeps the current state for steps that depend on something else.
    pub fn carry_on(&mut self, key: u64) {
        self.draft = Some(self.version());
        self.key = key;
        self.checkpoints.clear();
        self.has_released = true;
    }

    /// Makes the latest state that is not after `time` the current one.
    pub fn jump_toward(&mut self, time: f64) {
        let checkpoint = self.checkpoints.iter().rfind(|checkpoint| checkpoint.time <= time);
        if self.time() > time || checkpoint.is_some_and(|checkpoint| checkpoint.time > self.time()) {
            self.current = checkpoint.cloned();
            self.has_released = true;
        }
    }

    /// Forgets every state after `time`.
    pub fn cut_after(&mut self, time: f64) {
        self.checkpoints.retain(|checkpoint| checkpoint.time <= time);
        self.jump_toward(time);
        self.has_released = true;
    }

    pub fn take_spare(&mut self, node: usize) -> Option<NodeState> {
        self.spares[node].take()
    }

    /// Notes that these nodes have taken a step at `time`, and what each has written.
    pub fn advance(&mut self, time: f64, written: Vec<(usize, NodeState)>) {
        let Some(current) = &mut self.current else { return };
        for (node, state) in written {
            let last = std::mem::replace(&mut current.nodes[node], state);
            self.spares[node] = (Arc::strong_count(&last) == 1).then_some(last);
        }
        (current.time, current.ticks) = (time, current.ticks + 1);
        let room = (CHECKPOINT_BYTES / current.bytes().max(1)).min(MAX_CHECKPOINTS);
        let is_new = self.checkpoints.last().is_none_or(|last| last.time < time);
        if self.draft.is_none() && is_new && room > 0 && current.ticks.is_multiple_of(self.interval) {
            self.checkpoints.push(current.clone());
            if self.checkpoints.len() > room {
                self.interval *= 2;
                self.checkpoints.retain(|checkpoint| checkpoint.ticks.is_multiple_of(self.interval));
                self.has_released = true;
            }
        }
    }
}

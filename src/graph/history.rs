//! Undo and redo, one step a gesture.

use std::collections::VecDeque;

use super::Graph;

const MAX_STEPS: usize = 200;

/// Earlier and later states of a graph.
#[derive(Debug, Default)]
pub struct History {
    past: VecDeque<Graph>,
    future: Vec<Graph>,
    in_gesture: bool,
}

impl History {
    /// Call before changing `graph`. Changes count as one step until [`Self::end_gesture`].
    pub fn record(&mut self, graph: &Graph) {
        if !std::mem::replace(&mut self.in_gesture, true) {
            if self.past.len() == MAX_STEPS {
                self.past.pop_front();
            }
            self.past.push_back(graph.clone());
            self.future.clear();
        }
    }

    pub fn end_gesture(&mut self) {
        self.in_gesture = false;
    }

    /// Every state that undo or redo can return to.
    pub fn states(&mut self) -> impl Iterator<Item = &mut Graph> {
        self.past.iter_mut().chain(&mut self.future)
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self, graph: &mut Graph) {
        self.end_gesture();
        if let Some(earlier) = self.past.pop_back() {
            self.future.push(std::mem::replace(graph, earlier));
        }
    }

    pub fn redo(&mut self, graph: &mut Graph) {
        self.end_gesture();
        if let Some(later) = self.future.pop() {
            self.past.push_back(std::mem::replace(graph, later));
        }
    }
}

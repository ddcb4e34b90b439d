//! Undo and redo. One gesture, such as a drag, is one undo step.

use std::collections::VecDeque;

use super::Graph;

const MAX_STEPS: usize = 200;

/// Earlier and later states of a graph.
#[derive(Debug, Default)]
pub struct History {
    undo_stack: VecDeque<Graph>,
    redo_stack: Vec<Graph>,
    in_gesture: bool,
}

impl History {
    /// Call before changing `graph`. Changes count as one step until [`Self::end_gesture`].
    pub fn record(&mut self, graph: &Graph) {
        if !std::mem::replace(&mut self.in_gesture, true) {
            if self.undo_stack.len() == MAX_STEPS {
                self.undo_stack.pop_front();
            }
            self.undo_stack.push_back(graph.clone());
            self.redo_stack.clear();
        }
    }

    pub fn end_gesture(&mut self) {
        self.in_gesture = false;
    }

    /// Every state that undo or redo can return to.
    pub fn states(&mut self) -> impl Iterator<Item = &mut Graph> {
        self.undo_stack.iter_mut().chain(&mut self.redo_stack)
    }

    pub fn can_undo(&self) -> bool {
        !self.undo_stack.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo_stack.is_empty()
    }

    pub fn undo(&mut self, graph: &mut Graph) {
        self.end_gesture();
        if let Some(earlier) = self.undo_stack.pop_back() {
            self.redo_stack.push(std::mem::replace(graph, earlier));
        }
    }

    pub fn redo(&mut self, graph: &mut Graph) {
        self.end_gesture();
        if let Some(later) = self.redo_stack.pop() {
            self.undo_stack.push_back(std::mem::replace(graph, later));
        }
    }
}

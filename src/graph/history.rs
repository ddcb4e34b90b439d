//! Undo and redo. One gesture, such as a drag, is one undo step.

use std::collections::VecDeque;

use super::Graph;

const MAX_STEPS: usize = 200;

/// Earlier and later states of a graph.
#[derive(Debug, Default)]
pub struct History {
    undo_stack: VecDeque<UndoStep>,
    redo_stack: Vec<Graph>,
    in_gesture: bool,
}

#[derive(Debug)]
enum UndoStep {
    Graph(Box<Graph>),
    /// The edits that were made inside the group with this id. They are undone there.
    Group(String, History),
}

impl History {
    /// Call before changing `graph`. Changes count as one step until [`Self::end_gesture`].
    pub fn record(&mut self, graph: &Graph) {
        if !std::mem::replace(&mut self.in_gesture, true) {
            self.push(UndoStep::Graph(Box::new(graph.clone())));
        }
    }

    /// Call on leaving the group `id`, with the history that it had.
    pub fn record_group(&mut self, id: String, inner: Self) {
        self.end_gesture();
        if inner.can_undo() {
            self.push(UndoStep::Group(id, inner));
        }
    }

    fn push(&mut self, step: UndoStep) {
        if self.undo_stack.len() == MAX_STEPS {
            self.undo_stack.pop_front();
        }
        self.undo_stack.push_back(step);
        self.redo_stack.clear();
    }

    /// The id of the group in which the last edit was made, if it was made in one.
    pub fn last_group(&self) -> Option<&str> {
        if let UndoStep::Group(id, _) = self.undo_stack.back()? { Some(id) } else { None }
    }

    /// Removes and returns the history of the [`Self::last_group`], if that is `id`.
    pub fn take_group(&mut self, id: &str) -> Option<Self> {
        self.last_group().filter(|last| *last == id)?;
        if let UndoStep::Group(_, inner) = self.undo_stack.pop_back()? { Some(inner) } else { None }
    }

    pub fn end_gesture(&mut self) {
        self.in_gesture = false;
    }

    /// Every state that undo or redo can return to.
    pub fn states(&mut self) -> impl Iterator<Item = &mut Graph> {
        let earlier = self.undo_stack.iter_mut().filter_map(|step| match step {
            UndoStep::Graph(graph) => Some(&mut **graph),
            UndoStep::Group(..) => None,
        });
        earlier.chain(&mut self.redo_stack)
    }

    pub fn can_undo(&self) -> bool {
        !self.undo_stack.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo_stack.is_empty()
    }

    /// If the last step is the history of a group, that is discarded and `graph` stays as it is.
    pub fn undo(&mut self, graph: &mut Graph) {
        self.end_gesture();
        if let Some(UndoStep::Graph(earlier)) = self.undo_stack.pop_back() {
            self.redo_stack.push(std::mem::replace(graph, *earlier));
        }
    }

    pub fn redo(&mut self, graph: &mut Graph) {
        self.end_gesture();
        if let Some(later) = self.redo_stack.pop() {
            self.undo_stack.push_back(UndoStep::Graph(Box::new(std::mem::replace(graph, later))));
        }
    }
}

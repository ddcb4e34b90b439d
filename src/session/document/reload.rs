//! Keeps a document in sync with its files, without losing edits.

use std::sync::Arc;

use super::Document;
use crate::evaluate::{Wake, on_worker};
use crate::graph::Graph;
use crate::session::watch::{ProjectChange, ProjectSnapshot, ProjectWatcher};

impl Document {
    /// Starts watching the project's files. `wake` is called when [`Self::refresh`] has changes to load.
    pub fn watch(&mut self, wake: Wake) {
        let known = ProjectSnapshot {
            library: self.plan.library.clone(),
            loaded: self.loaded.clone(),
            files: self.plan.files.clone(),
        };
        self.watch = Some((ProjectWatcher::start(self.project.clone(), known, wake.clone()), wake));
    }

    /// Loads what has changed on disk. Returns whether anything had.
    pub fn refresh(&mut self) -> bool {
        let changes = self.watch.as_ref().map(|(watcher, _)| watcher.changes()).unwrap_or_default();
        let has_changed = !changes.is_empty();
        let mut library = self.plan.library.clone();
        for change in changes {
            match change {
                ProjectChange::Library(newer) => library = newer,
                ProjectChange::Files => {}
                ProjectChange::Notice(notice) => self.notice = Some(notice),
                ProjectChange::Graph(loaded) => {
                    if let Ok((graph, _)) = &loaded.outcome {
                        self.take_from_disk(graph.clone());
                    }
                    self.loaded = loaded;
                }
            }
        }
        if has_changed {
            self.replan_with(library);
        }
        has_changed
    }

    fn take_from_disk(&mut self, graph: Graph) {
        // A change to the base is neither an edit nor a conflict, so every undo state is rebased onto it.
        for state in [&mut self.graph, &mut self.saved].into_iter().chain(self.history.states()) {
            if let Some(rebased) = state.rebased(&graph) {
                *state = rebased;
            }
        }
        self.conflict = None;
        if graph == self.graph {
            // The same content, but with the spans of the new text.
            self.graph = graph.clone();
            self.saved = graph;
        } else if !self.is_modified() {
            self.replace(graph);
        } else if graph != self.saved {
            self.conflict = Some(graph);
        }
    }

    /// Records that the edits were made on the save `older`, and that the file has changed since.
    pub fn mark_conflict(&mut self, older: Graph) {
        self.conflict = Some(std::mem::replace(&mut self.saved, older));
    }

    /// Whether the file changed on disk while there were unsaved edits.
    pub fn has_conflict(&self) -> bool {
        self.conflict.is_some()
    }

    /// Ends a conflict. Taking the file's version can be undone.
    pub fn resolve_conflict(&mut self, take_file: bool) {
        match self.conflict.take() {
            Some(conflict) if take_file => self.replace(conflict),
            Some(conflict) => self.saved = conflict,
            None => {}
        }
        self.replan();
    }

    /// Reads the node files now, without waiting for the watcher.
    pub fn reload_library(&mut self) {
        let library = &self.plan.library;
        let shaders = self.project.shaders();
        self.replan_with(Arc::new(on_worker(|| library.reload(&shaders))));
    }
}

//! Writes a document to its own file, or to another.

use std::path::Path;
use std::sync::Arc;

use super::Document;
use crate::diagnostic::Diagnostic;
use crate::export;
use crate::graph::{Graph, Variant, with_comments};
use crate::session::loaded_graph::LoadedGraph;
use crate::source::{Source, folder_of};

impl Document {
    /// `graph` as text to be stored at `file`, with its relative paths rebased to that folder.
    pub fn json_for(&self, mut graph: Graph, file: &Path) -> String {
        self.plan.library.rebase_paths(&mut graph, [self.project.folder(), folder_of(file)]);
        graph.to_json()
    }

    /// Writes the graph to `file`, which becomes the document's file.
    pub fn save_as(&mut self, file: &Path) -> Result<(), Diagnostic> {
        self.check_overwrite_of_sources(file)?;
        // Saving a recursive group would break every graph that uses it.
        if let Some(problem) = self.recursions().next() {
            return Err(problem);
        }
        if self.project.file() == Some(file) && file.exists() {
            if self.read_error().is_some() {
                let cause =
                    "it holds text that could not be read, which would be lost; fix it, or save under another name";
                return Err(Diagnostic::file("replace", file, cause));
            }
            // The watcher may not have reported the newest change yet.
            let (on_disk, _) = LoadedGraph::read(&self.project, &self.plan.library).outcome?;
            if [&self.saved, &self.graph].iter().all(|graph| graph.to_json() != on_disk.to_json()) {
                self.conflict = Some(on_disk);
                return Err(Diagnostic::file("replace", file, "it has changed on disk"));
            }
        }
        let old = self.project.source().unwrap_or_else(|_| Source::new("", ""));
        export::write(file, with_comments(self.json_for(self.graph.clone(), file), &old))?;
        self.move_to(file);
        Ok(())
    }

    /// Writes only the unsaved edits to `file`, as a variant of the open file or preset, and switches to that file.
    pub fn save_as_variant(&mut self, file: &Path) -> Result<(), Diagnostic> {
        let variant = self.write_variant(&self.graph, file)?;
        for state in self.history.states() {
            state.variant = Some(variant.clone());
        }
        self.move_to(file);
        Ok(())
    }

    /// Writes `graph` as a variant of the open file or preset, ignoring any `--set`.
    pub fn write_variant(&self, graph: &Graph, file: &Path) -> Result<Variant, Diagnostic> {
        self.check_variant_file(file)?;
        let plain = self.project.without_overrides();
        let (base, _) = LoadedGraph::read(&plain, &self.plan.library).outcome?;
        let extends = plain.reference().unwrap_or_default();
        let variant = Variant::new(extends, plain.file().is_none(), base);
        let mut derived = graph.clone();
        if derived.name == variant.base.name {
            derived.name = None;
        }
        derived.variant = Some(variant.clone());
        export::write(file, self.json_for(derived, file))?;
        Ok(variant)
    }

    /// Fails unless a variant can extend this document.
    pub fn check_extendable(&self) -> Result<(), Diagnostic> {
        if self.graph.interface.is_some() || self.project.reference().is_none() {
            return Err(Diagnostic::error("a variant extends a preset or a saved graph, and this is neither"));
        }
        Ok(())
    }

    /// Fails unless a variant of this document can be written to `file`.
    pub fn check_variant_file(&self, file: &Path) -> Result<(), Diagnostic> {
        self.check_extendable()?;
        self.check_overwrite(file)
    }

    /// Switches to the file that was just written.
    fn move_to(&mut self, file: &Path) {
        let folders = [self.project.folder(), folder_of(file)];
        for state in self.history.states() {
            self.plan.library.rebase_paths(state, folders);
        }
        self.project = self.project.saved_as(file);
        self.loaded = Arc::new(LoadedGraph::read(&self.project, &self.plan.library));
        if let Ok((graph, _)) = &self.loaded.outcome {
            self.graph = graph.clone();
            self.saved = graph.clone();
            self.conflict = None;
        }
        self.replan();
        if let Some((_, wake)) = self.watch.take() {
            self.watch(wake);
        }
    }
}

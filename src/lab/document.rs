//! An open graph: its edits, its file, and the plan that follows both.

use std::path::Path;
use std::sync::Arc;

use super::paths::move_paths;
use super::supplies::read_file;
use super::terrains::Terrains;
use super::watch::{Change, Snapshot, Watch};
use super::{Project, Wake, on_worker};
use crate::compile::{Plan, Recipe, StepId, built_in_library};
use crate::diagnostic::{Diagnostic, Error, suggest};
use crate::graph::{Edit, Graph, History};
use crate::library::{Library, Type};
use crate::source::{Source, folder_of, write_atomically};

pub struct Document {
    project: Project,
    graph: Graph,
    /// The graph as it was last read or saved.
    stored: Graph,
    /// A newer graph on disk that would replace unsaved edits. The user must choose.
    rival: Option<Graph>,
    history: History,
    plan: Arc<Plan>,
    /// The warnings from reading the file, or why it cannot be read.
    reading: Result<Vec<Diagnostic>, Diagnostic>,
    notice: Option<Diagnostic>,
    source: Result<Arc<Source>, Diagnostic>,
    watch: Option<(Watch, Wake)>,
}

impl Document {
    /// A file that cannot be read gives an empty graph, with the reason among its problems.
    pub fn open(project: Project) -> Self {
        let Snapshot { library, source, .. } = Snapshot::take(&project, &built_in_library(), &[]);
        let (graph, reading) = match source.clone().and_then(|source| project.parse(&source)) {
            Ok((graph, warnings)) => (graph, Ok(warnings)),
            Err(problem) => (Graph::default(), Err(problem)),
        };
        let plan = Arc::new(Plan::new(&graph, library, project.folder()));
        let (stored, history) = (graph.clone(), History::default());
        Self { project, graph, stored, rival: None, history, plan, reading, notice: None, source, watch: None }
    }

    /// Follows the project's files from now on. `wake` says when to call [`Self::refresh`].
    pub fn watch(&mut self, wake: Wake) {
        let known = Snapshot {
            library: self.plan.library.clone(),
            source: self.source.clone(),
            files: self.plan.files.clone(),
        };
        self.watch = Some((Watch::start(self.project.clone(), known, wake.clone()), wake));
    }

    /// Takes in what has changed on disk. Returns whether anything had.
    pub fn refresh(&mut self) -> bool {
        let changes = self.watch.as_ref().map(|(watch, _)| watch.changes()).unwrap_or_default();
        let (has_changed, mut library) = (!changes.is_empty(), self.plan.library.clone());
        for change in changes {
            match change {
                Change::Library(newer) => library = newer,
                Change::Files => {}
                Change::Notice(notice) => self.notice = Some(notice),
                Change::Graph(outcome) => {
                    self.reading = outcome.map(|read| {
                        let (graph, warnings) = *read;
                        self.take_from_disk(graph);
                        warnings
                    });
                }
            }
        }
        if has_changed {
            self.replan_with(library);
        }
        has_changed
    }

    fn take_from_disk(&mut self, graph: Graph) {
        self.rival = None;
        if graph == self.graph {
            // The same content, but its places are those of the new text.
            (self.graph, self.stored) = (graph.clone(), graph);
        } else if !self.is_modified() {
            self.replace(graph);
        } else if graph != self.stored {
            self.rival = Some(graph);
        }
    }

    fn replace(&mut self, graph: Graph) {
        self.history.end_gesture();
        self.history.record(&self.graph);
        self.history.end_gesture();
        (self.graph, self.stored) = (graph.clone(), graph);
    }

    /// Whether the file changed on disk while there were unsaved edits.
    pub fn has_conflict(&self) -> bool {
        self.rival.is_some()
    }

    /// Ends a conflict. Taking the file's version can be undone.
    pub fn resolve_conflict(&mut self, take_file: bool) {
        match self.rival.take() {
            Some(rival) if take_file => self.replace(rival),
            Some(rival) => self.stored = rival,
            None => {}
        }
        self.replan();
    }

    /// Takes back unsaved work from an earlier run, as one edit.
    pub fn restore(&mut self, graph: Graph) {
        let stored = self.stored.clone();
        self.replace(graph);
        self.stored = stored;
        self.replan();
    }

    /// Edits count as one undo step until [`Self::end_gesture`].
    pub fn edit(&mut self, edit: Edit) {
        self.edit_all([edit]);
    }

    /// Edits that change nothing leave no undo step.
    pub fn edit_all(&mut self, edits: impl IntoIterator<Item = Edit>) {
        let (mut edited, mut changes_meaning) = (self.graph.clone(), false);
        for edit in edits {
            changes_meaning |= edit.changes_meaning();
            edited.apply(edit);
        }
        if edited != self.graph {
            self.history.record(&std::mem::replace(&mut self.graph, edited));
            changes_meaning.then(|| self.replan());
        }
    }

    /// Makes all the edits, unless they would bring a new error.
    pub fn edit_if_sound(&mut self, edits: Vec<Edit>) -> Result<(), Diagnostic> {
        let mut trial = self.graph.clone();
        edits.iter().for_each(|edit| trial.apply(edit.clone()));
        let is_known = |new: &Diagnostic| {
            self.plan.problems.iter().any(|old| (&old.node, &old.message) == (&new.node, &new.message))
        };
        let mut problems = Plan::new(&trial, self.plan.library.clone(), self.project.folder()).problems.into_iter();
        problems.find(|problem| problem.is_error() && !is_known(problem)).map_or(Ok(()), Err)?;
        self.edit_all(edits);
        Ok(())
    }

    /// Reads the node files now, without waiting for the watcher.
    pub fn reload_library(&mut self) {
        let (library, shaders) = (&self.plan.library, self.project.shaders());
        self.replan_with(Arc::new(on_worker(|| library.reload(&shaders))));
    }

    pub fn end_gesture(&mut self) {
        self.history.end_gesture();
    }

    pub fn undo(&mut self) {
        self.history.undo(&mut self.graph);
        self.replan();
    }

    pub fn redo(&mut self) {
        self.history.redo(&mut self.graph);
        self.replan();
    }

    fn replan(&mut self) {
        self.replan_with(self.plan.library.clone());
    }

    fn replan_with(&mut self, library: Arc<Library>) {
        let plan = Plan::new(&self.graph, library, self.project.folder());
        if let Some((watch, _)) = self.watch.as_ref().filter(|_| plan.files != self.plan.files) {
            watch.follow(&plan.files);
        }
        self.plan = Arc::new(plan);
    }

    /// The graph as text to be stored at `file`, with its relative paths leading where they did.
    pub fn json_for(&self, file: &Path) -> String {
        let mut graph = self.graph.clone();
        move_paths(&mut graph, &self.plan.library, [self.project.folder(), folder_of(file)]);
        graph.to_json()
    }

    /// Writes the graph to `file`, which becomes the document's file.
    pub fn save_as(&mut self, file: &Path) -> Result<(), Diagnostic> {
        if self.project.file() == Some(file) && self.reading.is_err() && file.exists() {
            let cause =
                "it holds text that could not be read, which would be lost; mend it, or save under another name";
            return Err(Diagnostic::file("replace", file, cause));
        }
        // The watcher may not have reported the newest change yet.
        if self.project.file() == Some(file) && file.exists() {
            let (on_disk, _) = self.project.source().and_then(|source| self.project.parse(&source))?;
            if on_disk != self.stored && on_disk != self.graph {
                self.rival = Some(on_disk);
                return Err(Diagnostic::file("replace", file, "it has changed on disk"));
            }
        }
        write_atomically(file, self.json_for(file).as_bytes())
            .map_err(|error| Diagnostic::file("write", file, error))?;
        let folders = [self.project.folder(), folder_of(file)];
        self.history.states().for_each(|state| move_paths(state, &self.plan.library, folders));
        self.project = self.project.saved_as(file);
        self.source = self.project.source();
        self.reading = self.source.clone().and_then(|source| self.project.parse(&source)).map(|(graph, warnings)| {
            (self.graph, self.stored, self.rival) = (graph.clone(), graph, None);
            warnings
        });
        self.replan();
        if let Some((_, wake)) = self.watch.take() {
            self.watch(wake);
        }
        Ok(())
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn plan(&self) -> &Arc<Plan> {
        &self.plan
    }

    pub fn is_modified(&self) -> bool {
        self.graph != self.stored
    }

    /// Why the graph's file cannot be read, if it cannot.
    pub fn unreadable(&self) -> Option<&Diagnostic> {
        self.reading.as_ref().err()
    }

    /// What is wrong with the files and the nodes. The graph's lack of an output is not included.
    pub fn problems(&self) -> Vec<Diagnostic> {
        let reading = self.reading.clone().unwrap_or_else(|problem| vec![problem]);
        reading.into_iter().chain(self.plan.problems.iter().cloned()).chain(self.notice.clone()).collect()
    }

    /// Every problem that can be found without a GPU: those above, the output's and the shaders'.
    pub fn check(&self) -> Vec<Diagnostic> {
        let mut problems = self.problems();
        if self.reading.is_ok() {
            let shaders = Recipe::all(&self.plan).filter_map(|recipe| recipe.compile(&self.plan).err());
            let inputs = self.plan.steps().flat_map(|(_, step)| (0..step.args.len()).map(move |input| (step, input)));
            let files = inputs.filter_map(|(step, input)| read_file(step, input)?.err());
            let readers =
                self.plan.steps().filter(|(_, step)| step.kind.inputs.iter().any(|port| port.ty == Type::Heights));
            let land = Terrains::new(None).build(&self.plan, &readers.map(|(id, _)| id).collect::<Vec<_>>(), &());
            for problem in
                self.plan.output.clone().err().into_iter().chain(shaders).chain(files).chain(land.problems().cloned())
            {
                if !problems.iter().any(|known| known.has_cause_of(&problem)) {
                    problems.push(problem);
                }
            }
        }
        problems
    }

    /// The plan, if the graph has no errors.
    pub fn sound_plan(&self) -> Result<&Plan, Error> {
        let problems = self.problems();
        if problems.iter().any(Diagnostic::is_error) { Err(Error(problems)) } else { Ok(&self.plan) }
    }

    /// The step of the node `id`, or else the output's, if the graph has no errors.
    pub fn subject(&self, id: Option<&str>) -> Result<StepId, Error> {
        let plan = self.sound_plan()?;
        let step = match id {
            None => plan.output.clone()?,
            Some(id) if self.graph.nodes.contains_key(id) => plan.find(id),
            Some(id) => {
                let hint = suggest(id, self.graph.nodes.keys().map(String::as_str));
                return Err(Diagnostic::error(format!("the graph has no node {id:?}{hint}")).into());
            }
        };
        let unfinished =
            || Diagnostic::error("it, or a node that feeds it, lacks a wire").on_node(id.unwrap_or_default());
        step.ok_or_else(|| Error(self.problems().into_iter().chain([unfinished()]).collect()))
    }
}

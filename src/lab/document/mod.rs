//! An open graph: its edits, its file, and the plan that follows both.

mod judge;
mod store;

use std::borrow::Cow;
use std::sync::Arc;

use super::watch::{Change, Snapshot, Watch};
use super::{Lineage, Project, Wake, on_worker};
use crate::compile::{Plan, built_in_library};
use crate::diagnostic::Diagnostic;
use crate::graph::{Edit, Graph, History};
use crate::library::Library;

/// What the ids of the nodes around a group begin with while it is edited.
const OUTSIDE: &str = "../";

pub struct Document {
    project: Project,
    graph: Graph,
    stored: Graph,
    /// A newer graph on disk that would replace unsaved edits. The user must choose.
    rival: Option<Graph>,
    history: History,
    plan: Arc<Plan>,
    lineage: Arc<Lineage>,
    notice: Option<Diagnostic>,
    /// For a group that was entered from a graph: that graph, and the group's id in it.
    surroundings: Option<(Graph, String)>,
    watch: Option<(Watch, Wake)>,
}

impl Document {
    /// A file that cannot be read gives an empty graph, with the reason among its problems.
    pub fn open(project: Project) -> Self {
        let Snapshot { library, lineage, .. } = Snapshot::take(&project, &built_in_library(), None, &[]);
        let graph = lineage.outcome.as_ref().map(|(graph, _)| graph.clone()).unwrap_or_default();
        let plan = Arc::new(Plan::new(&graph, library, project.folder()));
        let (stored, history) = (graph.clone(), History::default());
        Self {
            project,
            graph,
            stored,
            rival: None,
            history,
            plan,
            lineage,
            notice: None,
            surroundings: None,
            watch: None,
        }
    }

    /// Opens the group behind the node `id`. Its plan has this graph around it, so its previews are true.
    pub fn enter(&self, id: &str) -> Option<Self> {
        let group = self.plan.library.kind(&self.graph.nodes.get(id)?.kind)?.group.as_ref()?;
        let mut outer = surrounded(&self.graph, self.surroundings.as_ref()).into_owned();
        outer.nodes.get_mut(id)?.bypass = false;
        self.plan.library.anchor_paths(&mut outer, self.project.folder());
        outer.rename_all(|own| format!("{OUTSIDE}{own}"));
        let mut inner = Self::open(self.project.of_group(group, outer.embedded.clone()));
        inner.surroundings = Some((outer, format!("{OUTSIDE}{id}")));
        inner.replan();
        Some(inner)
    }

    /// The plan that this document would have if it held `graph`.
    pub fn plan_of(&self, graph: &Graph) -> Plan {
        self.planner()(graph)
    }

    /// [`Self::plan_of`], for another thread.
    pub fn planner(&self) -> impl Fn(&Graph) -> Plan + Send + use<> {
        let (surroundings, library, folder) =
            (self.surroundings.clone(), self.plan.library.clone(), self.project.folder().to_owned());
        move |graph| Plan::new(&surrounded(graph, surroundings.as_ref()), library.clone(), &folder)
    }

    /// Follows the project's files from now on. `wake` says when to call [`Self::refresh`].
    pub fn watch(&mut self, wake: Wake) {
        let known = Snapshot {
            library: self.plan.library.clone(),
            lineage: self.lineage.clone(),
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
                Change::Graph(lineage) => {
                    lineage.outcome.iter().for_each(|(graph, _)| self.take_from_disk(graph.clone()));
                    self.lineage = lineage;
                }
            }
        }
        if has_changed {
            self.replan_with(library);
        }
        has_changed
    }

    fn take_from_disk(&mut self, graph: Graph) {
        // A change to the base is no edit and no conflict: it shows through in every state.
        for state in [&mut self.graph, &mut self.stored].into_iter().chain(self.history.states()) {
            state.rebased(&graph).into_iter().for_each(|rebased| *state = rebased);
        }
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

    /// Replaces the whole graph, as one edit.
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
        let mut problems = self.plan_of(&trial).problems.into_iter();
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
        let plan = Plan::new(&surrounded(&self.graph, self.surroundings.as_ref()), library, self.project.folder());
        if let Some((watch, _)) = self.watch.as_ref().filter(|_| plan.files != self.plan.files) {
            watch.follow(&plan.files);
        }
        self.plan = Arc::new(plan);
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The graph as it was last read or saved.
    pub fn stored(&self) -> &Graph {
        &self.stored
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn plan(&self) -> &Arc<Plan> {
        &self.plan
    }

    /// Whether this is a group with a graph around it.
    pub fn is_entered(&self) -> bool {
        self.surroundings.is_some()
    }

    pub fn is_modified(&self) -> bool {
        self.graph != self.stored
    }

    /// Why the graph's file cannot be read, if it cannot.
    pub fn unreadable(&self) -> Option<&Diagnostic> {
        self.lineage.outcome.as_ref().err()
    }
}

fn surrounded<'a>(graph: &'a Graph, surroundings: Option<&(Graph, String)>) -> Cow<'a, Graph> {
    surroundings.cloned().map_or(Cow::Borrowed(graph), |(mut whole, id)| {
        whole.inline(&id, graph, "");
        Cow::Owned(whole)
    })
}

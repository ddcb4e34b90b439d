//! An open graph: its edits, its file, and the plan that follows both.

mod follow;
mod judge;
mod protect;
mod store;

use std::borrow::Cow;
use std::sync::Arc;

use super::watch::{Snapshot, Watch};
use super::{Lineage, Project, Wake};
use crate::compile::{Plan, built_in_library};
use crate::diagnostic::Diagnostic;
use crate::graph::{Edit, Graph, History};
use crate::library::{Library, NodeType};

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
        let notice = project.shaders.as_deref().and_then(Project::doubt_about_shaders);
        let (stored, history) = (graph.clone(), History::default());
        Self { project, graph, stored, rival: None, history, plan, lineage, notice, surroundings: None, watch: None }
    }

    /// Opens the group behind the node `id`. Its plan has this graph around it, so its previews are true.
    pub fn enter(&self, id: &str) -> Option<Self> {
        let group = self.kind_of(id)?.group.as_ref()?;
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

    fn replace(&mut self, graph: Graph) {
        self.history.end_gesture();
        self.history.record(&self.graph);
        self.history.end_gesture();
        (self.graph, self.stored) = (graph.clone(), graph);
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
        let mut changes_meaning = false;
        let edited = self.graph.edited(edits.into_iter().inspect(|edit| changes_meaning |= edit.changes_meaning()));
        if edited != self.graph {
            self.history.record(&std::mem::replace(&mut self.graph, edited));
            if changes_meaning {
                self.replan();
            }
        }
    }

    /// Makes all the edits, unless they would bring a new error.
    pub fn edit_if_sound(&mut self, edits: Vec<Edit>) -> Result<(), Diagnostic> {
        let trial = self.graph.edited(edits.clone());
        let is_known = |new: &Diagnostic| {
            self.plan.problems.iter().any(|old| (&old.node, &old.message) == (&new.node, &new.message))
        };
        let mut problems = self.plan_of(&trial).problems.into_iter();
        if let Some(problem) = problems.find(|problem| problem.is_error() && !is_known(problem)) {
            return Err(problem);
        }
        self.edit_all(edits);
        Ok(())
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

    /// The type of the node `id`, if both are known.
    pub fn kind_of(&self, id: &str) -> Option<&Arc<NodeType>> {
        self.plan.library.kind(&self.graph.nodes.get(id)?.kind)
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

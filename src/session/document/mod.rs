//! An open graph: its edits, its file, and the plan that is kept up to date with both.

mod export;
mod overwrite;
mod problems;
mod reload;
mod save;

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::loaded_graph::LoadedGraph;
use super::project::Project;
use super::watch::{ProjectSnapshot, ProjectWatcher};
use crate::compile::{Plan, StepId, built_in_library};
use crate::diagnostic::Diagnostic;
use crate::evaluate::Wake;
use crate::graph::{Edit, Graph, History};
use crate::library::{Library, NodeType, Stage};

/// While a group is edited, the ids of the parent graph's nodes get this prefix.
const PARENT_PREFIX: &str = "../";

pub struct Document {
    project: Project,
    graph: Graph,
    saved: Graph,
    /// A newer graph on disk that would replace unsaved edits. The user must choose.
    conflict: Option<Graph>,
    history: History,
    plan: Arc<Plan>,
    loaded: Arc<LoadedGraph>,
    notice: Option<Diagnostic>,
    /// For a group that was entered from a graph: that graph, and the group's id in it.
    parent: Option<(Graph, String)>,
    watch: Option<(ProjectWatcher, Wake)>,
    previews_wired_outputs: bool,
}

impl Document {
    /// A file that cannot be read gives an empty graph, with the reason among its problems.
    pub fn open(project: Project) -> Self {
        Self::open_after(project, &built_in_library())
    }

    /// Like [`Self::open`], but does not validate again the node files that are as in `earlier`.
    pub fn open_after(project: Project, earlier: &Library) -> Self {
        let ProjectSnapshot { library, loaded, .. } = ProjectSnapshot::take(&project, earlier, None, &[]);
        let graph = loaded.outcome.as_ref().map(|(graph, _)| graph.clone()).unwrap_or_default();
        let plan = Arc::new(Plan::new(&graph, library, project.folder()));
        let notice = project.shaders.as_deref().and_then(Project::check_shaders_folder);
        Self {
            project,
            saved: graph.clone(),
            graph,
            conflict: None,
            history: History::default(),
            plan,
            loaded,
            notice,
            parent: None,
            watch: None,
            previews_wired_outputs: false,
        }
    }

    /// Opens the group behind the node `id`. Its plan includes this graph, so its previews get their real inputs.
    pub fn enter(&mut self, id: &str) -> Option<Self> {
        let history = self.history.take_group(id).unwrap_or_default();
        let group = self.node_type_of(id)?.group.as_ref()?;
        let mut outer = inside_parent(&self.graph, self.parent.as_ref()).into_owned();
        outer.nodes.get_mut(id)?.bypass = false;
        self.plan.library.make_paths_absolute(&mut outer, self.project.folder());
        outer.rename_all(|id| format!("{PARENT_PREFIX}{id}"));
        let mut inner = Self::open(self.project.of_group(group, outer.embedded.clone()));
        inner.parent = Some((outer, format!("{PARENT_PREFIX}{id}")));
        inner.history = history;
        inner.replan();
        Some(inner)
    }

    /// Takes over from a group that was entered. The edits that were saved in it are the next to be undone.
    pub fn leave(&mut self, mut group: Self) {
        while group.is_modified() && group.history.can_undo() {
            group.history.undo(&mut group.graph);
        }
        if let Some(id) = group.parent.as_ref().and_then(|(_, id)| id.strip_prefix(PARENT_PREFIX)) {
            self.history.record_group(id.to_owned(), group.history);
        }
        self.reload_library();
    }

    /// The plan that this document would have if it held `graph`.
    pub fn plan_of(&self, graph: &Graph) -> Plan {
        self.planner()(graph)
    }

    /// [`Self::plan_of`], for another thread.
    pub fn planner(&self) -> impl Fn(&Graph) -> Plan + Send + use<> {
        let parent = self.parent.clone();
        let library = self.plan.library.clone();
        let folder = self.project.folder().to_owned();
        move |graph| Plan::new(&inside_parent(graph, parent.as_ref()), library.clone(), &folder)
    }

    /// Makes `graph` both the current and the saved graph, as one undo step.
    fn replace(&mut self, graph: Graph) {
        self.history.end_gesture();
        self.history.record(&self.graph);
        self.history.end_gesture();
        self.graph = graph.clone();
        self.saved = graph;
    }

    /// Replaces the whole graph, as one edit.
    pub fn replace_graph(&mut self, graph: Graph) {
        self.history.end_gesture();
        self.edit_graph(graph);
        self.history.end_gesture();
    }

    /// Replaces the whole graph, as a part of the current gesture.
    pub fn edit_graph(&mut self, graph: Graph) {
        self.history.record(&std::mem::replace(&mut self.graph, graph));
        self.replan();
    }

    /// Edits count as one undo step until [`Self::end_gesture`].
    pub fn edit(&mut self, edit: Edit) {
        self.edit_all([edit]);
    }

    /// Edits that change nothing leave no undo step.
    pub fn edit_all(&mut self, edits: impl IntoIterator<Item = Edit>) {
        let mut affects_evaluation = false;
        let edited =
            self.graph.edited(edits.into_iter().inspect(|edit| affects_evaluation |= edit.affects_evaluation()));
        if edited != self.graph {
            self.history.record(&std::mem::replace(&mut self.graph, edited));
            if affects_evaluation {
                self.replan();
            }
        }
    }

    /// Makes all the edits, unless they would cause a new error.
    pub fn edit_if_valid(&mut self, edits: Vec<Edit>) -> Result<(), Diagnostic> {
        let candidate = self.graph.edited(edits.clone());
        let is_known = |new: &Diagnostic| {
            self.plan.problems.iter().any(|old| (&old.node, &old.message) == (&new.node, &new.message))
        };
        let mut problems = self.plan_of(&candidate).problems.into_iter();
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
        let plan = Plan::new(&inside_parent(&self.graph, self.parent.as_ref()), library, self.project.folder());
        if let Some((watcher, _)) = &self.watch
            && plan.files != self.plan.files
        {
            watcher.set_files(&plan.files);
        }
        self.plan = Arc::new(if self.previews_wired_outputs { plan.showing_wired_outputs() } else { plan });
    }

    /// See [`Plan::showing_wired_outputs`].
    pub fn preview_wired_outputs(&mut self) {
        self.previews_wired_outputs = true;
        self.replan();
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The type of the node `id`, if both are known.
    pub fn node_type_of(&self, id: &str) -> Option<&Arc<NodeType>> {
        self.plan.library.node_type(&self.graph.nodes.get(id)?.type_name)
    }

    /// The graph as it was last read or saved.
    pub fn saved(&self) -> &Graph {
        &self.saved
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    /// Whether `step` is a scene that is a node of this graph, and not one within a group, so that it can be edited.
    pub fn is_own_scene(&self, step: StepId) -> bool {
        self.plan[step].node_type.stage == Stage::Scene && self.graph().nodes.contains_key(&self.plan[step].id)
    }

    pub fn plan(&self) -> &Arc<Plan> {
        &self.plan
    }

    /// The paths on disk whose change could change its problems.
    pub fn dependencies(&self) -> impl Iterator<Item = &Path> {
        let named = self.plan.files.iter().filter(|file| !file.is_embedded()).map(|file| file.path.as_path());
        self.loaded.files().chain(named).chain(self.plan.library.dependencies().iter().map(PathBuf::as_path))
    }

    /// Whether this is a group that was opened from a parent graph.
    pub fn has_parent(&self) -> bool {
        self.parent.is_some()
    }

    pub fn is_modified(&self) -> bool {
        self.graph != self.saved
    }

    /// Why the graph's file cannot be read, if it cannot.
    pub fn read_error(&self) -> Option<&Diagnostic> {
        self.loaded.outcome.as_ref().err()
    }
}

fn inside_parent<'a>(graph: &'a Graph, parent: Option<&(Graph, String)>) -> Cow<'a, Graph> {
    let Some((mut outer, id)) = parent.cloned() else { return Cow::Borrowed(graph) };
    outer.inline(&id, graph, "");
    Cow::Owned(outer)
}

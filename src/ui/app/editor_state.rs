//! One open graph: its document, and what the user has selected and is viewing in it.

use std::path::Path;
use std::sync::Arc;

use super::tasks::BackgroundTask;
use crate::compile::{Plan, StepId};
use crate::diagnostic::{Diagnostic, Severity, extend_unique};
use crate::evaluate::{Workers, on_worker};
use crate::graph::Graph;
use crate::session::{Autosave, Document, Project};
use crate::tools::Profile;
use crate::ui::state::{PanelInputs, RenderTextures, Selection, Tool, ViewState};

pub struct EditorState {
    pub document: Document,
    pub autosave: Autosave,
    pub selection: Selection,
    pub view: ViewState,
    /// Set while costs are shown on the cards.
    pub profile: Option<Profile>,
    /// Everything that is wrong now, errors first.
    pub problems: Vec<Diagnostic>,
    /// A cache for `viewport_plan`: the source plan's serial, the mask's id, and the plan with that mask tinted.
    pub(super) tinted_plan: Option<(u64, String, Arc<Plan>)>,
    /// How the last command went, and the graph at that time. The next edit clears it.
    message: Option<(Result<String, Diagnostic>, Graph)>,
}

impl EditorState {
    pub fn open(project: Project, workers: &Workers, autosave_root: &Path) -> Self {
        Self::new(on_worker(|| Document::open(project)), workers, autosave_root)
    }

    pub fn new(mut document: Document, workers: &Workers, autosave_root: &Path) -> Self {
        document.watch(workers.wake.clone());
        document.preview_wired_outputs();
        let plan = document.plan();
        let scene = plan.main_scene().map(|scene| plan.owner(&plan[scene].id).to_owned());
        Self {
            document,
            autosave: Autosave::start(autosave_root),
            selection: Selection::of_nodes(scene),
            view: ViewState::default(),
            profile: None,
            problems: Vec::new(),
            tinted_plan: None,
            message: None,
        }
    }

    /// Reloads changed files, and updates the state that depends on the graph.
    pub fn refresh(&mut self, render_problems: impl IntoIterator<Item = Diagnostic>) {
        self.document.refresh();
        let graph = self.document.graph();
        self.message.take_if(|(_, reported_on)| reported_on != graph);
        self.selection.retain_existing(graph);
        self.view.node.take_if(|id| !graph.nodes.contains_key(id));
        self.view.local.take_if(|local| !graph.nodes.contains_key(self.document.plan().owner(&local.node)));
        if self.view.drawn_input().is_some_and(|input| self.selection.active() != Some(&input.node)) {
            self.view.tool = Tool::Select;
        }
        let plan = self.document.plan();
        let is_gone = |id: &str| plan.find(id).map_or(plan.problems.is_empty(), |step| !plan[step].is_walker());
        self.view.steering.take_if(|steering| is_gone(&steering.walker));

        let others = self.output_problem().into_iter().chain(render_problems).chain(self.autosave.problem());
        self.problems = self.document.problems();
        extend_unique(&mut self.problems, others);
        self.problems.sort_by_key(|problem| !problem.is_error());
    }

    fn output_problem(&self) -> Option<Diagnostic> {
        let graph = self.document.graph();
        if self.document.read_error().is_some() || graph.nodes.is_empty() || graph.interface.is_some() {
            return None;
        }
        // A graph that is still being built has no output yet, and that is not an error.
        let severity = if graph.output.is_none() { Severity::Warning } else { Severity::Error };
        self.document.plan().output.clone().err().map(|problem| problem.with_severity(severity))
    }

    pub fn update_autosave(&mut self) {
        self.autosave.update(&self.document);
    }

    /// Shows a message in the status bar.
    pub fn report(&mut self, message: Result<String, Diagnostic>) {
        self.message = Some((message, self.document.graph().clone()));
    }

    pub fn report_failure(&mut self, result: Result<(), Diagnostic>) {
        if let Err(problem) = result {
            self.report(Err(problem));
        }
    }

    pub fn clear_message(&mut self) {
        self.message = None;
    }

    /// The step that the viewport shows, if it can be drawn. While the graph has no output, that is the active node.
    pub fn viewed_step(&self) -> Option<StepId> {
        let plan = self.document.plan();
        let has_output = plan.output.is_ok() || self.document.graph().output.is_some();
        let fallback = if has_output { None } else { self.selection.active() };
        match self.view.local.as_ref().map(|local| local.node.as_str()).or(self.view.node.as_deref()).or(fallback) {
            Some(id) => plan.find(id),
            None => plan.output.clone().ok().flatten(),
        }
    }

    pub fn panel_inputs<'a>(&'a self, textures: &'a RenderTextures, task: Option<&BackgroundTask>) -> PanelInputs<'a> {
        let Self { document, selection, view, problems, profile, .. } = self;
        let step = self.viewed_step();
        let task = task.map(|running| (running.title, running.task.progress()));
        let message = self.message.as_ref().map(|(message, _)| message);
        PanelInputs { document, selection, view, step, message, problems, profile: profile.as_ref(), textures, task }
    }
}

//! What all panels share: the document, and what the user has picked in it.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexSet;

use super::chore::Chore;
use super::command::Command;
use super::files::Leave;
use crate::compile::{Camera, StepId};
use crate::diagnostic::{Diagnostic, Severity, add_new};
use crate::gpu::Shot;
use crate::graph::{Edit, Graph, Input};
use crate::lab::{Document, Export, Format, Profile, Project, Scopes, Terrains, Wake, on_worker};
use crate::library::NodeType;

pub struct Desk {
    pub document: Document,
    /// Node ids. The inspector shows the last.
    pub selection: IndexSet<String>,
    /// The index of the selected comment frame, while no node is selected.
    pub comment: Option<usize>,
    /// The node whose preview fills the viewport in place of the output.
    pub viewed: Option<String>,
    /// Where the user has moved the camera. The graph's own is unchanged.
    pub camera: Option<Camera>,
    /// The node and the input whose track is being drawn in the viewport.
    pub pen: Option<(String, String)>,
    /// The probed pixel, as shares of the picture's width and height.
    pub pin: Option<[f32; 2]>,
    pub scopes: Scopes,
    pub profile: Option<Profile>,
    /// How the viewport's picture is taken.
    pub shot: Shot,
    pub chore: Option<Chore>,
    /// The choices that the next export starts from.
    pub last_export: Export,
    /// What the panels have asked for during this frame.
    pub commands: Vec<Command>,
    pub wake: Wake,
    pub terrains: Arc<Terrains>,
    /// Everything that is wrong now, errors first.
    pub problems: Vec<Diagnostic>,
    /// How the last action went, for the status bar.
    pub outcome: Result<String, Diagnostic>,
    /// The outcome is shown for as long as the graph is this.
    reported_on: Option<Graph>,
}

impl Desk {
    pub fn open(project: Project, wake: Wake, terrains: Arc<Terrains>) -> Self {
        Self::new(on_worker(|| Document::open(project)), wake, terrains)
    }

    pub fn new(mut document: Document, wake: Wake, terrains: Arc<Terrains>) -> Self {
        document.watch(wake.clone());
        let plan = document.plan();
        let selection = plan.main_scene().map(|scene| plan.owner(&plan[scene].id).to_owned()).into_iter().collect();
        Self {
            document,
            selection,
            viewed: None,
            camera: None,
            pen: None,
            comment: None,
            pin: None,
            scopes: Scopes::default(),
            profile: None,
            shot: Shot::new([640, 360]),
            chore: None,
            last_export: Export::new(Format::Wgsl),
            commands: Vec::new(),
            wake,
            terrains,
            problems: Vec::new(),
            outcome: Ok(String::new()),
            reported_on: None,
        }
    }

    /// Catches up with the files and with the last frame's edits. `drawing` is what the painter met.
    pub fn refresh(&mut self, drawing: impl IntoIterator<Item = Diagnostic>) {
        self.document.refresh();
        if self.reported_on.take_if(|graph| graph != self.document.graph()).is_some() {
            self.outcome = Ok(String::new());
        }

        self.finish_chore();

        let nodes = &self.document.graph().nodes;
        self.selection.retain(|id| nodes.contains_key(id));
        self.viewed.take_if(|id| !nodes.contains_key(id));
        self.pen.take_if(|(id, _)| self.selection.last() != Some(id));
        self.comment
            .take_if(|index| *index >= self.document.graph().comment_frames.len() || !self.selection.is_empty());

        let output = self.document.plan().output.clone().err().filter(|_| self.document.unreadable().is_none());
        // A graph that is still being built has done nothing wrong.
        let severity = if self.document.graph().output.is_none() { Severity::Warning } else { Severity::Error };
        let output = output
            .filter(|_| !nodes.is_empty() && self.document.graph().interface.is_none())
            .map(|problem| problem.with_severity(severity));
        self.problems = self.document.problems();
        add_new(&mut self.problems, output.into_iter().chain(drawing));
        self.problems.sort_by_key(|problem| !problem.is_error());
    }

    pub fn report(&mut self, outcome: Result<String, Diagnostic>) {
        (self.outcome, self.reported_on) = (outcome, Some(self.document.graph().clone()));
    }

    /// For an action that has nothing to say when it goes well.
    pub fn report_fault(&mut self, fault: Option<Diagnostic>) {
        self.report(fault.map_or(Ok(String::new()), Err));
    }

    /// Whether an error keeps the viewport from showing the files as they are now.
    pub fn is_stale(&self) -> bool {
        let (plan, Some(step)) = (self.document.plan(), self.viewed_step()) else { return true };
        let shown = plan.upstream([step]);
        let is_shown = |id: &String| plan.find(id).is_some_and(|step| shown.contains(&step));
        self.problems.iter().any(|problem| problem.is_error() && problem.node.as_ref().is_none_or(is_shown))
    }

    /// The step that belongs in the viewport, if it can be drawn. Until there is an output, the selected one.
    pub fn viewed_step(&self) -> Option<StepId> {
        let plan = self.document.plan();
        let stand_in = self.selection.last().filter(|_| plan.output.is_err() && self.document.graph().output.is_none());
        match self.viewed.as_ref().or(stand_in) {
            Some(id) => plan.find(id),
            None => plan.output.clone().ok().flatten(),
        }
    }

    /// Fills the viewport with a node's preview or, if it does already, with the output again.
    pub fn toggle_view(&mut self, id: &str) {
        self.viewed = (self.viewed.as_deref() != Some(id)).then(|| id.to_owned());
    }

    pub fn select(&mut self, id: &str) {
        self.selection = IndexSet::from([id.to_owned()]);
    }

    pub fn selected_kind(&self) -> Option<&Arc<NodeType>> {
        self.document.kind_of(self.selection.last()?)
    }

    pub fn ask(&mut self, command: Command) {
        self.commands.push(command);
    }

    pub fn open_file(&mut self, file: &Path) {
        match Project::locate(file, None, &[]) {
            Ok(project) => self.ask(Command::Leave(Leave::For(project))),
            Err(problem) => self.report(Err(problem)),
        }
    }

    pub fn problems_of<'a>(&'a self, id: &'a str) -> impl Iterator<Item = &'a Diagnostic> {
        self.problems
            .iter()
            .filter(move |problem| problem.node.as_deref().is_some_and(|own| self.document.plan().owner(own) == id))
    }

    pub fn set(&mut self, id: &str, input: &str, to: Option<Input>) {
        self.document.edit(Edit::set(id, input, to));
    }
}

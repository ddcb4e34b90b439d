//! What panels and menus read.

use super::selection::Selection;
use super::textures::RenderTextures;
use super::view::ViewState;
use crate::compile::StepId;
use crate::diagnostic::Diagnostic;
use crate::graph::PortRef;
use crate::library::Editor;
use crate::session::Document;
use crate::tools::Profile;

#[derive(Clone, Copy)]
pub struct PanelInputs<'a> {
    pub document: &'a Document,
    pub selection: &'a Selection,
    pub view: &'a ViewState,
    /// The step that the viewport shows, if it can be drawn.
    pub step: Option<StepId>,
    /// How the last command went, if it had anything to report.
    pub message: Option<&'a Result<String, Diagnostic>>,
    /// Errors first.
    pub problems: &'a [Diagnostic],
    /// Set while costs are shown on the cards.
    pub profile: Option<&'a Profile>,
    pub textures: &'a RenderTextures,
    /// The title and progress of the background task.
    pub task: Option<(&'a str, f32)>,
}

impl<'a> PanelInputs<'a> {
    /// The editor of the input that the pointer draws.
    pub fn drawn_editor(self) -> Option<Editor> {
        let input = self.view.drawn_input()?;
        Some(self.document.node_type_of(&input.node)?.port(&input.port)?.editor)
    }

    /// The active node's input with this editor, or else a walker's, or else the first such input of the graph.
    pub fn input_edited_with(self, editor: Editor) -> Option<PortRef> {
        let all = self.document.graph().nodes.keys().map(String::as_str);
        let mut ids = self.selection.active().into_iter().chain(self.steerable_walker()).chain(all);
        ids.find_map(|id| {
            let port = self.document.node_type_of(id)?.inputs.iter().find(|port| port.editor == editor)?;
            Some(PortRef::new(id, &port.name))
        })
    }

    /// The id of the walker in the viewport that keys can steer.
    pub fn steerable_walker(self) -> Option<&'a str> {
        let plan = self.document.plan();
        let id = &plan[plan.steerable_walker(&plan.scene_settings(self.step?))?].id;
        self.textures.results.ground_view.as_ref()?.motion(id).map(|_| id.as_str())
    }

    /// Of the steps whose node file has a name that `is_file` accepts, the one that the user is looking at.
    pub fn step_running(self, is_file: impl Fn(&str) -> bool) -> Option<StepId> {
        let plan = self.document.plan();
        let runs_file = plan.steps().filter(|(_, step)| {
            !step.bypass && step.node_type.code.as_ref().is_some_and(|code| is_file(&code.unit.root.source.name))
        });
        let blamed = self.textures.results.non_finite.as_ref().and_then(|problem| problem.node.as_deref());
        let shown = self.view.local.as_ref().map(|local| local.node.as_str());
        let best = runs_file.min_by_key(|(_, step)| {
            [self.selection.active() != Some(plan.owner(&step.id)), shown != Some(&step.id), blamed != Some(&step.id)]
        });
        best.map(|(step, _)| step)
    }
}

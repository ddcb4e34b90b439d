//! What panels and menus read.

use super::selection::Selection;
use super::textures::RenderTextures;
use super::view::ViewState;
use crate::compile::StepId;
use crate::diagnostic::Diagnostic;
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
    /// The id of the walker in the viewport that keys can steer.
    pub fn steerable_walker(self) -> Option<&'a str> {
        let plan = self.document.plan();
        let id = &plan[plan.steerable_walker(&plan.scene_settings(self.step?))?].id;
        self.textures.results.ground_view.as_ref()?.motion(id).map(|_| id.as_str())
    }
}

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

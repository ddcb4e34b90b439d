//! What the graph panel reads.

use crate::diagnostic::Diagnostic;
use crate::session::Document;
use crate::tools::Profile;
use crate::ui::command::ActionState;
use crate::ui::state::{RenderTextures, Selection, ViewState};

#[derive(Clone, Copy)]
pub struct GraphInputs<'a> {
    pub document: &'a Document,
    pub selection: &'a Selection,
    pub view: &'a ViewState,
    pub problems: &'a [Diagnostic],
    /// Set while costs are shown on the cards.
    pub profile: Option<&'a Profile>,
    pub textures: &'a RenderTextures,
}

impl<'a> GraphInputs<'a> {
    /// For a node's context menu.
    pub fn action_state(self) -> ActionState<'a> {
        let Self { document, selection, view, .. } = self;
        ActionState { document, selection, view, shows_costs: self.profile.is_some() }
    }
}

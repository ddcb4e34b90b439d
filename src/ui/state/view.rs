//! How the viewport looks at the graph. None of this is saved in the graph's file.

use super::brush::Brush;
use super::selection::Selection;
use crate::compile::StepId;
use crate::evaluate::RenderSettings;
use crate::graph::PortRef;
use crate::session::Document;

#[derive(Clone, Debug)]
pub struct ViewState {
    /// The node whose preview fills the viewport instead of the output.
    pub node: Option<String>,
    /// The local variable that fills it instead of either.
    pub local: Option<ShownLocal>,
    /// Its camera is the one that the user has moved to, if any.
    pub settings: RenderSettings,
    /// The track or the strokes that the pointer draws.
    pub drawn_input: Option<PortRef>,
    pub brush: Brush,
    /// The probed pixel, as fractions of the picture's width and height.
    pub probe_at: Option<[f32; 2]>,
    pub false_color: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ShownLocal {
    /// The id of a step, which may be inside a group.
    pub node: String,
    pub label: String,
}

impl Default for ViewState {
    fn default() -> Self {
        let settings = RenderSettings::new([640, 360]);
        Self {
            node: None,
            local: None,
            settings,
            drawn_input: None,
            brush: Brush::default(),
            probe_at: None,
            false_color: false,
        }
    }
}

impl ViewState {
    /// The step that the viewport shows, if it can be drawn. While the graph has no output, that is the active node.
    pub fn step(&self, document: &Document, selection: &Selection) -> Option<StepId> {
        let plan = document.plan();
        let has_output = plan.output.is_ok() || document.graph().output.is_some();
        let fallback = if has_output { None } else { selection.active() };
        match self.local.as_ref().map(|local| &local.node).or(self.node.as_ref()).map(String::as_str).or(fallback) {
            Some(id) => plan.find(id),
            None => plan.output.clone().ok().flatten(),
        }
    }

    pub fn shows_node(&self, id: &str) -> bool {
        self.node.as_deref() == Some(id)
    }
}

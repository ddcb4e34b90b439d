//! How the viewport looks at the graph. None of this is saved in the graph's file.

use super::brush::Brush;
use super::steering::Steering;
use crate::evaluate::RenderSettings;
use crate::graph::PortRef;

#[derive(Clone, Debug)]
pub struct ViewState {
    /// The node whose preview fills the viewport instead of the output.
    pub node: Option<String>,
    /// The local variable that fills the viewport instead of any node.
    pub local: Option<ShownLocal>,
    /// `settings.camera` is set once the user has moved away from the scene's camera.
    pub settings: RenderSettings,
    pub tool: Tool,
    /// Whether the viewport marks what the shot takes in.
    pub shows_frame: bool,
    pub brush: Brush,
    /// The probed pixel, as fractions of the picture's width and height.
    pub probe_at: Option<[f32; 2]>,
    pub false_color: bool,
    pub steering: Option<Steering>,
}

/// What a click in the viewport does.
#[derive(Clone, Debug, PartialEq)]
pub enum Tool {
    Select,
    Probe,
    /// Adds to the track or the strokes of this input.
    Draw(PortRef),
}

#[derive(Clone, Debug, PartialEq)]
pub struct ShownLocal {
    /// The id of a step, which may be inside a group.
    pub node: String,
    pub label: String,
}

impl Default for ViewState {
    fn default() -> Self {
        let (settings, brush) = (RenderSettings::new([640, 360]), Brush::default());
        Self {
            node: None,
            local: None,
            settings,
            tool: Tool::Select,
            shows_frame: true,
            brush,
            probe_at: None,
            false_color: false,
            steering: None,
        }
    }
}

impl ViewState {
    /// Fills the viewport with this node's preview, or with the output for `None`.
    pub fn show_node(&mut self, id: Option<String>) {
        self.node = id;
        self.local = None;
    }

    pub fn drawn_input(&self) -> Option<&PortRef> {
        if let Tool::Draw(input) = &self.tool { Some(input) } else { None }
    }

    pub fn shows_node(&self, id: &str) -> bool {
        self.node.as_deref() == Some(id)
    }
}

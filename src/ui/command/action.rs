//! The commands that have a label in a menu, and perhaps a shortcut.

use super::pane::Pane;
use crate::ui::state::PanelInputs;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    New,
    Open,
    Presets,
    RecoverUnsaved,
    Save,
    SaveAs,
    SaveVariant,
    SavePicture,
    SaveVideo,
    ExportJson,
    ExportForGame,
    Quit,
    Undo,
    Redo,
    Cut,
    Copy,
    Paste,
    Duplicate,
    Delete,
    SelectAll,
    Rename,
    Bypass,
    ResetValues,
    MakeOutput,
    EditSource,
    AddComment,
    Group,
    LeaveGroup,
    Arrange,
    Search,
    NewNodeType,
    CompareWithBase,
    CompareWithLastSave,
    CompareWithFile,
    ViewNode,
    FrameAll,
    TogglePlay,
    KeySceneCamera,
    SetSceneCamera,
    ToggleFalseColor,
    ToggleCosts,
    ShowPane(Pane),
    ToggleMaximized,
    ResetPanes,
    Shortcuts,
}

impl Action {
    pub fn label(self) -> &'static str {
        match self {
            Self::New => "New graph",
            Self::Open => "Open…",
            Self::Presets => "Presets…",
            Self::RecoverUnsaved => "Recover unsaved work…",
            Self::Save => "Save",
            Self::SaveAs => "Save as…",
            Self::SaveVariant => "Save as variant…",
            Self::SavePicture => "Save a picture…",
            Self::SaveVideo => "Save a video…",
            Self::ExportJson => "Export JSON…",
            Self::ExportForGame => "Export for a game…",
            Self::Quit => "Quit",
            Self::Undo => "Undo",
            Self::Redo => "Redo",
            Self::Cut => "Cut",
            Self::Copy => "Copy",
            Self::Paste => "Paste",
            Self::Duplicate => "Duplicate",
            Self::Delete => "Delete",
            Self::SelectAll => "Select all",
            Self::Rename => "Rename",
            Self::Bypass => "Bypass",
            Self::ResetValues => "Reset to defaults",
            Self::MakeOutput => "Make the output",
            Self::EditSource => "Edit source",
            Self::AddComment => "Comment frame",
            Self::Group => "Group…",
            Self::LeaveGroup => "Leave the group",
            Self::Arrange => "Arrange nodes",
            Self::Search => "Search for a node…",
            Self::NewNodeType => "New node type…",
            Self::CompareWithBase => "Compare with the base",
            Self::CompareWithLastSave => "Compare with the last save",
            Self::CompareWithFile => "Compare with a file…",
            Self::ViewNode => "Show in viewport",
            Self::FrameAll => "Frame all nodes",
            Self::TogglePlay => "Play or pause",
            Self::SetSceneCamera => "Keep as scene camera",
            Self::KeySceneCamera => "Key the present view",
            Self::ToggleFalseColor => "False colour",
            Self::ToggleCosts => "Cost per node",
            Self::ShowPane(pane) => pane.title(),
            Self::ToggleMaximized => "Maximise a panel",
            Self::ResetPanes => "Reset panels",
            Self::Shortcuts => "Shortcuts…",
        }
    }

    pub fn is_enabled(self, PanelInputs { document, selection, .. }: PanelInputs) -> bool {
        let has_nodes = !selection.nodes.is_empty();
        let active_type = selection.active().and_then(|id| document.node_type_of(id));
        match self {
            Self::Undo => document.history().can_undo(),
            Self::Redo => document.history().can_redo(),
            Self::Delete | Self::Rename => has_nodes || selection.comment.is_some(),
            Self::Cut | Self::Copy | Self::Duplicate | Self::Group => has_nodes,
            Self::Bypass | Self::ResetValues | Self::ViewNode | Self::EditSource => has_nodes,
            Self::CompareWithBase => document.graph().variant.is_some(),
            Self::LeaveGroup => document.has_parent(),
            Self::MakeOutput => active_type.is_some_and(|node_type| node_type.stage.makes_image()),
            _ => true,
        }
    }

    /// Whether it toggles something that is on now.
    pub fn is_checked(self, inputs: PanelInputs) -> bool {
        match self {
            Self::ToggleFalseColor => inputs.view.false_color,
            Self::ToggleCosts => inputs.profile.is_some(),
            Self::ViewNode => inputs.selection.active().is_some_and(|id| inputs.view.shows_node(id)),
            _ => false,
        }
    }
}

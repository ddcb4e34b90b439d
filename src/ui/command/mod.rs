//! Everything that a panel, a dialog or a key can ask for. The app runs commands at the end of each frame.

mod action;
mod code_action;
mod file_purpose;
mod keying;
mod pane;
mod shortcuts;

use std::path::PathBuf;
use std::sync::Arc;

use egui::Pos2;
use serde_json::Value as Json;

pub use action::Action;
pub use code_action::CodeAction;
pub use file_purpose::{FilePurpose, VideoOptions};
pub use keying::{AnimatedInput, unwired_value};
pub use pane::Pane;
pub use shortcuts::{SHORTCUTS, pressed_action, shortcut_of};

use super::state::{Brush, Selection, ShownLocal, Tool};
use crate::compile::Camera;
use crate::diagnostic::Diagnostic;
use crate::graph::{Edit, Graph, Input, PortRef, Wire};
use crate::library::{AliasTarget, NodeType, Port, Type};
use crate::session::node_files::Template;
use crate::session::{Grouping, Project, UnsavedWork};
use crate::source::Span;
use crate::tools::{Parameter, TargetImage};

pub enum Command {
    ResumeDrawing,
    Action(Action),
    Edit(EditCommand),
    ShowNode(Option<String>),
    ShowLocal(Option<ShownLocal>),
    SetCamera(Option<Camera>),
    /// Makes the run that was steered the path of its walker.
    KeepRun,
    DiscardRun,
    SetTool(Tool),
    SetBrush(Brush),
    ProbeAt(Option<[f32; 2]>),
    Select(Selection),
    /// Closes the open graph, and opens this one.
    Open(Project),
    OpenFile(PathBuf),
    /// Opens the file picker.
    PickFile(FilePurpose),
    /// Opens a shader file in the user's own editor.
    OpenInEditor(PathBuf),
    /// Adds a node of this type at a free position on the canvas.
    AddNode(String),
    /// Writes the file of a new node type of this name, and adds such a node.
    CreateNodeType(String, Template),
    MakeGroup(Box<Grouping>),
    /// Adds the nodes in this text from the clipboard.
    Paste(String),
    Compare(CompareTarget),
    StopComparing,
    RemoveReference,
    /// Starts tuning these parameters to match a picture.
    Fit(Arc<TargetImage>, Vec<Parameter>),
    CancelTask,
    Restore(Box<UnsavedWork>),
    DiscardUnsaved(Box<UnsavedWork>),
    /// Selects the problem's node and, if the problem is in WGSL, opens that line.
    GoTo(Diagnostic),
    /// Opens this place in the source panel.
    OpenSource(Span),
    /// Gives this input the value on the clipboard.
    PasteValue(PortRef),
    /// Shows a failure in the status bar.
    Report(Diagnostic),
}

/// A change to the open graph.
pub enum EditCommand {
    Apply(Vec<Edit>),
    /// Applies the edits unless they would cause a new error, which is reported instead.
    ApplyIfValid(Vec<Edit>),
    Connect(Wire, PortRef),
    /// Connects a wire's free end to the pin of this node that fits it best.
    ConnectLoose(LooseWire, String),
    /// Adds and selects a node, and connects `wire` to it.
    Add {
        type_name: String,
        /// The choice or the output that the search's query named.
        feature: Option<AliasTarget>,
        at: Pos2,
        wire: Option<LooseWire>,
    },
    Rename {
        id: String,
        to: String,
    },
    ReplaceGraph(Box<Graph>),
}

/// A wire with one end free, and the type at its other end.
pub enum LooseWire {
    From(Wire, Type),
    Into(PortRef, Type),
}

/// What the open graph is compared with.
#[derive(Clone, Debug)]
pub enum CompareTarget {
    Base,
    LastSave,
    Other(Project),
}

impl Command {
    pub fn edits(edits: impl IntoIterator<Item = Edit>) -> Self {
        Self::Edit(EditCommand::Apply(edits.into_iter().collect()))
    }

    pub fn set_value(id: &str, input: &str, value: Json) -> Self {
        Self::edits([Edit::set(id, input, Some(Input::Value(value)))])
    }

    /// Removes an input's wire or value, so that it takes its default.
    pub fn clear_input(id: &str, input: &str) -> Self {
        Self::edits([Edit::set(id, input, None)])
    }
}

impl LooseWire {
    /// The port of `node_type` that fits the free end best, and its mismatch: lower is better.
    pub fn best_port<'a>(&self, node_type: &'a NodeType) -> Option<(usize, &'a Port)> {
        match self {
            Self::From(_, ty) => node_type.input_for(*ty),
            Self::Into(_, ty) => node_type.output_for(*ty),
        }
    }
}

impl CompareTarget {
    pub fn name(&self) -> String {
        match self {
            Self::Base => "the base".to_owned(),
            Self::LastSave => "the last save".to_owned(),
            Self::Other(project) => project.name(),
        }
    }
}

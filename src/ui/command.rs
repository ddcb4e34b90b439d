//! Everything that a menu, a key or a panel can ask for.

use std::path::PathBuf;

use egui::{Context, Event, Key, KeyboardShortcut, Modifiers};

use super::desk::Desk;
use super::dock::Pane;
use super::errand::Errand;
use super::files::Leave;
use super::sheets::Sheet;
use super::variants::Rival;
use crate::diagnostic::Diagnostic;
use crate::lab::Grouping;

#[derive(Clone, Debug)]
pub enum Command {
    New,
    Leave(Leave),
    Ask(Errand),
    Sheet(Sheet),
    Save,
    Undo,
    Redo,
    /// Adds a node of this type.
    Add(String),
    /// Writes the file of a new node type of this name, and adds such a node.
    Create(String),
    Search,
    SelectAll,
    Cut,
    Copy,
    /// With the clipboard's text or, to ask the system for that, with none.
    Paste(Option<String>),
    Duplicate,
    Rename,
    Delete,
    Bypass,
    Reset,
    MakeOutput,
    Comment,
    Group,
    MakeGroup(Box<Grouping>),
    Compare(Rival),
    /// Makes this picture the one to match.
    Match(PathBuf),
    ViewNode,
    EditSource,
    /// Goes to the problem's node and, if it lies in WGSL, to its line.
    Jump(Diagnostic),
    FrameAll,
    Arrange,
    Reveal(Pane),
    ResetPanels,
    TogglePlay,
    ToggleFalseColor,
    ToggleCosts,
}

const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(Modifiers::SHIFT);
const PLAIN: Modifiers = Modifiers::NONE;

impl Command {
    /// Of two keys for one command, the first is the one that is shown.
    pub const KEYS: &[(Modifiers, Key, Self)] = &[
        (CTRL, Key::N, Self::New),
        (CTRL, Key::O, Self::Ask(Errand::Open)),
        (CTRL, Key::P, Self::Sheet(Sheet::Presets)),
        (CTRL, Key::S, Self::Save),
        (CTRL_SHIFT, Key::S, Self::Ask(Errand::SaveAs)),
        (CTRL, Key::E, Self::Ask(Errand::SHARE)),
        (PLAIN, Key::F12, Self::Sheet(Sheet::PICTURE)),
        (CTRL, Key::Q, Self::Leave(Leave::Quit)),
        (CTRL, Key::Z, Self::Undo),
        (CTRL_SHIFT, Key::Z, Self::Redo),
        (CTRL, Key::Y, Self::Redo),
        (PLAIN, Key::A, Self::Search),
        (CTRL, Key::A, Self::SelectAll),
        (CTRL, Key::X, Self::Cut),
        (CTRL, Key::C, Self::Copy),
        (CTRL, Key::V, Self::Paste(None)),
        (CTRL, Key::D, Self::Duplicate),
        (PLAIN, Key::F2, Self::Rename),
        (PLAIN, Key::Delete, Self::Delete),
        (PLAIN, Key::Backspace, Self::Delete),
        (PLAIN, Key::B, Self::Bypass),
        (PLAIN, Key::C, Self::Comment),
        (CTRL, Key::G, Self::Group),
        (PLAIN, Key::U, Self::Leave(Leave::Group(None))),
        (PLAIN, Key::V, Self::ViewNode),
        (PLAIN, Key::E, Self::EditSource),
        (PLAIN, Key::F, Self::FrameAll),
        (PLAIN, Key::L, Self::Arrange),
        (PLAIN, Key::Space, Self::TogglePlay),
        (PLAIN, Key::H, Self::ToggleFalseColor),
        (PLAIN, Key::F1, Self::Sheet(Sheet::Keys)),
    ];

    pub fn label(&self) -> String {
        let label = match self {
            Self::New => "New graph",
            Self::Leave(Leave::Quit) => "Quit",
            Self::Leave(Leave::For(project)) => return project.name(),
            Self::Ask(errand) => return format!("{}…", errand.title()),
            Self::Sheet(sheet) => return format!("{}…", sheet.title()),
            Self::Save => "Save",
            Self::Undo => "Undo",
            Self::Redo => "Redo",
            Self::Add(kind) | Self::Create(kind) => kind,
            Self::Search => "Search for a node…",
            Self::SelectAll => "Select all",
            Self::Cut => "Cut",
            Self::Copy => "Copy",
            Self::Paste(_) => "Paste",
            Self::Duplicate => "Duplicate",
            Self::Rename => "Rename",
            Self::Delete => "Delete",
            Self::Bypass => "Bypass",
            Self::Reset => "Reset to defaults",
            Self::MakeOutput => "Make the output",
            Self::Comment => "Comment frame",
            Self::Leave(Leave::Group(_)) => "Leave the group",
            Self::Group | Self::MakeGroup(_) => "Group…",
            Self::Compare(rival) => return format!("Compare with {}", rival.name()),
            Self::Match(_) => "Match",
            Self::ViewNode => "Show in viewport",
            Self::EditSource => "Edit source",
            Self::Jump(_) => "Go to the problem",
            Self::FrameAll => "Frame all nodes",
            Self::Arrange => "Arrange nodes",
            Self::Reveal(pane) => pane.title(),
            Self::ResetPanels => "Reset panels",
            Self::TogglePlay => "Play or pause",
            Self::ToggleFalseColor => "False colour",
            Self::ToggleCosts => "Cost per node",
        };
        label.to_owned()
    }

    pub fn shortcut(&self) -> Option<KeyboardShortcut> {
        let own = Self::KEYS.iter().find(|(_, _, command)| command.label() == self.label());
        own.map(|&(modifiers, key, _)| KeyboardShortcut::new(modifiers, key))
    }

    pub fn is_enabled(&self, desk: &Desk) -> bool {
        let kind = desk.selected_kind();
        match self {
            Self::Undo => desk.document.history().can_undo(),
            Self::Redo => desk.document.history().can_redo(),
            Self::Delete | Self::Rename => !desk.selection.is_empty() || desk.comment.is_some(),
            Self::Cut
            | Self::Copy
            | Self::Duplicate
            | Self::Bypass
            | Self::Reset
            | Self::Group
            | Self::ViewNode
            | Self::EditSource => !desk.selection.is_empty(),
            Self::Compare(Rival::Base) => desk.document.graph().variant.is_some(),
            Self::Leave(Leave::Group(_)) => desk.document.is_entered(),
            Self::MakeOutput => kind.is_some_and(|kind| kind.stage.makes_image()),
            _ => true,
        }
    }

    /// Whether it switches something that is on now.
    pub fn is_on(&self, desk: &Desk) -> bool {
        match self {
            Self::ToggleFalseColor => desk.scopes.false_color,
            Self::ToggleCosts => desk.profile.is_some(),
            Self::ViewNode => desk.viewed.is_some() && desk.viewed.as_ref() == desk.selection.last(),
            _ => false,
        }
    }

    /// The command whose keys were pressed. While the user types, only those about files count.
    pub fn pressed(context: &Context) -> Option<Self> {
        let is_typing = context.text_edit_focused();
        let is_text_selected = context.plugin::<egui::text_selection::LabelSelectionState>().lock().has_selection();
        context.input_mut(|input| {
            // With the right button down, keys fly the camera.
            let is_flying = input.pointer.secondary_down();
            let from_clipboard = input.events.iter().filter(|_| !is_typing).find_map(|event| match event {
                Event::Cut => Some(Self::Cut),
                Event::Copy if !is_text_selected => Some(Self::Copy),
                Event::Paste(text) => Some(Self::Paste(Some(text.clone()))),
                _ => None,
            });
            let is_heard = |command: &Self| {
                !is_flying
                    && (!is_typing
                        || matches!(command, Self::Save | Self::Ask(_) | Self::Leave(Leave::Quit) | Self::Sheet(_)))
            };
            let mut keys: Vec<_> = Self::KEYS.iter().filter(|(_, _, command)| is_heard(command)).collect();
            // A shortcut without Shift matches either way.
            keys.sort_by_key(|(modifiers, _, _)| !modifiers.shift);
            let found = keys.into_iter().find(|&&(modifiers, key, _)| input.consume_key(modifiers, key));
            from_clipboard.or(found.map(|(_, _, command)| command.clone()))
        })
    }
}

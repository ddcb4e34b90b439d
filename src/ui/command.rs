//! Everything that a menu or a key can ask for.

use egui::{Context, Key, KeyboardShortcut, Modifiers};

use super::desk::Desk;
use super::files::{Errand, Leave};

#[derive(Clone, Debug)]
pub enum Command {
    Leave(Leave),
    Ask(Errand),
    Save,
    Undo,
    Redo,
    /// Adds a node of this type.
    Add(String),
    Delete,
    Bypass,
    ViewNode,
    FrameAll,
    Arrange,
    ToggleCode,
    TogglePlay,
}

const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(Modifiers::SHIFT);

impl Command {
    /// Those with Shift come first, since a shortcut without it matches either way.
    const KEYS: [(Modifiers, Key, Self); 15] = [
        (CTRL_SHIFT, Key::S, Self::Ask(Errand::SaveAs)),
        (CTRL_SHIFT, Key::Z, Self::Redo),
        (CTRL, Key::Y, Self::Redo),
        (CTRL, Key::Z, Self::Undo),
        (CTRL, Key::S, Self::Save),
        (CTRL, Key::O, Self::Ask(Errand::Open)),
        (CTRL, Key::E, Self::Ask(Errand::ExportJson)),
        (CTRL, Key::Q, Self::Leave(Leave::Quit)),
        (CTRL, Key::G, Self::ToggleCode),
        (Modifiers::NONE, Key::Delete, Self::Delete),
        (Modifiers::NONE, Key::Backspace, Self::Delete),
        (Modifiers::NONE, Key::Space, Self::TogglePlay),
        (Modifiers::NONE, Key::B, Self::Bypass),
        (Modifiers::NONE, Key::V, Self::ViewNode),
        (Modifiers::NONE, Key::F, Self::FrameAll),
    ];

    pub fn label(&self) -> String {
        let label = match self {
            Self::Leave(Leave::Quit) => "Quit",
            Self::Leave(Leave::For(project)) => return project.name(),
            Self::Ask(errand) => return format!("{}…", errand.title()),
            Self::Save => "Save",
            Self::Undo => "Undo",
            Self::Redo => "Redo",
            Self::Add(kind) => kind,
            Self::Delete => "Delete",
            Self::Bypass => "Bypass",
            Self::ViewNode => "Show in viewport",
            Self::FrameAll => "Frame all nodes",
            Self::Arrange => "Arrange nodes",
            Self::ToggleCode => "Generated WGSL",
            Self::TogglePlay => "Play or pause",
        };
        label.to_owned()
    }

    pub fn shortcut(&self) -> Option<KeyboardShortcut> {
        let own = Self::KEYS.into_iter().find(|(_, _, command)| command.label() == self.label());
        own.map(|(modifiers, key, _)| KeyboardShortcut::new(modifiers, key))
    }

    pub fn is_enabled(&self, desk: &Desk) -> bool {
        match self {
            Self::Undo => desk.document.history().can_undo(),
            Self::Redo => desk.document.history().can_redo(),
            Self::Delete | Self::Bypass | Self::ViewNode => !desk.selection.is_empty(),
            _ => true,
        }
    }

    /// The command whose keys were pressed. While the user types, only those about files count.
    pub fn pressed(context: &Context) -> Option<Self> {
        let is_typing = context.text_edit_focused();
        let is_heard = |command: &Self| !is_typing || matches!(command, Self::Save | Self::Ask(_) | Self::Leave(_));
        let mut keys = Self::KEYS.into_iter().filter(|(_, _, command)| is_heard(command));
        let found = keys.find(|&(modifiers, key, _)| context.input_mut(|input| input.consume_key(modifiers, key)));
        found.map(|(_, _, command)| command)
    }
}

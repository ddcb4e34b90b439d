//! The commands of the source panel. Their keys work while it has the focus or the pointer.

use egui::{Key, KeyboardShortcut, Modifiers};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CodeAction {
    Find,
    ToggleComment,
    Complete,
    GoToDefinition,
    MakeInput,
}

impl CodeAction {
    pub const ALL: [Self; 5] = [Self::Find, Self::ToggleComment, Self::Complete, Self::GoToDefinition, Self::MakeInput];

    pub fn label(self) -> &'static str {
        match self {
            Self::Find => "Find and replace",
            Self::ToggleComment => "Toggle comment",
            Self::Complete => "Complete a name",
            Self::GoToDefinition => "Go to include or definition",
            Self::MakeInput => "Turn literal into an input",
        }
    }

    pub fn shortcut_text(self, context: &egui::Context) -> String {
        context.format_shortcut(&self.shortcut()).replace(Key::Slash.name(), "/")
    }

    pub fn shortcut(self) -> KeyboardShortcut {
        let key = match self {
            Self::Find => Key::F,
            Self::ToggleComment => Key::Slash,
            Self::Complete => Key::Space,
            Self::GoToDefinition => Key::B,
            Self::MakeInput => Key::I,
        };
        KeyboardShortcut::new(Modifiers::COMMAND, key)
    }
}

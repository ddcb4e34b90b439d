//! The commands of the source panel. Their keys work while it has the focus or the pointer.

use egui::{Context, InputState, Key, KeyboardShortcut, Modifiers};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CodeAction {
    Find,
    ToggleComment,
    Complete,
    GoToDefinition,
    MakeInput,
}

/// Each action's label, and the key that runs it with Ctrl or Cmd.
const ACTIONS: [(CodeAction, &str, Key); 5] = [
    (CodeAction::Find, "Find and replace", Key::F),
    (CodeAction::ToggleComment, "Toggle comment", Key::Slash),
    (CodeAction::Complete, "Complete a name", Key::Space),
    (CodeAction::GoToDefinition, "Go to include or definition", Key::B),
    (CodeAction::MakeInput, "Turn literal into an input", Key::I),
];

impl CodeAction {
    /// Each action, with its label and the text of its shortcut.
    pub fn menu_items(context: &Context) -> [(Self, &'static str, String); ACTIONS.len()] {
        let text = |key| context.format_shortcut(&KeyboardShortcut::new(Modifiers::COMMAND, key));
        ACTIONS.map(|(action, label, key)| (action, label, text(key).replace(Key::Slash.name(), "/")))
    }

    /// Consumes the shortcut that was pressed in this frame, if any. Ctrl+H also opens the find bar.
    pub fn pressed(input: &mut InputState) -> Option<Self> {
        let replace = input.consume_key(Modifiers::COMMAND, Key::H).then_some(Self::Find);
        let pressed = ACTIONS.into_iter().find(|&(_, _, key)| input.consume_key(Modifiers::COMMAND, key));
        pressed.map(|(action, ..)| action).or(replace)
    }
}

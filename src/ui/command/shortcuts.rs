//! The keyboard shortcuts.

use egui::{Context, Event, Key, KeyboardShortcut, Modifiers};

use super::action::Action;

const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(Modifiers::SHIFT);
const PLAIN: Modifiers = Modifiers::NONE;

/// Of two shortcuts for one action, menus show the first.
pub const SHORTCUTS: &[(Modifiers, Key, Action)] = &[
    (CTRL, Key::N, Action::New),
    (CTRL, Key::O, Action::Open),
    (CTRL, Key::P, Action::Presets),
    (CTRL, Key::S, Action::Save),
    (CTRL_SHIFT, Key::S, Action::SaveAs),
    (CTRL, Key::E, Action::ExportJson),
    (PLAIN, Key::F12, Action::SavePicture),
    (CTRL, Key::Q, Action::Quit),
    (CTRL, Key::Z, Action::Undo),
    (CTRL_SHIFT, Key::Z, Action::Redo),
    (CTRL, Key::Y, Action::Redo),
    (PLAIN, Key::A, Action::Search),
    (CTRL, Key::A, Action::SelectAll),
    (CTRL, Key::X, Action::Cut),
    (CTRL, Key::C, Action::Copy),
    (CTRL, Key::V, Action::Paste),
    (CTRL, Key::D, Action::Duplicate),
    (PLAIN, Key::F2, Action::Rename),
    (PLAIN, Key::Delete, Action::Delete),
    (PLAIN, Key::Backspace, Action::Delete),
    (PLAIN, Key::B, Action::Bypass),
    (PLAIN, Key::C, Action::AddFrame),
    (PLAIN, Key::O, Action::ToggleFold),
    (CTRL, Key::G, Action::Group),
    (CTRL_SHIFT, Key::G, Action::Ungroup),
    (PLAIN, Key::U, Action::LeaveGroup),
    (PLAIN, Key::V, Action::ViewNode),
    (PLAIN, Key::E, Action::EditSource),
    (PLAIN, Key::F, Action::FrameAll),
    (PLAIN, Key::L, Action::Arrange),
    (PLAIN, Key::P, Action::ProbeTool),
    (PLAIN, Key::Space, Action::TogglePlay),
    (PLAIN, Key::H, Action::ToggleFalseColor),
    (CTRL, Key::M, Action::ToggleMaximized),
    (PLAIN, Key::F1, Action::Shortcuts),
];

pub fn shortcut_of(action: Action) -> Option<KeyboardShortcut> {
    let (modifiers, key, _) = SHORTCUTS.iter().find(|(_, _, bound)| *bound == action)?;
    Some(KeyboardShortcut::new(*modifiers, *key))
}

/// The action whose shortcut was pressed in this frame. Pasting is left out, since its event carries the text.
pub fn pressed_action(context: &Context) -> Option<Action> {
    let is_typing = context.text_edit_focused();
    let is_text_selected = context.plugin::<egui::text_selection::LabelSelectionState>().lock().has_selection();
    context.input_mut(|input| {
        // With the right button down, keys fly the camera.
        let is_flying = input.pointer.secondary_down();
        let clipboard_action = input.events.iter().find_map(|event| match event {
            Event::Cut if !is_typing => Some(Action::Cut),
            Event::Copy if !is_typing && !is_text_selected => Some(Action::Copy),
            _ => None,
        });
        let is_active = |action: Action| !is_flying && (!is_typing || works_while_typing(action));
        let mut shortcuts: Vec<_> = SHORTCUTS.iter().filter(|(_, _, action)| is_active(*action)).collect();
        // egui matches a shortcut without Shift even while Shift is held, so those with it go first.
        shortcuts.sort_by_key(|(modifiers, _, _)| !modifiers.shift);
        let pressed = shortcuts.into_iter().find(|&&(modifiers, key, _)| input.consume_key(modifiers, key));
        clipboard_action.or(pressed.map(|(_, _, action)| *action))
    })
}

fn works_while_typing(action: Action) -> bool {
    use Action::*;
    matches!(action, Open | Presets | Save | SaveAs | ExportJson | SavePicture | Quit | ToggleMaximized | Shortcuts)
}

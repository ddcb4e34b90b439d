//! The text that is being edited, with the selection and the undo history that egui keeps for it.

use std::ops::Range;

use egui::text_edit::TextEditState;
use egui::{Context, Id};

use super::text_view::{bytes_of, cursors_at};
use crate::wgsl::Patch;

pub struct EditedText<'a> {
    pub text: &'a mut String,
    /// The id of the `TextEdit` that shows the text.
    pub id: Id,
    pub context: Context,
}

impl EditedText<'_> {
    pub fn selection(&self) -> Range<usize> {
        self.state().cursor.char_range().map_or(0..0, |cursors| bytes_of(self.text, cursors))
    }

    pub fn select(&self, bytes: Range<usize>) {
        self.keep_selected(bytes);
        self.context.request_repaint();
    }

    /// Selects without a repaint, for a selection that is on screen already.
    pub fn keep_selected(&self, bytes: Range<usize>) {
        let mut state = self.state();
        state.cursor.set_char_range(Some(cursors_at(self.text, bytes)));
        state.store(&self.context, self.id);
    }

    pub fn focus(&self) {
        self.context.memory_mut(|memory| memory.request_focus(self.id));
    }

    pub fn has_focus(&self) -> bool {
        self.context.memory(|memory| memory.has_focus(self.id))
    }

    /// Makes the present text one that Ctrl+Z returns to.
    pub fn begin_undo_step(&self) {
        let mut state = self.state();
        let mut undoer = state.undoer();
        undoer.add_undo(&(cursors_at(self.text, self.selection()), self.text.clone()));
        state.set_undoer(undoer);
        state.store(&self.context, self.id);
    }

    /// Applies `patches` as one undo step.
    pub fn edit(&mut self, patches: Vec<Patch>) {
        self.begin_undo_step();
        self.apply(patches);
    }

    /// The selection follows the text, and ends up after what is inserted at it.
    pub fn apply(&mut self, patches: Vec<Patch>) {
        let moved = |offset: usize| {
            let before = patches.iter().filter(|patch| patch.bytes.start <= offset);
            before.fold(offset, |moved, patch| {
                moved + patch.text.len() - (patch.bytes.end.min(offset) - patch.bytes.start)
            })
        };
        let selection = self.selection();
        let selection = moved(selection.start)..moved(selection.end);
        *self.text = Patch::apply_all(self.text, patches);
        self.select(selection);
    }

    fn state(&self) -> TextEditState {
        TextEditState::load(&self.context, self.id).unwrap_or_default()
    }
}

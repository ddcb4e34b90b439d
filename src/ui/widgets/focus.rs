//! Gives the keys to the first field of a pop-up, whichever widget that is.

use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditState;
use egui::{Context, Id, Response};

const FOCUS_NEXT: &str = "focus next field";

/// While this is on, the next field that is shown takes the keys.
pub fn focus_next_field(context: &Context, is_on: bool) {
    context.data_mut(|data| data.insert_temp(Id::new(FOCUS_NEXT), is_on));
}

/// Its text is selected, so that typing replaces it.
pub fn take_focus_if_wanted(field: &Response) {
    if field.ctx.data_mut(|data| data.remove_temp(Id::new(FOCUS_NEXT))).unwrap_or(false) {
        field.request_focus();
        let mut state = TextEditState::default();
        state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(usize::from(u8::MAX)))));
        state.store(&field.ctx, field.id);
        field.ctx.request_repaint();
    }
}

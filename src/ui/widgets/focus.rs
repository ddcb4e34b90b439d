//! Gives the keyboard focus to the first field of a pop-up, whichever widget that is.

use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditState;
use egui::{Context, Id, Response};

const FOCUS_NEXT: &str = "focus next field";

/// While `is_on`, the next field that is shown takes the focus.
pub fn focus_next_field(context: &Context, is_on: bool) {
    context.data_mut(|data| data.insert_temp(Id::new(FOCUS_NEXT), is_on));
}

/// Focuses `field` and selects its text, if [`focus_next_field`] has asked for that.
pub fn take_focus_if_wanted(field: &Response) {
    if field.ctx.data_mut(|data| data.remove_temp(Id::new(FOCUS_NEXT))).unwrap_or(false) {
        field.request_focus();
        let mut state = TextEditState::default();
        state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(usize::from(u8::MAX)))));
        state.store(&field.ctx, field.id);
        field.ctx.request_repaint();
    }
}

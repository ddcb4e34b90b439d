//! A text field whose content is applied only when it loses focus.

use egui::{Id, Ui};

/// What has been typed into the field `id` while it has the focus, and otherwise the value that it shows.
pub struct PendingText {
    pub text: String,
    pub has_focus: bool,
    id: Id,
}

impl PendingText {
    pub fn resume(ui: &Ui, id: Id, value: &str) -> Self {
        let has_focus = ui.memory(|memory| memory.has_focus(id) || memory.had_focus_last_frame(id));
        let typed = if has_focus { ui.data(|data| data.get_temp(id)) } else { None };
        Self { text: typed.unwrap_or_else(|| value.to_owned()), has_focus, id }
    }

    /// Keeps the text for the next frame, and returns it.
    pub fn keep(self, ui: &Ui) -> String {
        ui.data_mut(|data| data.insert_temp(self.id, self.text.clone()));
        self.text
    }
}

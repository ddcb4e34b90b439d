//! A text field whose content counts only once it is finished.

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
        let text = ui.data(|data| data.get_temp(id)).filter(|_| has_focus).unwrap_or_else(|| value.to_owned());
        Self { text, has_focus, id }
    }

    /// Keeps the text for the next frame, and returns it.
    pub fn keep(self, ui: &Ui) -> String {
        ui.data_mut(|data| data.insert_temp(self.id, self.text.clone()));
        self.text
    }
}

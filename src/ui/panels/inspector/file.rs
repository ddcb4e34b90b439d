//! The widget for an input that names a file.

use egui::{TextEdit, Ui};
use serde_json::Value as Json;

use super::pending_text::PendingText;
use crate::ui::widgets::named;

pub enum FileRequest {
    Path(Json),
    Browse,
}

/// A typed path is applied when the field loses focus, so that half a name is not reported as missing.
pub fn edit(ui: &mut Ui, name: &str, path: &str) -> Option<FileRequest> {
    let id = ui.id().with("path");
    let mut pending = PendingText::resume(ui, id, path);
    let field =
        TextEdit::singleline(&mut pending.text).id(id).hint_text("no file").desired_width(ui.available_width() - 36.0);
    let is_finished = named(ui.add(field), name).lost_focus() && pending.text != path;
    let typed = pending.keep(ui);
    let browse = named(ui.button("…"), &format!("Choose {name}")).on_hover_text("Choose a file").clicked();
    if is_finished { Some(FileRequest::Path(typed.into())) } else { browse.then_some(FileRequest::Browse) }
}

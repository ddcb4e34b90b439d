//! The widget for an input that names a file.

use egui::{TextEdit, Ui};
use serde_json::Value as Json;

use super::named;

pub enum Wish {
    Path(Json),
    Browse,
}

/// A typed path counts once it is finished, so that half a name is not reported as missing.
pub fn edit(ui: &mut Ui, name: &str, path: &str) -> Option<Wish> {
    let id = ui.id().with("path");
    let had_focus = ui.memory(|memory| memory.has_focus(id) || memory.had_focus_last_frame(id));
    let mut typed: String = ui.data(|data| data.get_temp(id)).filter(|_| had_focus).unwrap_or_else(|| path.to_owned());
    let field = TextEdit::singleline(&mut typed).id(id).hint_text("no file").desired_width(ui.available_width() - 36.0);
    let is_finished = named(ui.add(field), name).lost_focus() && typed != path;
    ui.data_mut(|data| data.insert_temp(id, typed.clone()));
    let browse = named(ui.button("…"), &format!("Choose {name}")).on_hover_text("Choose a file").clicked();
    is_finished.then(|| Wish::Path(typed.into())).or(browse.then_some(Wish::Browse))
}

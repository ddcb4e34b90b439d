//! The top of the inspector: the name, which can be changed, and the switches.

use egui::{Align, Button, Context, FontId, Frame, Id, Key, Layout, RichText, TextEdit, Ui};

use super::pending_text::PendingText;
use crate::graph::{Edit, Graph, Node};
use crate::ui::command::{Action, Command, EditCommand};
use crate::ui::widgets::{named, select_all, theme};

const NAME_FIELD: &str = "name field";

/// Lets the user type over the name.
pub fn focus_name(context: &Context) {
    context.data_mut(|data| data.insert_temp(Id::new(NAME_FIELD), true));
}

/// `file` defines the node's type.
pub fn of_node(ui: &mut Ui, id: &str, node: &Node, file: Option<&str>, is_viewed: bool, commands: &mut Vec<Command>) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.checkbox(&mut { is_viewed }, "In viewport").clicked() {
                commands.push(Command::Action(Action::ViewNode));
            }
            if ui.checkbox(&mut { node.bypass }, "Bypassed").clicked() {
                commands.push(Command::edits([Edit::Bypass { id: id.to_owned(), on: !node.bypass }]));
            }
            if let Some(to) = name_field(ui, id) {
                commands.push(Command::Edit(EditCommand::Rename { id: id.to_owned(), to }));
            }
        });
    });
    if let Some(file) = file {
        let name = file.rsplit(['/', '\\']).next().unwrap_or_default();
        let link = Button::new(RichText::new(name).color(theme::TYPE)).frame(false);
        if ui.add(link).on_hover_text("Edit its source").clicked() {
            commands.push(Command::Action(Action::EditSource));
        }
    } else if node.type_name != id {
        ui.weak(&node.type_name);
    }
}

pub fn of_comment(ui: &mut Ui, graph: &Graph, index: usize) -> Option<Command> {
    let title = name_field(ui, &graph.comment_frames.get(index)?.title);
    ui.separator();
    ui.weak("A comment frame. Drag its title to move it with its nodes, and its corner to resize it.");
    let mut frames = graph.comment_frames.clone();
    frames[index].title = title?;
    Some(Command::edits([Edit::SetCommentFrames(frames)]))
}

/// Returns the new name once it is finished.
fn name_field(ui: &mut Ui, name: &str) -> Option<String> {
    let id = Id::new((NAME_FIELD, name));
    let mut pending = PendingText::resume(ui, id, name);
    let field =
        TextEdit::singleline(&mut pending.text).id(id).font(FontId::proportional(16.0)).text_color(theme::ACCENT);
    let field =
        if pending.has_focus { field } else { field.frame(Frame::NONE.inner_margin(egui::Margin::symmetric(0, 2))) };
    let output = field.desired_width(ui.available_width()).show(ui);
    let response = named(output.response.response.clone(), "Name").on_hover_text("Click to rename");
    if ui.data_mut(|data| data.remove_temp(Id::new(NAME_FIELD))).unwrap_or(false) {
        response.request_focus();
        select_all(&output);
    }
    let typed = pending.keep(ui);
    let is_finished = response.lost_focus() && !ui.input(|input| input.key_pressed(Key::Escape));
    (is_finished && typed.trim() != name).then(|| typed.trim().to_owned())
}

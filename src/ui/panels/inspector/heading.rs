//! The top of the inspector: the name, which can be changed, and the switches.

use egui::{Align, Button, ComboBox, Context, FontId, Frame, Id, Key, Label, Layout, RichText, TextEdit, Ui};
use egui_phosphor::regular as icons;

use super::pending_text::PendingText;
use crate::graph::{Edit, Graph, Node};
use crate::ui::command::{Action, Command, EditCommand};
use crate::ui::state::Selection;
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
            let mut switch = |is_on, icon, name| {
                named(ui.selectable_label(is_on, RichText::new(icon).size(15.0)), name).on_hover_text(name).clicked()
            };
            commands.extend(switch(is_viewed, icons::EYE, "In viewport").then_some(Command::Action(Action::ViewNode)));
            if switch(node.bypass, icons::PROHIBIT, "Bypassed") {
                commands.push(Command::edits([Edit::Bypass { id: id.to_owned(), on: !node.bypass }]));
            }
            if let Some(file) = file {
                let name = file.rsplit(['/', '\\']).next().unwrap_or_default();
                let link = Button::new(RichText::new(name).color(theme::TYPE)).frame(false);
                commands.extend(
                    ui.add(link)
                        .on_hover_text("Edit its source")
                        .clicked()
                        .then_some(Command::Action(Action::EditSource)),
                );
            } else if node.type_name != id {
                ui.weak(&node.type_name);
            }
            if let Some(to) = name_field(ui, id, 16.0) {
                commands.push(Command::Edit(EditCommand::Rename { id: id.to_owned(), to }));
            }
        });
    });
}

/// The title of the frame with this index and, if it is folded, the list of its nodes.
pub fn of_frame(ui: &mut Ui, graph: &Graph, index: usize, selection: &Selection, commands: &mut Vec<Command>) {
    let Some(frame) = graph.comment_frames.get(index) else { return };
    let row = |ui: &mut Ui| {
        if ui.button(if frame.is_folded() { "Unfold" } else { "Fold" }).clicked() {
            commands.extend([Command::Select(Selection::of_frame(index)), Command::Action(Action::ToggleFold)]);
        }
        if frame.is_folded() {
            let list = ComboBox::from_id_salt("nodes of frame")
                .selected_text(format!("{} nodes", frame.nodes.len()))
                .height(400.0);
            let list = list.show_ui(ui, |ui| {
                let clicked =
                    frame.nodes.iter().filter(|id| ui.selectable_label(selection.active() == Some(id), *id).clicked());
                commands.extend(clicked.map(|id| Command::Select(Selection::of_node(id))));
            });
            named(list.response, "Nodes of the frame");
        }
        // The key that renames is for the node, unless the frame is selected.
        if selection.frame.is_none() {
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(RichText::new(&frame.title).weak()).truncate())
            });
        } else if let Some(title) = name_field(ui, &frame.title, 14.0) {
            let mut frames = graph.comment_frames.clone();
            frames[index].title = title;
            commands.push(Command::edits([Edit::SetCommentFrames(frames)]));
        }
    };
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), row));
    if !frame.is_folded() {
        ui.weak("Drag its title to move it with its nodes, and its corner to resize it. Folded, it is one node.");
    }
}

/// Returns the new name once it is finished.
fn name_field(ui: &mut Ui, name: &str, size: f32) -> Option<String> {
    let id = Id::new((NAME_FIELD, name, size.to_bits()));
    let mut pending = PendingText::resume(ui, id, name);
    let field =
        TextEdit::singleline(&mut pending.text).id(id).font(FontId::proportional(size)).text_color(theme::ACCENT);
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

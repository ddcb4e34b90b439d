//! The selected node's help and inputs.

mod color;
mod file;
mod value;
mod winds;

use egui::{Align, Button, Label, Layout, RichText, ScrollArea, Ui, WidgetInfo, WidgetType, vec2};
use serde_json::Value as Json;

pub use value::named;

use super::desk::Desk;
use super::files::Errand;
use super::theme;
use crate::graph::{Edit, Input, Node};
use crate::library::{Fallback, NodeType, Port, Type};

const NAME_WIDTH: f32 = 108.0;
const RESET_WIDTH: f32 = 20.0;

/// Returns the errand of choosing a file, if the user asked for that.
pub fn show(ui: &mut Ui, desk: &mut Desk) -> Option<Errand> {
    ui.take_available_space();
    let selected = desk.selection.last().and_then(|id| desk.document.graph().nodes.get_key_value(id));
    let Some((id, node)) = selected.map(|(id, node)| (id.clone(), node.clone())) else {
        ui.weak("Click a node to see its inputs.");
        return None;
    };
    let kind = desk.document.plan().library.kind(&node.kind).cloned();
    heading(ui, desk, &id, &node, kind.as_deref());
    ui.separator();
    let mut errand = None;
    ScrollArea::vertical().id_salt(&id).auto_shrink(false).show(ui, |ui| {
        for problem in desk.problems_of(&id) {
            ui.colored_label(theme::of_problem(problem), &problem.message);
        }
        let Some(kind) = kind else {
            ui.weak("Its values and wires are kept until its type is back.");
            return;
        };
        if !kind.doc.is_empty() {
            ui.weak(kind.summary()).on_hover_text(&kind.doc);
        }
        for port in &kind.inputs {
            errand = ui
                .push_id((&id, &port.name), |ui| input(ui, desk, &id, port, node.inputs.get(&port.name)))
                .inner
                .or(errand.take());
        }
        for name in node.inputs.keys().filter(|name| kind.input(name).is_none()) {
            if ui.button(format!("Remove {name}")).on_hover_text(format!("{} has no such input.", kind.name)).clicked()
            {
                desk.set(&id, name, None);
            }
        }
    });
    errand
}

fn heading(ui: &mut Ui, desk: &mut Desk, id: &str, node: &Node, kind: Option<&NodeType>) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.checkbox(&mut (desk.viewed.as_deref() == Some(id)), "In viewport").clicked() {
                desk.toggle_view(id);
            }
            if ui.checkbox(&mut { node.bypass }, "Bypassed").clicked() {
                desk.document.edit(Edit::Bypass { id: id.to_owned(), on: !node.bypass });
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(RichText::new(id).size(16.0).color(theme::ACCENT)).truncate());
                let file = kind.and_then(|kind| kind.code.as_ref()).map(|code| code.unit.root.source.name.as_str());
                let label = ui.add(Label::new(RichText::new(&node.kind).weak()).truncate());
                label.on_hover_text(file.unwrap_or("This node type has no WGSL file."));
            });
        });
    });
}

/// One row: the name, the widget, and a button that returns to the default.
fn input(ui: &mut Ui, desk: &mut Desk, id: &str, port: &Port, given: Option<&Input>) -> Option<Errand> {
    let mut errand = None;
    let (height, gap) = (ui.spacing().interact_size.y, ui.spacing().item_spacing.x);
    let cell = |ui: &mut Ui, width: f32, content: &mut dyn FnMut(&mut Ui)| {
        ui.allocate_ui_with_layout(vec2(width, height), Layout::left_to_right(Align::Center), |ui| {
            ui.set_width(width);
            content(ui);
        });
    };
    ui.horizontal(|ui| {
        cell(ui, NAME_WIDTH, &mut |ui| {
            let name = RichText::new(&port.name).color(if given.is_some() { theme::TEXT } else { theme::DIM });
            ui.add(Label::new(name).truncate().show_tooltip_when_elided(false)).on_hover_text(help(port));
        });
        cell(ui, ui.available_width() - RESET_WIDTH - 2.0 * gap, &mut |ui| {
            let wired = |words: String| Label::new(RichText::new(words).color(theme::of_type(port.ty))).truncate();
            match (given, &port.default) {
                (Some(Input::Wire(wire)), _) => _ = ui.add(wired(format!("from {wire}"))),
                (Some(Input::Value(json)), _) | (None, Fallback::Value(json)) => {
                    errand = widget(ui, desk, id, port, json);
                }
                (None, Fallback::Surface(field, _)) => {
                    let button =
                        Button::new(RichText::new(format!("surface.{field}")).weak()).frame_when_inactive(false);
                    if ui.add(button).on_hover_text("Click to give it a fixed value.").clicked() {
                        desk.set(id, &port.name, Some(Input::Value(value::starting(port.ty))));
                    }
                }
                (None, Fallback::Absent | Fallback::Required) => _ = ui.weak("not wired"),
            }
        });
        if let Some(given) = given {
            let verb = if matches!(given, Input::Wire(_)) { "Unwire" } else { "Reset" };
            let button = ui.add(Button::new("×").frame_when_inactive(false));
            button.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, format!("{verb} {}", port.name)));
            if button.on_hover_text(verb).clicked() {
                desk.set(id, &port.name, None);
            }
        }
    });
    errand
}

fn widget(ui: &mut Ui, desk: &mut Desk, id: &str, port: &Port, json: &Json) -> Option<Errand> {
    let target = (id.to_owned(), port.name.clone());
    let changed = match (port.ty, json) {
        (ty, Json::String(path)) if ty.is_file() => match file::edit(ui, &port.name, path)? {
            file::Wish::Path(path) => path,
            file::Wish::Browse => return Some(Errand::Choose(target.0, target.1)),
        },
        (Type::Track, Json::Array(points)) => {
            let is_drawing = desk.pen.as_ref() == Some(&target);
            if ui.add(Button::new("Draw in viewport").selected(is_drawing)).clicked() {
                desk.pen = (!is_drawing).then_some(target);
            }
            ui.weak(format!("{} points", points.len())).on_hover_text("The cross at the right clears them.");
            return None;
        }
        _ => value::edit(ui, port, json)?,
    };
    desk.set(id, &port.name, Some(Input::Value(changed)));
    None
}

pub fn help(port: &Port) -> String {
    format!("{} ({})\n{}", port.name, port.ty, port.help).trim().to_owned()
}

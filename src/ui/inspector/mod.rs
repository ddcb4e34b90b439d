//! The selected node's help and inputs.

mod color;
mod draft;
mod exposure;
mod file;
mod heading;
mod value;
mod winds;

use egui::{Align, Button, Label, Layout, RichText, ScrollArea, Ui, vec2};
use serde_json::Value as Json;

pub use heading::focus_name;

use super::command::Command;
use super::desk::Desk;
use super::errand::Errand;
use super::reader::named;
use super::{readings, theme};
use crate::graph::Input;
use crate::lab::Gallery;
use crate::library::{Fallback, Port, Type};

const NAME_WIDTH: f32 = 108.0;
const RESET_WIDTH: f32 = 20.0;

pub fn show(ui: &mut Ui, desk: &mut Desk, gallery: &Gallery) {
    if let Some(index) = desk.comment {
        return heading::of_comment(ui, desk, index);
    }
    let selected = desk.selection.last().and_then(|id| desk.document.graph().nodes.get_key_value(id));
    let Some((id, node)) = selected.map(|(id, node)| (id.clone(), node.clone())) else {
        ui.weak("Click a node to see its inputs.");
        return;
    };
    let kind = desk.document.plan().library.kind(&node.kind).cloned();
    heading::of_node(ui, desk, &id, &node);
    ui.separator();
    ScrollArea::vertical().id_salt(&id).auto_shrink(false).show(ui, |ui| {
        for problem in desk.problems_of(&id) {
            let is_own = problem.node.as_ref() == Some(&id);
            ui.colored_label(
                theme::of_problem(problem),
                if is_own { problem.message.clone() } else { problem.headline() },
            );
        }
        let Some(kind) = kind else {
            ui.weak("Its values and wires are kept until its type is back.");
            return;
        };
        if !kind.doc.is_empty() {
            ui.weak(kind.summary()).on_hover_text(&kind.doc);
        }
        for reading in readings::of(gallery, &id) {
            ui.horizontal(|ui| {
                ui.colored_label(theme::ACCENT, format!("{} at the pin", reading.output));
                readings::show(ui, reading);
            });
        }
        for port in &kind.inputs {
            ui.push_id((&id, &port.name), |ui| input(ui, desk, &id, port, node.inputs.get(&port.name)));
        }
        exposure::show(ui, desk, &id, &kind);
        for name in node.inputs.keys().filter(|name| kind.input(name).is_none()) {
            if ui.button(format!("Remove {name}")).on_hover_text(format!("{} has no such input.", kind.name)).clicked()
            {
                desk.set(&id, name, None);
            }
        }
    });
}

/// One row: the name, the widget, and a button that returns to the default.
fn input(ui: &mut Ui, desk: &mut Desk, id: &str, port: &Port, given: Option<&Input>) {
    let (height, gap) = (ui.spacing().interact_size.y, ui.spacing().item_spacing.x);
    let cell = |ui: &mut Ui, width: f32, content: &mut dyn FnMut(&mut Ui)| {
        ui.allocate_ui_with_layout(vec2(width, height), Layout::left_to_right(Align::Center), |ui| {
            ui.set_width(width);
            content(ui);
        });
    };
    let inherited = desk.document.graph().overridden(id, &port.name).map(|input| input.cloned());
    let row = ui.horizontal(|ui| {
        cell(ui, NAME_WIDTH, &mut |ui| {
            let name = RichText::new(&port.name).color(
                inherited.as_ref().map_or(if given.is_some() { theme::TEXT } else { theme::DIM }, |_| theme::OVERRIDE),
            );
            ui.add(Label::new(name).truncate().show_tooltip_when_elided(false)).on_hover_text(help(port));
        });
        cell(ui, ui.available_width() - RESET_WIDTH - 2.0 * gap, &mut |ui| {
            let wired = |words: String| Label::new(RichText::new(words).color(theme::of_type(port.ty))).truncate();
            match (given, &port.default) {
                (Some(Input::Wire(wire)), _) => _ = ui.add(wired(format!("from {wire}"))),
                (Some(Input::Value(json)), _) | (None, Fallback::Value(json)) => {
                    if let Some(changed) = widget(ui, desk, id, port, json) {
                        desk.set(id, &port.name, Some(Input::Value(changed)));
                    }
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
        way_back(ui, desk, id, port, given, inherited.clone());
    });
    if inherited.is_some() {
        ui.painter().circle_filled(row.response.rect.left_center() - vec2(5.0, 0.0), 2.5, theme::OVERRIDE);
    }
}

/// The button that returns an input to what its base gives it, if it is overridden, or else to its default.
fn way_back(
    ui: &mut Ui,
    desk: &mut Desk,
    id: &str,
    port: &Port,
    given: Option<&Input>,
    inherited: Option<Option<Input>>,
) {
    let (icon, verb, help) = match (&inherited, given) {
        (Some(_), _) => ("⟲", "Revert", "Revert to the base"),
        (None, Some(Input::Wire(_))) => ("×", "Unwire", "Unwire"),
        (None, Some(Input::Value(_))) => ("×", "Reset", "Reset to the default"),
        (None, None) => return,
    };
    if named(ui.add(Button::new(icon).frame_when_inactive(false)), &format!("{verb} {}", port.name))
        .on_hover_text(help)
        .clicked()
    {
        match inherited.flatten() {
            // Its source may be gone from the variant.
            Some(Input::Wire(wire)) => desk.connect(wire, id, &port.name),
            value => desk.set(id, &port.name, value),
        }
    }
}

/// Returns the new value, if the user changed it.
fn widget(ui: &mut Ui, desk: &mut Desk, id: &str, port: &Port, json: &Json) -> Option<Json> {
    let target = (id.to_owned(), port.name.clone());
    match (port.ty, json) {
        (ty, Json::String(path)) if ty.is_file() => match file::edit(ui, &port.name, path)? {
            file::Wish::Path(path) => return Some(path),
            file::Wish::Browse => desk.ask(Command::Ask(Errand::Choose(target.0, target.1))),
        },
        (Type::Track, Json::Array(points)) => {
            let is_drawing = desk.pen.as_ref() == Some(&target);
            if ui.add(Button::new("Draw in viewport").selected(is_drawing)).clicked() {
                desk.pen = (!is_drawing).then_some(target);
            }
            ui.weak(format!("{} points", points.len())).on_hover_text("The cross at the right clears them.");
        }
        _ => return value::edit(ui, port, json),
    }
    None
}

pub fn help(port: &Port) -> String {
    format!("{} ({})\n{}", port.name, port.ty, port.help).trim().to_owned()
}

//! One input of a node: its name, its widget, and a button that resets it.

use egui::{Align, Button, Label, Layout, RichText, Ui, vec2};
use serde_json::Value as Json;

use super::file::FileRequest;
use super::{file, value};
use crate::graph::{Input, PortRef};
use crate::library::{Port, PortDefault, Type};
use crate::ui::command::{Command, EditCommand, FilePurpose, ViewCommand};
use crate::ui::widgets::{icon_button, named, port_help, theme};

const NAME_WIDTH: f32 = 108.0;
const RESET_WIDTH: f32 = 20.0;

pub struct InputRow<'a> {
    pub id: &'a str,
    pub port: &'a Port,
    /// `None` if the graph leaves the input out.
    pub given: Option<&'a Input>,
    /// If a variant overrides the input, what its base gives.
    pub inherited: Option<Option<&'a Input>>,
    pub drawn_track: Option<&'a PortRef>,
}

impl InputRow<'_> {
    pub fn show(&self, ui: &mut Ui) -> Option<Command> {
        let name_color = match (self.inherited, self.given) {
            (Some(_), _) => theme::OVERRIDE,
            (None, Some(_)) => theme::TEXT,
            (None, None) => theme::DIM,
        };
        let row = ui.horizontal(|ui| {
            let name = Label::new(RichText::new(&self.port.name).color(name_color));
            cell(ui, NAME_WIDTH, |ui| {
                ui.add(name.truncate().show_tooltip_when_elided(false)).on_hover_text(port_help(self.port))
            });
            let width = ui.available_width() - RESET_WIDTH - 2.0 * ui.spacing().item_spacing.x;
            let edit = cell(ui, width, |ui| self.content(ui));
            self.reset_button(ui).or(edit)
        });
        if self.inherited.is_some() {
            ui.painter().circle_filled(row.response.rect.left_center() - vec2(5.0, 0.0), 2.5, theme::OVERRIDE);
        }
        row.inner
    }

    fn content(&self, ui: &mut Ui) -> Option<Command> {
        match (self.given, &self.port.default) {
            (Some(Input::Value(json)), _) | (None, PortDefault::Value(json)) => self.widget(ui, json),
            (Some(Input::Wire(wire)), _) => {
                ui.add(
                    Label::new(RichText::new(format!("from {wire}")).color(theme::of_type(self.port.ty))).truncate(),
                );
                None
            }
            (None, PortDefault::Surface(field, _)) => {
                let button = Button::new(RichText::new(format!("surface.{field}")).weak()).frame_when_inactive(false);
                let is_clicked = ui.add(button).on_hover_text("Click to give it a fixed value.").clicked();
                is_clicked.then(|| self.set(value::initial(self.port.ty)))
            }
            (None, PortDefault::Absent | PortDefault::Required) => {
                ui.weak("not wired");
                None
            }
        }
    }

    fn widget(&self, ui: &mut Ui, json: &Json) -> Option<Command> {
        match (self.port.ty, json) {
            (ty, Json::String(path)) if ty.is_file() => Some(match file::edit(ui, &self.port.name, path)? {
                FileRequest::Path(path) => self.set(path),
                FileRequest::Browse => Command::PickFile(FilePurpose::Input(self.port_ref())),
            }),
            (Type::Track, Json::Array(points)) => {
                let is_drawing = self.drawn_track == Some(&self.port_ref());
                let is_clicked = ui.add(Button::new("Draw in viewport").selected(is_drawing)).clicked();
                ui.weak(format!("{} points", points.len())).on_hover_text("The cross at the right clears them.");
                is_clicked.then(|| Command::View(ViewCommand::DrawnTrack((!is_drawing).then(|| self.port_ref()))))
            }
            _ => value::edit(ui, self.port, json).map(|value| self.set(value)),
        }
    }

    /// Returns an overridden input to what the base gives, and any other to its default.
    fn reset_button(&self, ui: &mut Ui) -> Option<Command> {
        let (icon, verb, help) = match (self.inherited, self.given) {
            (Some(_), _) => ("⟲", "Revert", "Revert to the base"),
            (None, Some(Input::Wire(_))) => ("×", "Unwire", "Unwire"),
            (None, Some(Input::Value(_))) => ("×", "Reset", "Reset to the default"),
            (None, None) => return None,
        };
        let button = named(ui.add(icon_button(icon)), &format!("{verb} {}", self.port.name)).on_hover_text(help);
        button.clicked().then(|| match self.inherited.flatten() {
            // The variant may have removed the wire's source, so it is checked like a new wire.
            Some(Input::Wire(wire)) => Command::Edit(EditCommand::Connect { from: wire.clone(), to: self.port_ref() }),
            Some(Input::Value(value)) => self.set(value.clone()),
            None => Command::clear_input(self.id, &self.port.name),
        })
    }

    fn set(&self, value: Json) -> Command {
        Command::set_value(self.id, &self.port.name, value)
    }

    fn port_ref(&self) -> PortRef {
        PortRef::new(self.id, &self.port.name)
    }
}

fn cell<R>(ui: &mut Ui, width: f32, content: impl FnOnce(&mut Ui) -> R) -> R {
    let size = vec2(width, ui.spacing().interact_size.y);
    let cell = ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        ui.set_width(width);
        content(ui)
    });
    cell.inner
}

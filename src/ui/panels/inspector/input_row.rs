//! One input of a node: its key button, its name, its widget, and a button that resets it.

use egui::{Align, Button, Label, Layout, Popup, Response, RichText, Sense, Ui, WidgetType, vec2};
use egui_phosphor::regular as icons;
use serde_json::Value as Json;

use super::{file, value};
use crate::graph::{Edit, Input, PortRef};
use crate::library::{Editor, Port, PortDefault};
use crate::ui::command::{AnimatedInput, Command, EditCommand, unwired_value};
use crate::ui::state::Tool;
use crate::ui::widgets::{describe, icon_button, keys_menu, named, paint_key, port_help, theme, with_help};

const NAME_WIDTH: f32 = 122.0;
const KEY_WIDTH: f32 = 12.0;
const RESET_WIDTH: f32 = 20.0;

pub struct InputRow<'a> {
    pub id: &'a str,
    pub port: &'a Port,
    /// `None` if the graph leaves the input out.
    pub given: Option<&'a Input>,
    /// If a variant overrides the input, what its base gives.
    pub inherited: Option<Option<&'a Input>>,
    pub drawn_input: Option<&'a PortRef>,
    /// The names of the clips of the node's model.
    pub clips: &'a [String],
    /// The timeline's time, or `None` for an input that cannot have keyframes.
    pub time: Option<f32>,
}

impl InputRow<'_> {
    pub fn show(&self, ui: &mut Ui) -> Option<Command> {
        let name_color = match (self.inherited, self.given) {
            (Some(_), _) => theme::OVERRIDE,
            (None, Some(_)) => theme::TEXT,
            (None, None) => theme::DIM,
        };
        // Gradients and curves need the inspector's whole width, so they get a row of their own.
        let is_wide = matches!(self.port.editor, Editor::Gradient | Editor::Curve);
        let row = ui.horizontal(|ui| {
            let name = Label::new(RichText::new(self.port.title()).color(name_color));
            let key = cell(ui, NAME_WIDTH, |ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                let key = self.key_button(ui);
                with_help(ui.add(name.truncate().show_tooltip_when_elided(false)), &port_help(self.port));
                key
            });
            let width = ui.available_width() - RESET_WIDTH - 2.0 * ui.spacing().item_spacing.x;
            let edit = cell(ui, width, |ui| if is_wide { None } else { self.content(ui) });
            self.reset_button(ui).or(edit).or(key)
        });
        if self.inherited.is_some() {
            ui.painter().circle_filled(row.response.rect.left_center() - vec2(5.0, 0.0), 2.5, theme::OVERRIDE);
        }
        let edit = if is_wide { self.content(ui) } else { None };
        row.inner.or(edit).or_else(|| self.context_menu(ui, &row.response))
    }

    /// The menu of a number, a vector or a colour. It opens anywhere on the row but the keyframe button.
    fn context_menu(&self, ui: &Ui, row: &Response) -> Option<Command> {
        let keyed = self.animated_input();
        let json = self.numeric_value()?;
        let value = keyed.as_ref().map_or_else(|| json.clone(), AnimatedInput::current);
        let area = row.rect.with_min_x(row.rect.left() + KEY_WIDTH);
        let is_clicked = ui.rect_contains_pointer(area) && ui.input(|input| input.pointer.secondary_clicked());
        let mut command = None;
        Popup::context_menu(row).open_memory(is_clicked.then_some(true.into())).show(|ui| {
            if ui.button("Copy value").clicked() {
                ui.ctx().copy_text(value.as_str().map_or(value.to_string(), str::to_owned));
            }
            if ui.button("Paste value").clicked() {
                command = Some(Command::PasteValue(self.port_ref()));
            }
            if let Some(keyed) = &keyed
                && ui.button(if keyed.has_key_now() { "Remove this keyframe" } else { "Set a keyframe" }).clicked()
            {
                command = Some(Command::edits([keyed.toggle_key()]));
            }
            if ui.add_enabled(self.given.is_some(), Button::new("Reset to the default")).clicked() {
                command = Some(Command::clear_input(self.id, &self.port.name));
            }
        });
        command
    }

    /// What the graph or the default gives a number, a vector or a colour that has no wire.
    fn numeric_value(&self) -> Option<&Json> {
        unwired_value(self.port, self.given).filter(|_| self.port.ty.is_numeric())
    }

    fn animated_input(&self) -> Option<AnimatedInput<'_>> {
        Some(AnimatedInput { id: self.id, port: self.port, json: self.numeric_value()?, time: self.time? })
    }

    /// The diamond that sets a keyframe. It is filled at a keyframe, and coloured while the input has any.
    fn key_button(&self, ui: &mut Ui) -> Option<Command> {
        let input = self.animated_input().filter(|input| self.port.read(input.json).is_ok());
        let sense = if input.is_some() { Sense::CLICK } else { Sense::hover() };
        let (rect, button) = ui.allocate_exact_size(vec2(KEY_WIDTH, ui.spacing().interact_size.y), sense);
        let input = input?;
        describe(&button, WidgetType::Button, &format!("Keyframe {}", self.port.name));
        let keys = input.keys();
        let outline = match (button.hovered(), &keys) {
            (true, _) => theme::TEXT,
            (false, Some(_)) => theme::ACCENT,
            (false, None) => theme::DIM.gamma_multiply(0.5),
        };
        paint_key(ui.painter(), rect.center(), if input.has_key_now() { theme::ACCENT } else { theme::PANEL }, outline);

        let mut edit = button.clicked().then(|| input.toggle_key());
        if let Some(keys) = &keys {
            button.context_menu(|ui| edit = keys_menu(ui, keys, &input.current()).map(|json| input.replace(json)));
        }
        let removal = "Remove this keyframe. Right-click for the ease.";
        button.on_hover_text(if input.has_key_now() { removal } else { "Set a keyframe at this time" });
        edit.map(|edit| Command::edits([edit]))
    }

    fn content(&self, ui: &mut Ui) -> Option<Command> {
        match (self.given, &self.port.default) {
            (Some(Input::Value(json)), _) | (None, PortDefault::Value(json)) => self.widget(ui, json),
            (Some(wired @ (Input::Wire(_) | Input::Wires(_))), _) => {
                let sources: Vec<String> = wired.wires().iter().map(ToString::to_string).collect();
                let source = RichText::new(format!("from {}", sources.join(", "))).color(theme::of_type(self.port.ty));
                ui.add(Label::new(source).truncate());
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
        match (self.port.editor, json) {
            (Editor::File(_), Json::String(path)) => file::edit(ui, self.port_ref(), path),
            (Editor::Clip, Json::String(name)) => value::clip(ui, self.port, name, self.clips).map(|it| self.set(it)),
            (editor @ (Editor::Track | Editor::Strokes), Json::Array(items)) => {
                let is_drawing = self.drawn_input == Some(&self.port_ref());
                let is_clicked = ui.add(Button::new("Draw in viewport").selected(is_drawing)).clicked();
                let item = if editor == Editor::Track { "point" } else { "stroke" };
                ui.weak(format!("{} {item}{}", items.len(), if items.len() == 1 { "" } else { "s" }))
                    .on_hover_text("The arrow at the right clears them.");
                is_clicked
                    .then(|| Command::SetTool(if is_drawing { Tool::Select } else { Tool::Draw(self.port_ref()) }))
            }
            _ => match self.animated_input() {
                Some(input) => {
                    value::edit(ui, self.port, &input.current()).map(|value| Command::edits([input.set(value)]))
                }
                None => value::edit(ui, self.port, json).map(|value| self.set(value)),
            },
        }
    }

    /// Returns an overridden input to what the base gives, and any other to its default.
    fn reset_button(&self, ui: &mut Ui) -> Option<Command> {
        let (icon, color, verb, help) = match (self.inherited, self.given) {
            (Some(_), _) => (icons::ARROW_U_UP_LEFT, theme::OVERRIDE, "Revert", "Revert to the base"),
            (None, Some(Input::Value(_))) => {
                (icons::ARROW_COUNTER_CLOCKWISE, theme::DIM, "Reset", "Reset to the default")
            }
            (None, Some(_)) => (icons::LINK_BREAK, theme::of_type(self.port.ty), "Unwire", "Unwire"),
            (None, None) => return None,
        };
        let button =
            named(ui.add(icon_button(RichText::new(icon).color(color))), &format!("{verb} {}", self.port.name))
                .on_hover_text(help);
        button.clicked().then(|| match self.inherited.flatten() {
            Some(Input::Value(value)) => self.set(value.clone()),
            // The variant may have removed a wire's source, so it is checked like a new wire.
            Some(wired) => {
                Command::Edit(EditCommand::ApplyIfValid(vec![Edit::set(self.id, &self.port.name, Some(wired.clone()))]))
            }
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

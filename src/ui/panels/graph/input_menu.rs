//! Asks which pin a wire is for, when it is dropped on a card that hides some.

use egui::{Button, Context, Frame, Key, Pos2, RichText, ScrollArea, vec2};

use super::canvas::Card;
use crate::graph::{PortRef, Wire};
use crate::library::{Port, Type};
use crate::session::Document;
use crate::ui::command::{Command, EditCommand, LooseWire};
use crate::ui::widgets::{is_dismissed, named, popup_area, port_help, theme, with_help};

pub struct InputMenu {
    on_screen: Pos2,
    /// The best first.
    choices: Vec<Choice>,
}

struct Choice {
    label: String,
    port: Port,
    from: Wire,
    to: PortRef,
}

impl InputMenu {
    pub fn new(document: &Document, card: &Card, wire: &LooseWire, on_screen: Pos2) -> Self {
        let mut choices = Vec::new();
        for (id, node_type) in card.nodes.iter().rev().filter_map(|id| Some((id, document.node_type_of(id)?))) {
            let choice = |port: &Port, from, to| {
                let label = if card.frame.is_some() { format!("{id}: {}", port.name) } else { port.name.clone() };
                Choice { label, port: port.clone(), from, to }
            };
            match wire {
                LooseWire::From(from, ty) => {
                    let fitting = node_type.inputs.iter().filter(|port| port.pin && ty.converts_to(port.ty));
                    choices.extend(fitting.map(|port| choice(port, from.clone(), PortRef::new(id, &port.name))));
                }
                LooseWire::Into(to, ty) => {
                    let fitting = node_type.outputs.iter().filter(|port| port.ty.converts_to(*ty));
                    choices.extend(fitting.map(|port| choice(port, node_type.wire(id, port), to.clone())));
                }
            }
        }
        let (LooseWire::From(_, ty) | LooseWire::Into(_, ty)) = wire;
        choices.retain(|choice| choice.from.node != choice.to.node);
        choices.sort_by_key(|choice| ![*ty, Type::Any].contains(&choice.port.ty));
        Self { on_screen, choices }
    }

    pub fn is_empty(&self) -> bool {
        self.choices.is_empty()
    }

    /// The command that makes the wire, if there is nothing to ask.
    pub fn only_choice(&self) -> Option<Command> {
        if let [only] = &self.choices[..] { Some(only.command()) } else { None }
    }

    /// Returns itself for as long as it stays open. Enter takes the first choice.
    pub fn show(self, context: &Context, commands: &mut Vec<Command>) -> Option<Self> {
        let mut chosen = self.choices.first().filter(|_| context.input(|input| input.key_pressed(Key::Enter)));
        let area = popup_area("input menu").fixed_pos(self.on_screen);
        let list = |ui: &mut egui::Ui| {
            for choice in &self.choices {
                let ty = RichText::new(choice.port.type_name()).color(theme::of_type(choice.port.ty));
                let button =
                    Button::new(&choice.label).right_text(ty).frame_when_inactive(false).min_size(vec2(220.0, 18.0));
                let button = named(ui.add(button), &format!("Connect {}", choice.label));
                chosen = with_help(button, &port_help(&choice.port)).clicked().then_some(choice).or(chosen);
            }
        };
        let shown = area.show(context, |ui| {
            Frame::popup(ui.style()).show(ui, |ui| {
                ui.weak("Connect to");
                ScrollArea::vertical().max_height(240.0).min_scrolled_height(240.0).show(ui, list);
            });
        });
        commands.extend(chosen.map(Choice::command));
        (chosen.is_none() && !is_dismissed(context, shown.response.rect)).then_some(self)
    }
}

impl Choice {
    fn command(&self) -> Command {
        Command::Edit(EditCommand::Connect(self.from.clone(), self.to.clone()))
    }
}

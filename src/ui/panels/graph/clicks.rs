//! What a click, a double click and a right click do on the canvas.

use egui::{Popup, Pos2, Response};

use super::GraphPanel;
use super::canvas::{Hit, PinId};
use super::fields::{ActiveField, fields_of};
use crate::graph::Edit;
use crate::ui::command::{Action, Command};
use crate::ui::state::{PanelInputs, Selection};
use crate::ui::widgets::action_menu;

impl GraphPanel {
    pub(super) fn click(&mut self, response: &Response, inputs: PanelInputs, commands: &mut Vec<Command>) {
        let mut opens_menu = false;
        if let Some(at) = response.interact_pointer_pos().filter(|_| response.clicked() || response.secondary_clicked())
        {
            let at = self.pan_zoom.transform.inverse() * at;
            let hit = self.canvas.hit(at, self.pan_zoom.zoom());
            opens_menu = response.secondary_clicked() && matches!(hit, Hit::Card(_) | Hit::FrameTitle(_));
            commands.extend(match response.clicked() {
                true => self.left_click(hit, at, response, inputs),
                false => self.right_click(hit, response, inputs),
            });
        }
        use Action::*;
        let sections: &[&[Action]] = &[
            &[ViewNode, EditSource, MakeOutput],
            &[Rename, Bypass, ResetValues],
            &[AddFrame, ToggleFold, Group, Ungroup],
            &[Copy, Duplicate, Delete],
        ];
        let is_opened = (opens_menu || response.clicked()).then_some(opens_menu.into());
        Popup::context_menu(response)
            .open_memory(is_opened)
            .show(|ui| commands.extend(action_menu(ui, inputs, sections)));
    }

    fn left_click(&mut self, hit: Hit, at: Pos2, response: &Response, inputs: PanelInputs) -> Vec<Command> {
        let (is_double, has_shift) = (response.double_clicked(), response.ctx.input(|input| input.modifiers.shift));
        let mut commands = vec![Command::Select(self.selection_at(hit))];
        match hit {
            Hit::Card(index) => {
                let card = &self.canvas.cards[index];
                let fields = fields_of(card, inputs, self.pan_zoom.zoom());
                let is_on_button = card.button().is_some_and(|button| button.contains(at));
                if let Some(field) = fields.iter().find(|field| field.rect.contains(at)) {
                    self.active_field = Some(ActiveField::popup(card, field, self.pan_zoom.transform * at));
                } else if has_shift {
                    return vec![Command::Select(inputs.selection.toggled(&card.nodes))];
                } else if card.frame.is_some() && is_on_button != is_double {
                    commands.push(Command::Action(Action::ToggleFold));
                } else if is_on_button && card.frame.is_none() {
                    self.toggle_expanded(card.title.clone(), inputs.document);
                    return Vec::new();
                } else if is_double && card.frame.is_none() {
                    commands.push(Command::Action(Action::EditSource));
                }
            }
            Hit::FrameTitle(index) => {
                let is_on_button = self.canvas.frame(index).is_some_and(|frame| frame.fold_button().contains(at));
                commands.extend((is_on_button != is_double).then_some(Command::Action(Action::ToggleFold)));
            }
            Hit::Wire { wire, part } if is_double => {
                self.canvas.wires[wire].points.insert(part, at.round());
                return vec![self.store_layout(inputs)];
            }
            Hit::Reroute { wire, point } if is_double => return vec![self.remove_reroute(wire, point, inputs)],
            _ if has_shift => commands.clear(),
            _ => {}
        }
        commands
    }

    fn right_click(&mut self, hit: Hit, response: &Response, inputs: PanelInputs) -> Vec<Command> {
        let canvas = &self.canvas;
        match hit {
            Hit::Card(card) if canvas.cards[card].nodes.iter().all(|id| inputs.selection.contains(id)) => Vec::new(),
            Hit::Card(_) | Hit::FrameTitle(_) => vec![Command::Select(self.selection_at(hit))],
            Hit::Pin(pin) => {
                let wires = canvas.wires.iter().filter(|wire| wire.from == pin || wire.to == pin);
                let mut edits: Vec<_> = wires.flat_map(|wire| canvas.rewire(wire, None)).collect();
                // A wire from a node that is missing is not drawn.
                if !pin.is_output && edits.is_empty() && !canvas.pin(pin).wires.is_empty() {
                    edits.extend(canvas.pin(pin).ports.iter().map(|port| Edit::set(&port.node, &port.port, None)));
                }
                vec![Command::edits(edits)]
            }
            Hit::Wire { wire, .. } => vec![Command::edits(canvas.rewire(&canvas.wires[wire], None))],
            Hit::Reroute { wire, point } => vec![self.remove_reroute(wire, point, inputs)],
            Hit::FrameCorner(_) | Hit::Background => {
                self.open_search(&response.ctx);
                Vec::new()
            }
        }
    }

    /// A folded frame is selected together with its nodes.
    pub(super) fn selection_at(&self, hit: Hit) -> Selection {
        match hit {
            Hit::Card(card) | Hit::Pin(PinId { card, .. }) => {
                let card = &self.canvas.cards[card];
                Selection { frame: card.frame, ..Selection::of_nodes(card.nodes.clone()) }
            }
            Hit::FrameTitle(frame) | Hit::FrameCorner(frame) => Selection::of_frame(frame),
            Hit::Reroute { .. } | Hit::Wire { .. } | Hit::Background => Selection::default(),
        }
    }

    /// The points that several wires have in one place count as one.
    fn remove_reroute(&mut self, wire: usize, point: usize, inputs: PanelInputs) -> Command {
        let point = self.canvas.wires[wire].points[point];
        for wire in &mut self.canvas.wires {
            wire.points.retain(|other| *other != point);
        }
        self.store_layout(inputs)
    }

    pub(super) fn store_layout(&self, inputs: PanelInputs) -> Command {
        Command::edits(self.canvas.layout_edits(inputs.document.graph()))
    }
}

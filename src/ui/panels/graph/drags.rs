//! What a drag does on the canvas. A reload may change the cards meanwhile, so a drag holds nodes by id.

use egui::{Context, PointerButton, Pos2, Rect, Response, Stroke};

use super::GraphPanel;
use super::canvas::{Hit, OpenFrame, curve};
use super::fields::{ActiveField, fields_of};
use super::paint::CanvasPainter;
use super::wiring::HeldWire;
use crate::ui::command::Command;
use crate::ui::state::{PanelInputs, Selection};
use crate::ui::widgets::theme;

pub struct Drag {
    /// Where the pointer went down, and where it was in the last frame.
    start: Pos2,
    last: Pos2,
    subject: Subject,
}

enum Subject {
    /// The selection that the box adds to.
    Box(Selection),
    /// These nodes, and the open frames with these indices.
    Cards(Selection, Vec<usize>),
    FrameCorner(usize),
    /// The points that several wires have in one place move as one.
    Reroute(Pos2),
    Wire(HeldWire),
}

impl GraphPanel {
    pub(super) fn drag(&mut self, response: &Response, inputs: PanelInputs, commands: &mut Vec<Command>) {
        let (pointer, modifiers) = response.ctx.input(|input| (input.pointer.clone(), input.modifiers));
        let to_canvas = self.pan_zoom.transform.inverse();
        if response.drag_started_by(PointerButton::Primary) && !modifiers.alt {
            let start = to_canvas * pointer.press_origin().unwrap_or_default();
            self.drag =
                self.grab(start, modifiers.shift, inputs, commands).map(|subject| Drag { start, last: start, subject });
        } else if response.dragged() && (modifiers.alt || !pointer.primary_down()) && self.drag.is_none() {
            return self.pan_zoom.pan(response.drag_delta());
        }
        // The button may have been released while the panel was hidden.
        let Some(mut drag) = self.drag.take().filter(|_| response.dragged() || response.drag_stopped()) else { return };
        let at = pointer.latest_pos().map_or(drag.last, |at| to_canvas * at);
        if at != drag.last {
            self.pan_zoom.fits_content &= matches!(drag.subject, Subject::Box(_) | Subject::Wire(_));
            commands.extend(self.move_to(&mut drag, at, inputs));
            drag.last = at;
        }
        match drag.subject {
            _ if response.dragged() => self.drag = Some(drag),
            Subject::Wire(held) => commands.extend(self.drop_wire(held, &response.ctx, inputs)),
            Subject::Cards(nodes, frames) if frames.is_empty() => commands.extend(self.splice(&nodes, inputs)),
            _ => {}
        }
    }

    fn grab(&mut self, at: Pos2, adds: bool, inputs: PanelInputs, commands: &mut Vec<Command>) -> Option<Subject> {
        let (canvas, hit) = (&self.canvas, self.canvas.hit(at, self.pan_zoom.zoom()));
        let mut selection = self.selection_at(hit);
        let subject = match hit {
            Hit::Pin(pin) => return Some(Subject::Wire(HeldWire::new(canvas, pin))),
            Hit::Reroute { wire, point } => return Some(Subject::Reroute(canvas.wires[wire].points[point])),
            Hit::Card(card) => {
                let card = &canvas.cards[card];
                let fields = fields_of(card, inputs, self.pan_zoom.zoom());
                self.active_field = fields
                    .iter()
                    .find(|field| field.rect.contains(at))
                    .and_then(|field| ActiveField::drag(card, field));
                if self.active_field.is_none() && card.nodes.iter().all(|id| inputs.selection.contains(id)) {
                    selection = inputs.selection.clone();
                }
                self.active_field.is_none().then(|| Subject::Cards(selection.clone(), Vec::new()))
            }
            Hit::FrameTitle(index) => {
                let frame = canvas.frame(index)?;
                let inner = canvas.frames.iter().filter(|inner| frame.rect.contains_rect(inner.rect));
                Some(Subject::Cards(
                    Selection::of_nodes(canvas.nodes_of(&frame.cards)),
                    inner.map(|inner| inner.index).collect(),
                ))
            }
            Hit::FrameCorner(index) => Some(Subject::FrameCorner(index)),
            Hit::Wire { .. } | Hit::Background => {
                return Some(Subject::Box(if adds { inputs.selection.clone() } else { selection }));
            }
        };
        commands.push(Command::Select(selection));
        subject
    }

    fn move_to(&mut self, drag: &mut Drag, at: Pos2, inputs: PanelInputs) -> Option<Command> {
        let delta = at - drag.last;
        match &mut drag.subject {
            Subject::Wire(_) => return None,
            Subject::Box(kept) => {
                let area = Rect::from_two_pos(drag.start, at);
                let inside =
                    self.canvas.cards.iter().filter(|card| card.rect().intersects(area)).flat_map(|card| &card.nodes);
                return Some(Command::Select(Selection::of_nodes(kept.nodes.iter().chain(inside).cloned())));
            }
            Subject::Cards(nodes, frames) => {
                self.canvas.translate(&self.selected_cards(nodes), delta);
                for frame in self.canvas.frames.iter_mut().filter(|frame| frames.contains(&frame.index)) {
                    frame.rect = frame.rect.translate(delta);
                }
            }
            Subject::FrameCorner(index) => {
                let frame = self.canvas.frames.iter_mut().find(|frame| frame.index == *index)?;
                frame.rect.max = at.max(frame.rect.min + OpenFrame::MIN_SIZE);
            }
            Subject::Reroute(from) => {
                for point in
                    self.canvas.wires.iter_mut().flat_map(|wire| &mut wire.points).filter(|point| *point == from)
                {
                    *point = at.round();
                }
                *from = at.round();
            }
        }
        Some(self.store_layout(inputs))
    }

    pub(super) fn paint_drag(&self, painter: &CanvasPainter, context: &Context) {
        let Some(Drag { start, last, subject }) = &self.drag else { return };
        match subject {
            Subject::Box(_) => painter.selection_box(Rect::from_two_pos(*start, *last)),
            Subject::Wire(held) => {
                let curve = if held.is_from_output() { curve(held.anchor, *last) } else { curve(*last, held.anchor) };
                painter.curve(curve, Stroke::new(2.5, theme::of_type(held.ty())));
                context.set_cursor_icon(egui::CursorIcon::Crosshair);
            }
            Subject::Cards(nodes, frames) if frames.is_empty() => {
                let wire = self.find_splice(nodes).map(|(wire, _)| &self.canvas.wires[wire]);
                for curve in wire.into_iter().flat_map(|wire| self.canvas.curves(wire)) {
                    painter.curve(curve, Stroke::new(4.0, theme::ACCENT));
                }
            }
            _ => {}
        }
    }
}

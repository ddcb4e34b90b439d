//! Tells egui-snarl about the cards, and turns what the user does with wires and menus into edits.

use std::collections::HashMap;

use egui::emath::TSTransform;
use egui::{
    Color32, Frame, Id, InteractOptions, Painter, Pos2, Rect, Response, Sense, Stroke, StrokeKind, Style, Ui,
    UiBuilder, Vec2,
};
use egui_snarl::ui::{
    BackgroundPattern, PinWireInfo, SelectionStyle, SnarlPin, SnarlStyle, SnarlViewer, SnarlWidget, WireStyle,
};
use egui_snarl::{InPin, InPinId, NodeId, OutPin, OutPinId, Snarl};

use super::background_drag::BackgroundDrag;
use super::card::{Card, Pin, PinId};
use super::card_painter::CardPainter;
use super::pan_zoom::ZOOM_RANGE;
use super::reroutes::{self, WIRE_WIDTH};
use super::wiring::CardWire;
use super::{GraphPanel, LAYER, PIN_HIT_RADIUS, WIRE_BEND, wiring};
use crate::graph::PortRef;
use crate::ui::command::{Action, Command, EditCommand};
use crate::ui::state::PanelInputs;
use crate::ui::widgets::{action_menu, square, theme};

/// Each node of the snarl holds the index of its card.
struct Viewer<'a> {
    panel: &'a mut GraphPanel,
    wires: &'a [CardWire],
    inputs: PanelInputs<'a>,
    commands: &'a mut Vec<Command>,
    /// Whether a dragged wire was dropped on a pin.
    hit_pin: bool,
}

impl GraphPanel {
    /// Returns the background's response.
    pub(super) fn show_snarl(&mut self, ui: &mut Ui, inputs: PanelInputs, commands: &mut Vec<Command>) -> Response {
        let wires = wiring::wires(&self.cards);
        let visible = self.pan_zoom.visible().expand(PIN_HIT_RADIUS.x);
        // Cards off screen are left out, unless one of their wires is visible.
        let on_screen = (0..self.cards.len()).filter(|&card| visible.intersects(self.cards[card].rect()));
        let direct = || wires.iter().filter(|wire| wire.curves.len() == 1);
        let crossing = direct().filter(|wire| visible.intersects(Rect::from_points(&wire.curves[0])));
        let wanted = on_screen.chain(crossing.flat_map(|wire| [wire.from.card, wire.to.card]));
        self.in_snarl.extend(wanted);

        let mut snarl = Snarl::new();
        let nodes: HashMap<usize, NodeId> =
            self.in_snarl.iter().map(|&card| (card, snarl.insert_node(self.cards[card].corner, card))).collect();
        for CardWire { from, to, .. } in direct() {
            if let (Some(&source), Some(&target)) = (nodes.get(&from.card), nodes.get(&to.card)) {
                snarl.connect(OutPinId { node: source, output: from.pin }, InPinId { node: target, input: to.pin });
            }
        }
        let mut viewer = Viewer { panel: self, wires: &wires, inputs, commands, hit_pin: false };
        let background = ui.scope(|ui| {
            ui.spacing_mut().item_spacing = Vec2::ZERO;
            SnarlWidget::new().id(Id::new(LAYER)).style(style()).show(&mut snarl, &mut viewer, ui)
        });
        let hit_pin = viewer.hit_pin;
        let is_on_pin = self.pointer(ui.ctx()).is_some_and(|at| self.pin_at(at).is_some());
        for (card, node) in nodes {
            let frame = ui.ctx().read_response(Id::new(LAYER).with(("snarl-node", node)).with("frame"));
            if let Some(frame) = frame {
                self.interact_with_card(card, &frame, inputs, commands);
                // The pin may be that of a card in front of this one.
                if !is_on_pin {
                    raise_over_wires(ui, &frame, &self.cards[card]);
                }
            }
        }
        self.show_pin_tooltip(ui);
        commands.extend(self.release_wire(ui, hit_pin));
        background.inner
    }
}

/// egui-snarl lets a wire take the clicks on a card that hides it. This gives them back, away from the pins and the badge.
fn raise_over_wires(ui: &mut Ui, frame: &Response, card: &Card) {
    let inner = frame.rect.shrink2(Vec2::new(PIN_HIT_RADIUS.x, 0.0));
    let to_canvas = ui.ctx().layer_transform_from_global(frame.layer_id).unwrap_or_default();
    let is_on_body = |at: Pos2| inner.contains(at) && (card.problems.is_empty() || !card.badge().contains(at));
    if frame.contains_pointer() && ui.ctx().pointer_latest_pos().is_some_and(|pointer| is_on_body(to_canvas * pointer))
    {
        let mut on_canvas = ui.new_child(UiBuilder::new().layer_id(frame.layer_id).max_rect(inner));
        on_canvas.set_clip_rect(frame.interact_rect);
        on_canvas.interact_opt(inner, frame.id, frame.sense, InteractOptions { move_to_top: true });
    }
}

/// Where a pin can be grabbed, unless it is folded away. Its dot is painted with its card.
struct PinHandle {
    at: Option<Pos2>,
    color: Color32,
}

impl PinHandle {
    fn new(card: &Card, pin: &Pin) -> Self {
        Self { at: card.pin_position(pin), color: theme::of_type(pin.ty) }
    }
}

impl SnarlPin for PinHandle {
    fn pin_rect(&self, _: f32, _: f32, _: f32, _: f32) -> Rect {
        let nowhere = Rect::from_pos(Pos2::new(-1e9, -1e9));
        self.at.map_or(nowhere, |at| Rect::from_center_size(at, 2.0 * PIN_HIT_RADIUS))
    }

    fn draw(self, _: &SnarlStyle, _: &Style, _: Rect, _: &Painter) -> PinWireInfo {
        PinWireInfo { color: self.color, style: WireStyle::Bezier3 }
    }
}

impl Viewer<'_> {
    fn unwire(&mut self, pin: InPinId, snarl: &Snarl<usize>) {
        let card = &self.panel.cards[snarl[pin.node]];
        if card.inputs[pin.input].wire.is_some() {
            self.commands.push(Command::clear_input(&card.id, &card.inputs[pin.input].name));
        }
    }
}

impl SnarlViewer<usize> for Viewer<'_> {
    fn title(&mut self, &card: &usize) -> String {
        self.panel.cards[card].id.clone()
    }

    fn inputs(&mut self, &card: &usize) -> usize {
        self.panel.cards[card].inputs.len()
    }

    fn outputs(&mut self, &card: &usize) -> usize {
        self.panel.cards[card].outputs.len()
    }

    fn show_header(&mut self, node: NodeId, _: &[InPin], _: &[OutPin], ui: &mut Ui, snarl: &mut Snarl<usize>) {
        let card = &self.panel.cards[snarl[node]];
        ui.allocate_space(card.rect().size());
        if !ui.is_rect_visible(card.rect().expand(PIN_HIT_RADIUS.x)) {
            return;
        }
        let painter = CardPainter { painter: ui.painter(), zoom: self.panel.pan_zoom.transform.scaling };
        painter.paint(card, self.inputs);
        if let Some(problem) = card.problems.first() {
            ui.interact(card.badge(), ui.id().with("badge"), Sense::hover()).on_hover_text(&problem.message);
        }
    }

    fn show_input(&mut self, pin: &InPin, _: &mut Ui, snarl: &mut Snarl<usize>) -> impl SnarlPin + 'static {
        let card = &self.panel.cards[snarl[pin.id.node]];
        PinHandle::new(card, &card.inputs[pin.id.input])
    }

    fn show_output(&mut self, pin: &OutPin, _: &mut Ui, snarl: &mut Snarl<usize>) -> impl SnarlPin + 'static {
        let card = &self.panel.cards[snarl[pin.id.node]];
        PinHandle::new(card, &card.outputs[pin.id.output])
    }

    fn connect(&mut self, from: &OutPin, to: &InPin, snarl: &mut Snarl<usize>) {
        let source = &self.panel.cards[snarl[from.id.node]];
        let target = &self.panel.cards[snarl[to.id.node]];
        let to = PortRef::new(&target.id, &target.inputs[to.id.input].name);
        self.commands.push(Command::Edit(EditCommand::Connect(source.wire_from(from.id.output), to)));
        self.hit_pin = true;
    }

    fn disconnect(&mut self, _: &OutPin, to: &InPin, snarl: &mut Snarl<usize>) {
        self.unwire(to.id, snarl);
    }

    fn drop_inputs(&mut self, pin: &InPin, snarl: &mut Snarl<usize>) {
        self.unwire(pin.id, snarl);
    }

    fn drop_outputs(&mut self, pin: &OutPin, snarl: &mut Snarl<usize>) {
        let output = PinId { card: snarl[pin.id.node], pin: pin.id.output, is_output: true };
        for wire in self.wires.iter().filter(|wire| wire.from == output) {
            let (card, input) = wire.to.of(&self.panel.cards);
            self.commands.push(Command::clear_input(&card.id, &input.name));
        }
    }

    fn has_node_menu(&mut self, _: &usize) -> bool {
        true
    }

    fn show_node_menu(&mut self, _: NodeId, _: &[InPin], _: &[OutPin], ui: &mut Ui, _: &mut Snarl<usize>) {
        use Action::*;
        let sections: &[&[Action]] = &[
            &[ViewNode, EditSource, MakeOutput],
            &[Rename, Bypass, ResetValues, AddComment, Group],
            &[Copy, Duplicate, Delete],
        ];
        self.commands.extend(action_menu(ui, self.inputs, sections));
    }

    /// egui-snarl has applied this frame's panning. The rest is decided by `PanZoom`.
    fn current_transform(&mut self, transform: &mut TSTransform, _: &mut Snarl<usize>) {
        let GraphPanel { pan_zoom, background_drag, .. } = &mut *self.panel;
        if pan_zoom.last_transform.is_some_and(|last| last != *transform) && background_drag.is_none() {
            pan_zoom.transform = *transform;
            pan_zoom.fits_content = false;
        }
        *transform = pan_zoom.transform;
        pan_zoom.last_transform = Some(pan_zoom.transform);
    }

    fn draw_background(
        &mut self,
        _: Option<&BackgroundPattern>,
        visible: &Rect,
        _: &SnarlStyle,
        _: &Style,
        painter: &Painter,
        _: &Snarl<usize>,
    ) {
        let zoom = self.panel.pan_zoom.transform.scaling;
        let spacing = (32.0 / zoom).log2().ceil().exp2();
        let first = (visible.min / spacing).floor() * spacing;
        let counts = visible.size() / spacing;
        for row in 0..counts.y as u16 + 2 {
            for column in 0..counts.x as u16 + 2 {
                let at = first + Vec2::new(column.into(), row.into()) * spacing;
                painter.rect_filled(square(at, 2.0 / zoom), 0.0, theme::CARD);
            }
        }
        for (index, frame) in self.inputs.document.graph().comment_frames.iter().enumerate() {
            CardPainter { painter, zoom }.comment(frame, self.inputs.selection.comment == Some(index));
        }
        if let Some(BackgroundDrag::BoxSelect { area, .. }) = &self.panel.background_drag {
            let outline = Stroke::new(1.0 / zoom, theme::ACCENT);
            painter.rect(*area, 0.0, theme::ACCENT.gamma_multiply(0.08), outline, StrokeKind::Inside);
        }
        painter.extend(self.panel.splice.iter().flat_map(|splice| splice.curves.clone()).map(Into::into));
        reroutes::paint(painter, &self.panel.cards, self.wires);
    }
}

/// Cards paint themselves and the app holds the selection, so egui-snarl shows only the wires.
fn style() -> SnarlStyle {
    SnarlStyle {
        node_frame: Some(Frame::NONE),
        header_frame: Some(Frame::NONE),
        header_drag_space: Some(Vec2::ZERO),
        collapsible: Some(false),
        pin_size: Some(0.0),
        wire_width: Some(WIRE_WIDTH),
        wire_smoothness: Some(0.2),
        wire_frame_size: Some(WIRE_BEND),
        bg_frame: Some(Frame::NONE.fill(theme::CANVAS)),
        min_scale: Some(ZOOM_RANGE[0]),
        max_scale: Some(ZOOM_RANGE[1]),
        centering: Some(false),
        select_stoke: Some(Stroke::NONE),
        select_fill: Some(Color32::TRANSPARENT),
        select_style: Some(SelectionStyle::default()),
        ..SnarlStyle::new()
    }
}

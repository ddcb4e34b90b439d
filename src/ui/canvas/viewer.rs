//! Tells egui-snarl about the cards, and turns what the user does with wires and menus into edits.

use std::collections::HashMap;

use egui::emath::TSTransform;
use egui::{Color32, Frame, Id, Painter, Pos2, Rect, Response, Sense, Stroke, StrokeKind, Style, Ui, Vec2};
use egui_snarl::ui::{
    BackgroundPattern, PinWireInfo, SelectionStyle, SnarlPin, SnarlStyle, SnarlViewer, SnarlWidget, WireStyle,
};
use egui_snarl::{InPin, InPinId, NodeId, OutPin, OutPinId, Snarl};

use super::card::{Card, Pin};
use super::face::{self, Face};
use super::scroll::{Scroll, ZOOMS};
use super::sweep::Sweep;
use super::wiring::{self, Splice};
use super::{Canvas, LAYER, PIN_REACH, WIRE_BEND};
use crate::ui::command::Command;
use crate::ui::desk::Desk;
use crate::ui::pictures::Pictures;
use crate::ui::{menu, theme};

/// Each node of the snarl holds the index of its card.
struct Viewer<'a> {
    cards: &'a [Card],
    desk: &'a mut Desk,
    pictures: &'a Pictures,
    scroll: &'a mut Scroll,
    sweep: Option<&'a Sweep>,
    splice: Option<&'a Splice>,
    /// Whether a dragged wire was dropped on a pin.
    met_pin: bool,
}

impl Canvas {
    /// Returns the background's response, and whether a dragged wire was dropped on a pin.
    pub(super) fn show_snarl(
        &mut self,
        ui: &mut Ui,
        desk: &mut Desk,
        pictures: &Pictures,
        is_frozen: bool,
    ) -> (Response, bool) {
        let (wires, sight) = (wiring::wires(&self.cards), self.scroll.visible().expand(PIN_REACH.x));
        // Cards out of sight cost nothing, unless a wire of theirs crosses it. During a drag each keeps its number.
        let in_sight = (0..self.cards.len()).filter(|&card| sight.intersects(self.cards[card].rect()));
        let crossing = wires.iter().filter(|(_, _, curve)| sight.intersects(Rect::from_points(curve)));
        let wanted = in_sight.chain(crossing.flat_map(|(from, to, _)| [from.card, to.card]));
        self.staged.retain(|&card| is_frozen && card < self.cards.len());
        self.staged.extend(wanted);

        let mut snarl = Snarl::new();
        let nodes: HashMap<usize, NodeId> =
            self.staged.iter().map(|&card| (card, snarl.insert_node(self.cards[card].corner, card))).collect();
        for (from, to, _) in wires {
            if let (Some(&source), Some(&target)) = (nodes.get(&from.card), nodes.get(&to.card)) {
                snarl.connect(OutPinId { node: source, output: from.pin }, InPinId { node: target, input: to.pin });
            }
        }
        let Self { cards, scroll, sweep, splice, .. } = self;
        let mut viewer =
            Viewer { cards, desk, pictures, scroll, sweep: sweep.as_ref(), splice: splice.as_ref(), met_pin: false };
        let background = ui.scope(|ui| {
            ui.spacing_mut().item_spacing = Vec2::ZERO;
            SnarlWidget::new().id(Id::new(LAYER)).style(style()).show(&mut snarl, &mut viewer, ui)
        });
        let met_pin = viewer.met_pin;
        for (card, node) in nodes {
            let frame = ui.ctx().read_response(Id::new(LAYER).with(("snarl-node", node)).with("frame"));
            if let Some(frame) = frame {
                self.handle(card, &frame, desk);
            }
        }
        (background.inner, met_pin)
    }
}

/// Where a pin can be grabbed, unless it is folded away. Its dot is painted with its card.
struct Grip {
    at: Option<Pos2>,
    color: Color32,
}

impl Grip {
    fn new(card: &Card, pin: &Pin) -> Self {
        Self { at: card.place(pin), color: theme::of_type(pin.ty) }
    }
}

impl SnarlPin for Grip {
    fn pin_rect(&self, _: f32, _: f32, _: f32, _: f32) -> Rect {
        let nowhere = Rect::from_pos(Pos2::new(-1e9, -1e9));
        self.at.map_or(nowhere, |at| Rect::from_center_size(at, 2.0 * PIN_REACH))
    }

    fn draw(self, _: &SnarlStyle, _: &Style, _: Rect, _: &Painter) -> PinWireInfo {
        PinWireInfo { color: self.color, style: WireStyle::Bezier3 }
    }
}

impl Viewer<'_> {
    fn unwire(&mut self, pin: InPinId, snarl: &Snarl<usize>) {
        let card = &self.cards[snarl[pin.node]];
        if card.inputs[pin.input].wire.is_some() {
            self.desk.set(&card.id, &card.inputs[pin.input].name, None);
        }
    }
}

impl SnarlViewer<usize> for Viewer<'_> {
    fn title(&mut self, &card: &usize) -> String {
        self.cards[card].id.clone()
    }

    fn inputs(&mut self, &card: &usize) -> usize {
        self.cards[card].inputs.len()
    }

    fn outputs(&mut self, &card: &usize) -> usize {
        self.cards[card].outputs.len()
    }

    fn show_header(&mut self, node: NodeId, _: &[InPin], _: &[OutPin], ui: &mut Ui, snarl: &mut Snarl<usize>) {
        let card = &self.cards[snarl[node]];
        ui.allocate_space(card.rect().size());
        if !ui.is_rect_visible(card.rect().expand(PIN_REACH.x)) {
            return;
        }
        let face = Face { brush: ui.painter(), zoom: self.scroll.transform.scaling };
        face.paint(card, self.desk, self.pictures);
        if let Some(problem) = card.problems.first() {
            ui.interact(face::badge(card), ui.id().with("badge"), Sense::hover()).on_hover_text(&problem.message);
        }
    }

    fn show_input(&mut self, pin: &InPin, _: &mut Ui, snarl: &mut Snarl<usize>) -> impl SnarlPin + 'static {
        let card = &self.cards[snarl[pin.id.node]];
        Grip::new(card, &card.inputs[pin.id.input])
    }

    fn show_output(&mut self, pin: &OutPin, _: &mut Ui, snarl: &mut Snarl<usize>) -> impl SnarlPin + 'static {
        let card = &self.cards[snarl[pin.id.node]];
        Grip::new(card, &card.outputs[pin.id.output])
    }

    fn connect(&mut self, from: &OutPin, to: &InPin, snarl: &mut Snarl<usize>) {
        let (source, target) = (&self.cards[snarl[from.id.node]], &self.cards[snarl[to.id.node]]);
        self.desk.connect(source.wire_from(from.id.output), &target.id, &target.inputs[to.id.input].name);
        self.met_pin = true;
    }

    fn disconnect(&mut self, _: &OutPin, to: &InPin, snarl: &mut Snarl<usize>) {
        self.unwire(to.id, snarl);
    }

    fn drop_inputs(&mut self, pin: &InPin, snarl: &mut Snarl<usize>) {
        self.unwire(pin.id, snarl);
    }

    fn drop_outputs(&mut self, pin: &OutPin, snarl: &mut Snarl<usize>) {
        for &input in &pin.remotes {
            self.unwire(input, snarl);
        }
    }

    fn has_node_menu(&mut self, _: &usize) -> bool {
        true
    }

    fn show_node_menu(&mut self, _: NodeId, _: &[InPin], _: &[OutPin], ui: &mut Ui, _: &mut Snarl<usize>) {
        use Command::*;
        menu::items(
            ui,
            self.desk,
            &[
                &[ViewNode, EditSource, MakeOutput],
                &[Rename, Bypass, Reset, Comment, Group],
                &[Copy, Duplicate, Delete],
            ],
        );
    }

    /// egui-snarl has applied this frame's panning. The rest is decided by [`Scroll`].
    fn current_transform(&mut self, transform: &mut TSTransform, _: &mut Snarl<usize>) {
        if self.scroll.handed_over.is_some_and(|last| last != *transform) && self.sweep.is_none() {
            (self.scroll.transform, self.scroll.is_framing) = (*transform, false);
        }
        (*transform, self.scroll.handed_over) = (self.scroll.transform, Some(self.scroll.transform));
    }

    fn draw_background(
        &mut self,
        _: Option<&BackgroundPattern>,
        visible: &Rect,
        _: &SnarlStyle,
        _: &Style,
        brush: &Painter,
        _: &Snarl<usize>,
    ) {
        let zoom = self.scroll.transform.scaling;
        let spacing = (32.0 / zoom).log2().ceil().exp2();
        let (first, counts) = ((visible.min / spacing).floor() * spacing, visible.size() / spacing);
        for row in 0..counts.y as u16 + 2 {
            for column in 0..counts.x as u16 + 2 {
                let at = first + Vec2::new(column.into(), row.into()) * spacing;
                brush.rect_filled(Rect::from_center_size(at, Vec2::splat(2.0 / zoom)), 0.0, theme::CARD);
            }
        }
        for (index, frame) in self.desk.document.graph().comment_frames.iter().enumerate() {
            Face { brush, zoom }.comment(frame, self.desk.comment == Some(index));
        }
        if let Some(Sweep::Box { area, .. }) = self.sweep {
            brush.rect(
                *area,
                0.0,
                theme::ACCENT.gamma_multiply(0.08),
                Stroke::new(1.0 / zoom, theme::ACCENT),
                StrokeKind::Inside,
            );
        }
        brush.extend(self.splice.map(|splice| splice.curve.clone().into()));
    }
}

/// Cards paint themselves and the desk holds the selection, so egui-snarl shows only the wires.
fn style() -> SnarlStyle {
    SnarlStyle {
        node_frame: Some(Frame::NONE),
        header_frame: Some(Frame::NONE),
        header_drag_space: Some(Vec2::ZERO),
        collapsible: Some(false),
        pin_size: Some(0.0),
        wire_width: Some(2.4),
        wire_smoothness: Some(0.2),
        wire_frame_size: Some(WIRE_BEND),
        bg_frame: Some(Frame::NONE.fill(theme::CANVAS)),
        min_scale: Some(ZOOMS[0]),
        max_scale: Some(ZOOMS[1]),
        centering: Some(false),
        select_stoke: Some(Stroke::NONE),
        select_fill: Some(Color32::TRANSPARENT),
        select_style: Some(SelectionStyle::default()),
        ..SnarlStyle::new()
    }
}

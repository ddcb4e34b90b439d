//! Tells egui-snarl about the cards, and turns what the user does with wires and menus into edits.

use egui::emath::TSTransform;
use egui::{Color32, Painter, Pos2, Rect, Sense, Style, Ui, Vec2};
use egui_snarl::ui::{BackgroundPattern, PinWireInfo, SnarlPin, SnarlStyle, SnarlViewer, WireStyle};
use egui_snarl::{InPin, NodeId, OutPin, Snarl};

use super::card::{Card, Pin};
use super::face::{self, Face};
use super::{PIN_REACH, Scroll};
use crate::graph::{Edit, Input};
use crate::ui::desk::Desk;
use crate::ui::pictures::Pictures;
use crate::ui::{menu, theme};

/// Each node of the snarl is the card at its own index.
pub struct Viewer<'a> {
    pub cards: &'a [Card],
    pub desk: &'a mut Desk,
    pub pictures: &'a Pictures,
    pub scroll: &'a mut Scroll,
    /// The transform that egui-snarl was left with on the last frame.
    pub last_transform: Option<TSTransform>,
    /// Whether a dragged wire was dropped on a pin.
    pub met_pin: bool,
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
    fn unwire(&mut self, pin: egui_snarl::InPinId) {
        let card = &self.cards[pin.node.0];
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

    fn show_header(&mut self, node: NodeId, _: &[InPin], _: &[OutPin], ui: &mut Ui, _: &mut Snarl<usize>) {
        let card = &self.cards[node.0];
        ui.allocate_space(card.rect().size());
        if !ui.is_rect_visible(card.rect().expand(PIN_REACH.x)) {
            return;
        }
        let face = Face { brush: ui.painter(), zoom: self.scroll.transform.scaling };
        face.paint(card, self.desk, self.pictures.previews.get(&card.id));
        if let Some(problem) = card.problems.first() {
            ui.interact(face::badge(card), ui.id().with("badge"), Sense::hover()).on_hover_text(&problem.message);
        }
    }

    fn show_input(&mut self, pin: &InPin, _: &mut Ui, _: &mut Snarl<usize>) -> impl SnarlPin + 'static {
        let card = &self.cards[pin.id.node.0];
        Grip::new(card, &card.inputs[pin.id.input])
    }

    fn show_output(&mut self, pin: &OutPin, _: &mut Ui, _: &mut Snarl<usize>) -> impl SnarlPin + 'static {
        let card = &self.cards[pin.id.node.0];
        Grip::new(card, &card.outputs[pin.id.output])
    }

    fn connect(&mut self, from: &OutPin, to: &InPin, _: &mut Snarl<usize>) {
        let (card, wire) = (&self.cards[to.id.node.0], self.cards[from.id.node.0].wire_from(from.id.output));
        let (id, input) = (card.id.clone(), card.inputs[to.id.input].name.clone());
        let edit = Edit::Set { id, input, to: Some(Input::Wire(wire)) };
        let outcome = self.desk.document.edit_if_sound(edit);
        self.desk.report(outcome.map(|()| String::new()));
        self.met_pin = true;
    }

    fn disconnect(&mut self, _: &OutPin, to: &InPin, _: &mut Snarl<usize>) {
        self.unwire(to.id);
    }

    fn drop_inputs(&mut self, pin: &InPin, _: &mut Snarl<usize>) {
        self.unwire(pin.id);
    }

    fn drop_outputs(&mut self, pin: &OutPin, _: &mut Snarl<usize>) {
        pin.remotes.iter().for_each(|&input| self.unwire(input));
    }

    fn has_graph_menu(&mut self, _: Pos2, _: &mut Snarl<usize>) -> bool {
        true
    }

    fn show_graph_menu(&mut self, at: Pos2, ui: &mut Ui, _: &mut Snarl<usize>) {
        if let Some(kind) = menu::node_types(ui, &self.desk.document.plan().library) {
            self.desk.add(&kind, at);
            self.scroll.is_framing = false;
        }
    }

    fn has_node_menu(&mut self, _: &usize) -> bool {
        true
    }

    fn show_node_menu(&mut self, node: NodeId, _: &[InPin], _: &[OutPin], ui: &mut Ui, _: &mut Snarl<usize>) {
        let (card, id) = (&self.cards[node.0], self.cards[node.0].id.clone());
        if ui.button("Show in viewport").clicked() {
            self.desk.viewed = Some(id.clone());
        }
        let mut items = vec![
            (
                if card.is_bypassed { "Stop bypassing" } else { "Bypass" },
                Edit::Bypass { id: id.clone(), on: !card.is_bypassed },
            ),
            ("Delete", Edit::Remove { id: id.clone() }),
        ];
        if card.stage.is_some_and(|stage| stage.makes_image()) {
            items.insert(0, ("Make the output", Edit::MakeOutput { id }));
        }
        for (label, edit) in items {
            if ui.button(label).clicked() {
                self.desk.document.edit(edit);
            }
        }
    }

    /// egui-snarl has applied this frame's panning. The rest is decided by [`Scroll`].
    fn current_transform(&mut self, transform: &mut TSTransform, _: &mut Snarl<usize>) {
        if self.last_transform.is_some_and(|last| last != *transform) {
            (self.scroll.transform, self.scroll.is_framing) = (*transform, false);
        }
        *transform = self.scroll.transform;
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
    }
}

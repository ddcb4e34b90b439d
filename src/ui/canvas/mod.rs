//! The graph as cards and wires. It is built anew from the document on every frame, and emits edits.

mod arrange;
mod card;
mod face;
mod scroll;
mod viewer;

use std::collections::{HashMap, HashSet};

use egui::emath::TSTransform;
use egui::{
    Color32, Frame, Id, PointerButton, Pos2, Rect, Response, Sense, Stroke, Ui, Vec2, WidgetInfo, WidgetType, vec2,
};
use egui_snarl::ui::{SelectionStyle, SnarlStyle, SnarlWidget};
use egui_snarl::{InPinId, NodeId, OutPinId, Snarl};

use super::desk::Desk;
use super::pictures::Pictures;
use super::theme;
use crate::graph::Edit;
use arrange::arrange;
use card::Card;
use scroll::{Scroll, ZOOMS};
use viewer::Viewer;

/// From a pin's centre to the edge of where it can be grabbed.
const PIN_REACH: Vec2 = vec2(14.0, 8.5);

#[derive(Default)]
pub struct Canvas {
    cards: Vec<Card>,
    /// Where the nodes stand that the graph gives no place.
    arranged: HashMap<String, Pos2>,
    unfolded: HashSet<String>,
    scroll: Scroll,
    last_transform: Option<TSTransform>,
    /// The card and input that the pointer went down on.
    held_input: Option<(usize, usize)>,
}

/// The previews that are in sight, and the size in pixels that they need.
pub struct Previews {
    pub ids: Vec<String>,
    pub size: [u32; 2],
}

impl Canvas {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk, pictures: &Pictures) -> Previews {
        let id = Id::new("canvas");
        // egui-snarl panics if a pin vanishes while its wire is being dragged, as a reload could make it.
        if !ui.input(|input| input.pointer.any_down() || input.pointer.any_released()) || self.cards.is_empty() {
            self.deal(desk);
        }
        self.place(desk);
        let content = self.cards.iter().map(Card::rect).fold(Rect::NOTHING, Rect::union);
        let layer = ui.ctx().pointer_hover_pos().and_then(|pointer| ui.ctx().layer_id_at(pointer));
        let is_hovered = ui.ctx().pointer_hover_pos().is_some_and(|pointer| ui.max_rect().contains(pointer))
            && layer.is_none_or(|layer| layer.id == id || layer == ui.layer_id());
        self.scroll.update(ui, content, is_hovered);
        self.label(ui);

        let Self { cards, scroll, last_transform, .. } = self;
        let mut viewer = Viewer { cards, desk, pictures, scroll, last_transform: *last_transform, met_pin: false };
        let background = ui.scope(|ui| {
            ui.spacing_mut().item_spacing = Vec2::ZERO;
            SnarlWidget::new().id(id).style(style()).show(&mut snarl(cards), &mut viewer, ui)
        });
        let met_pin = viewer.met_pin;
        self.last_transform = Some(self.scroll.transform);
        desk.selection.retain(|_| !background.inner.clicked());
        for index in 0..self.cards.len() {
            let frame = ui.ctx().read_response(id.with(("snarl-node", NodeId(index))).with("frame"));
            frame.inspect(|frame| self.handle(index, frame, desk));
        }
        self.pull_wire(ui, desk, met_pin);
        self.previews(ui)
    }

    pub fn frame_all(&mut self) {
        self.scroll.is_framing = true;
    }

    pub fn arrange(&mut self, desk: &mut Desk) {
        for (card, corner) in self.cards.iter().zip(arrange(&self.cards)) {
            desk.document.edit(Edit::Move { id: card.id.clone(), to: corner.into() });
        }
        self.frame_all();
    }

    /// A place in sight for a new node: the nearest to the middle that covers no other.
    pub fn free_spot(&self) -> Pos2 {
        let (visible, size) = (self.scroll.visible(), vec2(card::WIDTH, 160.0));
        let grid = (0..400).map(|cell| visible.lerp_inside([(cell % 20) as f32 / 20.0, (cell / 20) as f32 / 20.0]));
        let spots = grid.map(|corner| Rect::from_min_size(corner, size)).filter(|spot| visible.contains_rect(*spot));
        let free = spots.filter(|spot| self.cards.iter().all(|card| !card.rect().expand(12.0).intersects(*spot)));
        let distance = |spot: &Rect| spot.center().distance(visible.center());
        free.min_by(|a, b| distance(a).total_cmp(&distance(b))).map_or(visible.center() - size / 2.0, |spot| spot.min)
    }

    /// Makes a card for each node, and finds a place for those that have none.
    fn deal(&mut self, desk: &Desk) {
        let graph = desk.document.graph();
        self.cards =
            graph.nodes.iter().map(|(id, node)| Card::new(desk, id, node, self.unfolded.contains(id))).collect();
        let is_placed = |id: &String| graph.layout.contains_key(id) || self.arranged.contains_key(id);
        if !graph.nodes.keys().all(is_placed) {
            let below = graph.layout.values().map(|[_, top]| top + 200.0).fold(0.0, f32::max);
            let corners = arrange(&self.cards).into_iter().map(|corner| corner + vec2(0.0, below));
            self.arranged = graph.nodes.keys().cloned().zip(corners).collect();
        }
    }

    fn place(&mut self, desk: &Desk) {
        /// Further out, `f32` is too coarse to draw with.
        const FURTHEST: Vec2 = Vec2::splat(4e6);
        for card in &mut self.cards {
            let given = desk.document.graph().layout.get(&card.id).map(Pos2::from);
            let corner = given.or(self.arranged.get(&card.id).copied()).unwrap_or(card.corner);
            card.corner = corner.to_vec2().clamp(-FURTHEST, FURTHEST).to_pos2();
        }
    }

    /// Names the cards and pins in sight, for screen readers.
    fn label(&self, ui: &Ui) {
        let label = |rect: Rect, words: &dyn Fn() -> String| {
            let response = ui.interact(self.scroll.transform * rect, ui.id().with(words()), Sense::hover());
            response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, words()));
        };
        for card in self.cards_in_sight() {
            label(card.preview(), &|| format!("{} node", card.id));
            card.fold_button().inspect(|&button| label(button, &|| format!("{} more pins", card.id)));
            card.problems.first().inspect(|_| label(face::badge(card), &|| format!("{} problem", card.id)));
            for (pins, side) in [(&card.inputs, "input"), (&card.outputs, "output")] {
                for (pin, at) in pins.iter().filter_map(|pin| Some((pin, card.place(pin)?))) {
                    label(Rect::from_center_size(at, PIN_REACH), &|| format!("{}.{} {side}", card.id, pin.name));
                }
            }
        }
    }

    /// Clicks and drags on one card.
    fn handle(&mut self, index: usize, frame: &Response, desk: &mut Desk) {
        let card = &self.cards[index];
        let is_adding = frame.ctx.input(|input| input.modifiers.shift);
        let is_on_fold =
            frame.interact_pointer_pos().zip(card.fold_button()).is_some_and(|(at, fold)| fold.contains(at));
        if frame.clicked() && is_on_fold {
            _ = self.unfolded.remove(&card.id) || self.unfolded.insert(card.id.clone());
        } else if frame.double_clicked() {
            desk.toggle_view(&card.id);
        } else if frame.clicked() && is_adding {
            _ = desk.selection.shift_remove(&card.id) || desk.selection.insert(card.id.clone());
        } else if frame.clicked() || (frame.drag_started() && !desk.selection.contains(&card.id)) {
            desk.select(&card.id);
        }
        if frame.clicked() {
            frame.ctx.request_repaint();
        }
        if frame.dragged_by(PointerButton::Primary) && frame.drag_delta() != Vec2::ZERO {
            self.scroll.is_framing = false;
            // The first move fixes every place, so that the file reopens as it looks now.
            for card in &self.cards {
                let is_moved = desk.selection.contains(&card.id);
                if is_moved || !desk.document.graph().layout.contains_key(&card.id) {
                    let to = card.corner + frame.drag_delta() * f32::from(is_moved);
                    desk.document.edit(Edit::Move { id: card.id.clone(), to: ((to * 10.0).round() / 10.0).into() });
                }
            }
        }
    }

    /// Explains the pin under the pointer. A wire that is pulled off its input and let go is removed.
    fn pull_wire(&mut self, ui: &Ui, desk: &mut Desk, met_pin: bool) {
        let pointer = ui.input(|input| input.pointer.clone());
        let is_on_canvas = |at: &Pos2| self.scroll.screen.contains(*at) && !egui::Popup::is_any_open(ui.ctx());
        let at = pointer.latest_pos().filter(is_on_canvas).map(|at| self.scroll.transform.inverse() * at);
        let under = |pins: fn(&Card) -> &[card::Pin]| {
            let is_under = |card: &Card, pin| {
                card.place(pin)
                    .zip(at)
                    .is_some_and(|(centre, at)| Rect::from_center_size(centre, 2.0 * PIN_REACH).contains(at))
            };
            self.cards
                .iter()
                .enumerate()
                .find_map(|(index, card)| Some((index, pins(card).iter().position(|pin| is_under(card, pin))?)))
        };
        let (input, output) = (under(|card| &card.inputs), under(|card| &card.outputs));
        let hovered = input
            .map(|(card, pin)| &self.cards[card].inputs[pin])
            .or(output.map(|(card, pin)| &self.cards[card].outputs[pin]));
        if let Some(pin) = hovered {
            let tooltip = egui::Tooltip::always_open(
                ui.ctx().clone(),
                ui.layer_id(),
                ui.id().with("pin"),
                egui::PopupAnchor::Pointer,
            );
            tooltip.gap(14.0).show(|ui| ui.label(&pin.help));
        }
        if pointer.primary_pressed() {
            self.held_input = input;
        }
        if pointer.any_released() {
            ui.ctx().request_repaint();
            if let Some((card, pin)) = self.held_input.take().filter(|&held| !met_pin && input != Some(held)) {
                let (card, pin) = (&self.cards[card], &self.cards[card].inputs[pin]);
                pin.wire.as_ref().inspect(|_| desk.set(&card.id, &pin.name, None));
            }
        }
    }

    fn cards_in_sight(&self) -> impl Iterator<Item = &Card> {
        self.cards.iter().filter(|card| self.scroll.visible().intersects(card.rect()))
    }

    fn previews(&self, ui: &Ui) -> Previews {
        let wanted = card::WIDTH * self.scroll.transform.scaling * ui.pixels_per_point();
        let width = [64, 128, 192, 288].into_iter().find(|&width| width as f32 >= wanted).unwrap_or(432);
        Previews { ids: self.cards_in_sight().map(|card| card.id.clone()).collect(), size: [width, width * 9 / 16] }
    }
}

fn snarl(cards: &[Card]) -> Snarl<usize> {
    let mut snarl = Snarl::new();
    let nodes: HashMap<&str, NodeId> = cards
        .iter()
        .enumerate()
        .map(|(index, card)| (card.id.as_str(), snarl.insert_node(card.corner, index)))
        .collect();
    for (index, card) in cards.iter().enumerate() {
        for (input, wire) in card.inputs.iter().enumerate().filter_map(|(input, pin)| Some((input, pin.wire.as_ref()?)))
        {
            if let Some(&node) = nodes.get(wire.node.as_str()) {
                snarl.connect(
                    OutPinId { node, output: cards[node.0].output_of(wire) },
                    InPinId { node: NodeId(index), input },
                );
            }
        }
    }
    snarl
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
        wire_frame_size: Some(40.0),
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::{Project, presets};

    #[test]
    fn no_cards_overlap_in_a_preset_or_after_arranging_it() {
        for (name, _) in presets() {
            let (mut canvas, mut desk) =
                (Canvas::default(), Desk::open(Project::preset(name).unwrap(), std::sync::Arc::new(|| ())));
            for _ in 0..2 {
                canvas.deal(&desk);
                canvas.place(&desk);
                for (index, card) in canvas.cards.iter().enumerate() {
                    let covered = canvas.cards[..index].iter().find(|other| other.rect().intersects(card.rect()));
                    assert_eq!(covered.map(|other| &other.id), None, "{name}: {}", card.id);
                }
                canvas.arrange(&mut desk);
            }
        }
    }
}

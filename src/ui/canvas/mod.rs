//! The graph as cards and wires. It shows the document, and emits edits.

mod arrange;
mod card;
mod comments;
mod face;
mod labels;
mod palette;
mod scroll;
mod selection;
mod spots;
mod sweep;
mod viewer;
mod wiring;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use egui::{Context, Event, Pos2, Rect, RichText, Ui, Vec2, vec2};
use indexmap::IndexSet;

pub use comments::area_of;

use super::desk::Desk;
use super::pictures::Pictures;
use crate::compile::Plan;
use crate::diagnostic::Diagnostic;
use card::{Card, PinId};
use palette::Palette;
use scroll::Scroll;
use sweep::Sweep;
use wiring::Splice;

/// From a pin's centre to the edge of where it can be grabbed.
const PIN_REACH: Vec2 = vec2(14.0, 8.5);
/// How far a wire runs straight out of its pin.
const WIRE_BEND: f32 = 40.0;
const LAYER: &str = "canvas";

#[derive(Default)]
pub struct Canvas {
    cards: Vec<Card>,
    /// What the cards were made from.
    dealt: Option<(Arc<Plan>, Vec<Diagnostic>)>,
    /// The indices of the cards that egui-snarl is given.
    staged: IndexSet<usize>,
    /// Where the nodes stand that the graph gives no place.
    arranged: HashMap<String, Pos2>,
    unfolded: HashSet<String>,
    scroll: Scroll,
    /// The node that is to be brought into sight.
    sought: Option<String>,
    /// The pin that the pointer went down on.
    held: Option<PinId>,
    sweep: Option<Sweep>,
    splice: Option<Splice>,
    palette: Option<Palette>,
}

/// The previews that are in sight, and the size in pixels that they need.
#[derive(Default)]
pub struct Previews {
    pub ids: Vec<String>,
    pub size: [u32; 2],
}

impl Canvas {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk, pictures: &Pictures) -> Previews {
        // egui-snarl panics if a pin vanishes while its wire is being dragged, as a reload could make it.
        let is_frozen =
            ui.input(|input| input.pointer.any_down() || input.pointer.any_released()) && !self.cards.is_empty();
        if !is_frozen {
            self.deal(desk);
        }
        self.place(desk);
        let frames = desk.document.graph().comment_frames.iter().map(comments::rect_of);
        let content = self.cards.iter().map(Card::rect).chain(frames).fold(Rect::NOTHING, Rect::union);
        self.scroll.update(ui, content, self.pointer(ui.ctx()).is_some());
        if let Some(card) = self.sought.take().and_then(|id| self.cards.iter().find(|card| card.id == id)) {
            self.scroll.reveal(card.rect());
        }
        self.sweep(ui, desk);
        self.label(ui, desk, &pictures.gallery);

        let (background, met_pin) = self.show_snarl(ui, desk, pictures, is_frozen);
        self.pull_wire(ui, desk, met_pin);
        if self.cards.is_empty() {
            ui.place(
                self.scroll.screen,
                egui::Label::new(
                    RichText::new("Press A or right-click to add a node. A scene makes the picture.").weak(),
                ),
            );
        }
        self.palette = self.palette.take().and_then(|palette| palette.show(ui.ctx(), desk));
        if background.secondary_clicked() {
            self.search(ui.ctx());
        }
        self.scroll.is_framing &= self.palette.is_none();
        self.previews(ui)
    }

    /// Opens the search box. Whatever was typed after its key, within the same frame, is its first letters.
    pub fn search(&mut self, context: &Context) {
        let at = self.spot(context);
        let palette = self.palette.insert(Palette::new(at, self.scroll.transform * at, None));
        let letters = |event: &Event| if let Event::Text(text) = event { Some(text.clone()) } else { None };
        palette.query = context.input(|input| input.events.iter().filter_map(letters).skip(1).collect());
        context.request_repaint();
    }

    pub fn is_searching(&self) -> bool {
        self.palette.is_some()
    }

    /// Call after another canvas has been shown, whose view egui-snarl still holds.
    pub fn resume(&mut self) {
        self.scroll.handed_over = None;
    }

    pub fn frame_all(&mut self) {
        self.scroll.is_framing = true;
    }

    pub fn reveal(&mut self, id: &str) {
        self.sought = Some(id.to_owned());
    }

    /// Makes a card for each node, and finds a place for those that have none.
    fn deal(&mut self, desk: &Desk) {
        let (graph, plan) = (desk.document.graph(), desk.document.plan());
        if self.dealt.as_ref().is_some_and(|(own, problems)| Arc::ptr_eq(own, plan) && *problems == desk.problems) {
            return;
        }
        self.dealt = Some((plan.clone(), desk.problems.clone()));
        self.cards =
            graph.nodes.iter().map(|(id, node)| Card::new(desk, id, node, self.unfolded.contains(id))).collect();
        let is_placed = |id: &String| graph.layout.contains_key(id) || self.arranged.contains_key(id);
        if !graph.nodes.keys().all(is_placed) {
            let below = graph.layout.values().map(|[_, top]| top + 200.0).fold(0.0, f32::max);
            let corners = arrange::columns(&self.cards).into_iter().map(|corner| corner + vec2(0.0, below));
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

    fn cards_in_sight(&self) -> impl Iterator<Item = &Card> {
        self.cards.iter().filter(|card| self.scroll.visible().intersects(card.rect()))
    }

    fn previews(&self, ui: &Ui) -> Previews {
        let wanted = card::WIDTH * self.scroll.transform.scaling * ui.pixels_per_point();
        let width = [64, 128, 192, 288].into_iter().find(|&width| width as f32 >= wanted).unwrap_or(432);
        Previews { ids: self.cards_in_sight().map(|card| card.id.clone()).collect(), size: [width, width * 9 / 16] }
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
                (Canvas::default(), Desk::open(Project::preset(name).unwrap(), Arc::new(|| ()), Arc::default()));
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

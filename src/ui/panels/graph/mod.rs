//! The graph as cards and wires. Each card is one node.

mod arrange;
mod background_drag;
mod card;
mod card_painter;
mod comments;
mod fields;
mod pan_zoom;
mod positions;
mod reroutes;
mod screen_reader;
mod search;
mod search_ranking;
mod selection;
mod snarl;
mod wiring;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use egui::{Context, Event, Pos2, Rect, RichText, Ui, Vec2, vec2};
use indexmap::IndexSet;

use self::background_drag::BackgroundDrag;
use self::card::{Card, PinId};
use self::fields::ActiveField;
use self::pan_zoom::PanZoom;
use self::search::NodeSearch;
use self::wiring::Splice;
use crate::compile::Plan;
use crate::diagnostic::Diagnostic;
use crate::graph::{Graph, Node, Reroute};
use crate::session::Document;
use crate::ui::command::Command;
use crate::ui::state::PanelInputs;

/// From a pin's centre to the edge of where it can be grabbed.
const PIN_HIT_RADIUS: Vec2 = vec2(14.0, 8.5);
/// How far a wire runs straight out of its pin.
const WIRE_BEND: f32 = 40.0;
const LAYER: &str = "canvas";

#[derive(Default)]
pub struct GraphPanel {
    cards: Vec<Card>,
    /// What the cards were made from.
    cards_source: Option<(Arc<Plan>, Vec<Diagnostic>)>,
    /// The indices of the cards that egui-snarl is given. During a drag none leaves, so each keeps its `NodeId`.
    in_snarl: IndexSet<usize>,
    /// Positions for the nodes that the graph's layout leaves out.
    arranged: HashMap<String, Pos2>,
    /// Their reroute points, for as long as the graph has no layout at all.
    arranged_reroutes: Vec<Reroute>,
    unfolded: HashSet<String>,
    pan_zoom: PanZoom,
    /// The node that the next frame scrolls to.
    to_reveal: Option<String>,
    /// The pin that the pointer went down on.
    pressed_pin: Option<PinId>,
    background_drag: Option<BackgroundDrag>,
    splice: Option<Splice>,
    active_field: Option<ActiveField>,
    /// Where the reroute point that is being dragged is.
    dragged_reroute: Option<Pos2>,
    search: Option<NodeSearch>,
    /// The last pass in which it was shown.
    shown_in_pass: u64,
}

/// The visible previews, and the size in pixels that they need.
#[derive(Default)]
pub struct Previews {
    pub ids: Vec<String>,
    pub size: [u32; 2],
}

impl GraphPanel {
    pub fn show(&mut self, ui: &mut Ui, inputs: PanelInputs) -> Vec<Command> {
        let graph = inputs.document.graph();
        let mut commands = Vec::new();
        self.shown_in_pass = ui.ctx().cumulative_pass_nr();
        // egui-snarl panics if a pin vanishes while its wire is being dragged, as a reload could make it.
        let is_frozen =
            ui.input(|input| input.pointer.any_down() || input.pointer.any_released()) && !self.cards.is_empty();
        if !is_frozen {
            // The button may have been released while the panel was hidden.
            self.pressed_pin = None;
            self.in_snarl.clear();
            self.update_cards(inputs.document, inputs.problems);
        }
        self.position_cards(graph);
        let frames = graph.comment_frames.iter().map(comments::rect_of);
        let points =
            self.cards.iter().flat_map(|card| &card.inputs).flat_map(|pin| &pin.reroutes).copied().map(Rect::from_pos);
        let content = self.cards.iter().map(Card::rect).chain(frames).chain(points).fold(Rect::NOTHING, Rect::union);
        self.pan_zoom.update(ui, content, self.pointer(ui.ctx()).is_some());
        if let Some(card) = self.to_reveal.take().and_then(|id| self.cards.iter().find(|card| card.id == id)) {
            self.pan_zoom.reveal(card.rect());
        }
        for card in &mut self.cards {
            card.zoom = self.pan_zoom.transform.scaling;
        }
        let is_rerouting = self.edit_reroutes(ui, graph, &mut commands);
        if is_rerouting {
            self.background_drag = None;
        } else {
            self.drag_background(ui, inputs, &mut commands);
        }
        self.label_for_screen_readers(ui, inputs);

        let background = self.show_snarl(ui, inputs, &mut commands);
        if self.cards.is_empty() {
            let hint = RichText::new("Press A or right-click to add a node. A scene makes the picture.").weak();
            ui.place(self.pan_zoom.screen, egui::Label::new(hint));
        }
        self.search =
            self.search.take().and_then(|search| search.show(ui.ctx(), &inputs.document.plan().library, &mut commands));
        self.active_field = self.active_field.take().and_then(|field| field.update(ui.ctx(), inputs, &mut commands));
        if background.secondary_clicked() && !is_rerouting {
            self.open_search(ui.ctx());
        }
        self.pan_zoom.fits_content &= self.search.is_none();
        commands
    }

    /// Opens the search box. Whatever was typed after its key, within the same frame, starts the query.
    pub fn open_search(&mut self, context: &Context) {
        let at = self.insert_position(context);
        let search = self.search.insert(NodeSearch::new(at, self.pan_zoom.transform * at, None));
        let letters = |event: &Event| if let Event::Text(text) = event { Some(text.clone()) } else { None };
        search.query = context.input(|input| input.events.iter().filter_map(letters).skip(1).collect());
        context.request_repaint();
    }

    /// Call before the panels are shown. A press on the canvas may change the selection, and so remove the field that
    /// is being typed in. egui would end the typing only at the release, too late for the field to apply its text.
    pub fn end_typing_on_press(&self, context: &Context) {
        let is_shown = self.shown_in_pass + 1 == context.cumulative_pass_nr();
        if is_shown && context.input(|input| input.pointer.primary_pressed()) && self.pressed(context).is_some() {
            context.memory_mut(|memory| memory.stop_text_input());
        }
    }

    pub fn is_searching(&self) -> bool {
        self.search.is_some()
    }

    /// Call after another graph has been shown, whose transform egui-snarl still holds.
    pub fn resume(&mut self) {
        self.pan_zoom.last_transform = None;
    }

    pub fn frame_all(&mut self) {
        self.pan_zoom.fits_content = true;
    }

    pub fn reveal(&mut self, id: &str) {
        self.to_reveal = Some(id.to_owned());
    }

    /// Makes a card for each node, and finds a position for those that have none.
    fn update_cards(&mut self, document: &Document, problems: &[Diagnostic]) {
        let graph = document.graph();
        let plan = document.plan();
        if self.cards_source.as_ref().is_some_and(|(old, known)| Arc::ptr_eq(old, plan) && known == problems) {
            return;
        }
        self.cards_source = Some((plan.clone(), problems.to_vec()));
        let card = |(id, node): (&String, &Node)| Card::new(document, problems, id, node, self.unfolded.contains(id));
        self.cards = graph.nodes.iter().map(card).collect();
        let is_placed = |id: &String| graph.layout.contains_key(id) || self.arranged.contains_key(id);
        if !graph.nodes.keys().all(is_placed) {
            let below = graph.layout.values().map(|[_, top]| top + 200.0).fold(0.0, f32::max);
            arrange::lay_out(&mut self.cards, &[], vec2(0.0, below));
            self.arranged = self.cards.iter().map(|card| (card.id.clone(), card.corner)).collect();
            self.arranged_reroutes = self.reroutes();
        }
    }

    fn position_cards(&mut self, graph: &Graph) {
        /// Further out, `f32` is too coarse to draw with.
        const FURTHEST: Vec2 = Vec2::splat(4e6);
        for card in &mut self.cards {
            let given = graph.layout.get(&card.id).map(Pos2::from);
            let corner = given.or(self.arranged.get(&card.id).copied()).unwrap_or(card.corner);
            card.corner = corner.to_vec2().clamp(-FURTHEST, FURTHEST).to_pos2();
        }
        card::make_room(&mut self.cards);
        let reroutes = if graph.layout.is_empty() { &self.arranged_reroutes } else { &graph.reroutes };
        let points: HashMap<_, _> =
            reroutes.iter().map(|reroute| ((&reroute.node, &reroute.input), &reroute.points)).collect();
        for card in &mut self.cards {
            for pin in &mut card.inputs {
                let points = points.get(&(&card.id, &pin.name)).filter(|_| pin.wire.is_some());
                pin.reroutes = points.into_iter().copied().flatten().map(Pos2::from).collect();
            }
        }
    }

    fn visible_cards(&self) -> impl Iterator<Item = &Card> {
        self.cards.iter().filter(|card| self.pan_zoom.visible().intersects(card.rect()))
    }

    pub fn visible_previews(&self, ui: &Ui) -> Previews {
        let wanted = card::WIDTH * self.pan_zoom.transform.scaling * ui.pixels_per_point();
        let width = [64, 128, 192, 288].into_iter().find(|&width| width as f32 >= wanted).unwrap_or(432);
        Previews { ids: self.visible_cards().map(|card| card.id.clone()).collect(), size: [width, width * 9 / 16] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::{Project, presets};

    fn opened(preset: &str) -> (Document, GraphPanel) {
        let document = Document::open(Project::preset(preset).unwrap());
        let mut panel = GraphPanel::default();
        panel.update_cards(&document, &[]);
        panel.position_cards(document.graph());
        (document, panel)
    }

    #[test]
    fn no_cards_overlap_in_a_preset_or_after_arranging_it() {
        for (name, _) in presets() {
            let (mut document, mut panel) = opened(name);
            for _ in 0..2 {
                panel.update_cards(&document, &[]);
                panel.position_cards(document.graph());
                for (index, card) in panel.cards.iter().enumerate() {
                    let covered = panel.cards[..index].iter().find(|other| other.rect().intersects(card.rect()));
                    assert_eq!(covered.map(|other| &other.id), None, "{name}: {}", card.id);
                }
                document.edit_all(panel.arrange(document.graph()));
            }
        }
    }

    #[test]
    fn journey_fits_a_small_window_with_its_core_nodes_in_the_open_and_the_others_in_frames() {
        let (document, panel) = opened("journey");
        let frames: Vec<Rect> = document.graph().comment_frames.iter().map(comments::rect_of).collect();
        let in_the_open =
            panel.cards.iter().filter(|card| !frames.iter().any(|frame| frame.contains_rect(card.rect())));
        assert_eq!(
            in_the_open.map(|card| &card.id).collect::<Vec<_>>(),
            ["heightfield", "erode", "ripples", "grain", "diffuse", "rim", "ocean", "glitter", "shine", "bloom"]
        );
        // The panel's size in a window of 1280×720. The last row, which makes the wanderer walk, does not fit as well.
        let last_row = frames.iter().map(Rect::top).fold(0.0, f32::max);
        let rects = panel.cards.iter().map(Card::rect).chain(frames);
        let content = rects.filter(|rect| rect.top() < last_row).fold(Rect::NOTHING, Rect::union);
        let zoom = (vec2(1256.0, 267.0) / content.size()).min_elem();
        assert!(zoom >= pan_zoom::READABLE_ZOOM, "{zoom}");
    }

    #[test]
    fn arranged_frames_keep_their_nodes_and_do_not_overlap() {
        let (mut document, mut panel) = opened("journey");
        let contents = |panel: &GraphPanel, graph: &Graph| -> Vec<IndexSet<String>> {
            graph.comment_frames.iter().map(|frame| panel.cards_inside(frame)).collect()
        };
        let before = contents(&panel, document.graph());
        document.edit_all(panel.arrange(document.graph()));
        panel.position_cards(document.graph());
        assert_eq!(contents(&panel, document.graph()), before);
        let frames: Vec<Rect> = document.graph().comment_frames.iter().map(comments::rect_of).collect();
        for (index, frame) in frames.iter().enumerate() {
            assert!(frames[..index].iter().all(|other| !other.intersects(*frame)), "frame {index}");
        }
    }

    #[test]
    fn after_arranging_a_preset_no_wire_runs_behind_a_card() {
        for (name, _) in presets() {
            let mut panel = GraphPanel::default();
            let mut document = Document::open(Project::preset(name).unwrap());
            panel.update_cards(&document, &[]);
            document.edit_all(panel.arrange(document.graph()));
            panel.position_cards(document.graph());
            for wire in wiring::wires(&panel.cards) {
                let covers = |card: &&Card| wire.samples().any(|(_, point)| card.rect().shrink(1.0).contains(point));
                assert_eq!(panel.cards.iter().find(covers).map(|card| &card.id), None, "{name}");
            }
        }
    }
}

//! The graph as cards and wires. A card is a node, or a folded frame.

mod arrange;
mod canvas;
mod clicks;
mod drags;
mod fields;
mod folding;
mod input_menu;
mod layout;
mod paint;
mod pan_zoom;
mod screen_reader;
mod search;
mod search_ranking;
#[cfg(test)]
mod tests;
mod wiring;

use std::collections::HashSet;

use egui::{Context, Event, LayerId, PopupAnchor, Pos2, RichText, Sense, Tooltip, Ui};

use self::canvas::{Canvas, Card, Hit};
use self::drags::Drag;
use self::fields::ActiveField;
use self::input_menu::InputMenu;
use self::layout::CanvasSource;
use self::paint::CanvasPainter;
use self::pan_zoom::PanZoom;
use self::search::NodeSearch;
use crate::ui::command::Command;
use crate::ui::state::PanelInputs;
use crate::ui::widgets::{help_label, theme};

#[derive(Default)]
pub struct GraphPanel {
    canvas: Canvas,
    source: Option<CanvasSource>,
    /// The width over the height of the panel that the graph was arranged for, while it is arranged automatically.
    arranged_for: Option<f32>,
    /// The nodes that show all their pins.
    expanded: HashSet<String>,
    pan_zoom: PanZoom,
    to_reveal: Option<Reveal>,
    drag: Option<Drag>,
    active_field: Option<ActiveField>,
    search: Option<NodeSearch>,
    input_menu: Option<InputMenu>,
    /// The last egui pass in which the panel was shown.
    shown_in_pass: u64,
}

/// What the panel is to scroll to.
enum Reveal {
    Node(String),
    Frame(usize),
}

/// The visible previews, and the size in pixels that they need.
#[derive(Default)]
pub struct Previews {
    pub ids: Vec<String>,
    pub size: [u32; 2],
}

impl GraphPanel {
    pub fn show(&mut self, ui: &mut Ui, inputs: PanelInputs) -> Vec<Command> {
        let context = ui.ctx().clone();
        let mut commands = Vec::new();
        self.shown_in_pass = context.cumulative_pass_nr();
        // A panel that opens beside this one for a node must not move that node away.
        self.pan_zoom.fits_content &= self.to_reveal.is_none() || self.pan_zoom.screen == ui.max_rect();
        self.pan_zoom.set_screen(ui.max_rect());
        self.refresh(inputs.document, Some(inputs.problems));
        self.pan_zoom.update(ui, self.canvas.bounds(), self.pointer(&context).is_some());
        let to_reveal = self.to_reveal.take().and_then(|subject| match subject {
            Reveal::Node(id) => Some(self.canvas.cards[self.canvas.card_of(&id)?].rect()),
            Reveal::Frame(index) => Some(self.canvas.frame(index)?.rect),
        });
        to_reveal.inspect(|area| self.pan_zoom.reveal(*area, self.canvas.bounds()));

        let response = ui.allocate_rect(self.pan_zoom.screen, Sense::CLICK | Sense::DRAG);
        self.click(&response, inputs, &mut commands);
        self.drag(&response, inputs, &mut commands);
        let pointer = self.pointer(&context).filter(|_| context.dragged_id().is_none());
        let hovered = pointer.map(|at| (self.canvas.hit(at, self.pan_zoom.zoom()), at));
        let painter = &ui.painter_at(self.pan_zoom.screen);
        let painter = CanvasPainter { painter, to_screen: self.pan_zoom.transform, inputs };
        painter.paint(&self.canvas, hovered.and_then(|(hit, _)| self.canvas.path_through(hit)).as_deref());
        self.paint_drag(&painter, &context);
        if let Some(help) = hovered.and_then(|(hit, at)| self.help(hit, at)) {
            let tooltip = Tooltip::always_open(context.clone(), ui.layer_id(), response.id, PopupAnchor::Pointer);
            tooltip.gap(14.0).show(|ui| help_label(ui, &help, theme::TEXT));
        }
        self.label_for_screen_readers(ui, inputs);
        if self.canvas.cards.is_empty() {
            let hint = RichText::new("Press A or right-click to add a node. A scene makes the image.").weak();
            ui.place(self.pan_zoom.screen, egui::Label::new(hint));
        }

        let library = &inputs.document.plan().library;
        self.search = self.search.take().and_then(|search| search.show(&context, library, &mut commands));
        self.input_menu = self.input_menu.take().and_then(|menu| menu.show(&context, &mut commands));
        self.active_field = self.active_field.take().and_then(|field| field.update(&context, inputs, &mut commands));
        self.pan_zoom.fits_content &= self.search.is_none();
        commands
    }

    fn help(&self, hit: Hit, at: Pos2) -> Option<String> {
        match hit {
            Hit::Pin(pin) => Some(self.canvas.pin(pin).help.clone()),
            Hit::Card(card) => match &self.canvas.cards[card] {
                card if card.badge().contains(at) && !card.problems.is_empty() => Some(card.problems[0].headline()),
                card if card.frame.is_some() && card.header().contains(at) => {
                    Some(format!("Double-click to unfold: {}", card.nodes.join(", ")))
                }
                _ => None,
            },
            _ => None,
        }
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
        if is_shown && context.input(|input| input.pointer.primary_pressed()) && self.pointer(context).is_some() {
            context.memory_mut(|memory| memory.stop_text_input());
        }
    }

    /// Whether a list is open that takes the keys.
    pub fn is_asking(&self) -> bool {
        self.search.is_some() || self.input_menu.is_some()
    }

    pub fn frame_all(&mut self) {
        self.pan_zoom.fits_content = true;
    }

    pub fn reveal(&mut self, id: &str) {
        self.to_reveal = Some(Reveal::Node(id.to_owned()));
    }

    /// Where something new belongs: at the pointer, if that is over the canvas.
    pub fn insert_position(&self, context: &Context) -> Pos2 {
        self.pointer(context).unwrap_or_else(|| self.free_position())
    }

    /// Where the pointer is in the graph, unless it is off the canvas or something covers it.
    fn pointer(&self, context: &Context) -> Option<Pos2> {
        let at = context.pointer_latest_pos()?;
        // The very edge belongs to the splitter between two panels.
        let is_open = self.pan_zoom.screen.shrink(4.0).contains(at) && !egui::Popup::is_any_open(context);
        let is_uncovered = context.layer_id_at(at).is_none_or(|layer| layer == LayerId::background());
        (is_open && is_uncovered).then(|| self.pan_zoom.transform.inverse() * at)
    }

    fn visible_cards(&self) -> impl Iterator<Item = &Card> {
        self.canvas.cards.iter().filter(|card| self.pan_zoom.visible().intersects(card.rect()))
    }

    pub fn visible_previews(&self, ui: &Ui) -> Previews {
        let wanted = canvas::WIDTH * self.pan_zoom.zoom() * ui.pixels_per_point();
        let width = [64, 128, 192, 288].into_iter().find(|&width| width as f32 >= wanted).unwrap_or(432);
        Previews { ids: self.visible_cards().map(|card| card.id().to_owned()).collect(), size: [width, width * 9 / 16] }
    }
}

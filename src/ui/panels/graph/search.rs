//! The search box that adds a node.

use egui::{Button, Context, Frame, Id, Key, Modifiers, Pos2, RichText, ScrollArea, TextEdit, Ui, vec2};

use super::canvas::WIDTH;
use super::search_ranking::{SearchResult, search};
use crate::library::{Library, Port};
use crate::ui::command::{Command, EditCommand, LooseWire};
use crate::ui::widgets::{help_label, is_dismissed, named, popup_area, theme};

const HELP_WIDTH: f32 = 250.0;
const LIST_WIDTH: f32 = 260.0;
const LIST_HEIGHT: f32 = 220.0;

pub struct NodeSearch {
    /// Where the node will be added, on the canvas and on the screen.
    at: Pos2,
    on_screen: Pos2,
    wire: Option<LooseWire>,
    pub query: String,
    highlighted: usize,
}

impl NodeSearch {
    pub fn new(at: Pos2, on_screen: Pos2, wire: Option<LooseWire>) -> Self {
        Self { at, on_screen, wire, query: String::new(), highlighted: 0 }
    }

    /// Returns itself for as long as it stays open.
    pub fn show(mut self, context: &Context, library: &Library, commands: &mut Vec<Command>) -> Option<Self> {
        let area = popup_area("node search").fixed_pos(self.on_screen);
        let shown = area.show(context, |ui| {
            Frame::popup(ui.style()).inner_margin(8.0).show(ui, |ui| self.content(ui, library)).inner
        });
        if let Some(SearchResult { node_type, feature, .. }) = shown.inner {
            let is_before = matches!(self.wire, Some(LooseWire::Into(..)));
            let at = self.at - vec2(if is_before { WIDTH } else { 0.0 }, 12.0);
            let type_name = node_type.name.clone();
            commands.push(Command::Edit(EditCommand::Add { type_name, feature, at, wire: self.wire }));
            return None;
        }
        (!is_dismissed(context, shown.response.rect)).then_some(self)
    }

    /// Returns the type that was chosen.
    fn content<'a>(&mut self, ui: &mut Ui, library: &'a Library) -> Option<SearchResult<'a>> {
        let [up, down, enter] = [Key::ArrowUp, Key::ArrowDown, Key::Enter]
            .map(|key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)));
        let hint = match &self.wire {
            Some(LooseWire::From(_, ty)) => format!("Nodes that take: {ty}"),
            Some(LooseWire::Into(_, ty)) => format!("Nodes that give: {ty}"),
            None => "Search for a node".to_owned(),
        };
        let id = Id::new("node search query");
        ui.memory_mut(|memory| memory.request_focus(id));
        let field = TextEdit::singleline(&mut self.query).id(id).hint_text(hint).desired_width(LIST_WIDTH + HELP_WIDTH);
        let is_typed = named(ui.add(field), "Search").changed();
        let hits = search(library, &self.query, self.wire.as_ref());
        let from = if is_typed { 0 } else { self.highlighted };
        self.highlighted = (from + down).saturating_sub(up).min(hits.len().saturating_sub(1));

        let mut chosen = (enter > 0).then_some(self.highlighted);
        ui.horizontal_top(|ui| {
            let list =
                ScrollArea::vertical().max_width(LIST_WIDTH).max_height(LIST_HEIGHT).min_scrolled_height(LIST_HEIGHT);
            list.auto_shrink(false).animated(false).show(ui, |ui| {
                ui.vertical(|ui| chosen = self.list(ui, &hits, is_typed || up + down > 0).or(chosen));
            });
            ui.vertical(|ui| {
                ui.set_width(HELP_WIDTH);
                match hits.get(self.highlighted) {
                    Some(hit) => help(ui, hit),
                    None => _ = ui.weak("No node matches."),
                }
            });
        });
        hits.into_iter().nth(chosen?)
    }

    /// Returns the index of the hit that was clicked.
    fn list(&mut self, ui: &mut Ui, hits: &[SearchResult], scrolls_to_highlight: bool) -> Option<usize> {
        let mut clicked = None;
        ui.spacing_mut().item_spacing.y = 1.0;
        for (index, hit) in hits.iter().enumerate() {
            let node_type = hit.node_type;
            let feature = hit.feature.as_ref().map(|feature| format!(": {}", feature.name())).unwrap_or_default();
            let row = Button::selectable(index == self.highlighted, node_type.name.clone() + &feature)
                .right_text(RichText::new(&node_type.category).weak());
            let row = named(ui.add(row.min_size(vec2(LIST_WIDTH - 14.0, 20.0))), &format!("Add {}", node_type.name));
            if scrolls_to_highlight && index == self.highlighted {
                row.scroll_to_me(None);
            } else if row.hovered() && ui.input(|input| input.pointer.delta() != egui::Vec2::ZERO) {
                self.highlighted = index;
            }
            if row.clicked() {
                clicked = Some(index);
            }
        }
        clicked
    }
}

fn help(ui: &mut Ui, SearchResult { node_type, alias, .. }: &SearchResult) {
    ui.label(RichText::new(&node_type.name).size(15.0).color(theme::ACCENT));
    if let Some(alias) = alias {
        ui.weak(format!("Also called {alias}."));
    }
    help_label(ui, node_type.summary(), theme::TEXT);
    if !node_type.inputs.is_empty() {
        ui.weak(format!("Takes {}.", Port::list(&node_type.inputs)));
    }
    let outputs = &node_type.outputs;
    let gives = if let [only] = &outputs[..] { only.ty.to_string() } else { Port::list(outputs) };
    ui.weak(format!("Gives {gives}."));
}

//! The search box that adds a node.

use egui::{Area, Button, Context, Frame, Id, Key, Modifiers, Order, Pos2, RichText, ScrollArea, TextEdit, Ui, vec2};
use nucleo_matcher::pattern::{CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};

use super::card::WIDTH;
use crate::library::{Library, NodeType, Port};
use crate::ui::command::{Command, EditCommand, LooseWire};
use crate::ui::widgets::{named, theme};

const COLUMN_WIDTHS: [f32; 2] = [210.0, 250.0];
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
        let area = Area::new(Id::new("node search")).order(Order::Foreground).fixed_pos(self.on_screen).fade_in(false);
        let shown = area.show(context, |ui| {
            Frame::popup(ui.style()).inner_margin(8.0).show(ui, |ui| self.content(ui, library)).inner
        });
        if let Some(node_type) = shown.inner {
            let is_before = matches!(self.wire, Some(LooseWire::Into(..)));
            let at = self.at - vec2(if is_before { WIDTH } else { 0.0 }, 12.0);
            commands.push(Command::Edit(EditCommand::Add { type_name: node_type.name.clone(), at, wire: self.wire }));
            return None;
        }
        let is_dismissed = context.input(|input| {
            let is_outside = input.pointer.interact_pos().is_some_and(|at| !shown.response.rect.contains(at));
            input.key_pressed(Key::Escape) || (input.pointer.any_pressed() && is_outside)
        });
        (!is_dismissed).then_some(self)
    }

    /// Returns the type that was chosen.
    fn content<'a>(&mut self, ui: &mut Ui, library: &'a Library) -> Option<&'a NodeType> {
        let [up, down, enter] = [Key::ArrowUp, Key::ArrowDown, Key::Enter]
            .map(|key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)));
        let hint = match &self.wire {
            Some(LooseWire::From(_, ty)) => format!("Nodes that take: {ty}"),
            Some(LooseWire::Into(_, ty)) => format!("Nodes that give: {ty}"),
            None => "Search for a node".to_owned(),
        };
        let id = Id::new("node search query");
        ui.memory_mut(|memory| memory.request_focus(id));
        let field = TextEdit::singleline(&mut self.query)
            .id(id)
            .hint_text(hint)
            .desired_width(COLUMN_WIDTHS[0] + COLUMN_WIDTHS[1]);
        let is_typed = named(ui.add(field), "Search").changed();
        let node_types = self.matches(library);
        let from = if is_typed { 0 } else { self.highlighted };
        self.highlighted = (from + down).saturating_sub(up).min(node_types.len().saturating_sub(1));

        let mut chosen = if enter > 0 { node_types.get(self.highlighted).copied() } else { None };
        ui.horizontal_top(|ui| {
            let list = ScrollArea::vertical()
                .max_width(COLUMN_WIDTHS[0])
                .max_height(LIST_HEIGHT)
                .min_scrolled_height(LIST_HEIGHT);
            list.auto_shrink(false).animated(false).show(ui, |ui| {
                ui.vertical(|ui| chosen = self.list(ui, &node_types, is_typed || up + down > 0).or(chosen));
            });
            ui.vertical(|ui| {
                ui.set_width(COLUMN_WIDTHS[1]);
                match node_types.get(self.highlighted) {
                    Some(node_type) => help(ui, node_type),
                    None => _ = ui.weak("No node matches."),
                }
            });
        });
        chosen
    }

    fn list<'a>(
        &mut self,
        ui: &mut Ui,
        node_types: &[&'a NodeType],
        scrolls_to_highlight: bool,
    ) -> Option<&'a NodeType> {
        let mut clicked = None;
        ui.spacing_mut().item_spacing.y = 1.0;
        for (index, &node_type) in node_types.iter().enumerate() {
            let row = Button::selectable(index == self.highlighted, &node_type.name)
                .right_text(RichText::new(&node_type.category).weak());
            let row =
                named(ui.add(row.min_size(vec2(COLUMN_WIDTHS[0] - 8.0, 20.0))), &format!("Add {}", node_type.name));
            if scrolls_to_highlight && index == self.highlighted {
                row.scroll_to_me(None);
            } else if row.hovered() && ui.input(|input| input.pointer.delta() != egui::Vec2::ZERO) {
                self.highlighted = index;
            }
            if row.clicked() {
                clicked = Some(node_type);
            }
        }
        clicked
    }

    /// The best first: fuzzy matches of the name, then help that contains every word.
    fn matches<'a>(&self, library: &'a Library) -> Vec<&'a NodeType> {
        let pattern = Pattern::parse(&self.query, CaseMatching::Ignore, Normalization::Smart);
        let text = self.query.to_lowercase();
        let mut matcher = Matcher::new(Config::DEFAULT);
        let mut char_buffer = Vec::new();
        let mut rank = |node_type: &NodeType| {
            let mismatch = self.wire.as_ref().map_or(Some(0), |wire| Some(wire.best_port(node_type)?.0))?;
            let help = format!("{} {}", node_type.category, node_type.doc).to_lowercase();
            let in_help = text.split_whitespace().all(|word| help.contains(word)).then_some(0);
            let score = pattern.score(Utf32Str::new(&node_type.name, &mut char_buffer), &mut matcher).or(in_help)?;
            // Of two names with equal scores, the shorter ranks higher.
            Some((std::cmp::Reverse(score), if score > 0 { node_type.name.len() } else { 0 }, mismatch))
        };
        let node_types = library.by_category().into_iter().flat_map(|(_, node_types)| node_types);
        let mut ranked: Vec<_> = node_types.filter_map(|node_type| Some((rank(node_type)?, node_type))).collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        ranked.into_iter().map(|(_, node_type)| node_type).collect()
    }
}

fn help(ui: &mut Ui, node_type: &NodeType) {
    ui.label(RichText::new(&node_type.name).size(15.0).color(theme::ACCENT));
    ui.label(node_type.summary());
    if !node_type.inputs.is_empty() {
        ui.weak(format!("Takes {}.", Port::list(&node_type.inputs)));
    }
    ui.weak(format!(
        "Gives {}.",
        if let [only] = &node_type.outputs[..] { only.ty.to_string() } else { Port::list(&node_type.outputs) }
    ));
}

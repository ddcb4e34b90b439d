//! Clicks and drags on cards, which select and move their nodes.

use egui::{PointerButton, Rect, Response, Vec2};
use indexmap::IndexSet;

use super::GraphPanel;
use super::card::Card;
use super::fields::ActiveField;
use crate::graph::{Edit, Graph};
use crate::ui::command::{Action, Command, EditCommand};
use crate::ui::state::{PanelInputs, Selection};

impl GraphPanel {
    /// `response` is that of the card at `index`.
    pub(super) fn interact_with_card(
        &mut self,
        index: usize,
        response: &Response,
        inputs: PanelInputs,
        commands: &mut Vec<Command>,
    ) {
        let PanelInputs { document, selection, .. } = inputs;
        let card = &self.cards[index];
        if (response.clicked() || response.drag_started_by(PointerButton::Primary))
            && let Some(field) = ActiveField::start(card, response, inputs)
        {
            self.active_field = Some(field);
            commands.push(Command::Select(Selection::of_node(&card.id)));
            return;
        } else if self.active_field.as_ref().is_some_and(ActiveField::is_dragged) {
            return;
        }
        let is_on_fold =
            response.interact_pointer_pos().zip(card.fold_button()).is_some_and(|(at, fold)| fold.contains(at));
        let is_grabbed = response.drag_started_by(PointerButton::Primary) || response.secondary_clicked();
        let mut selected = None;
        if response.clicked() && is_on_fold {
            if !self.unfolded.remove(&card.id) {
                self.unfolded.insert(card.id.clone());
            }
            self.cards_source = None;
            response.ctx.request_repaint();
        } else if response.clicked() && response.ctx.input(|input| input.modifiers.shift) {
            commands.push(Command::Select(selection.toggled(&card.id)));
        } else if response.clicked() || (is_grabbed && !selection.contains(&card.id)) {
            selected = Some(Selection::of_node(&card.id));
            commands.extend(selected.clone().map(Command::Select));
            if response.double_clicked() {
                commands.push(Command::Action(Action::EditSource));
            }
        }
        if response.dragged_by(PointerButton::Primary) && response.drag_delta() != Vec2::ZERO {
            let dragged = &selected.as_ref().unwrap_or(selection).nodes;
            commands.push(Command::edits(self.move_cards(document.graph(), dragged, response.drag_delta())));
            self.splice = if dragged.len() == 1 { self.find_splice(index) } else { None };
        } else if response.drag_stopped()
            && let Some(splice) = self.splice.take()
        {
            commands.push(Command::Edit(EditCommand::ApplyIfValid(splice.edits)));
        }
    }

    /// Moves some cards, and returns the edits that move their nodes.
    ///
    /// Nodes that had no position yet get the one that they are shown at, so that the file reopens as it looks now.
    pub(super) fn move_cards(&mut self, graph: &Graph, moved: &IndexSet<String>, delta: Vec2) -> Vec<Edit> {
        self.pan_zoom.fits_content &= delta == Vec2::ZERO;
        let mut edits = Vec::new();
        for card in &mut self.cards {
            let is_moved = moved.contains(&card.id);
            if is_moved || !graph.layout.contains_key(&card.id) {
                let to = if is_moved { card.corner + delta } else { card.corner };
                card.corner = (to * 10.0).round() / 10.0;
                edits.push(Edit::Move { id: card.id.clone(), to: card.corner.into() });
            }
        }
        // The points of a wire follow when both of its ends move.
        for card in self.cards.iter_mut().filter(|card| moved.contains(&card.id)) {
            let inner =
                card.inputs.iter_mut().filter(|pin| pin.wire.as_ref().is_some_and(|wire| moved.contains(&wire.node)));
            for point in inner.flat_map(|pin| &mut pin.reroutes) {
                *point += delta;
            }
        }
        edits.push(Edit::SetReroutes(self.reroutes()));
        edits
    }

    /// The edits that store the positions and the reroute points as they are shown.
    pub(super) fn layout_edits(&mut self, graph: &Graph) -> Vec<Edit> {
        self.move_cards(graph, &IndexSet::new(), Vec2::ZERO)
    }

    /// The selected nodes, each with the position that it is shown at.
    pub fn selected_subgraph(&self, graph: &Graph, selection: &Selection) -> Graph {
        let mut subgraph = graph.subgraph(|id| selection.contains(id));
        subgraph.layout.extend(self.selected_cards(selection).map(|card| (card.id.clone(), card.corner.into())));
        subgraph
    }

    pub fn selection_bounds(&self, selection: &Selection) -> Rect {
        self.selected_cards(selection).map(Card::rect).reduce(Rect::union).unwrap_or(Rect::ZERO)
    }

    fn selected_cards(&self, selection: &Selection) -> impl Iterator<Item = &Card> {
        self.cards.iter().filter(|card| selection.contains(&card.id))
    }
}

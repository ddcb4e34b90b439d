//! Takes the canvas's positions from a graph, and gives the edits that store them there.

use std::collections::HashMap;

use egui::{Pos2, Vec2};

use super::{Canvas, Card, CardWire, OpenFrame};
use crate::graph::{Edit, Graph, Reroute};

/// The limit of a card's position. Further out, `f32` is too coarse to draw with.
const FURTHEST: Vec2 = Vec2::splat(4e6);

impl Canvas {
    /// Whatever the graph gives no position keeps the one that it has.
    pub fn read_positions(&mut self, graph: &Graph) {
        for card in &mut self.cards {
            let of_frame = |frame: usize| graph.comment_frames[frame].area.map(|[left, top, ..]| [left, top]);
            if let Some(corner) = card.frame.map_or(graph.layout.get(card.id()).copied(), of_frame) {
                card.corner = Vec2::from(corner).clamp(-FURTHEST, FURTHEST).to_pos2();
                card.is_placed = true;
            }
        }
    }

    pub fn read_reroutes(&mut self, graph: &Graph) {
        let mut by_input: HashMap<(&str, &str), Vec<&Reroute>> = HashMap::new();
        for reroute in &graph.reroutes {
            by_input.entry((&reroute.node, &reroute.input)).or_default().push(reroute);
        }
        for CardWire { to, wire, points, .. } in &mut self.wires {
            let port = &self.cards[to.card].inputs[to.pin].ports[0];
            let stored = by_input.get(&(port.node.as_str(), port.port.as_str())).into_iter().flatten();
            *points = stored
                .filter(|stored| stored.is_for(wire))
                .take(1)
                .flat_map(|stored| &stored.points)
                .map(Pos2::from)
                .collect();
        }
    }

    /// Takes over the positions of the cards and wires that `old` had too.
    pub fn keep_positions(&mut self, old: &Self) {
        let key = |card: &Card| (card.id().to_owned(), card.frame.map(|_| card.title.clone()));
        let corners: HashMap<_, _> = old.cards.iter().map(|card| (key(card), card.corner)).collect();
        for card in &mut self.cards {
            let corner = corners.get(&key(card));
            (card.corner, card.is_placed) = (corner.copied().unwrap_or_default(), corner.is_some());
        }
        let mut with_points = Graph::default();
        with_points.reroutes = old.reroutes(true);
        self.read_reroutes(&with_points);
    }

    /// Moves some cards, given by sorted indices, with the reroute points of the wires between them.
    pub fn translate(&mut self, cards: &[usize], delta: Vec2) {
        for &card in cards {
            self.cards[card].corner += delta;
        }
        let is_inner =
            |wire: &&mut CardWire| [wire.from, wire.to].iter().all(|pin| cards.binary_search(&pin.card).is_ok());
        for point in self.wires.iter_mut().filter(is_inner).flat_map(|wire| &mut wire.points) {
            *point += delta;
        }
    }

    /// The edits that store everything as it is shown, so that the file reopens as it looks now.
    pub fn layout_edits(&self, graph: &Graph) -> Vec<Edit> {
        let mut frames = graph.comment_frames.clone();
        let mut edits = Vec::new();
        for card in &self.cards {
            let to = tenths(card.corner);
            match card.frame {
                Some(frame) => frames[frame].area = Some([to[0], to[1], card.rect().width(), card.rect().height()]),
                None if graph.layout.get(card.id()) != Some(&to) => {
                    edits.push(Edit::Move { id: card.title.clone(), to });
                }
                None => {}
            }
        }
        for frame in &self.frames {
            frames[frame.index].area = Some(OpenFrame::area_of(frame.rect));
            frames[frame.index].nodes.clear();
        }
        let is_hidden = |reroute: &&Reroute| {
            let frame = graph.folded_frame_of(&reroute.node);
            let input = graph.nodes.get(&reroute.node).and_then(|node| node.inputs.get(&reroute.input));
            let wire = input.and_then(|input| input.wires().iter().find(|wire| reroute.is_for(wire)));
            frame.is_some() && wire.is_some_and(|wire| graph.folded_frame_of(&wire.node) == frame)
        };
        let reroutes = self.reroutes(false).into_iter().chain(graph.reroutes.iter().filter(is_hidden).cloned());
        edits.extend([Edit::SetCommentFrames(frames), Edit::SetReroutes(reroutes.collect())]);
        edits
    }

    /// The wires' reroute points. With `names_its_source`, a new wire into the same input will not inherit them.
    pub fn reroutes(&self, names_its_source: bool) -> Vec<Reroute> {
        let reroute = |wire: &CardWire| {
            let pin = self.pin(wire.to);
            let from = (pin.is_list || names_its_source).then(|| wire.wire.node.clone());
            let points = wire.points.iter().copied().map(tenths).collect();
            Reroute { node: pin.ports[0].node.clone(), input: pin.ports[0].port.clone(), from, points }
        };
        self.wires.iter().filter(|wire| !wire.points.is_empty()).map(reroute).collect()
    }
}

fn tenths(point: Pos2) -> [f32; 2] {
    ((point * 10.0).round() / 10.0).into()
}

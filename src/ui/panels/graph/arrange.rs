//! Places cards in columns, so that wires run from left to right.

use std::collections::HashMap;

use egui::{Pos2, Rect, pos2};

use super::card::{Card, WIDTH};
use super::{GraphPanel, comments};
use crate::graph::{Edit, Graph};

const COLUMN_WIDTH: f32 = WIDTH + 40.0;
const GAP: f32 = 16.0;

impl GraphPanel {
    /// The edits that give every node a new position. Comment frames follow the nodes that were inside them.
    pub fn arrange(&mut self, graph: &Graph) -> Vec<Edit> {
        let mut frames = graph.comment_frames.clone();
        let contents: Vec<_> = frames.iter().map(|frame| self.cards_inside(frame)).collect();
        let mut edits = Vec::new();
        for (corner, card) in columns(&self.cards).into_iter().zip(&mut self.cards) {
            card.corner = corner;
            edits.push(Edit::Move { id: card.id.clone(), to: corner.into() });
        }
        for (frame, ids) in frames.iter_mut().zip(contents) {
            let bounds = self.cards.iter().filter(|card| ids.contains(&card.id)).map(Card::rect).reduce(Rect::union);
            frame.area = bounds.map_or(frame.area, |bounds| comments::area_of(comments::around(bounds)));
        }
        edits.push(Edit::SetCommentFrames(frames));
        self.frame_all();
        edits
    }
}

/// The top left corner of each card. A node is one column before the earliest node that it feeds.
pub fn columns(cards: &[Card]) -> Vec<Pos2> {
    let index: HashMap<&str, usize> = cards.iter().enumerate().map(|(index, card)| (card.id.as_str(), index)).collect();
    let sources =
        |card: usize| cards[card].inputs.iter().filter_map(|pin| index.get(&*pin.wire.as_ref()?.node).copied());
    let mut unplaced_readers = vec![0_usize; cards.len()];
    for source in (0..cards.len()).flat_map(sources) {
        unplaced_readers[source] += 1;
    }

    // From the last nodes back. Each is placed level with the node that it feeds, if there is room.
    let mut ready: Vec<usize> = (0..cards.len()).rev().filter(|&card| unplaced_readers[card] == 0).collect();
    let mut depths = vec![0_usize; cards.len()];
    let mut preferred_tops = vec![0.0_f32; cards.len()];
    let mut corners = vec![None; cards.len()];
    let mut column_bottoms = vec![0.0_f32; cards.len() + 1];
    // Nodes in a cycle never become ready, so one of them is taken as it is.
    let mut remaining = 0..cards.len();
    while let Some(card) = ready.pop().or_else(|| remaining.find(|&card| corners[card].is_none())) {
        let depth = depths[card];
        let height = cards[card].rect().height();
        let top = column_bottoms[depth].max(preferred_tops[card]);
        column_bottoms[depth] = top + height + GAP;
        corners[card] = Some(pos2(-(depth as f32) * COLUMN_WIDTH, top));
        for source in sources(card).rev().filter(|&source| corners[source].is_none()) {
            depths[source] = depths[source].max(depth + 1);
            preferred_tops[source] = top;
            unplaced_readers[source] -= 1;
            if unplaced_readers[source] == 0 {
                ready.push(source);
            }
        }
    }
    let left = corners.iter().flatten().map(|corner| corner.x).fold(0.0, f32::min);
    corners.into_iter().flatten().map(|corner| pos2(corner.x - left, corner.y).round()).collect()
}

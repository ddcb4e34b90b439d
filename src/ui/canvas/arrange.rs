//! Places cards in columns, so that wires run from left to right.

use std::collections::HashMap;

use egui::{Pos2, Rect, pos2};

use super::card::{Card, WIDTH};
use super::{Canvas, comments};
use crate::graph::Edit;
use crate::ui::desk::Desk;

const COLUMN: f32 = WIDTH + 40.0;
const GAP: f32 = 16.0;

impl Canvas {
    /// Gives every node a new place. Comment frames follow the nodes that they held.
    pub fn arrange(&mut self, desk: &mut Desk) {
        let riders: Vec<_> = desk.document.graph().comment_frames.iter().map(|frame| self.riders(frame)).collect();
        let places = self.cards.iter().zip(columns(&self.cards));
        desk.document.edit_all(places.map(|(card, corner)| Edit::Move { id: card.id.clone(), to: corner.into() }));
        self.place(desk);
        desk.edit_comments(|frames| {
            for (frame, riders) in frames.iter_mut().zip(riders) {
                let held =
                    self.cards.iter().filter(|card| riders.contains(&card.id)).map(Card::rect).reduce(Rect::union);
                frame.area = held.map_or(frame.area, |held| comments::area_of(comments::around(held)));
            }
        });
        self.frame_all();
    }
}

/// A corner for each card. A node stands one column before the earliest node that it feeds.
pub fn columns(cards: &[Card]) -> Vec<Pos2> {
    let index: HashMap<&str, usize> = cards.iter().enumerate().map(|(index, card)| (card.id.as_str(), index)).collect();
    let sources =
        |card: usize| cards[card].inputs.iter().filter_map(|pin| index.get(&*pin.wire.as_ref()?.node).copied());
    let mut waiting = vec![0_usize; cards.len()];
    for source in (0..cards.len()).flat_map(sources) {
        waiting[source] += 1;
    }

    // From the last nodes back. Each wishes to be level with the node that it feeds.
    let mut ready: Vec<usize> = (0..cards.len()).rev().filter(|&card| waiting[card] == 0).collect();
    let (mut depths, mut wishes) = (vec![0_usize; cards.len()], vec![0.0_f32; cards.len()]);
    let (mut corners, mut floors) = (vec![None; cards.len()], vec![0.0_f32; cards.len() + 1]);
    // Nodes in a cycle never become ready, so one of them is taken as it is.
    let mut stragglers = 0..cards.len();
    while let Some(card) = ready.pop().or_else(|| stragglers.find(|&card| corners[card].is_none())) {
        let (depth, height) = (depths[card], cards[card].rect().height());
        let top = floors[depth].max(wishes[card]);
        floors[depth] = top + height + GAP;
        corners[card] = Some(pos2(-(depth as f32) * COLUMN, top));
        for source in sources(card).rev().filter(|&source| corners[source].is_none()) {
            (depths[source], wishes[source]) = (depths[source].max(depth + 1), top);
            waiting[source] -= 1;
            ready.extend((waiting[source] == 0).then_some(source));
        }
    }
    let left = corners.iter().flatten().map(|corner| corner.x).fold(0.0, f32::min);
    corners.into_iter().flatten().map(|corner| pos2(corner.x - left, corner.y).round()).collect()
}

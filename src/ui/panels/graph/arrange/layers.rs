//! Cards and lanes in their columns, joined only to those in the next.

use std::collections::HashMap;

use crate::ui::panels::graph::canvas::{Canvas, Card, PinId};

#[derive(Default)]
pub struct Layers {
    /// The cards come first, in the order in which they were given.
    pub slots: Vec<Slot>,
    pub links: Vec<[LinkEnd; 2]>,
    pub frames: Vec<Cluster>,
    /// The index of each wire on the canvas, with the slots of its lanes.
    pub routes: Vec<(usize, Vec<usize>)>,
    pub column_count: usize,
    /// The sum over the cards of the columns between each and the first that it feeds.
    pub detours: usize,
}

/// A card, or the lane of all the wires from one output.
pub struct Slot {
    pub column: usize,
    /// Includes the gaps above and below the slot.
    pub height: f32,
    /// The innermost frame that it is in.
    pub frame: Option<usize>,
    /// For a lane, the slot of the same output's lane in the previous column.
    pub previous: Option<usize>,
    pub is_lane: bool,
}

#[derive(Clone, Copy)]
pub struct LinkEnd {
    pub slot: usize,
    /// The link's distance from the slot's top.
    pub y: f32,
}

/// An open frame.
pub struct Cluster {
    pub parent: Option<usize>,
    /// The first and the last column that the frame spans.
    pub columns: [usize; 2],
}

impl Layers {
    pub const LANE_HEIGHT: f32 = 11.0;
    pub const ABOVE_CARD: f32 = 5.0;

    /// Includes room for a line of text under the card.
    pub fn slot_height(card: &Card) -> f32 {
        Self::ABOVE_CARD + card.rect().height() + 14.0
    }

    /// The cards must be at the origin. `None` if they would need more than `max_lanes`.
    pub fn new(canvas: &Canvas, cards: &[usize], columns: &[usize], max_lanes: usize) -> Option<Self> {
        let mut layers = Self { column_count: columns.iter().max()? + 1, ..Self::default() };
        let frames: Vec<_> = canvas.frames.iter().filter(|frame| frame.is_within(cards)).collect();
        for (index, frame) in frames.iter().enumerate() {
            let parent = (index + 1..frames.len()).find(|&outer| frame.is_within(&frames[outer].cards));
            layers.frames.push(Cluster { parent, columns: [usize::MAX, 0] });
        }
        for (&card, &column) in cards.iter().zip(columns) {
            let frame = frames.iter().position(|frame| frame.cards.binary_search(&card).is_ok());
            for outer in layers.around(frame).collect::<Vec<_>>() {
                let [first, last] = layers.frames[outer].columns;
                layers.frames[outer].columns = [first.min(column), last.max(column)];
            }
            let height = Self::slot_height(&canvas.cards[card]);
            layers.slots.push(Slot { column, height, frame, previous: None, is_lane: false });
        }

        let end = |pin: PinId| {
            Some(LinkEnd {
                slot: cards.binary_search(&pin.card).ok()?,
                y: Self::ABOVE_CARD + canvas.pin_position(pin).y,
            })
        };
        let mut shortest: HashMap<usize, usize> = HashMap::new();
        let mut lanes: HashMap<(PinId, usize), usize> = HashMap::new();
        for (index, wire) in canvas.wires.iter().enumerate() {
            let Some((source, target)) = end(wire.from).zip(end(wire.to)) else { continue };
            let (mut last, mut route) = (source, Vec::new());
            for column in columns[source.slot] + 1..columns[target.slot] {
                let slot = *lanes.entry((wire.from, column)).or_insert_with(|| layers.add_lane(last, [source, target]));
                last = LinkEnd { slot, y: Self::LANE_HEIGHT / 2.0 };
                route.push(slot);
            }
            if lanes.len() > max_lanes {
                return None;
            }
            layers.links.extend((columns[source.slot] < columns[target.slot]).then_some([last, target]));
            shortest.entry(source.slot).and_modify(|least| *least = route.len().min(*least)).or_insert(route.len());
            layers.routes.push((index, route));
        }
        Some(Self { detours: shortest.values().sum(), ..layers })
    }

    /// Adds a lane in the column after `last`. It runs within the frame of one of its wire's `ends`, if that is there.
    fn add_lane(&mut self, last: LinkEnd, ends: [LinkEnd; 2]) -> usize {
        let column = self.slots[last.slot].column + 1;
        let spans = |&frame: &usize| (self.frames[frame].columns[0]..=self.frames[frame].columns[1]).contains(&column);
        let frame = ends.iter().filter_map(|end| self.around(self.slots[end.slot].frame).find(spans)).min();
        let previous = self.slots[last.slot].is_lane.then_some(last.slot);
        self.links.push([last, LinkEnd { slot: self.slots.len(), y: Self::LANE_HEIGHT / 2.0 }]);
        self.slots.push(Slot { column, height: Self::LANE_HEIGHT, frame, previous, is_lane: true });
        self.slots.len() - 1
    }

    /// `frame` and the frames that enclose it, the innermost first.
    pub fn around(&self, frame: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(frame, |&inner| self.frames[inner].parent)
    }
}

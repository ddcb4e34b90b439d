//! Places cards in columns, so that wires run from left to right. A wire that spans a column gets a lane through it.

use std::collections::HashMap;

use egui::{Pos2, Rect, Vec2, pos2};
use indexmap::{IndexMap, IndexSet};

use super::card::{Card, PinId, WIDTH};
use super::wiring::{CardWire, wires};
use super::{GraphPanel, comments};
use crate::graph::{Edit, Graph};

const COLUMN_WIDTH: f32 = WIDTH + 48.0;
const GAP: f32 = 14.0;
const LANE_HEIGHT: f32 = 4.0;
/// How much more a lane resists being moved than a card does. Long wires then stay straight.
const LANE_WEIGHT: f32 = 20.0;

/// A card, or the lane of all the wires from one output.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ColumnItem {
    Card(usize),
    Lane { card: usize, output: usize },
}

/// The top of each item, by its column.
type Tops = IndexMap<(usize, ColumnItem), f32>;

/// Items that move down as one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Block {
    /// The cards of the comment frame with this index.
    Frame(usize),
    /// A card in no frame, or the parts of a lane that have this top.
    Unframed(ColumnItem, i32),
}

/// An item that is to be placed in a column.
struct StackEntry {
    item: ColumnItem,
    preferred_top: f32,
    height: f32,
    weight: f32,
}

impl ColumnItem {
    fn height(self, cards: &[Card]) -> f32 {
        match self {
            Self::Card(card) => cards[card].rect().height(),
            Self::Lane { .. } => LANE_HEIGHT,
        }
    }
}

impl GraphPanel {
    /// The edits that give every node a new position. Comment frames follow the nodes that were inside them.
    pub fn arrange(&mut self, graph: &Graph) -> Vec<Edit> {
        let mut frames = graph.comment_frames.clone();
        let contents: Vec<_> = frames.iter().map(|frame| self.cards_inside(frame)).collect();
        lay_out(&mut self.cards, &contents, Vec2::ZERO);
        let moves = self.cards.iter().map(|card| Edit::Move { id: card.id.clone(), to: card.corner.into() });
        let mut edits: Vec<Edit> = moves.chain([Edit::SetReroutes(self.reroutes())]).collect();
        for (frame, ids) in frames.iter_mut().zip(contents) {
            let bounds = self.cards.iter().filter(|card| ids.contains(&card.id)).map(Card::rect).reduce(Rect::union);
            frame.area = bounds.map_or(frame.area, |bounds| comments::area_of(comments::around(bounds)));
        }
        edits.push(Edit::SetCommentFrames(frames));
        self.frame_all();
        edits
    }
}

/// Sets each card's corner and the reroute points of its wires. The top left of all of it is at `origin`.
/// `frames` are the ids of the nodes in each comment frame.
pub fn lay_out(cards: &mut [Card], frames: &[IndexSet<String>], origin: Vec2) {
    for card in &mut *cards {
        card.corner = Pos2::ZERO;
        card.y_offset = 0.0;
        card.zoom = 1.0;
    }
    let wires = wires(cards);
    let columns = columns(cards.len(), &wires);
    let mut tops = stack_columns(cards, &wires, &columns);
    if !frames.is_empty() {
        separate_frames(cards, frames, &mut tops);
    }
    let last_column = columns.iter().copied().max().unwrap_or(0);
    let highest = tops.values().copied().fold(f32::INFINITY, f32::min);
    let corner = |column: usize, item: ColumnItem| {
        (pos2((last_column - column) as f32 * COLUMN_WIDTH, tops[&(column, item)] - highest) + origin).round()
    };
    for (index, card) in cards.iter_mut().enumerate() {
        card.corner = corner(columns[index], ColumnItem::Card(index));
    }
    for wire in &wires {
        let mut points: Vec<Pos2> = Vec::new();
        for column in (columns[wire.to.card] + 1..columns[wire.from.card]).rev() {
            let left = corner(column, lane_of(wire)) + Vec2::new(0.0, LANE_HEIGHT / 2.0);
            // A straight run through several columns needs only its two ends.
            if points.pop_if(|last| last.y == left.y).is_none() {
                points.push(left);
            }
            points.push(left + Vec2::new(WIDTH, 0.0));
        }
        cards[wire.to.card].inputs[wire.to.pin].reroutes = points;
    }
}

fn lane_of(wire: &CardWire) -> ColumnItem {
    ColumnItem::Lane { card: wire.from.card, output: wire.from.pin }
}

/// Each card's column, counted from the right. A node is one column before the earliest node that it feeds.
fn columns(count: usize, wires: &[CardWire]) -> Vec<usize> {
    let mut sources = vec![Vec::new(); count];
    let mut reader_counts = vec![0_usize; count];
    for wire in wires {
        sources[wire.to.card].push(wire.from.card);
        reader_counts[wire.from.card] += 1;
    }
    let ends: Vec<usize> = (0..count).filter(|&card| reader_counts[card] == 0).collect();
    let mut ready = ends.clone();
    let mut columns = vec![0_usize; count];
    let mut is_placed = vec![false; count];
    // Nodes in a cycle never become ready, so one of them is taken as it is.
    let mut remaining = 0..count;
    while let Some(card) = ready.pop().or_else(|| remaining.find(|&card| !is_placed[card])) {
        is_placed[card] = true;
        for &source in sources[card].iter().filter(|&&source| !is_placed[source]) {
            columns[source] = columns[source].max(columns[card] + 1);
            reader_counts[source] -= 1;
            ready.extend((reader_counts[source] == 0).then_some(source));
        }
    }
    // A node that feeds nothing stands just after its sources.
    for end in ends {
        columns[end] = sources[end].iter().map(|&source| columns[source].saturating_sub(1)).min().unwrap_or(0);
    }
    columns
}

/// The top of each item in each column. From the right, each is as near as can be to the level of what it feeds.
fn stack_columns(cards: &[Card], wires: &[CardWire], columns: &[usize]) -> Tops {
    let column_count = columns.iter().max().map_or(0, |last| last + 1);
    let mut members = vec![Vec::new(); column_count];
    for (card, &column) in columns.iter().enumerate() {
        members[column].push(card);
    }
    let mut passing: Vec<Vec<&CardWire>> = vec![Vec::new(); column_count];
    for wire in wires {
        for column in passing.iter_mut().take(columns[wire.from.card] + 1).skip(columns[wire.to.card] + 1) {
            column.push(wire);
        }
    }
    let pin_y = |pin: PinId| cards[pin.card].pin_position(pin.of(cards).1).map_or(0.0, |at| at.y);

    let mut tops = Tops::new();
    for column in 0..column_count {
        let mut preferred_tops: IndexMap<ColumnItem, Vec<f32>> =
            members[column].iter().map(|&card| (ColumnItem::Card(card), Vec::new())).collect();
        for wire in &passing[column] {
            let arrives = columns[wire.to.card] + 1 == column;
            let next_top = tops[&(column - 1, if arrives { ColumnItem::Card(wire.to.card) } else { lane_of(wire) })];
            let next_y = next_top + if arrives { pin_y(wire.to) } else { LANE_HEIGHT / 2.0 };
            let (item, top) = match (columns[wire.from.card] == column, arrives) {
                // A chain of cards stands in a row, and the rows of the pins decide between two sources.
                (true, true) => (ColumnItem::Card(wire.from.card), next_top + 0.01 * pin_y(wire.to)),
                (true, false) => (ColumnItem::Card(wire.from.card), next_y - pin_y(wire.from)),
                (false, _) => (lane_of(wire), next_y - LANE_HEIGHT / 2.0),
            };
            preferred_tops.entry(item).or_default().push(top);
        }
        let mean = |tops: &Vec<f32>| tops.iter().sum::<f32>() / tops.len() as f32;
        let lowest = preferred_tops.values().filter(|tops| !tops.is_empty()).map(mean).reduce(f32::max).unwrap_or(0.0);
        let entry = |(&item, tops): (&ColumnItem, &Vec<f32>)| {
            let preferred_top = if tops.is_empty() { lowest + 2.0 * WIDTH } else { mean(tops) };
            let weight = match item {
                ColumnItem::Card(_) if tops.is_empty() => 1e-3,
                ColumnItem::Card(_) => 1.0,
                ColumnItem::Lane { .. } => LANE_WEIGHT,
            };
            StackEntry { item, preferred_top, height: item.height(cards), weight }
        };
        let stacked = stack(preferred_tops.iter().map(entry).collect());
        tops.extend(stacked.into_iter().map(|(item, top)| ((column, item), top)));
    }
    tops
}

/// Gathers the cards of each frame, and moves everything down as far as is needed to keep other items out of it.
fn separate_frames(cards: &[Card], frames: &[IndexSet<String>], tops: &mut Tops) {
    // A card in nested frames goes with the outermost.
    let frame_of = |card: usize| {
        let around = (0..frames.len()).filter(|&frame| frames[frame].contains(&cards[card].id));
        around.max_by_key(|&frame| frames[frame].len())
    };
    tops.sort_by(|_, a, _, b| a.total_cmp(b));
    let mut blocks: IndexMap<Block, Vec<(usize, ColumnItem)>> = IndexMap::new();
    for (&(column, item), top) in &*tops {
        let frame = if let ColumnItem::Card(card) = item { frame_of(card) } else { None };
        let block = frame.map_or(Block::Unframed(item, top.round() as i32), Block::Frame);
        blocks.entry(block).or_default().push((column, item));
    }

    // Where the free room begins in each column.
    let mut free_from: HashMap<usize, f32> = HashMap::new();
    for (block, items) in blocks {
        let (above, below) = match block {
            Block::Frame(_) => (comments::TOP_MARGIN, comments::MARGIN),
            Block::Unframed(..) => (0.0, 0.0),
        };
        let first = items.iter().map(|(column, _)| *column).min().unwrap_or(0);
        let last = items.iter().map(|(column, _)| *column).max().unwrap_or(0);
        let limits = (first..=last).filter_map(|column| free_from.get(&column)).map(|free| free + above);
        let top = limits.fold(tops[&items[0]], f32::max);
        let mut next_tops: HashMap<usize, f32> = HashMap::new();
        for (column, item) in items {
            let next_top = next_tops.entry(column).or_insert(top);
            tops.insert((column, item), *next_top);
            *next_top += item.height(cards) + GAP;
        }
        let bottom = next_tops.into_values().fold(top, f32::max) + below;
        free_from.extend((first..=last).map(|column| (column, bottom)));
    }
}

/// The tops without overlap that are nearest to those preferred, by pooling adjacent violators.
fn stack(mut entries: Vec<StackEntry>) -> Vec<(ColumnItem, f32)> {
    /// Entries that touch: how many, their weight, and their top less the height of all entries above.
    struct Pool {
        count: usize,
        weight: f32,
        base: f32,
    }
    // Cards count as equally high, so that they keep the order of the pins that they feed.
    let middle = |entry: &StackEntry| entry.preferred_top + entry.height.min(WIDTH / 2.0) / 2.0;
    entries.sort_by(|a, b| middle(a).total_cmp(&middle(b)));
    let offsets = entries.iter().scan(0.0, |above, entry| Some(std::mem::replace(above, *above + entry.height + GAP)));
    let offsets: Vec<f32> = offsets.collect();
    let mut pools: Vec<Pool> = Vec::new();
    for (entry, offset) in entries.iter().zip(&offsets) {
        let mut pool = Pool { count: 1, weight: entry.weight, base: entry.preferred_top - offset };
        while let Some(above) = pools.pop_if(|above| above.base > pool.base) {
            let weight = above.weight + pool.weight;
            let base = (above.base * above.weight + pool.base * pool.weight) / weight;
            pool = Pool { count: above.count + pool.count, weight, base };
        }
        pools.push(pool);
    }
    let bases = pools.iter().flat_map(|pool| std::iter::repeat_n(pool.base, pool.count));
    entries.iter().zip(offsets).zip(bases).map(|((entry, offset), base)| (entry.item, base + offset)).collect()
}

//! Places cards in columns, so that wires run from left to right. A wire that spans a column gets a lane through it.
//!
//! This is Sugiyama's method. It is run with several limits on a column's height, and the layout that is largest in the
//! panel and has few crossings is kept.

mod columns;
mod layers;
mod rows;

use std::collections::HashSet;

use egui::{Pos2, Vec2, pos2, vec2};

use self::columns::assign_columns;
use self::layers::Layers;
use self::rows::Rows;
use super::canvas::{Canvas, CardWire, OpenFrame, WIDTH};

/// Divided by the number of cards, this gives how many orders of them are tried.
const EFFORT: usize = 128;
const COLUMN_GAP: f32 = 46.0;
/// About the room that a card takes, with the gaps around it.
const CELL: Vec2 = vec2(WIDTH + COLUMN_GAP, 200.0);

impl Canvas {
    /// Whether a wire runs backward or past a column, and has no lane.
    pub fn lacks_lanes(&self) -> bool {
        let length = |wire: &CardWire| self.pin_position(wire.to).x - self.pin_position(wire.from).x;
        self.wires.iter().any(|wire| !(0.0..WIDTH).contains(&length(wire)) && wire.points.is_empty())
    }

    /// Places the cards with these sorted indices to suit a `panel` of that size, with their top left at `origin`.
    pub fn arrange(&mut self, cards: &[usize], panel: Vec2, origin: Pos2) {
        for &card in cards {
            (self.cards[card].corner, self.cards[card].y_offset, self.cards[card].is_placed) = (Pos2::ZERO, 0.0, true);
        }
        let rows_to_fill = (cards.len() as f32 * CELL.x * panel.y / (CELL.y * panel.x)).sqrt();
        let limits = [0.7, 1.0, 1.4, 2.0, f32::INFINITY].map(|factor| (factor * rows_to_fill).ceil() * CELL.y);
        let seeds = 0..(EFFORT / cards.len().max(1)).clamp(1, 8);
        let mut tried = HashSet::new();
        let candidates = seeds.flat_map(|seed| limits.map(|limit| (limit, seed))).filter_map(|(limit, seed)| {
            let columns = assign_columns(self, cards, limit, seed);
            tried.insert(columns.clone()).then_some(())?;
            let max_lanes = if limit.is_finite() { 200 + 10 * cards.len() } else { usize::MAX };
            let layers = Layers::new(self, cards, &columns, max_lanes)?;
            let lefts = column_lefts(&layers);
            let width = lefts.last().map_or(0.0, |last| last + WIDTH);
            let rows = Rows::new(&layers, width * panel.y / panel.x);
            let zoom = (panel / vec2(width, rows.height)).min_elem().min(1.0);
            let clutter = (0.5 * rows.clutter + 0.2 * layers.slots.len() as f32 + 0.8 * layers.detours as f32)
                / cards.len() as f32;
            Some((zoom * zoom / (1.0 + clutter), layers, lefts, rows))
        });
        let Some((_, layers, lefts, rows)) = candidates.max_by(|a, b| a.0.total_cmp(&b.0)) else { return };

        let corner = |slot: usize| (pos2(lefts[layers.slots[slot].column], rows.tops[slot]) + origin.to_vec2()).round();
        for (slot, &card) in cards.iter().enumerate() {
            self.cards[card].corner = corner(slot) + vec2(0.0, Layers::ABOVE_CARD);
        }
        for (wire, lanes) in &layers.routes {
            let mut points: Vec<Pos2> = Vec::new();
            for left in lanes.iter().map(|&lane| corner(lane) + vec2(0.0, Layers::LANE_HEIGHT / 2.0)) {
                // A straight run through several columns needs only its two ends.
                if points.pop_if(|last| last.y == left.y).is_none() {
                    points.push(left);
                }
                points.push(left + vec2(WIDTH, 0.0));
            }
            self.wires[*wire].points = points;
        }
        self.fit_frames(|frame| frame.is_within(cards));
    }
}

/// The left edge of each column. A gap is wider where frames begin or end.
fn column_lefts(layers: &Layers) -> Vec<f32> {
    let margin = |edge: usize, column: usize| {
        let at_edge = |&frame: &usize| layers.frames[frame].columns[edge] == column;
        let nesting = |frame| layers.around(Some(frame)).filter(at_edge).count();
        OpenFrame::MARGIN * (0..layers.frames.len()).map(nesting).max().unwrap_or_default() as f32
    };
    let next = |right: &mut f32, column| {
        let left = *right + margin(0, column);
        *right = left + WIDTH + margin(1, column) + COLUMN_GAP;
        Some(left)
    };
    (0..layers.column_count).scan(0.0, next).collect()
}

//! A graph as geometry: its cards, wires and frames, in the canvas's coordinates.

mod build;
mod card;
mod frames;
mod hit;
mod positions;
mod room;

use egui::epaint::CubicBezierShape;
use egui::{Color32, Pos2, Rect, Stroke, vec2};

pub use card::{Card, Pin, PinId, PinPlace, ROW_HEIGHT, WIDTH};
pub use frames::OpenFrame;
pub use hit::{Hit, PIN_HIT_RADIUS};

use crate::graph::{Edit, Wire};

#[derive(Default)]
pub struct Canvas {
    /// The last is in front.
    pub cards: Vec<Card>,
    pub wires: Vec<CardWire>,
    /// Inner frames come before those around them.
    pub frames: Vec<OpenFrame>,
}

/// A wire whose two ends are on cards.
pub struct CardWire {
    pub from: PinId,
    pub to: PinId,
    /// The source node and output, as the graph names them.
    pub wire: Wire,
    /// The wire's reroute points.
    pub points: Vec<Pos2>,
}

impl Canvas {
    pub fn pin(&self, id: PinId) -> &Pin {
        let card = &self.cards[id.card];
        &(if id.is_output { &card.outputs } else { &card.inputs })[id.pin]
    }

    pub fn pin_position(&self, id: PinId) -> Pos2 {
        self.cards[id.card].pin_position(self.pin(id)).unwrap_or_default()
    }

    /// The index of the card that shows the node `id`.
    pub fn card_of(&self, id: &str) -> Option<usize> {
        self.cards.iter().position(|card| card.nodes.iter().any(|node| node == id))
    }

    pub fn bounds(&self) -> Rect {
        let points = self.wires.iter().flat_map(|wire| &wire.points).map(|point| Rect::from_pos(*point));
        let frames = self.frames.iter().map(|frame| frame.rect);
        self.cards.iter().map(Card::rect).chain(frames).chain(points).fold(Rect::NOTHING, Rect::union)
    }

    /// The bounding box of the cards with these indices.
    pub fn bounds_of(&self, cards: &[usize]) -> Rect {
        cards.iter().map(|&card| self.cards[card].rect()).fold(Rect::NOTHING, Rect::union)
    }

    /// A wire's curves, from pin to pin through its reroute points.
    pub fn curves(&self, wire: &CardWire) -> Vec<CubicBezierShape> {
        let points = [&[self.pin_position(wire.from)], &wire.points[..], &[self.pin_position(wire.to)]].concat();
        points.array_windows().map(|&[start, end]| curve(start, end)).collect()
    }

    /// Points along a wire, each with the index of its part.
    pub fn samples(&self, wire: &CardWire) -> impl Iterator<Item = (usize, Pos2)> {
        self.curves(wire).into_iter().enumerate().flat_map(|(part, curve)| {
            let steps = (curve.points[0].distance(curve.points[3]) / 4.0).clamp(1.0, 500.0) as u16;
            (0..=steps).map(move |step| (part, curve.sample(f32::from(step) / f32::from(steps))))
        })
    }

    /// The edits that put `new` in the place of a wire, and of any others between the same two pins.
    pub fn rewire(&self, wire: &CardWire, new: Option<Wire>) -> Vec<Edit> {
        let alike = self.wires.iter().filter(|other| (other.from, other.to) == (wire.from, wire.to));
        let pairs = alike.flat_map(|old| self.pin(wire.to).ports.iter().map(move |to| (old, to)));
        pairs.map(|(old, to)| Edit::Rewire { to: to.clone(), old: Some(old.wire.clone()), new: new.clone() }).collect()
    }

    /// For each wire, whether it is on a path through what was hit. `None` unless that is a card, a pin or a wire.
    pub fn path_through(&self, hit: Hit) -> Option<Vec<bool>> {
        let is_hit = |index: usize, wire: &CardWire| match hit {
            Hit::Card(card) => wire.from.card == card || wire.to.card == card,
            Hit::Pin(pin) => wire.from == pin || wire.to == pin,
            Hit::Wire { wire, .. } | Hit::Reroute { wire, .. } => wire == index,
            Hit::FrameTitle(_) | Hit::FrameCorner(_) | Hit::Background => false,
        };
        let mut is_highlighted: Vec<bool> =
            self.wires.iter().enumerate().map(|(index, wire)| is_hit(index, wire)).collect();
        let first = is_highlighted.clone();
        for is_upstream in [true, false] {
            let ends = |wire: &CardWire| {
                if is_upstream { (wire.to.card, wire.from.card) } else { (wire.from.card, wire.to.card) }
            };
            let mut onward = vec![Vec::new(); self.cards.len()];
            for (index, wire) in self.wires.iter().enumerate() {
                onward[ends(wire).0].push(index);
            }
            let mut pending: Vec<usize> = (0..first.len()).filter(|&wire| first[wire]).collect();
            while let Some(wire) = pending.pop() {
                is_highlighted[wire] = true;
                pending.append(&mut onward[ends(&self.wires[wire]).1]);
            }
        }
        is_highlighted.contains(&true).then_some(is_highlighted)
    }
}

/// A curve that leaves `start` and reaches `end` heading right.
pub fn curve(start: Pos2, end: Pos2) -> CubicBezierShape {
    let bend = vec2(((end.x - start.x) / 2.0).max((start.distance(end) / 6.0).min(40.0)), 0.0);
    CubicBezierShape::from_points_stroke(
        [start, start + bend, end - bend, end],
        false,
        Color32::TRANSPARENT,
        Stroke::NONE,
    )
}

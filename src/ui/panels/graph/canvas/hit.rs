//! Finds what is at a point of the canvas.

use egui::{Pos2, Rect, Vec2, vec2};

use super::{Canvas, PinId};

/// From a pin's centre to the edge of where it can be grabbed.
pub const PIN_HIT_RADIUS: Vec2 = vec2(14.0, 9.5);
/// In screen points, at any zoom.
const WIRE_HIT_RADIUS: f32 = 6.0;

/// Cards and wires are given by their indices on the canvas, and frames by theirs in the graph.
#[derive(Clone, Copy, PartialEq)]
pub enum Hit {
    Pin(PinId),
    Card(usize),
    Reroute { wire: usize, point: usize },
    Wire { wire: usize, part: usize },
    FrameTitle(usize),
    FrameCorner(usize),
    Background,
}

impl Canvas {
    pub fn hit(&self, at: Pos2, zoom: f32) -> Hit {
        let cards = || self.cards.iter().enumerate().rev();
        let near = cards().filter(|(_, card)| card.rect().expand2(PIN_HIT_RADIUS).contains(at));
        let mut pins = near.flat_map(|(index, card)| card.pins(index));
        let pin = pins.find(|(.., center)| Rect::from_center_size(*center, 2.0 * PIN_HIT_RADIUS).contains(at));
        let card = || cards().find(|(_, card)| card.rect().contains(at)).map(|(index, _)| Hit::Card(index));
        let frame = || {
            self.frames.iter().find_map(|frame| match frame.resize_handle().contains(at) {
                true => Some(Hit::FrameCorner(frame.index)),
                false => frame.title_bar().contains(at).then_some(Hit::FrameTitle(frame.index)),
            })
        };
        let wire = || self.hit_wire(at, WIRE_HIT_RADIUS / zoom);
        pin.map(|(pin, ..)| Hit::Pin(pin)).or_else(card).or_else(frame).or_else(wire).unwrap_or(Hit::Background)
    }

    fn hit_wire(&self, at: Pos2, radius: f32) -> Option<Hit> {
        let wires = || self.wires.iter().enumerate();
        let point = wires().find_map(|(index, wire)| {
            Some(Hit::Reroute {
                wire: index,
                point: wire.points.iter().position(|point| point.distance(at) <= radius)?,
            })
        });
        let is_near =
            |curve: &egui::epaint::CubicBezierShape| Rect::from_points(&curve.points).expand(radius).contains(at);
        let near = wires().filter(|(_, wire)| self.curves(wire).iter().any(is_near));
        let samples = near
            .flat_map(|(index, wire)| self.samples(wire).map(move |(part, point)| (point.distance(at), index, part)));
        let nearest = samples.filter(|(distance, ..)| *distance <= radius).min_by(|a, b| a.0.total_cmp(&b.0));
        point.or(nearest.map(|(_, wire, part)| Hit::Wire { wire, part }))
    }
}

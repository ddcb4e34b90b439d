//! Finds room for new cards, and moves others out of the way of those that have grown.

use egui::{Pos2, Rect, Vec2, vec2};

use super::{Canvas, ROW_HEIGHT};

const GAP: Vec2 = vec2(44.0, 20.0);

impl Canvas {
    /// The top left corner nearest to `wanted` at which something of this size covers no card.
    pub fn free_position(&self, size: Vec2, wanted: Pos2) -> Pos2 {
        let mut taken: Vec<Rect> = self.cards.iter().map(|card| card.rect().expand2(GAP)).collect();
        taken.sort_by(|a, b| a.distance_to_pos(wanted).total_cmp(&b.distance_to_pos(wanted)));
        let beside = |rect: &Rect| {
            let corner = rect.min + GAP;
            let [left, above] = (rect.min - size).into();
            [[corner.x, rect.bottom()], [rect.right(), corner.y], [corner.x, above], [left, corner.y]].map(Pos2::from)
        };
        let below_all = Pos2::new(wanted.x, taken.iter().map(Rect::bottom).fold(wanted.y, f32::max));
        let is_free =
            |corner: &Pos2| taken.iter().all(|rect| !rect.shrink(1.0).intersects(Rect::from_min_size(*corner, size)));
        let free = taken.iter().take(50).flat_map(beside).chain([wanted, below_all]).filter(is_free);
        free.min_by(|a, b| a.distance(wanted).total_cmp(&b.distance(wanted))).unwrap_or(below_all)
    }

    /// Moves all cards but the sorted `fixed` ones away from `rect`, which has taken the place of `old`. What was to the left of
    /// that stays to the left, and so on.
    pub fn make_room(&mut self, fixed: &[usize], rect: Rect, old: Rect) {
        let side_of = |at: Pos2| match () {
            () if at.x < old.left() => Vec2::LEFT,
            () if at.x >= old.right() => Vec2::RIGHT,
            () if at.y < old.center().y => Vec2::UP,
            () => Vec2::DOWN,
        };
        let mut moved = Vec::new();
        let others: Vec<_> = (0..self.cards.len()).filter(|card| !fixed.contains(card)).collect();
        let sides: Vec<Vec2> = others.iter().map(|&card| side_of(self.cards[card].rect().center())).collect();
        let wanted = rect.expand2(GAP);
        for side in [Vec2::LEFT, Vec2::RIGHT, Vec2::UP, Vec2::DOWN] {
            let cards: Vec<usize> =
                others.iter().zip(&sides).filter(|(_, own)| **own == side).map(|(card, _)| *card).collect();
            let reach = |rect: Rect, toward: Vec2| toward.dot(rect.min.to_vec2()).max(toward.dot(rect.max.to_vec2()));
            // A card in the next row counts too, since a wire to it should not run backward.
            let near = cards
                .iter()
                .map(|&card| self.cards[card].rect())
                .filter(|own| own.intersects(wanted.expand2(vec2(0.0, 120.0))));
            let distance = near.map(|own| reach(wanted, side) + reach(own, -side)).fold(0.0, f32::max);
            if distance > 0.0 {
                self.translate(&cards, distance * side);
                moved.extend(cards);
            }
        }
        for wire in
            self.wires.iter_mut().filter(|wire| moved.contains(&wire.from.card) || moved.contains(&wire.to.card))
        {
            let [start, end] = [wire.from, wire.to].map(|pin| self.cards[pin.card].rect());
            wire.points.retain(|point| (start.right()..end.left()).contains(&point.x) && !rect.contains(*point));
        }
        self.fit_frames(|frame| frame.cards.iter().any(|card| moved.contains(card) || fixed.contains(card)));
    }

    /// Moves cards down, so that none is under the last rows of a card above it. That one may have been expanded, or have
    /// had fewer rows when the positions were stored.
    pub fn move_from_under_rows(&mut self) {
        const MAX_OVERLAP: f32 = 3.0 * ROW_HEIGHT;
        let cards = &mut self.cards;
        let mut order: Vec<usize> = (0..cards.len()).collect();
        order.sort_by(|&a, &b| cards[a].corner.y.total_cmp(&cards[b].corner.y));
        let mut above: Vec<usize> = Vec::new();
        for index in order {
            let own = cards[index].collapsed_rect();
            above.retain(|&other| cards[other].rect().bottom() > own.top());
            let covering = above.iter().rev().take(200).map(|&other| &cards[other]).filter(|other| {
                other.rect().x_range().intersects(own.x_range())
                    && other.collapsed_rect().bottom() - MAX_OVERLAP <= own.top()
            });
            cards[index].y_offset = covering.map(|other| other.rect().bottom() + 6.0 - own.top()).fold(0.0, f32::max);
            above.push(index);
        }
    }
}

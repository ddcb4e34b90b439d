//! Drags that start on the background: a box that selects, or a comment frame that moves or grows.

use egui::{Context, Pos2, Rect, Ui, Vec2, vec2};
use indexmap::IndexSet;

use super::Canvas;
use crate::graph::{CommentFrame, Edit};
use crate::ui::desk::Desk;

pub const TITLE_HEIGHT: f32 = 30.0;
const SMALLEST: Vec2 = vec2(120.0, 60.0);

pub enum Sweep {
    /// With the selection that it adds to.
    Box {
        area: Rect,
        from: Pos2,
        kept: IndexSet<String>,
    },
    /// A comment frame, where the pointer holds it, and the nodes that go with it.
    Carry {
        frame: usize,
        grip: Vec2,
        riders: IndexSet<String>,
    },
    Resize {
        frame: usize,
    },
}

pub fn rect_of(frame: &CommentFrame) -> Rect {
    let [left, top, width, height] = frame.area;
    Rect::from_min_size([left, top].into(), vec2(width, height).max(SMALLEST))
}

pub fn area_of(rect: Rect) -> [f32; 4] {
    [rect.left(), rect.top(), rect.width(), rect.height()].map(f32::round)
}

pub fn title_of(frame: &CommentFrame) -> Rect {
    rect_of(frame).with_max_y(rect_of(frame).top() + TITLE_HEIGHT)
}

pub fn corner_of(frame: &CommentFrame) -> Rect {
    Rect::from_center_size(rect_of(frame).max - Vec2::splat(6.0), Vec2::splat(24.0))
}

/// The frame that fits around some cards.
pub fn around(cards: Rect) -> Rect {
    cards.expand(14.0).with_min_y(cards.top() - TITLE_HEIGHT - 6.0)
}

impl Canvas {
    pub(super) fn sweep(&mut self, ui: &Ui, desk: &mut Desk) {
        let (pointer, modifiers) = ui.input(|input| (input.pointer.clone(), input.modifiers));
        let is_bare =
            |at: &Pos2| self.pin_at(*at).is_none() && self.cards.iter().all(|card| !card.rect().contains(*at));
        if let Some(at) = self.pressed(ui.ctx()).filter(|at| pointer.primary_pressed() && !modifiers.alt && is_bare(at))
        {
            self.sweep = Some(self.begin(desk, at, modifiers.shift));
        }
        let (Some(mut sweep), Some(at)) = (self.sweep.take(), pointer.latest_pos()) else { return };
        let at = self.scroll.transform.inverse() * at;
        let frames = &desk.document.graph().comment_frames;
        match &mut sweep {
            Sweep::Box { area, from, kept } => {
                *area = Rect::from_two_pos(*from, at);
                let inside = self.cards.iter().filter(|card| card.rect().intersects(*area)).map(|card| card.id.clone());
                desk.selection = kept.iter().cloned().chain(inside).collect();
            }
            Sweep::Carry { frame, grip, riders } if *frame < frames.len() => {
                let rect = rect_of(&frames[*frame]);
                let shift = (at - *grip - rect.min).round();
                if shift != Vec2::ZERO {
                    self.shift(desk, riders, shift);
                    desk.edit_comments(|frames| frames[*frame].area = area_of(rect.translate(shift)));
                }
            }
            Sweep::Resize { frame } if *frame < frames.len() && pointer.is_decidedly_dragging() => {
                let corner = rect_of(&frames[*frame]).min;
                self.scroll.is_framing = false;
                desk.edit_comments(|frames| {
                    frames[*frame].area = area_of(Rect::from_min_size(corner, (at - corner).max(SMALLEST)))
                });
            }
            Sweep::Carry { .. } | Sweep::Resize { .. } => {}
        }
        self.sweep = pointer.primary_down().then_some(sweep);
    }

    fn begin(&self, desk: &mut Desk, at: Pos2, is_adding: bool) -> Sweep {
        let frames = &desk.document.graph().comment_frames;
        desk.comment = frames.iter().rposition(|frame| title_of(frame).contains(at) || corner_of(frame).contains(at));
        desk.selection.retain(|_| is_adding && desk.comment.is_none());
        match desk.comment {
            Some(frame) if corner_of(&frames[frame]).contains(at) => Sweep::Resize { frame },
            Some(frame) => {
                Sweep::Carry { frame, grip: at - rect_of(&frames[frame]).min, riders: self.riders(&frames[frame]) }
            }
            None => Sweep::Box { area: Rect::from_pos(at), from: at, kept: desk.selection.clone() },
        }
    }

    pub(super) fn riders(&self, frame: &CommentFrame) -> IndexSet<String> {
        self.cards
            .iter()
            .filter(|card| rect_of(frame).contains(card.rect().center()))
            .map(|card| card.id.clone())
            .collect()
    }

    /// Moves some nodes. The first move fixes every place, so that the file reopens as it looks now.
    pub(super) fn shift(&mut self, desk: &mut Desk, moved: &IndexSet<String>, shift: Vec2) {
        let layout = &desk.document.graph().layout;
        let cards = self.cards.iter().filter(|card| moved.contains(&card.id) || !layout.contains_key(&card.id));
        let edit = |card: &super::Card| {
            let to = card.corner + shift * f32::from(moved.contains(&card.id));
            Edit::Move { id: card.id.clone(), to: ((to * 10.0).round() / 10.0).into() }
        };
        let edits: Vec<Edit> = cards.map(edit).collect();
        desk.document.edit_all(edits);
        self.scroll.is_framing &= shift == Vec2::ZERO;
        self.place(desk);
    }

    /// Puts a comment frame around the selection or, if there is none, at the pointer.
    pub fn add_comment(&mut self, context: &Context, desk: &mut Desk) {
        let empty = || Rect::from_min_size(self.spot(context), vec2(360.0, 200.0));
        let area = if desk.selection.is_empty() { empty() } else { around(self.selection_area(desk)) };
        self.shift(desk, &IndexSet::new(), Vec2::ZERO);
        desk.add_comment(area);
    }
}

//! Drags that start on the background: a box that selects, or a comment frame that moves or grows.

use egui::{Pos2, Rect, Ui, Vec2};
use indexmap::IndexSet;

use super::Canvas;
use super::comments::{SMALLEST, area_of, corner_of, rect_of, title_of};
use crate::ui::desk::Desk;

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
                    frames[*frame].area = area_of(Rect::from_min_size(corner, (at - corner).max(SMALLEST)));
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
}

//! The frames that are not folded, and which cards each of them holds.

use egui::{Rect, Vec2, vec2};

use super::Canvas;
use crate::graph::{CommentFrame, Graph};
use crate::ui::widgets::square;

pub struct OpenFrame {
    /// The index into the graph's `comment_frames`.
    pub index: usize,
    pub rect: Rect,
    /// The sorted indices of the cards inside the frame.
    pub cards: Vec<usize>,
}

impl OpenFrame {
    /// From a fitted frame's edge to what it holds: at the sides and below, and above.
    pub const MARGIN: f32 = 14.0;
    pub const TOP_MARGIN: f32 = 38.0;
    pub const MIN_SIZE: Vec2 = vec2(120.0, 60.0);

    /// The frame that fits around `content`.
    pub fn around(content: Rect) -> Rect {
        content.expand(Self::MARGIN).with_min_y(content.top() - Self::TOP_MARGIN)
    }

    pub fn area_of(rect: Rect) -> [f32; 4] {
        [rect.left(), rect.top(), rect.width(), rect.height()].map(f32::round)
    }

    pub fn title_bar(&self) -> Rect {
        self.rect.with_max_y(self.rect.top() + 30.0)
    }

    pub fn fold_button(&self) -> Rect {
        square(self.title_bar().right_center() - vec2(18.0, 0.0), 24.0)
    }

    pub fn resize_handle(&self) -> Rect {
        square(self.rect.max - Vec2::splat(6.0), 24.0)
    }

    /// Whether it has cards, and all of them are among the sorted `cards`.
    pub fn is_within(&self, cards: &[usize]) -> bool {
        !self.cards.is_empty() && self.cards.iter().all(|card| cards.binary_search(card).is_ok())
    }
}

impl Canvas {
    /// Call once the cards have their positions.
    pub fn find_frames(&mut self, graph: &Graph) {
        let open = |(index, frame): (usize, &CommentFrame)| {
            let area = |[left, top, width, height]: [f32; 4]| {
                Rect::from_min_size([left, top].into(), vec2(width, height).max(OpenFrame::MIN_SIZE))
            };
            let rect = frame.area.filter(|_| frame.nodes.is_empty()).map(area);
            let holds = |&card: &usize| match rect {
                Some(rect) => rect.contains(self.cards[card].rect().center()),
                None => self.cards[card].nodes.iter().all(|id| frame.nodes.contains(id)),
            };
            let cards: Vec<usize> = (0..self.cards.len()).filter(holds).collect();
            (rect.is_some() || !cards.is_empty()).then(|| OpenFrame {
                index,
                rect: rect.unwrap_or(Rect::NOTHING),
                cards,
            })
        };
        self.frames =
            graph.comment_frames.iter().enumerate().filter(|(_, frame)| !frame.is_folded()).filter_map(open).collect();
        self.frames.sort_by(|a, b| a.cards.len().cmp(&b.cards.len()).then(b.index.cmp(&a.index)));
        self.fit_frames(|frame| !frame.rect.is_positive());
    }

    /// Fits some frames around their cards, and around the frames within them.
    pub fn fit_frames(&mut self, is_fitted: impl Fn(&OpenFrame) -> bool) {
        for index in 0..self.frames.len() {
            let frame = &self.frames[index];
            if is_fitted(frame) && !frame.cards.is_empty() {
                let inner = self.frames[..index].iter().filter(|inner| inner.is_within(&frame.cards));
                let content = inner.map(|inner| inner.rect).fold(self.bounds_of(&frame.cards), Rect::union);
                self.frames[index].rect = OpenFrame::around(content);
            }
        }
    }

    /// The open frame with this index among the graph's.
    pub fn frame(&self, index: usize) -> Option<&OpenFrame> {
        self.frames.iter().find(|frame| frame.index == index)
    }

    /// The nodes of some cards, from left to right.
    pub fn nodes_of(&self, cards: &[usize]) -> Vec<String> {
        let mut cards = cards.to_vec();
        cards.sort_by(|&a, &b| self.cards[a].corner.x.total_cmp(&self.cards[b].corner.x));
        cards.into_iter().flat_map(|card| self.cards[card].nodes.clone()).collect()
    }
}

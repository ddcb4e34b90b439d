//! Paints a card.

use egui::emath::TSTransform;
use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, CornerRadius, FontId, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, vec2};

use super::card::{Card, WIDTH};
use crate::ui::desk::Desk;
use crate::ui::pictures::Picture;
use crate::ui::theme;

const ROUNDING: u8 = 5;
/// Text that would be smaller than this on screen is left out.
const SMALLEST_TEXT: f32 = 6.5;

/// Paints in the canvas's coordinates, which are `zoom` times larger on screen.
pub struct Face<'a> {
    pub brush: &'a Painter,
    pub zoom: f32,
}

impl Face<'_> {
    pub fn paint(&self, card: &Card, desk: &Desk, preview: Option<&Picture>) {
        let (brush, rect) = (self.brush, card.rect());
        brush.rect_filled(rect, ROUNDING, theme::CARD);
        let header = card.stage.filter(|_| !card.is_bypassed).map_or(theme::LINE, theme::of_stage);
        brush.rect_filled(card.header(), CornerRadius { nw: ROUNDING, ne: ROUNDING, sw: 0, se: 0 }, header);
        // The title shrinks less than the card does, so that a whole graph can still be read.
        let title_size = (11.0 / self.zoom).clamp(14.0, 21.0);
        let title_at = card.header().left_center() + vec2(7.0, 0.0);
        self.text(title_at, Align2::LEFT_CENTER, &card.id, title_size, WIDTH - 15.0, theme::TEXT);

        brush.rect_filled(card.preview(), 0.0, theme::PANEL);
        let is_current = desk.document.plan().find(&card.id).is_some();
        let tint = if is_current && !card.is_bypassed { Color32::WHITE } else { Color32::from_gray(110) };
        preview.inspect(|preview| preview.paint(brush, card.preview(), tint));
        self.tags(card, desk);
        self.pin_names(card);

        let selected = desk.selection.contains(&card.id).then_some(theme::ACCENT);
        if let Some(color) = card.problems.first().map(theme::of_problem).or(selected) {
            let width = if selected.is_some() { 2.0 } else { 1.2 } / self.zoom.min(1.0);
            brush.rect_stroke(rect, ROUNDING, Stroke::new(width, color), StrokeKind::Outside);
        }
        let inputs = card.inputs.iter().map(|pin| (pin, pin.wire.is_some()));
        for (pin, is_filled) in inputs.chain(card.outputs.iter().map(|pin| (pin, true))) {
            let color = theme::of_type(pin.ty);
            let fill = if is_filled { color } else { theme::CANVAS };
            card.place(pin).inspect(|&at| _ = brush.circle(at, 4.5, fill, Stroke::new(1.8, color)));
        }
    }

    /// The marks that lie over the preview.
    fn tags(&self, card: &Card, desk: &Desk) {
        let is = |id: &Option<String>| id.as_ref() == Some(&card.id);
        let (is_viewed, is_output) = (is(&desk.viewed), is(&desk.document.graph().output));
        let tags = [(card.is_bypassed, "bypassed"), (is_viewed, "in viewport"), (is_output, "output")];
        if let Some((_, tag)) = tags.into_iter().find(|(applies, _)| *applies) {
            let strip = card.preview().with_min_y(card.preview().bottom() - 20.0);
            self.brush.rect_filled(strip, 0.0, Color32::from_black_alpha(150));
            self.text(strip.center(), Align2::CENTER_CENTER, tag, 15.0, WIDTH, theme::TEXT);
        }
        if let Some(problem) = card.problems.first() {
            let badge = badge(card);
            self.brush.circle(badge.center(), 11.0, theme::of_problem(problem), Stroke::new(1.5, theme::CANVAS));
            self.text(badge.center(), Align2::CENTER_CENTER, "!", 18.0, WIDTH, theme::CANVAS);
        }
    }

    fn pin_names(&self, card: &Card) {
        let outputs = card.outputs.iter().filter(|_| card.outputs.len() > 1);
        let inputs = card.inputs.iter().map(|pin| (pin, 10.0, Align2::LEFT_CENTER));
        for (pin, inset, anchor) in inputs.chain(outputs.map(|pin| (pin, -10.0, Align2::RIGHT_CENTER))) {
            if let Some(at) = card.place(pin) {
                self.text(at + vec2(inset, 0.0), anchor, &pin.name, 13.0, WIDTH - 40.0, theme::TEXT);
            }
        }
        if let Some(button) = card.fold_button() {
            let words = if card.is_unfolded { "less".to_owned() } else { format!("+{}", card.foldable) };
            self.brush.rect_filled(button.shrink(1.0), 4.0, theme::LINE);
            self.text(button.center(), Align2::CENTER_CENTER, &words, 12.5, WIDTH, theme::DIM);
        }
    }

    /// Sets text at the size that it has on screen, so that it is sharp at any zoom.
    fn text(&self, at: Pos2, anchor: Align2, words: &str, size: f32, width: f32, color: Color32) {
        let size = (2.0 * size * self.zoom).round() / 2.0;
        if size < SMALLEST_TEXT {
            return;
        }
        let mut job = LayoutJob::simple_singleline(words.to_owned(), FontId::proportional(size), color);
        job.wrap = TextWrapping::truncate_at_width(width * self.zoom);
        let galley = self.brush.layout_job(job);
        let corner = anchor.anchor_size(at, galley.size() / self.zoom).min;
        let mut shape = Shape::galley(Pos2::ZERO, galley, color);
        shape.transform(TSTransform::new(corner.to_vec2(), 1.0 / self.zoom));
        self.brush.add(shape);
    }
}

/// Where a card's mark of a problem lies.
pub fn badge(card: &Card) -> Rect {
    Rect::from_center_size(card.preview().right_top() + vec2(-16.0, 16.0), vec2(22.0, 22.0))
}

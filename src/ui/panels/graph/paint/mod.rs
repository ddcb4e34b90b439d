//! Paints the canvas: its grid, frames, wires and cards.

mod card;

use egui::emath::TSTransform;
use egui::epaint::CubicBezierShape;
use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, CornerRadius, FontId, Painter, Pos2, Rect, Stroke, StrokeKind, Vec2, vec2};
use egui_phosphor::regular as icons;

pub use card::{note_of, state_of};

use super::canvas::{Canvas, OpenFrame, PIN_HIT_RADIUS};
use crate::ui::state::PanelInputs;
use crate::ui::widgets::{square, theme};

/// A font size in screen points. Text that would have to be smaller is truncated.
const SMALLEST_TEXT: f32 = 9.0;
/// Below this zoom a card has room for hardly a letter.
const MIN_ZOOM_FOR_TEXT: f32 = 0.16;

/// Takes positions in the canvas's coordinates, and the widths of lines in screen points.
pub struct CanvasPainter<'a> {
    pub painter: &'a Painter,
    pub to_screen: TSTransform,
    pub inputs: PanelInputs<'a>,
}

impl CanvasPainter<'_> {
    /// `highlighted` says of each wire whether it is on the path that is pointed at.
    pub fn paint(&self, canvas: &Canvas, highlighted: Option<&[bool]>) {
        self.grid();
        for frame in canvas.frames.iter().rev() {
            self.frame(frame);
        }
        let is_highlighted = |wire: usize| highlighted.is_some_and(|highlighted| highlighted[wire]);
        let mut is_card_highlighted = vec![highlighted.is_none(); canvas.cards.len()];
        // Wires share lanes, so the highlighted ones go on top.
        for is_top in [false, true] {
            for (_, wire) in canvas.wires.iter().enumerate().filter(|(index, _)| is_highlighted(*index) == is_top) {
                // Long wires of one type run side by side, so each card's have a shade of their own.
                let shade = if wire.points.is_empty() { 0.0 } else { (wire.from.card % 3) as f32 * 0.22 };
                let color = theme::of_type(canvas.pin(wire.from).ty).lerp_to_gamma(theme::CANVAS, shade);
                let color =
                    if highlighted.is_some() && !is_top { color.lerp_to_gamma(theme::CANVAS, 0.72) } else { color };
                let width = (if is_top { 4.0 } else { 2.6 } * self.zoom()).max(1.2);
                for curve in canvas.curves(wire) {
                    self.curve(curve, Stroke::new(width, color));
                }
                for &point in wire.points.iter().filter(|_| is_top || self.zoom() > 0.9) {
                    self.painter.circle_filled(self.to_screen * point, 1.3 * width, color);
                }
                is_card_highlighted[wire.from.card] |= is_top;
                is_card_highlighted[wire.to.card] |= is_top;
            }
        }
        let visible = self.visible().expand(2.0 * PIN_HIT_RADIUS.x);
        for (card, is_highlighted) in
            canvas.cards.iter().zip(is_card_highlighted).filter(|(card, _)| visible.intersects(card.rect()))
        {
            self.card(card);
            if !is_highlighted {
                self.fill(card.rect(), 5.0, theme::CANVAS.gamma_multiply(0.45));
            }
        }
    }

    pub fn curve(&self, curve: CubicBezierShape, stroke: Stroke) {
        let points = curve.points.map(|point| self.to_screen * point);
        if Rect::from_points(&points).expand(stroke.width).intersects(self.painter.clip_rect()) {
            self.painter.add(CubicBezierShape { points, stroke: stroke.into(), ..curve });
        }
    }

    pub fn selection_box(&self, area: Rect) {
        self.fill(area, 0.0, theme::ACCENT.gamma_multiply(0.08));
        self.outline(area, 0.0, Stroke::new(1.0, theme::ACCENT));
    }

    fn zoom(&self) -> f32 {
        self.to_screen.scaling
    }

    fn visible(&self) -> Rect {
        self.to_screen.inverse() * self.painter.clip_rect()
    }

    fn grid(&self) {
        self.painter.rect_filled(self.painter.clip_rect(), 0.0, theme::CANVAS);
        let spacing = (32.0 / self.zoom()).log2().ceil().exp2();
        let first = (self.visible().min / spacing).floor() * spacing;
        let counts = self.visible().size() / spacing;
        for (column, row) in
            (0..counts.y as u16 + 2).flat_map(|row| (0..counts.x as u16 + 2).map(move |column| (column, row)))
        {
            let at = first + Vec2::new(column.into(), row.into()) * spacing;
            self.painter.rect_filled(square(self.to_screen * at, 2.0), 0.0, theme::PANEL);
        }
    }

    fn frame(&self, frame: &OpenFrame) {
        let is_selected = self.inputs.selection.frame == Some(frame.index);
        let stroke = Stroke::new(1.0, if is_selected { theme::ACCENT } else { theme::LINE });
        self.fill(frame.rect, 10.0, theme::CARD.gamma_multiply(0.45));
        self.outline(frame.rect, 10.0, stroke);
        let title = &self.inputs.document.graph().comment_frames[frame.index].title;
        let size = (12.0 / self.zoom()).clamp(18.0, 32.0);
        let room = frame.title_bar().shrink2(vec2(12.0, 0.0)).with_max_x(frame.fold_button().left());
        self.text(room, Align2::LEFT_CENTER, title, size, theme::TEXT);
        if !frame.cards.is_empty() {
            self.text(
                frame.fold_button().expand(6.0),
                Align2::CENTER_CENTER,
                icons::ARROWS_IN_SIMPLE,
                size,
                theme::DIM,
            );
        }
        for length in [8.0, 14.0] {
            let ends = [vec2(length + 4.0, 4.0), vec2(4.0, length + 4.0)];
            self.painter.line_segment(ends.map(|inset| self.to_screen * (frame.rect.max - inset)), stroke);
        }
    }

    fn fill(&self, rect: Rect, radius: f32, color: Color32) {
        self.painter.rect_filled(self.to_screen * rect, radius * self.zoom(), color);
    }

    fn outline(&self, rect: Rect, radius: f32, stroke: Stroke) {
        self.painter.rect_stroke(
            self.to_screen * rect,
            CornerRadius::from(radius * self.zoom()),
            stroke,
            StrokeKind::Outside,
        );
    }

    /// Text that is wider than `room` is shrunk, and is truncated only if that is not enough.
    fn text(&self, room: Rect, anchor: Align2, text: &str, size: f32, color: Color32) {
        if self.zoom() < MIN_ZOOM_FOR_TEXT {
            return;
        }
        let (room, size) = (self.to_screen * room, (2.0 * size * self.zoom()).round() / 2.0);
        let job = |size| LayoutJob::simple_singleline(text.to_owned(), FontId::proportional(size), color);
        let mut galley = self.painter.layout_job(job(size));
        if galley.size().x > room.width() {
            let fit = (room.width() / galley.size().x).max(0.65);
            let mut shrunk = job((((2.0 * size * fit).floor() - 1.0) / 2.0).max(SMALLEST_TEXT.min(size)));
            shrunk.wrap = TextWrapping::truncate_at_width(room.width());
            galley = self.painter.layout_job(shrunk);
        }
        let corner: Pos2 = anchor.align_size_within_rect(galley.size(), room).min;
        self.painter.galley(corner, galley, color);
    }
}

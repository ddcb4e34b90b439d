//! Paints cards and comment frames.

use egui::emath::TSTransform;
use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, CornerRadius, FontId, Painter, Pos2, Shape, Stroke, StrokeKind, vec2};

use super::card::{Card, WIDTH};
use super::comments;
use super::fields::{Field, fields_of};
use crate::graph::CommentFrame;
use crate::library::{Editor, Type, color};
use crate::tools::Cost;
use crate::ui::state::PanelInputs;
use crate::ui::widgets::{probe_value, theme};

const CORNER_RADIUS: u8 = 5;
/// On screen. Text is truncated before it is shrunk to less.
const SMALLEST_TEXT: f32 = 9.5;
/// Below this zoom a card has room for hardly a letter.
const MIN_ZOOM_FOR_TEXT: f32 = 0.14;

/// Paints in the canvas's coordinates, which are `zoom` times larger on screen.
pub struct CardPainter<'a> {
    pub painter: &'a Painter,
    pub zoom: f32,
}

impl CardPainter<'_> {
    pub fn paint(&self, card: &Card, inputs: PanelInputs) {
        let painter = self.painter;
        let rect = card.rect();
        if card.node_type.as_ref().is_some_and(|node_type| node_type.group.is_some()) {
            // A group is drawn as a stack of cards.
            for (depth, color) in [(8.0, theme::CARD), (4.0, theme::LINE)] {
                painter.rect_filled(rect.translate(vec2(depth, depth)), CORNER_RADIUS, color);
            }
        }
        painter.rect_filled(rect, CORNER_RADIUS, theme::CARD);
        let header = match &card.node_type {
            Some(node_type) if !card.is_bypassed => theme::of_stage(node_type.stage),
            _ => theme::LINE,
        };
        painter.rect_filled(card.header(), CornerRadius { nw: CORNER_RADIUS, ne: CORNER_RADIUS, sw: 0, se: 0 }, header);
        let inset = (7.0 * self.zoom).clamp(4.0, 7.0);
        let title_at = card.header().left_center() + vec2(inset, 0.0);
        let title_size = (11.0 / self.zoom).max(14.0);
        self.text(title_at, Align2::LEFT_CENTER, &card.id, title_size, WIDTH - inset - 4.0, theme::TEXT);

        if card.is_overridden {
            painter.hline(card.header().x_range(), card.header().bottom() - 1.5, Stroke::new(3.0, theme::OVERRIDE));
        }
        painter.rect_filled(card.preview(), 0.0, theme::PANEL);
        let is_current = inputs.document.plan().find(&card.id).is_some();
        let tint = if is_current && !card.is_bypassed { Color32::WHITE } else { Color32::from_gray(110) };
        if let Some(preview) = inputs.textures.previews.get(&card.preview_step).filter(|_| card.preview().is_positive())
        {
            preview.paint(painter, card.preview(), tint);
        }
        let fields = fields_of(card, inputs);
        for field in &fields {
            self.field(field);
        }
        self.overlays(card, notes(card, inputs));
        if card.has_readable_rows() {
            self.pin_names(card, &fields);
        }

        let selected = inputs.selection.contains(&card.id).then_some(theme::ACCENT);
        if let Some(color) = card.problems.first().map(theme::of_problem).or(selected) {
            let width = if selected.is_some() { 2.0 } else { 1.2 } / self.zoom.min(1.0);
            painter.rect_stroke(rect, CORNER_RADIUS, Stroke::new(width, color), StrokeKind::Outside);
        }
        let input_pins = card.inputs.iter().map(|pin| (pin, pin.wire.is_some()));
        for (pin, is_filled) in input_pins.chain(card.outputs.iter().map(|pin| (pin, true))) {
            let color = theme::of_type(pin.ty);
            let fill = if is_filled { color } else { theme::CANVAS };
            if let Some(at) = card.pin_position(pin) {
                painter.circle(at, 4.5, fill, Stroke::new(1.8, color));
            }
        }
    }

    pub fn comment(&self, frame: &CommentFrame, is_selected: bool) {
        let rect = comments::rect_of(frame);
        let title = comments::title_bar(frame);
        let edge = if is_selected { theme::ACCENT } else { theme::LINE };
        let stroke = Stroke::new(1.0 / self.zoom, edge);
        self.painter.rect(rect, 2 * CORNER_RADIUS, theme::CARD.gamma_multiply(0.45), stroke, StrokeKind::Inside);
        let size = (12.0 / self.zoom).max(17.0);
        let title_at = title.left_center() + vec2(12.0, 0.0);
        self.text(title_at, Align2::LEFT_CENTER, &frame.title, size, rect.width() - 24.0, theme::DIM);
        for length in [8.0, 14.0] {
            self.painter.line_segment([rect.max - vec2(length + 4.0, 4.0), rect.max - vec2(4.0, length + 4.0)], stroke);
        }
    }

    /// Paints the notes and the problem badge over the preview.
    fn overlays(&self, card: &Card, notes: Vec<(String, Color32)>) {
        let size = (10.0 / self.zoom).max(12.0);
        let mut strip = card.preview().with_min_y(card.preview().bottom() - size - 5.0);
        for (note, color) in notes {
            if card.preview().top() <= strip.top() {
                self.painter.rect_filled(strip, 0.0, Color32::from_black_alpha(175));
                self.text(strip.center(), Align2::CENTER_CENTER, &note, size, WIDTH - 4.0, color);
            }
            strip = strip.translate(vec2(0.0, -strip.height()));
        }
        if let Some(problem) = card.problems.first() {
            let badge = card.badge();
            self.painter.circle(badge.center(), 11.0, theme::of_problem(problem), Stroke::new(1.5, theme::CANVAS));
            self.text(badge.center(), Align2::CENTER_CENTER, "!", 18.0, WIDTH, theme::CANVAS);
        }
    }

    fn field(&self, field: &Field) {
        let Field { port, value, rect, is_on_preview } = field;
        let fill = match value.ty {
            Type::Color => theme::of_bytes(value.components().map(color::byte_from_linear)),
            _ if *is_on_preview => Color32::from_black_alpha(175),
            _ => theme::CANVAS,
        };
        let size = (10.0 / self.zoom).max(12.0);
        let text = field.text();
        let text_width = self.painter.layout_no_wrap(text.clone(), FontId::proportional(size), theme::TEXT).size().x;
        self.painter.rect_filled(*rect, 3.0, fill);
        if !is_on_preview {
            return self.text(rect.center(), Align2::CENTER_CENTER, &text, size, rect.width(), theme::TEXT);
        }
        let inner = rect.shrink2(vec2(4.0, 0.0));
        let (left, right, right_width) = match port.editor {
            Editor::Choice => (&text, "⏷", size),
            _ => (&port.name, text.as_str(), text_width + 2.0),
        };
        self.text(inner.left_center(), Align2::LEFT_CENTER, left, size, inner.width() - right_width, theme::TEXT);
        self.text(inner.right_center(), Align2::RIGHT_CENTER, right, size, inner.width(), theme::TEXT);
    }

    fn pin_names(&self, card: &Card, fields: &[Field]) {
        let size = (10.5 / self.zoom).max(13.0);
        // A single output sits in the header, without a name.
        let outputs = if card.outputs.len() > 1 { card.outputs.iter() } else { [].iter() };
        let inputs = card.inputs.iter().map(|pin| (pin, 10.0, Align2::LEFT_CENTER));
        for (pin, inset, anchor) in inputs.chain(outputs.map(|pin| (pin, -10.0, Align2::RIGHT_CENTER))) {
            if let Some(at) = card.pin_position(pin) {
                let controls = fields.iter().map(|field| field.rect).chain(card.fold_button());
                let beside = controls.filter(|rect| rect.y_range().contains(at.y));
                let right = beside.map(|rect| rect.left()).fold(card.rect().right() - 3.0, f32::min);
                let width = right - card.rect().left() - 12.0;
                self.text(at + vec2(inset, 0.0), anchor, &pin.name, size, width, theme::TEXT);
            }
        }
        if let Some(button) = card.fold_button() {
            let text = if card.is_unfolded { "less".to_owned() } else { format!("+{}", card.foldable) };
            self.painter.rect_filled(button.shrink(1.0), 4.0, theme::LINE);
            self.text(button.center(), Align2::CENTER_CENTER, &text, size - 1.0, WIDTH, theme::DIM);
        }
    }

    /// Lays text out at the size that it has on screen, so that it is sharp at any zoom.
    fn text(&self, at: Pos2, anchor: Align2, text: &str, size: f32, width: f32, color: Color32) {
        let size = (2.0 * size * self.zoom).round() / 2.0;
        if self.zoom < MIN_ZOOM_FOR_TEXT {
            return;
        }
        let job = |size| LayoutJob::simple_singleline(text.to_owned(), FontId::proportional(size), color);
        // Long text is shrunk, and is truncated only if that is not enough.
        let fit = (width * self.zoom / self.painter.layout_job(job(size)).size().x).min(1.0);
        let shrunk = (((2.0 * size * fit.max(0.65)).floor() - 1.0) / 2.0).max(SMALLEST_TEXT.min(size));
        let mut job = job(if fit < 1.0 { shrunk } else { size });
        job.wrap = TextWrapping::truncate_at_width(width * self.zoom);
        let galley = self.painter.layout_job(job);
        let corner = anchor.anchor_size(at, galley.size() / self.zoom).min;
        let mut shape = Shape::galley(Pos2::ZERO, galley, color);
        shape.transform(TSTransform::new(corner.to_vec2(), 1.0 / self.zoom));
        self.painter.add(shape);
    }
}

/// The lines written over a card's preview, from the bottom up: its state, its cost and its probed values.
pub fn notes(card: &Card, inputs: PanelInputs) -> Vec<(String, Color32)> {
    let is_this_card = |id: &Option<String>| id.as_ref() == Some(&card.id);
    let outputs = inputs.document.graph().interface.iter().flat_map(|interface| interface.outputs.values());
    let states = [
        (card.is_bypassed, "bypassed"),
        (is_this_card(&inputs.view.node), "in viewport"),
        (is_this_card(&inputs.document.graph().output), "output"),
        (outputs.into_iter().any(|exposed| exposed.node == card.id), "group output"),
    ];
    let state = states.into_iter().find(|(applies, _)| *applies).map(|(_, state)| (state.to_owned(), theme::TEXT));
    let costs = inputs.profile.iter().flat_map(|profile| &profile.costs);
    let cost = costs.filter(|cost| inputs.document.plan().owner(&cost.node) == card.id).cloned().reduce(Cost::plus);
    let values = probe_value::shown_of_node(&inputs.textures.results, inputs.document.plan(), &card.id)
        .map(|value| (probe_value::short(value), if value.is_finite() { Color32::WHITE } else { theme::ERROR }));
    let cost = cost.map(|cost| {
        let is_within_noise = cost.noise > Some(cost.milliseconds);
        (cost.to_string(), if is_within_noise { theme::DIM } else { theme::ACCENT })
    });
    state.into_iter().chain(cost).chain(values).collect()
}

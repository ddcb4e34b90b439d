//! Paints a card. Nothing is painted over its preview.

use egui::{Align2, Color32, Rect, Stroke, vec2};
use egui_phosphor::regular as icons;

use super::CanvasPainter;
use crate::library::{Editor, Type, color};
use crate::ui::panels::costs;
use crate::ui::panels::graph::canvas::{Card, PinPlace, ROW_HEIGHT};
use crate::ui::panels::graph::fields::{Field, MIN_ZOOM_FOR_ROWS, fields_of};
use crate::ui::state::PanelInputs;
use crate::ui::widgets::{probe_value, square, theme};

const CORNER_RADIUS: f32 = 6.0;

impl CanvasPainter<'_> {
    pub(super) fn card(&self, card: &Card) {
        let (rect, inputs) = (card.rect(), self.inputs);
        let is_group = card.node_type.as_ref().is_some_and(|node_type| node_type.group.is_some());
        if is_group || card.frame.is_some() {
            // What holds several nodes is drawn as a stack of cards.
            for (depth, color) in [(8.0, theme::CARD), (4.0, theme::LINE)] {
                self.fill(rect.shrink2(vec2(depth, 0.0)).translate(vec2(0.0, depth)), CORNER_RADIUS, color);
            }
        }
        self.fill(rect, CORNER_RADIUS, theme::CARD);
        let fields = fields_of(card, inputs, self.zoom());
        self.header(card, &fields);
        self.fill(card.preview(), 0.0, theme::PANEL);
        let is_current = inputs.document.plan().find(card.id()).is_some();
        let tint = if is_current && !card.is_bypassed { Color32::WHITE } else { Color32::from_gray(110) };
        if let Some(preview) = inputs.textures.previews.get(&card.preview_step) {
            preview.paint(self.painter, self.to_screen * card.preview(), tint);
        }
        if self.zoom() >= MIN_ZOOM_FOR_ROWS {
            self.rows(card, &fields);
        }
        if let Some((note, color)) = note_of(card, inputs) {
            let strip = Rect::from_min_size(rect.left_bottom() + vec2(0.0, 1.0), vec2(rect.width(), ROW_HEIGHT - 1.0));
            self.fill(strip, 4.0, theme::TAB_BAR);
            self.text(strip, Align2::CENTER_CENTER, &note, self.row_text_size(), color);
        }

        let selected = card.nodes.iter().any(|id| inputs.selection.contains(id)).then_some(theme::ACCENT);
        if let Some(color) = card.problems.first().map(theme::of_problem).or(selected) {
            self.outline(rect, CORNER_RADIUS, Stroke::new(if selected.is_some() { 2.0 } else { 1.2 }, color));
        }
        if let Some(problem) = card.problems.first() {
            self.fill(card.badge(), 12.0, theme::of_problem(problem));
            self.text(card.badge(), Align2::CENTER_CENTER, "!", 20.0, theme::CANVAS);
        }
        for (_, pin, at) in card.pins(0) {
            // As in Blender, a pin that takes several wires is taller.
            let dot = Rect::from_center_size(at, vec2(10.0, if pin.is_list { 17.0 } else { 10.0 }));
            self.fill(dot.expand(1.0), 8.0, theme::of_type(pin.ty));
            if pin.wires.is_empty() {
                self.fill(dot.shrink(1.5), 8.0, theme::CANVAS);
            }
        }
    }

    fn row_text_size(&self) -> f32 {
        (10.5 / self.zoom()).clamp(14.0, ROW_HEIGHT)
    }

    /// Paints the card's name and state above its type. At a low zoom, the name fills the header.
    fn header(&self, card: &Card, fields: &[Field]) {
        let header = card.header();
        let heat = costs::share(self.inputs, &card.nodes);
        let color = match (&card.node_type, heat) {
            (_, Some(heat)) => theme::of_cost(heat),
            (Some(node_type), None) if !card.is_bypassed => theme::of_stage(node_type.stage),
            _ => theme::LINE,
        };
        self.fill(header, CORNER_RADIUS, color);
        self.fill(header.with_min_y(header.center().y), 0.0, color);
        if card.is_overridden {
            self.fill(header.with_min_y(header.bottom() - 2.5), 0.0, theme::OVERRIDE);
        }
        let mut room = header.shrink2(vec2(8.0, 1.0));
        if let Some((icon, _)) = state_of(card, self.inputs).filter(|_| card.problems.is_empty()) {
            self.text(
                square(room.right_top() + vec2(-10.0, 10.0), 22.0),
                Align2::CENTER_CENTER,
                icon,
                17.0,
                theme::TEXT,
            );
            room.max.x -= 20.0;
        }
        if self.zoom() < MIN_ZOOM_FOR_ROWS {
            return self.text(room, Align2::LEFT_CENTER, &card.title, (11.0 / self.zoom()).min(34.0), Color32::WHITE);
        }
        let (title, subtitle) = room.split_top_bottom_at_y(room.top() + 20.0);
        self.text(title, Align2::LEFT_CENTER, &card.title, self.row_text_size() + 2.5, Color32::WHITE);
        let node = self.inputs.document.graph().nodes.get(card.id());
        let kind = match (card.frame, &card.node_type) {
            (Some(_), _) => format!("{} node{}", card.nodes.len(), if card.nodes.len() == 1 { "" } else { "s" }),
            // The name says the type already.
            (None, Some(node_type)) if node_type.name == card.title => node_type.category.clone(),
            (None, _) => node.map(|node| node.type_name.clone()).unwrap_or_default(),
        };
        let choice = fields.iter().find(|field| field.port.editor == Editor::Choice);
        let subtitle = subtitle.with_max_x(choice.map_or(header.right() - 8.0, |choice| choice.rect.left() - 2.0));
        self.text(subtitle, Align2::LEFT_CENTER, &kind, self.row_text_size() - 1.5, theme::TEXT.gamma_multiply(0.8));
    }

    fn rows(&self, card: &Card, fields: &[Field]) {
        let size = self.row_text_size();
        let name = |row: usize, anchor, name: &str, color| {
            let row = card.row(row).shrink2(vec2(10.0, 0.0));
            let controls = fields.iter().map(|field| field.rect).chain(card.button());
            let beside = controls.filter(|rect| row.y_range().contains(rect.center().y));
            self.text(
                row.with_max_x(beside.map(|rect| rect.left() - 2.0).fold(row.right(), f32::min)),
                anchor,
                name,
                size,
                color,
            );
        };
        for pin in card.inputs.iter().chain(&card.outputs) {
            match pin.place {
                PinPlace::InputRow(row) => name(row, Align2::LEFT_CENTER, &pin.name, theme::TEXT),
                PinPlace::OutputRow(row) => name(row, Align2::RIGHT_CENTER, &pin.name, theme::TEXT),
                PinPlace::Hidden | PinPlace::Header => {}
            }
        }
        for field in fields {
            let is_choice = field.port.editor == Editor::Choice;
            if !is_choice && card.main_input.as_ref() == Some(&field.port.name) {
                name(card.rows - 1, Align2::LEFT_CENTER, &field.port.name, theme::DIM);
            }
            let fill = match field.value.ty {
                Type::Color => theme::of_bytes(field.value.components().map(color::byte_from_linear)),
                _ => Color32::from_black_alpha(110),
            };
            self.fill(field.rect, 4.0, fill);
            let text = if is_choice { format!("{} {}", field.text(), icons::CARET_DOWN) } else { field.text() };
            self.text(field.rect, Align2::CENTER_CENTER, &text, size - 0.5, theme::TEXT);
        }
        if let Some(button) = card.button() {
            let (text, color) = match (card.frame, card.is_expanded) {
                (Some(_), _) => (icons::ARROWS_OUT_SIMPLE.to_owned(), theme::TEXT),
                (None, true) => (icons::CARET_UP.to_owned(), theme::DIM),
                (None, false) => (format!("+{}", card.extra_pins), theme::DIM),
            };
            self.text(button, Align2::CENTER_CENTER, &text, size, color);
        }
    }
}

/// The icon in a card's header, and what it means.
pub fn state_of(card: &Card, inputs: PanelInputs) -> Option<(&'static str, &'static str)> {
    let is_this_card = |id: Option<&String>| id.is_some_and(|id| card.nodes.contains(id));
    let graph = inputs.document.graph();
    let mut outputs = graph.interface.iter().flat_map(|interface| interface.outputs.values());
    let states = [
        (card.is_bypassed, icons::PROHIBIT, "bypassed"),
        (is_this_card(inputs.view.node.as_ref()), icons::EYE, "in viewport"),
        (is_this_card(graph.output.as_ref()), icons::MONITOR, "output"),
        (outputs.any(|exposed| is_this_card(Some(&exposed.node))), icons::SIGN_OUT, "group output"),
    ];
    states.into_iter().find(|(applies, ..)| *applies).map(|(_, icon, meaning)| (icon, meaning))
}

/// The line under a card: its value at the probe, or else its cost.
pub fn note_of(card: &Card, inputs: PanelInputs) -> Option<(String, Color32)> {
    let value = probe_value::shown_of_node(&inputs.textures.results, inputs.document.plan(), card.id())
        .map(|value| (probe_value::short(value), if value.is_finite() { Color32::WHITE } else { theme::ERROR }));
    value.or_else(|| costs::of_nodes(inputs, &card.nodes).map(|cost| (cost.to_string(), theme::TEXT)))
}

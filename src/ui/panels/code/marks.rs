//! What is painted around the editor's text: line numbers, and a wavy line under a problem.

use egui::{Align2, Sense, Stroke, TextStyle, Ui, pos2, vec2};

use super::text_view::{TextView, offset_at_place};
use crate::diagnostic::Diagnostic;
use crate::ui::widgets::{painted_widget, theme};

pub fn number_lines(ui: &Ui, view: &TextView) {
    for (number, row) in (1..).zip(&view.galley.rows) {
        let corner = view.origin + vec2(-12.0, row.pos.y);
        if ui.clip_rect().y_range().expand(20.0).contains(corner.y) {
            let font = TextStyle::Monospace.resolve(ui.style());
            ui.painter().text(corner, Align2::RIGHT_TOP, number, font, theme::DIM.gamma_multiply(0.6));
        }
    }
}

/// Draws a wavy line under the problem's span, unless its line has been changed since.
pub fn underline(ui: &Ui, view: &TextView, problem: &Diagnostic) {
    let Some(span) = &problem.span else { return };
    let parts = span.split_line();
    if view.text().split('\n').nth(span.line() - 1) != Some(&parts.concat()) {
        return;
    }
    let start = offset_at_place(view.text(), [span.line(), span.column()]);
    let mut rect = view.rect_of(start..start + parts[1].len());
    rect.set_width(rect.width().max(8.0));
    let wave = (0..=rect.width() as u16 / 2)
        .map(|step| pos2(rect.left() + 2.0 * f32::from(step), rect.bottom() - 2.0 * f32::from(step % 2)));
    let color = theme::of_problem(problem);
    ui.painter().rect_filled(rect, 2.0, color.gamma_multiply(0.18));
    ui.painter().line(wave.collect(), Stroke::new(1.2, color));
    painted_widget(ui, rect, ui.id().with("error"), Sense::hover(), &format!("Underlined: {}", parts[1]));
}

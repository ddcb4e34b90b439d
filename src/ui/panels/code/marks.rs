//! What is painted around the editor's text: line numbers, and a wavy line under an error.

use egui::text::CCursor;
use egui::text_edit::TextEditOutput;
use egui::{Align2, Rect, Sense, Stroke, TextStyle, Ui, WidgetType, pos2, vec2};

use crate::source::Span;
use crate::ui::widgets::{describe, theme};

pub fn number_lines(ui: &Ui, output: &TextEditOutput) {
    for (number, row) in (1..).zip(&output.galley.rows) {
        let corner = output.galley_pos + vec2(-12.0, row.pos.y);
        if ui.clip_rect().y_range().expand(20.0).contains(corner.y) {
            let font = TextStyle::Monospace.resolve(ui.style());
            ui.painter().text(corner, Align2::RIGHT_TOP, number, font, theme::DIM.gamma_multiply(0.6));
        }
    }
}

/// Draws a wavy line under `span`, unless its line has been changed since.
pub fn underline(ui: &Ui, output: &TextEditOutput, text: &str, span: &Span) {
    let parts = span.split_line();
    if text.split('\n').nth(span.line() - 1) != Some(&parts.concat()) {
        return;
    }
    let start = cursor_at(text, [span.line(), span.column()]);
    let [left, right] = [start, start + parts[1].chars().count()].map(|cursor| output.galley.pos_from_cursor(cursor));
    let span = Rect::from_min_size(left.min, vec2((right.left() - left.left()).max(8.0), left.height()))
        .translate(output.galley_pos.to_vec2());
    let wave = (0..=span.width() as u16 / 2)
        .map(|step| pos2(span.left() + 2.0 * f32::from(step), span.bottom() - 2.0 * f32::from(step % 2)));
    ui.painter().rect_filled(span, 2.0, theme::ERROR.gamma_multiply(0.18));
    ui.painter().line(wave.collect(), Stroke::new(1.2, theme::ERROR));
    let mark = ui.interact(span, ui.id().with("error"), Sense::hover());
    describe(&mark, WidgetType::Other, &format!("Underlined: {}", parts[1]));
}

/// `line` and `column` count from 1.
pub fn cursor_at(text: &str, [line, column]: [usize; 2]) -> CCursor {
    CCursor::new(text.split_inclusive('\n').take(line - 1).map(|line| line.chars().count()).sum::<usize>() + column - 1)
}

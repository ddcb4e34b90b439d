//! Colours WGSL.

use std::collections::BTreeSet;

use egui::text::LayoutJob;
use egui::{Align, TextFormat, TextStyle, Ui};

use crate::library::Type;
use crate::ui::widgets::theme;
use crate::wgsl::lexer::{self, TokenKind};

/// The room that is left for a colour's swatch.
pub const SWATCH_WIDTH: f32 = 15.0;

/// `swatches` are the offsets before which a swatch goes, in order. The `long_lines` get an empty row beneath.
pub fn highlighted(ui: &Ui, code: &str, swatches: &[usize], long_lines: &BTreeSet<usize>) -> LayoutJob {
    let font = TextStyle::Monospace.resolve(ui.style());
    let mut job = LayoutJob::default();
    let mut done = 0;
    let mut swatches = swatches.iter().copied().peekable();
    let mut append_until = |end: usize, color| {
        let mut space = 0.0;
        while let Some(swatch) = swatches.next_if(|swatch| *swatch < end) {
            job.append(&code[done..swatch], space, TextFormat::simple(font.clone(), color));
            done = swatch;
            space = SWATCH_WIDTH;
        }
        job.append(&code[done..end], space, TextFormat::simple(font.clone(), color));
        done = end;
    };
    for token in lexer::tokens(code) {
        let word = &code[token.bytes.clone()];
        let color = match token.kind {
            TokenKind::Comment | TokenKind::UnclosedComment => theme::DIM,
            TokenKind::Number => theme::NUMBER,
            TokenKind::Directive => theme::KEYWORD,
            TokenKind::Word if lexer::is_keyword(word) => theme::KEYWORD,
            TokenKind::Word if Type::from_wgsl(word).is_some() || word == "Track" => theme::TYPE,
            TokenKind::Word if code[token.bytes.end..].starts_with('(') => theme::ACCENT,
            _ => theme::TEXT,
        };
        append_until(token.bytes.end, color);
    }
    append_until(code.len(), theme::TEXT);
    let line_height = ui.text_style_height(&TextStyle::Monospace);
    let ends =
        code.match_indices('\n').enumerate().filter(|(line, _)| long_lines.contains(line)).map(|(_, (end, _))| end);
    for section in &mut job.sections {
        section.format.valign = Align::TOP;
    }
    for last in ends.filter_map(|end| code[..end].trim_end().len().checked_sub(1)) {
        let index = job.sections.partition_point(|section| section.byte_range.end.0 <= last);
        job.sections[index].format.line_height = Some(2.0 * line_height);
    }
    job
}

//! The panels that show WGSL.

mod generated;
mod marks;
mod source;

use egui::text::LayoutJob;
use egui::{TextFormat, TextStyle, Ui};

pub use generated::GeneratedPanel;
pub use source::SourcePanel;

use crate::library::lexer::TokenKind;
use crate::library::{Type, lexer};
use crate::ui::widgets::theme;

const KEYWORDS: [&str; 18] = [
    "alias", "break", "case", "const", "continue", "default", "else", "false", "fn", "for", "if", "let", "loop",
    "return", "struct", "switch", "true", "var",
];

fn highlighted(ui: &Ui, code: &str) -> LayoutJob {
    let font = TextStyle::Monospace.resolve(ui.style());
    let mut job = LayoutJob::default();
    let mut done = 0;
    for token in lexer::tokens(code) {
        let word = &code[token.bytes.clone()];
        let color = match token.kind {
            TokenKind::Comment | TokenKind::UnclosedComment => theme::DIM,
            TokenKind::Number => theme::NUMBER,
            TokenKind::Directive => theme::KEYWORD,
            TokenKind::Word if KEYWORDS.contains(&word) => theme::KEYWORD,
            TokenKind::Word if Type::from_wgsl(word).is_some() => theme::TYPE,
            TokenKind::Word if code[token.bytes.end..].starts_with('(') => theme::ACCENT,
            _ => theme::TEXT,
        };
        job.append(&code[done..token.bytes.end], 0.0, TextFormat::simple(font.clone(), color));
        done = token.bytes.end;
    }
    job.append(&code[done..], 0.0, TextFormat::simple(font, theme::TEXT));
    job
}

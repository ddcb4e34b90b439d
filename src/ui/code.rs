//! The panel that shows the generated WGSL.

use std::sync::{Arc, mpsc};

use egui::text::LayoutJob;
use egui::{Label, ScrollArea, TextFormat, TextStyle, Ui};

use super::desk::Desk;
use super::theme;
use crate::compile::{Plan, StepId};
use crate::diagnostic::Diagnostic;
use crate::export;
use crate::lab::{Wake, worker};
use crate::library::Shader;
use crate::library::lexer::{self, TokenKind};

const KEYWORDS: [&str; 18] = [
    "alias", "break", "case", "const", "continue", "default", "else", "false", "fn", "for", "if", "let", "loop",
    "return", "struct", "switch", "true", "var",
];

#[derive(Default)]
pub struct CodeView {
    /// What the text was last asked to show.
    subject: Option<(Arc<Plan>, StepId)>,
    pending: Option<mpsc::Receiver<Result<Shader, Diagnostic>>>,
    shader: Option<Result<Shader, Diagnostic>>,
}

impl CodeView {
    pub fn show(&mut self, ui: &mut Ui, desk: &Desk, wake: &Wake) {
        self.follow(desk, wake);
        let text = self.shader.iter().flatten().map(Shader::text).next().unwrap_or_default();
        ui.horizontal(|ui| {
            ui.strong("Generated WGSL");
            if ui.button("Copy").clicked() {
                ui.ctx().copy_text(text.to_owned());
            }
        });
        ui.separator();
        if let Some(Err(problem)) = &self.shader {
            ui.weak(problem.headline());
        }
        let (lines, height) = (text.lines().collect::<Vec<_>>(), ui.text_style_height(&TextStyle::Monospace));
        ui.spacing_mut().item_spacing.y = 1.0;
        // The node files come first; the part that follows the wiring is at the end.
        ScrollArea::both().auto_shrink(false).stick_to_bottom(true).show_rows(ui, height, lines.len(), |ui, rows| {
            for line in &lines[rows] {
                ui.add(Label::new(highlighted(ui, line)).extend().selectable(true));
            }
        });
    }

    /// Compiles what the viewport shows, on a worker, one plan at a time.
    fn follow(&mut self, desk: &Desk, wake: &Wake) {
        match self.pending.as_ref().map(mpsc::Receiver::try_recv) {
            Some(Err(mpsc::TryRecvError::Empty)) => return,
            Some(outcome) => (self.shader, self.pending) = (outcome.ok(), None),
            None => {}
        }
        let (plan, Some(step)) = (desk.document.plan().clone(), desk.viewed_step()) else { return };
        if self.subject.as_ref().is_none_or(|(old_plan, old_step)| !Arc::ptr_eq(old_plan, &plan) || *old_step != step) {
            let ((outbox, inbox), wake) = (mpsc::channel(), wake.clone());
            (self.subject, self.pending) = (Some((plan.clone(), step)), Some(inbox));
            _ = worker("code").spawn(move || outbox.send(export::wgsl(&plan, step, false)).map(|()| wake()).is_ok());
        }
    }
}

fn highlighted(ui: &Ui, line: &str) -> LayoutJob {
    let (font, mut job, mut done) = (TextStyle::Monospace.resolve(ui.style()), LayoutJob::default(), 0);
    for token in lexer::tokens(line) {
        let color = match token.kind {
            TokenKind::Comment | TokenKind::OpenComment => theme::DIM,
            TokenKind::Number => theme::NUMBER,
            TokenKind::Word if KEYWORDS.contains(&&line[token.bytes.clone()]) => theme::KEYWORD,
            TokenKind::Word if line[token.bytes.end..].starts_with('(') => theme::ACCENT,
            _ => theme::TEXT,
        };
        job.append(&line[done..token.bytes.end], 0.0, TextFormat::simple(font.clone(), color));
        done = token.bytes.end;
    }
    job.append(" ", 0.0, TextFormat::simple(font, theme::TEXT));
    job
}

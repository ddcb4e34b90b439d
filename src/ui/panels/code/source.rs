//! The WGSL editor. What is typed is saved at each pause, and hot reload does the rest.

use std::path::Path;
use std::sync::Arc;

use egui::text::{CCursor, CCursorRange};
use egui::{Align, Frame, Id, Label, Layout, Margin, Panel, ScrollArea, TextBuffer, TextEdit, Ui};

use super::highlighted;
use super::marks::{cursor_at, number_lines, underline};
use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::session::{Document, ShaderFile};
use crate::source::Span;
use crate::ui::command::Command;
use crate::ui::widgets::{named, problem_link, theme};

/// Seconds without a key press after which the text is saved.
const SAVE_DELAY: f64 = 0.2;
const GUTTER: i8 = 38;

#[derive(Default)]
pub struct SourcePanel {
    file: Option<ShaderFile>,
    /// The window's clock at the last unsaved key press.
    typed_at: Option<f64>,
    /// Why the text could not be saved.
    failure: Option<Diagnostic>,
    /// The library that the text was last read with. A new one means that some file has changed.
    library: Option<Arc<Library>>,
    /// The line and column that the cursor is to go to.
    jump: Option<[usize; 2]>,
}

impl SourcePanel {
    /// `name` is what diagnostics call the file.
    pub fn open(&mut self, name: &str, document: &Document, span: Option<&Span>) -> Result<(), Diagnostic> {
        let file = ShaderFile::open(name, &document.project().shaders(), &document.plan().library)?;
        if self.file.as_ref().is_none_or(|open| open.path != file.path) {
            self.save()?;
            self.file = Some(file);
        }
        self.jump = span.map(|span| [span.line(), span.column()]);
        Ok(())
    }

    /// Fails if there is text that cannot be saved.
    pub fn save(&mut self) -> Result<(), Diagnostic> {
        self.typed_at = None;
        self.failure = self.file.as_mut().filter(|file| file.is_modified()).and_then(|file| file.save().err());
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Keeps the text and the file in sync, whether or not the panel is visible.
    pub fn refresh(&mut self, context: &egui::Context, library: &Arc<Library>) {
        match self.typed_at.map(|typed_at| typed_at + SAVE_DELAY - context.input(|input| input.time)) {
            Some(wait) if wait > 0.0 => context.request_repaint_after_secs(wait as f32),
            Some(_) => _ = self.save(),
            None => {}
        }

        let is_new = self.library.replace(library.clone()).is_none_or(|old| !Arc::ptr_eq(&old, library));
        if is_new
            && let Some(file) = &mut self.file
            && !file.is_modified()
        {
            self.failure = file.load().err();
        }
    }

    pub fn show(&mut self, ui: &mut Ui, problems: &[Diagnostic]) -> Vec<Command> {
        let Some(file) = &self.file else {
            theme::panel().show(ui, |ui| ui.weak("Double-click a node to edit its WGSL."));
            return Vec::new();
        };
        let is_here =
            |problem: &&Diagnostic| problem.span.as_ref().is_some_and(|span| Path::new(span.file()) == file.path);
        let problem = problems.iter().find(is_here).cloned();
        let mut commands = Vec::new();
        Panel::top("file").frame(theme::bar()).show(ui, |ui| self.heading(ui, &mut commands));
        if self.failure.is_some() || problem.is_some() {
            Panel::bottom("problem").frame(theme::bar()).resizable(false).show(ui, |ui| {
                self.show_save_failure(ui);
                commands.extend(problem.as_ref().and_then(|problem| problem_link(ui, problem, Label::wrap)));
            });
        }
        egui::CentralPanel::no_frame().show(ui, |ui| {
            ui.painter().rect_filled(ui.max_rect(), 0.0, theme::CANVAS);
            let id = Id::new(("source", self.file.as_ref().map(|file| &file.path)));
            ScrollArea::both()
                .id_salt(id)
                .auto_shrink(false)
                .show(ui, |ui| self.text(ui, id, problem.and_then(|problem| problem.span)));
        });
        commands
    }

    fn heading(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        let Some(file) = &mut self.file else { return };
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui
                    .button("Open in my editor")
                    .on_hover_text("The one that DUNELAB_EDITOR names, or else the system's.")
                    .clicked()
                {
                    let copied = if file.is_built_in() { file.save() } else { Ok(()) };
                    commands.push(copied.map_or_else(Command::Report, |()| Command::OpenInEditor(file.path.clone())));
                }
                if revert_button(ui, file) {
                    // This makes the next frame save the text.
                    self.typed_at = Some(f64::MIN);
                    ui.ctx().request_repaint();
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    let name = file.path.file_name().unwrap_or_default().to_string_lossy();
                    ui.colored_label(theme::ACCENT, name).on_hover_text(file.path.to_string_lossy());
                    let state = match (file.is_legacy_encoding(), file.is_built_in()) {
                        (true, _) => "Read-only here: it is not in UTF-8".to_owned(),
                        (_, true) => format!("Built in. Typing makes a copy: {}", file.path.display()),
                        _ => "Saved as you type".to_owned(),
                    };
                    ui.add(Label::new(egui::RichText::new(state).weak()).truncate());
                });
            });
        });
    }

    fn show_save_failure(&mut self, ui: &mut Ui) {
        let (Some(file), Some(failure)) = (&mut self.file, self.failure.clone()) else { return };
        ui.horizontal_wrapped(|ui| {
            ui.colored_label(theme::ERROR, failure.message);
            if ui.button("Write my text").clicked() {
                self.failure = file.overwrite().err();
            } else if ui.button("Discard my text").clicked() {
                self.failure = file.load().err();
            }
        });
    }

    fn text(&mut self, ui: &mut Ui, id: Id, error_span: Option<Span>) {
        let Some(file) = &mut self.file else { return };
        let mut layouter =
            |ui: &Ui, text: &dyn TextBuffer, _: f32| ui.painter().layout_job(highlighted(ui, text.as_str()));
        let is_writable = !file.is_legacy_encoding();
        let length = file.text.len();
        let field =
            TextEdit::multiline(&mut file.text).id(id).code_editor().interactive(is_writable).layouter(&mut layouter);
        let frame = Frame::NONE.inner_margin(Margin { left: GUTTER, ..Margin::same(6) });
        let mut output = field.frame(frame).desired_width(f32::INFINITY).min_size(ui.available_size()).show(ui);
        let mut cursor = self.jump.take().map(|at| cursor_at(&file.text, at));
        if named(output.response.response.clone(), "WGSL source").changed() {
            self.typed_at = Some(ui.input(|input| input.time));
            ui.ctx().request_repaint();
            let is_new_line = file.text.len() == length + 1 && ui.input(|input| input.key_pressed(egui::Key::Enter));
            cursor = match output.cursor_range {
                Some(range) if is_new_line => Some(indent(&mut file.text, range.primary)),
                _ => None,
            };
        }
        number_lines(ui, &output);
        if let Some(span) = error_span {
            underline(ui, &output, &file.text, &span);
        }
        if let Some(cursor) = cursor {
            ui.scroll_to_rect(
                output.galley.pos_from_cursor(cursor).translate(output.galley_pos.to_vec2()).expand(40.0),
                None,
            );
            output.response.request_focus();
            output.state.cursor.set_char_range(Some(CCursorRange::one(cursor)));
            output.state.store(ui.ctx(), id);
        }
    }
}

impl Drop for SourcePanel {
    fn drop(&mut self) {
        _ = self.save();
    }
}

/// Returns whether it changed the text.
fn revert_button(ui: &mut Ui, file: &mut ShaderFile) -> bool {
    if file.can_undo_revert() {
        let is_clicked = ui.button("Undo revert").on_hover_text("Brings back what you had typed here.").clicked();
        if is_clicked {
            file.undo_revert();
        }
        return is_clicked;
    }
    let button = ui.add_enabled(file.can_revert(), egui::Button::new("Revert"));
    let is_clicked =
        button.on_hover_text("Removes what you have typed here. Changes from other editors stay.").clicked();
    if is_clicked {
        file.revert();
    }
    is_clicked
}

/// Gives the new line at `cursor` the indentation of the line above, and returns the cursor after it.
fn indent(text: &mut String, cursor: CCursor) -> CCursor {
    let at = text.char_indices().nth(cursor.index.0).map_or(text.len(), |(at, _)| at);
    let above = text[..at].lines().next_back().unwrap_or_default();
    let indentation: String = above.chars().take_while(|c| matches!(c, ' ' | '\t')).collect();
    text.insert_str(at, &indentation);
    cursor + indentation.len()
}

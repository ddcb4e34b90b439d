//! The WGSL editor. What is typed is saved at each pause, and hot reload does the rest.

use std::path::Path;
use std::sync::Arc;

use egui::text::{CCursor, CCursorRange};
use egui::{Align, Frame, Id, Label, Layout, Margin, Panel, ScrollArea, TextBuffer, TextEdit, Ui};

use super::highlighted;
use super::marks::{cursor_at, number_lines, underline};
use crate::diagnostic::Diagnostic;
use crate::lab::{Document, ShaderFile};
use crate::library::Library;
use crate::source::Place;
use crate::ui::desk::Desk;
use crate::ui::home::Home;
use crate::ui::reader::named;
use crate::ui::{problems, theme};

/// Seconds without a key after which the text is saved.
const PAUSE: f64 = 0.2;
const GUTTER: i8 = 38;

#[derive(Default)]
pub struct Editor {
    file: Option<ShaderFile>,
    /// The window's clock at the last key that is not saved yet.
    typed_at: Option<f64>,
    /// Why the text could not be saved.
    failure: Option<Diagnostic>,
    /// The library that the text was last read with. A new one means that some file has changed.
    library: Option<Arc<Library>>,
    /// The line and column that the cursor is to go to.
    jump: Option<[usize; 2]>,
}

impl Editor {
    /// `name` is what diagnostics call the file.
    pub fn open(&mut self, name: &str, document: &Document, place: Option<&Place>) -> Result<(), Diagnostic> {
        let file = ShaderFile::open(name, &document.project().shaders(), &document.plan().library)?;
        if self.file.as_ref().is_none_or(|open| open.path != file.path) {
            self.save()?;
            self.file = Some(file);
        }
        self.jump = place.map(|place| [place.line(), place.column()]);
        Ok(())
    }

    /// Fails if there is text that cannot be saved.
    pub fn save(&mut self) -> Result<(), Diagnostic> {
        self.typed_at = None;
        self.failure = self.file.as_mut().filter(|file| file.is_modified()).and_then(|file| file.store().err());
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Keeps the text and the file in step, whether or not the panel is in sight.
    pub fn refresh(&mut self, context: &egui::Context, desk: &Desk) {
        match self.typed_at.map(|typed_at| typed_at + PAUSE - context.input(|input| input.time)) {
            Some(wait) if wait > 0.0 => context.request_repaint_after_secs(wait as f32),
            Some(_) => _ = self.save(),
            None => {}
        }
        let library = &desk.document.plan().library;
        let is_new = self.library.replace(library.clone()).is_none_or(|old| !Arc::ptr_eq(&old, library));
        if let Some(file) = self.file.as_mut().filter(|file| is_new && !file.is_modified()) {
            self.failure = file.load().err();
        }
    }

    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk, home: &Home) {
        let Some(file) = &self.file else {
            theme::panel().show(ui, |ui| ui.weak("Double-click a node to edit its WGSL."));
            return;
        };
        let is_here =
            |problem: &&Diagnostic| problem.place.as_ref().is_some_and(|place| Path::new(place.file()) == file.path);
        let problem = desk.problems.iter().find(is_here).cloned();
        Panel::top("file").frame(theme::bar()).show(ui, |ui| self.heading(ui, desk, home));
        if self.failure.is_some() || problem.is_some() {
            Panel::bottom("fault").frame(theme::bar()).resizable(false).show(ui, |ui| {
                self.offer_mends(ui);
                desk.commands.extend(problem.as_ref().and_then(|problem| problems::link(ui, problem, Label::wrap)));
            });
        }
        egui::CentralPanel::no_frame().show(ui, |ui| {
            ui.painter().rect_filled(ui.max_rect(), 0.0, theme::CANVAS);
            let id = Id::new(("source", self.file.as_ref().map(|file| &file.path)));
            ScrollArea::both()
                .id_salt(id)
                .auto_shrink(false)
                .show(ui, |ui| self.text(ui, id, problem.and_then(|problem| problem.place)));
        });
    }

    fn heading(&mut self, ui: &mut Ui, desk: &mut Desk, home: &Home) {
        let Some(file) = &mut self.file else { return };
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui
                    .button("Open in my editor")
                    .on_hover_text("The one that DUNELAB_EDITOR names, or else the system's.")
                    .clicked()
                {
                    let copied = if file.is_built_in() { file.store() } else { Ok(()) };
                    let opened = || {
                        home.open_in_editor(&file.path)
                            .map_err(|error| Diagnostic::file("open an editor for", &file.path, error))
                    };
                    desk.report(copied.and_then(|()| opened()).map(|()| format!("Opened {}", file.path.display())));
                }
                if ui
                    .add_enabled(file.text != file.original, egui::Button::new("Revert"))
                    .on_hover_text("Back to the text as it was opened.")
                    .clicked()
                {
                    (file.text, self.typed_at) = (file.original.clone(), Some(f64::MIN));
                    ui.ctx().request_repaint();
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    let name = file.path.file_name().unwrap_or_default().to_string_lossy();
                    ui.colored_label(theme::ACCENT, name).on_hover_text(file.path.to_string_lossy());
                    let state = match (file.is_legacy(), file.is_built_in()) {
                        (true, _) => "Read-only here: it is not in UTF-8".to_owned(),
                        (_, true) => format!("Built in. Typing makes a copy: {}", file.path.display()),
                        _ => "Saved as you type".to_owned(),
                    };
                    ui.add(Label::new(egui::RichText::new(state).weak()).truncate());
                });
            });
        });
    }

    fn offer_mends(&mut self, ui: &mut Ui) {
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

    fn text(&mut self, ui: &mut Ui, id: Id, fault: Option<Place>) {
        let Some(file) = &mut self.file else { return };
        let mut layouter =
            |ui: &Ui, text: &dyn TextBuffer, _: f32| ui.painter().layout_job(highlighted(ui, text.as_str()));
        let (is_writable, length) = (!file.is_legacy(), file.text.len());
        let field =
            TextEdit::multiline(&mut file.text).id(id).code_editor().interactive(is_writable).layouter(&mut layouter);
        let frame = Frame::NONE.inner_margin(Margin { left: GUTTER, ..Margin::same(6) });
        let mut output = field.frame(frame).desired_width(f32::INFINITY).min_size(ui.available_size()).show(ui);
        let mut cursor = self.jump.take().map(|at| cursor_at(&file.text, at));
        if named(output.response.response.clone(), "WGSL source").changed() {
            self.typed_at = Some(ui.input(|input| input.time));
            ui.ctx().request_repaint();
            let typed = output
                .cursor_range
                .filter(|_| file.text.len() == length + 1 && ui.input(|input| input.key_pressed(egui::Key::Enter)));
            cursor = typed.map(|range| indent(&mut file.text, range.primary));
        }
        number_lines(ui, &output);
        if let Some(place) = fault {
            underline(ui, &output, &file.text, &place);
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

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.save();
    }
}

/// Starts the new line at `cursor` as far in as the one before it, and returns the cursor after that.
fn indent(text: &mut String, cursor: CCursor) -> CCursor {
    let at = text.char_indices().nth(cursor.index.0).map_or(text.len(), |(at, _)| at);
    let above = text[..at].lines().next_back().unwrap_or_default();
    let blanks: String = above.chars().take_while(|c| matches!(c, ' ' | '\t')).collect();
    text.insert_str(at, &blanks);
    cursor + blanks.len()
}

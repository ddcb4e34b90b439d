//! The WGSL editor. What is typed is saved at each pause, and hot reload does the rest.

use std::sync::Arc;

use egui::{Align, Id, Label, Layout, Panel, Ui};

use super::buffer::EditedText;
use super::editor::{CodeEditor, EditorInputs, EditorRequest};
use super::text_view::offset_at_place;
use crate::compile::StepId;
use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::session::{Document, ShaderFile};
use crate::source::Span;
use crate::ui::command::Command;
use crate::ui::state::{PanelInputs, ShownLocal};
use crate::ui::widgets::{problem_link, theme};

/// Seconds without a key press after which the text is saved.
const SAVE_DELAY: f64 = 0.2;
/// Seconds from the first unsaved change with the pointer until the text is saved.
const DRAG_SAVE_DELAY: f64 = 0.03;

#[derive(Default)]
pub struct SourcePanel {
    file: Option<ShaderFile>,
    editor: CodeEditor,
    /// When the text is to be saved, by the window's clock.
    save_at: Option<f64>,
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
            self.editor = CodeEditor::default();
        }
        self.jump = span.map(|span| [span.line(), span.column()]);
        Ok(())
    }

    /// Fails if there is text that cannot be saved.
    pub fn save(&mut self) -> Result<(), Diagnostic> {
        self.save_at = None;
        self.failure = self.file.as_mut().filter(|file| file.is_modified()).and_then(|file| file.save().err());
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Keeps the text and the file in sync, whether or not the panel is visible.
    pub fn refresh(&mut self, context: &egui::Context, library: &Arc<Library>) {
        match self.save_at.map(|save_at| save_at - context.input(|input| input.time)) {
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

    /// The step whose values are shown beside the text.
    pub fn probed_step(&self, inputs: PanelInputs) -> Option<StepId> {
        let file = self.file.as_ref()?;
        inputs.step_running(|name| file.is_named(name))
    }

    pub fn show(&mut self, ui: &mut Ui, inputs: PanelInputs) -> Vec<Command> {
        let Some(file) = &self.file else {
            theme::panel().show(ui, |ui| ui.weak("Double-click a node to edit its WGSL."));
            return Vec::new();
        };
        let is_here = |problem: &&Diagnostic| problem.span.as_ref().is_some_and(|span| file.is_named(span.file()));
        let problem = inputs.problems.iter().find(is_here);
        let plan = inputs.document.plan();
        let node = self.probed_step(inputs).map(|step| plan[step].id.as_str());
        let values = inputs.textures.results.locals.iter().find(|(id, _)| Some(id.as_str()) == node);
        let shown_local = inputs.view.local.as_ref().filter(|local| Some(local.node.as_str()) == node);
        let path = file.path.strip_prefix(inputs.document.project().shaders()).unwrap_or(&file.path).to_owned();
        let editor_inputs = EditorInputs {
            path: &path,
            library: &plan.library,
            is_writable: !file.is_legacy_encoding(),
            problem,
            values: values.map(|(_, values)| values),
            shown_local: shown_local.map(|local| local.label.as_str()),
        };
        let text_before = file.text.clone();

        let mut commands = Vec::new();
        let probed = node.map(|id| (id, inputs.view.probe_at.is_some()));
        let heading = Panel::top("file").frame(theme::bar());
        let request = heading.show(ui, |ui| self.heading(ui, editor_inputs, probed, &mut commands)).inner;
        if self.failure.is_some() || problem.is_some() {
            Panel::bottom("problem").frame(theme::bar()).resizable(false).show(ui, |ui| {
                self.show_save_failure(ui);
                commands.extend(problem.and_then(|problem| problem_link(ui, problem, Label::wrap)));
            });
        }
        let request = self.show_editor(ui, editor_inputs).or(request);

        let now = ui.input(|input| input.time);
        if matches!(request, Some(EditorRequest::SaveNow)) {
            self.save_at = self.save_at.or(Some(now + DRAG_SAVE_DELAY));
            ui.ctx().request_repaint();
        } else if self.file.as_ref().is_some_and(|file| file.text != text_before)
            && self.save_at.is_none_or(|at| at > now)
        {
            self.save_at = Some(now + SAVE_DELAY);
            ui.ctx().request_repaint();
        }
        commands.extend(match (request, node) {
            (Some(EditorRequest::Open(span)), _) => Some(Command::OpenSource(span)),
            (Some(EditorRequest::ShowLocal(label)), Some(node)) => {
                let is_shown = editor_inputs.shown_local == Some(&label);
                Some(Command::ShowLocal((!is_shown).then(|| ShownLocal { node: node.to_owned(), label })))
            }
            (Some(EditorRequest::ShowLocal(_)), None) => {
                Some(Command::Report(Diagnostic::warning("No node of this graph runs this file")))
            }
            _ => None,
        });
        commands
    }

    fn show_editor(&mut self, ui: &mut Ui, inputs: EditorInputs) -> Option<EditorRequest> {
        let mut buffer = buffer_of(ui, self.file.as_mut()?);
        if let Some(place) = self.jump.take() {
            let offset = offset_at_place(buffer.text, place);
            buffer.select(offset..offset);
            buffer.focus();
            self.editor.scrolls_to_cursor = true;
        }
        if self.editor.has_bar() {
            let bars = Panel::top("bars").frame(theme::bar()).resizable(false);
            bars.show(ui, |ui| self.editor.show_bars(ui, &mut buffer));
        }
        let shown = egui::CentralPanel::no_frame().show(ui, |ui| {
            ui.painter().rect_filled(ui.max_rect(), 0.0, theme::CANVAS);
            self.editor.show_text(ui, &mut buffer, inputs)
        });
        shown.inner
    }

    /// `probed` is the node whose values would be shown, and whether a pixel is pinned.
    fn heading(
        &mut self,
        ui: &mut Ui,
        inputs: EditorInputs,
        probed: Option<(&str, bool)>,
        commands: &mut Vec<Command>,
    ) -> Option<EditorRequest> {
        let file = self.file.as_mut()?;
        let mut request = None;
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let help = "The one that DUNELAB_EDITOR names, or else the system's.";
                if ui.button("Open in my editor").on_hover_text(help).clicked() {
                    let copied = if file.is_built_in() { file.save() } else { Ok(()) };
                    commands.push(copied.map_or_else(Command::Report, |()| Command::OpenInEditor(file.path.clone())));
                }
                if revert_button(ui, file) {
                    // This makes the next frame save the text.
                    self.save_at = Some(f64::MIN);
                    ui.ctx().request_repaint();
                }
                ui.menu_button("Code", |ui| request = self.editor.menu(ui, &mut buffer_of(ui, file), inputs));
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    let name = file.path.file_name().unwrap_or_default().to_string_lossy();
                    ui.colored_label(theme::ACCENT, name).on_hover_text(file.path.to_string_lossy());
                    let state = match (file.is_legacy_encoding(), file.is_built_in()) {
                        (true, _) => "Read-only here: it is not in UTF-8".to_owned(),
                        (_, true) => format!("Built in. Typing makes a copy: {}", file.path.display()),
                        _ => "Saved as you type".to_owned(),
                    };
                    let state = match probed {
                        Some((node, true)) => format!("Values of {node} at the probe. {state}"),
                        Some((_, false)) => format!("{state}. Probe a pixel to see values."),
                        None => state,
                    };
                    ui.add(Label::new(egui::RichText::new(state).weak()).truncate());
                });
            });
        });
        request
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
}

impl Drop for SourcePanel {
    fn drop(&mut self) {
        _ = self.save();
    }
}

fn buffer_of<'a>(ui: &Ui, file: &'a mut ShaderFile) -> EditedText<'a> {
    EditedText { id: Id::new(("source", &file.path)), text: &mut file.text, context: ui.ctx().clone() }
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

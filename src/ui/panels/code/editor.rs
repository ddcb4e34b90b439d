//! The text field of the source panel, with its keys, its menu and its bars.

use std::collections::BTreeSet;
use std::path::Path;

use egui::{Button, Event, EventFilter, Frame, Key, Margin, Modifiers, ScrollArea, TextBuffer, TextEdit, Ui};

use super::buffer::EditedText;
use super::completion::{Completion, describe_symbol};
use super::edits::toggle_comment;
use super::find::FindBar;
use super::highlight::highlighted;
use super::indenter::Indenter;
use super::literal_handles::{NumberDrag, swatches};
use super::margin;
use super::marks::{number_lines, underline};
use super::text_view::TextView;
use crate::diagnostic::Diagnostic;
use crate::library::edits::{ColorLiteral, NewInput};
use crate::library::{Library, node_name};
use crate::source::Span;
use crate::tools::LocalValues;
use crate::ui::command::CodeAction;
use crate::ui::widgets::{named, select_all, theme};
use crate::wgsl::symbols::{SymbolOrigin, word_at};

const GUTTER: i8 = 38;

#[derive(Default)]
pub struct CodeEditor {
    find: Option<FindBar>,
    completion: Option<Completion>,
    drag: Option<NumberDrag>,
    /// The literal that is about to become an input, and the text that it is in.
    new_input: Option<(NewInput, String)>,
    /// Why the last action did nothing.
    refusal: Option<String>,
    indenter: Indenter,
    /// The lines, counted from 0, that are too long to have their values beside them.
    long_lines: BTreeSet<usize>,
    pub scrolls_to_cursor: bool,
}

#[derive(Clone, Copy)]
pub struct EditorInputs<'a> {
    /// Relative to the `shaders/` folder.
    pub path: &'a Path,
    pub library: &'a Library,
    pub is_writable: bool,
    pub problem: Option<&'a Diagnostic>,
    pub values: Option<&'a LocalValues>,
    /// The label of the local that the viewport shows.
    pub shown_local: Option<&'a str>,
}

/// What the editor asks the source panel to do.
pub enum EditorRequest {
    Open(Span),
    /// Shows the local variable with this label in the viewport.
    ShowLocal(String),
    /// The text was changed with the pointer, so its effect should show at once.
    SaveNow,
}

impl CodeEditor {
    pub fn has_bar(&self) -> bool {
        self.find.is_some() || self.new_input.is_some() || self.refusal.is_some()
    }

    pub fn show_bars(&mut self, ui: &mut Ui, buffer: &mut EditedText) {
        if self.completion.is_none() && self.new_input.is_none() && ui.input(|input| input.key_pressed(Key::Escape)) {
            self.find = None;
            self.refusal = None;
            buffer.focus();
        }
        self.find = self.find.take().and_then(|find| find.show(ui, buffer, &mut self.scrolls_to_cursor));
        self.new_input.take_if(|(_, text)| text != buffer.text);
        if self.new_input.is_none() && self.refusal.is_none() {
            return;
        }
        ui.horizontal_wrapped(|ui| {
            self.ask_for_input_name(ui, buffer);
            if let Some(refusal) = &self.refusal {
                ui.colored_label(theme::WARNING, refusal);
            }
        });
    }

    pub fn show_text(&mut self, ui: &mut Ui, buffer: &mut EditedText, inputs: EditorInputs) -> Option<EditorRequest> {
        let mut request = None;
        self.completion.take_if(|completion| !completion.is_current(buffer));
        if buffer.has_focus() {
            self.indenter.queue_keys(ui);
            self.completion = self.completion.take().and_then(|completion| completion.take_keys(ui, buffer));
        }
        if buffer.has_focus() || ui.rect_contains_pointer(ui.max_rect()) {
            request = ui.input_mut(CodeAction::pressed).and_then(|action| self.run(action, buffer, inputs));
        }
        let scroll_area = ScrollArea::both().id_salt(buffer.id).auto_shrink(false);
        scroll_area.show(ui, |ui| self.text(ui, buffer, inputs)).inner.or(request)
    }

    /// The items of the heading's menu, and of the text's context menu.
    pub fn menu(&mut self, ui: &mut Ui, buffer: &mut EditedText, inputs: EditorInputs) -> Option<EditorRequest> {
        let mut request = None;
        for (action, label, keys) in CodeAction::menu_items(ui.ctx()) {
            if ui.add(Button::new(label).shortcut_text(keys)).clicked() {
                buffer.focus();
                request = self.run(action, buffer, inputs);
            }
        }
        request
    }

    fn run(&mut self, action: CodeAction, buffer: &mut EditedText, inputs: EditorInputs) -> Option<EditorRequest> {
        let selection = buffer.selection();
        self.refusal = None;
        match action {
            CodeAction::GoToDefinition => return self.follow(selection.start, buffer, inputs, false),
            _ if !inputs.is_writable => {}
            CodeAction::Find => self.find.get_or_insert_default().open(buffer),
            CodeAction::ToggleComment => buffer.edit(toggle_comment(buffer.text, selection)),
            CodeAction::Complete => {
                let scope = inputs.library.scope(buffer.text, inputs.path);
                self.completion = Completion::at(&scope, selection.end, true);
            }
            CodeAction::MakeInput => {
                match NewInput::at(buffer.text, selection.start, &node_name(inputs.path).unwrap_or_default()) {
                    Ok(input) => self.new_input = Some((input, buffer.text.clone())),
                    Err(cause) => self.refusal = Some(cause),
                }
            }
        }
        buffer.context.request_repaint();
        None
    }

    /// Goes to the include or the definition at `offset`. With `shows_locals`, a local is shown in the viewport.
    fn follow(
        &mut self,
        offset: usize,
        buffer: &EditedText,
        inputs: EditorInputs,
        shows_locals: bool,
    ) -> Option<EditorRequest> {
        let text = buffer.text.as_str();
        let scope = inputs.library.scope(text, inputs.path);
        match scope.include_at(offset).map(SymbolOrigin::Included).or_else(|| Some(scope.symbol_at(offset)?.origin))? {
            SymbolOrigin::Included(span) => return Some(EditorRequest::Open(span)),
            SymbolOrigin::Local(at) if shows_locals => {
                let line = text[..at].matches('\n').count() + 1;
                return Some(EditorRequest::ShowLocal(format!("{}@{line}", &text[word_at(text, at)])));
            }
            SymbolOrigin::Local(at) | SymbolOrigin::ThisFile(at) => {
                buffer.select(word_at(text, at));
                self.scrolls_to_cursor = true;
            }
            SymbolOrigin::Wgsl | SymbolOrigin::NotIncluded(_) => {}
        }
        None
    }

    fn ask_for_input_name(&mut self, ui: &mut Ui, buffer: &mut EditedText) {
        let Some((input, _)) = &mut self.new_input else { return };
        ui.label("Name of the new input");
        let id = buffer.id.with("input name");
        let [is_enter, is_escape] =
            [Key::Enter, Key::Escape].map(|key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)));
        let field = TextEdit::singleline(&mut input.name).id(id).desired_width(140.0).show(ui);
        let response = named(field.response.response.clone(), "Input name");
        if !response.has_focus() {
            response.request_focus();
            select_all(&field);
        }
        let is_confirmed = ui.button("Make input").clicked() || is_enter;
        let is_cancelled = ui.button("Cancel").clicked() || is_escape;
        match input.patches(buffer.text) {
            Ok(patches) if is_confirmed => buffer.edit(patches),
            Err(cause) if is_confirmed => return self.refusal = Some(cause),
            _ if is_cancelled => {}
            _ => return,
        }
        self.new_input = None;
        self.refusal = None;
        buffer.focus();
    }

    fn text(&mut self, ui: &mut Ui, buffer: &mut EditedText, inputs: EditorInputs) -> Option<EditorRequest> {
        let view = self.field(ui, buffer, inputs);
        number_lines(ui, &view);
        if let Some(problem) = inputs.problem {
            underline(ui, &view, problem);
        }
        if let Some(find) = &self.find {
            find.highlight(ui, &view, &buffer.selection());
        }
        if std::mem::take(&mut self.scrolls_to_cursor) {
            let cursor = buffer.selection().start;
            ui.scroll_to_rect(view.rect_of(cursor..cursor).expand(40.0), None);
        }
        self.completion = self.completion.take().and_then(|completion| completion.show(ui, &view, buffer));
        // Hover, literal handles and the margin need a layout that matches the text.
        if view.text() != buffer.text {
            ui.ctx().request_repaint();
            return None;
        }

        let mut request = self.hover(ui, &view, buffer, inputs);
        if inputs.is_writable {
            NumberDrag::update(&mut self.drag, ui, &view, buffer);
            if view.text() != buffer.text || swatches(ui, &view, buffer) {
                request = Some(EditorRequest::SaveNow);
            }
        }
        let is_menu_click =
            ui.rect_contains_pointer(view.response.rect) && ui.input(|input| input.pointer.secondary_clicked());
        let menu = egui::Popup::context_menu(&view.response).open_memory(is_menu_click.then_some(true.into()));
        request = menu.show(|ui| self.menu(ui, buffer, inputs)).and_then(|shown| shown.inner).or(request);
        self.long_lines.retain(|_| inputs.values.is_some());
        let clicked =
            inputs.values.and_then(|values| margin::show(ui, &view, values, inputs.shown_local, &mut self.long_lines));
        clicked.map(EditorRequest::ShowLocal).or(request)
    }

    fn field(&mut self, ui: &mut Ui, buffer: &mut EditedText, inputs: EditorInputs) -> TextView {
        let mut colors: Vec<ColorLiteral> = Vec::new();
        let mut layouter = |ui: &Ui, text: &dyn TextBuffer, _: f32| {
            colors = ColorLiteral::all(text.as_str());
            let starts: Vec<usize> = colors.iter().map(|color| color.bytes.start).collect();
            ui.painter().layout_job(highlighted(ui, text.as_str(), &starts, &self.long_lines))
        };
        if buffer.has_focus() && inputs.is_writable {
            Indenter::indent(ui, buffer);
        }
        let selection = buffer.selection();
        let escape = self.completion.is_some();
        let keys = EventFilter { tab: true, horizontal_arrows: true, vertical_arrows: true, escape };
        let field = TextEdit::multiline(buffer.text).id(buffer.id).code_editor().event_filter(keys);
        let frame = Frame::NONE.inner_margin(Margin { left: GUTTER, ..Margin::same(6) });
        let field = field.interactive(inputs.is_writable).layouter(&mut layouter).frame(frame);
        let output = field.desired_width(f32::INFINITY).min_size(ui.available_size()).show(ui);
        let response = named(output.response.response, "WGSL source");
        // egui drops the selection with the focus, but the find bar and the menu work on it.
        if !response.has_focus() && !response.changed() && buffer.selection() != selection {
            buffer.keep_selected(selection);
        }
        if response.changed() {
            self.refusal = None;
            let cursor = buffer.selection().end;
            let is_typed = ui.input(|input| input.events.iter().any(|event| matches!(event, Event::Text(_))));
            if is_typed || self.completion.is_some() {
                let scope = inputs.library.scope(buffer.text, inputs.path);
                self.completion = Completion::at(&scope, cursor, false);
            }
        }
        TextView { galley: output.galley, origin: output.galley_pos, response, colors }
    }

    /// Help for the name under the pointer, and Ctrl+click on it.
    fn hover(&mut self, ui: &Ui, view: &TextView, buffer: &EditedText, inputs: EditorInputs) -> Option<EditorRequest> {
        let response = &view.response;
        let pointer = response.hover_pos().filter(|_| self.completion.is_none())?;
        let offset = view.offset_at(pointer);
        if response.clicked() && ui.input(|input| input.modifiers.command) {
            return self.follow(offset, buffer, inputs, true);
        } else if response.secondary_clicked() && !buffer.selection().contains(&offset) {
            buffer.select(offset..offset);
        }
        let is_on_word = view.rect_of(word_at(view.text(), offset)).contains(pointer);
        let symbol = is_on_word.then(|| inputs.library.scope(view.text(), inputs.path).symbol_at(offset))??;
        response.clone().on_hover_ui_at_pointer(|ui| {
            describe_symbol(ui, &symbol);
            match symbol.origin {
                SymbolOrigin::Local(_) => _ = ui.weak("Ctrl+click to see it in the viewport."),
                SymbolOrigin::Included(_) => _ = ui.weak("Ctrl+click to open its file."),
                _ => {}
            }
        });
        None
    }
}

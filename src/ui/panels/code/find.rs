//! The bar that finds and replaces text.

use std::ops::Range;

use egui::{Id, Key, TextEdit, Ui};

use super::buffer::EditedText;
use super::text_view::TextView;
use crate::ui::widgets::{icon_button, named, select_all, theme};
use crate::wgsl::Patch;
use crate::wgsl::symbols::word_at;

#[derive(Default)]
pub struct FindBar {
    query: String,
    replacement: String,
    is_exact: bool,
    takes_focus: bool,
}

impl FindBar {
    /// Starts from the selected text, if that is within a line.
    pub fn open(&mut self, buffer: &EditedText) {
        let selected = &buffer.text[buffer.selection()];
        if !selected.is_empty() && !selected.contains('\n') {
            self.query = selected.to_owned();
        }
        self.takes_focus = true;
    }

    /// Sets `scrolls_to_cursor` when it selects a match. Returns itself for as long as it stays open.
    pub fn show(mut self, ui: &mut Ui, buffer: &mut EditedText, scrolls_to_cursor: &mut bool) -> Option<Self> {
        let mut is_open = true;
        ui.horizontal_wrapped(|ui| {
            let id = Id::new("find");
            let field = TextEdit::singleline(&mut self.query).id(id).hint_text("Find").desired_width(120.0).show(ui);
            let query = named(field.response.response.clone(), "Find");
            let (is_enter, is_shift) = ui.input(|input| (input.key_pressed(Key::Enter), input.modifiers.shift));
            let is_entered = query.lost_focus() && is_enter;
            if std::mem::take(&mut self.takes_focus) || is_entered {
                query.request_focus();
                select_all(&field);
            }
            let matches = self.matches(buffer.text);
            let selection = buffer.selection();
            let current = matches.iter().position(|found| *found == selection);
            let count = matches.len();
            ui.weak(current.map_or(format!("{count} found"), |index| format!("{} of {count}", index + 1)));
            let goes_back = named(ui.add(icon_button("⏶")), "Previous match").clicked() || is_entered && is_shift;
            let mut goes_on = named(ui.add(icon_button("⏷")), "Next match").clicked() || is_entered;
            let exact =
                ui.toggle_value(&mut self.is_exact, "Exact").on_hover_text("Whole words only, in the same case.");

            let replacement =
                TextEdit::singleline(&mut self.replacement).hint_text("Replace with").desired_width(120.0);
            let replacement = named(ui.add(replacement), "Replace with");
            let patch = |bytes: &Range<usize>| Patch::replace(bytes.clone(), &self.replacement);
            if ui.button("Replace").clicked() || replacement.lost_focus() && is_enter {
                buffer.edit(current.map(|index| patch(&matches[index])).into_iter().collect());
                replacement.request_focus();
                goes_on = true;
            } else if ui.button("Replace all").clicked() {
                buffer.edit(matches.iter().map(patch).collect());
            }

            let matches = self.matches(buffer.text);
            let from = if goes_on { buffer.selection().end } else { selection.start };
            let previous = matches.iter().rfind(|found| found.start < selection.start).or(matches.last());
            let next = matches.iter().find(|found| found.start >= from).or(matches.first());
            let next = next.filter(|_| goes_on || query.changed() || exact.changed());
            if let Some(found) = if goes_back { previous } else { next } {
                buffer.select(found.clone());
                *scrolls_to_cursor = true;
            }

            if named(ui.add(icon_button("×")), "Close find").clicked() {
                buffer.focus();
                is_open = false;
            }
        });
        is_open.then_some(self)
    }

    pub fn highlight(&self, ui: &Ui, view: &TextView, selection: &Range<usize>) {
        const MAX_HIGHLIGHTED: usize = 500;
        for found in self.matches(view.text()).into_iter().take(MAX_HIGHLIGHTED) {
            let strength = if found == *selection { 0.5 } else { 0.18 };
            ui.painter().rect_filled(view.rect_of(found), 2.0, theme::WARNING.gamma_multiply(strength));
        }
    }

    fn matches(&self, text: &str) -> Vec<Range<usize>> {
        let [text, query] =
            [text, &self.query].map(|text| if self.is_exact { text.to_owned() } else { text.to_ascii_lowercase() });
        let is_inside_word = |at: usize| word_at(&text, at).start < at && at < word_at(&text, at).end;
        let found = text.match_indices(&query).filter(|_| !query.is_empty()).map(|(at, _)| at..at + query.len());
        found.filter(|bytes| !self.is_exact || !(is_inside_word(bytes.start) || is_inside_word(bytes.end))).collect()
    }
}

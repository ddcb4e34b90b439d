//! The list of names that opens while one is typed, and the help for the name under the pointer.

use egui::{Button, Frame, Key, Label, Modifiers, RichText, Sense, Ui, vec2};

use super::buffer::EditedText;
use super::highlight::highlighted;
use super::text_view::TextView;
use crate::library::edits::add_include;
use crate::ui::widgets::{help_label, named, popup_area, theme};
use crate::wgsl::Patch;
use crate::wgsl::symbols::{Scope, Symbol, SymbolOrigin, word_at};

const VISIBLE_ROWS: usize = 7;
const COLUMN_WIDTHS: [f32; 2] = [150.0, 280.0];

pub struct Completion {
    /// The cursor's byte offset. The list closes when the cursor moves.
    cursor: usize,
    symbols: Vec<Symbol>,
    highlighted: usize,
}

impl Completion {
    /// The list for the word that ends at `cursor`. Unless `is_asked`, it needs two letters or a dot.
    pub fn at(scope: &Scope, cursor: usize, is_asked: bool) -> Option<Self> {
        let symbols = scope.completions(cursor, is_asked);
        (!symbols.is_empty()).then_some(Self { cursor, symbols, highlighted: 0 })
    }

    /// Consumes the list's keys before the text field sees them. Returns the list while it stays open.
    pub fn take_keys(mut self, ui: &Ui, buffer: &mut EditedText) -> Option<Self> {
        let [up, down, enter, tab, escape] = [Key::ArrowUp, Key::ArrowDown, Key::Enter, Key::Tab, Key::Escape]
            .map(|key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)));
        self.highlighted = (self.highlighted + down).saturating_sub(up).min(self.symbols.len() - 1);
        if enter + tab > 0 {
            self.accept(buffer);
        }
        (enter + tab + escape == 0).then_some(self)
    }

    /// Returns itself for as long as it stays open.
    pub fn show(mut self, ui: &Ui, view: &TextView, buffer: &mut EditedText) -> Option<Self> {
        if !self.is_current(buffer) || view.text() != buffer.text {
            return None;
        }
        let word = view.rect_of(word_at(view.text(), self.cursor));
        let is_low = word.bottom() + 170.0 > ui.ctx().content_rect().bottom();
        let area = popup_area("completion");
        let area = if is_low {
            area.pivot(egui::Align2::LEFT_BOTTOM).fixed_pos(word.left_top())
        } else {
            area.fixed_pos(word.left_bottom())
        };
        let shown = area.show(ui.ctx(), |ui| {
            Frame::popup(ui.style()).show(ui, |ui| ui.horizontal_top(|ui| self.columns(ui)).inner).inner
        });
        if shown.inner {
            self.accept(buffer);
            buffer.focus();
        }
        (!shown.inner && (buffer.has_focus() || shown.response.contains_pointer())).then_some(self)
    }

    pub fn is_current(&self, buffer: &EditedText) -> bool {
        buffer.selection() == (self.cursor..self.cursor)
    }

    /// Returns whether a name was clicked.
    fn columns(&mut self, ui: &mut Ui) -> bool {
        let mut is_clicked = false;
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let first = (self.highlighted + 1).saturating_sub(VISIBLE_ROWS);
            for (index, symbol) in self.symbols.iter().enumerate().skip(first).take(VISIBLE_ROWS) {
                let row = Button::selectable(index == self.highlighted, RichText::new(&symbol.name).monospace())
                    .right_text("");
                let row = ui.add(row.sense(Sense::CLICK).min_size(vec2(COLUMN_WIDTHS[0], 18.0)));
                if named(row, &format!("Complete {}", symbol.name)).clicked() {
                    self.highlighted = index;
                    is_clicked = true;
                }
            }
            if let Some(more @ 1..) = self.symbols.len().checked_sub(first + VISIBLE_ROWS) {
                ui.weak(format!(" {more} more"));
            }
        });
        ui.vertical(|ui| {
            ui.set_width(COLUMN_WIDTHS[1]);
            describe_symbol(ui, &self.symbols[self.highlighted]);
        });
        is_clicked
    }

    fn accept(&self, buffer: &mut EditedText) {
        let symbol = &self.symbols[self.highlighted];
        let mut patches = Vec::new();
        if let SymbolOrigin::NotIncluded(directive) = &symbol.origin {
            patches.push(add_include(buffer.text, directive));
        }
        patches.push(Patch::replace(word_at(buffer.text, self.cursor), &symbol.name));
        buffer.edit(patches);
    }
}

pub fn describe_symbol(ui: &mut Ui, symbol: &Symbol) {
    ui.add(Label::new(highlighted(ui, &symbol.signature, &[], &Default::default())).wrap());
    if !symbol.help.is_empty() {
        help_label(ui, &symbol.help, theme::TEXT);
    }
    if let SymbolOrigin::NotIncluded(directive) = &symbol.origin {
        help_label(ui, &format!("Needs `{directive}`, which completing it adds."), theme::DIM);
    }
}

//! Changes literals with the pointer: a number is dragged, and a colour has a swatch that opens a picker.

use egui::{CursorIcon, Sense, Stroke, Ui, vec2};

use super::buffer::EditedText;
use super::highlight::SWATCH_WIDTH;
use super::text_view::TextView;
use crate::library::edits::NumberLiteral;
use crate::ui::widgets::{color_swatch, square, theme};
use crate::wgsl::Patch;

/// A number that is being dragged.
pub struct NumberDrag {
    /// The literal when the drag began.
    number: NumberLiteral,
    text_before: String,
}

impl NumberDrag {
    /// Lets the number under the pointer be dragged. `drag` is the one in progress.
    pub fn update(drag: &mut Option<Self>, ui: &Ui, view: &TextView, buffer: &mut EditedText) {
        let pointer = ui.input(|input| input.pointer.clone());
        let hovered = pointer.press_origin().or(pointer.hover_pos()).filter(|at| ui.clip_rect().contains(*at));
        let start = drag.as_ref().map(|drag| drag.number.bytes.start + 1).or(hovered.map(|at| view.offset_at(at)));
        let number = start.and_then(|start| NumberLiteral::at(view.text(), view.text().floor_char_boundary(start)));
        let Some(number) = number else { return *drag = None };
        let rect = view.rect_of(number.bytes.start..number.end());
        let response = ui.interact(rect, buffer.id.with("number"), Sense::CLICK | Sense::DRAG);
        if response.hovered() || response.dragged() {
            ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
            ui.painter().hline(rect.x_range(), rect.bottom(), Stroke::new(1.0, theme::NUMBER));
        }
        if let Some(at) = response.interact_pointer_pos().filter(|_| response.clicked() || response.secondary_clicked())
        {
            let cursor = view.offset_at(at);
            buffer.select(if response.double_clicked() { number.bytes.clone() } else { cursor..cursor });
            buffer.focus();
        } else if response.drag_started() {
            buffer.begin_undo_step();
            *drag = Some(Self { number, text_before: buffer.text.clone() });
        } else if response.drag_stopped() {
            buffer.select(number.end()..number.end());
            buffer.focus();
        }
        drag.take_if(|_| !response.dragged());
        if let (Some(Self { number, text_before }), Some(moved)) = (&drag, response.total_drag_delta()) {
            let text = number.dragged(moved.x, ui.input(|input| input.modifiers.shift));
            // Two minus signs in a row would be WGSL's decrement.
            let space =
                if text.starts_with('-') && text_before[..number.bytes.start].ends_with('-') { " " } else { "" };
            *buffer.text =
                Patch::apply_all(text_before, vec![Patch::replace(number.bytes.clone(), format!("{space}{text}"))]);
        }
    }
}

/// Shows a swatch before each colour. Returns whether one was changed.
pub fn swatches(ui: &mut Ui, view: &TextView, buffer: &mut EditedText) -> bool {
    for (index, color) in view.colors.iter().enumerate() {
        let first = view.rect_of(color.bytes.start..color.bytes.start + 1);
        let rect = square(first.left_center() - vec2(SWATCH_WIDTH / 2.0, 0.0), 11.0);
        if !ui.is_rect_visible(rect) {
            continue;
        }
        let id = buffer.id.with(("swatch", index));
        let response = ui.interact(rect, id, Sense::CLICK).on_hover_cursor(CursorIcon::PointingHand);
        if response.clicked() {
            buffer.begin_undo_step();
        }
        let name = format!("Colour {}", &view.text()[color.bytes.clone()]);
        if let Some(srgb) = color_swatch(ui, &response, &name, color.srgb()) {
            buffer.apply(vec![color.replaced(srgb)]);
            return true;
        }
    }
    false
}

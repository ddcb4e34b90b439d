//! The line that is dragged between two pictures.

use egui::{Align2, Color32, CursorIcon, FontId, Rect, Sense, Stroke, Ui, WidgetType, pos2, vec2};

use super::{describe, theme};

/// `fraction` is its place across `rect`, and `names` are those of the left and the right picture.
pub fn wipe(ui: &Ui, rect: Rect, fraction: &mut f32, names: [&str; 2]) {
    let line = egui::lerp(rect.x_range(), *fraction).round();
    let area = Rect::from_x_y_ranges(line - 8.0..=line + 8.0, rect.y_range());
    let handle = ui.interact(area, ui.id().with(names), Sense::drag());
    describe(&handle, WidgetType::Slider, "Wipe");
    if let Some(pointer) = handle.on_hover_cursor(CursorIcon::ResizeHorizontal).interact_pointer_pos() {
        *fraction = ((pointer.x - rect.left()) / rect.width()).clamp(0.01, 0.99);
    }
    let painter = ui.painter();
    painter.vline(line, rect.y_range(), Stroke::new(1.5, Color32::WHITE));
    painter.circle(pos2(line, rect.center().y), 7.0, theme::PANEL, Stroke::new(1.5, Color32::WHITE));
    for (name, anchor, side) in [(names[0], Align2::RIGHT_BOTTOM, -10.0), (names[1], Align2::LEFT_BOTTOM, 10.0)] {
        let galley = painter.layout_no_wrap(name.to_owned(), FontId::proportional(13.0), theme::TEXT);
        let label = anchor.anchor_size(pos2(line + side, rect.bottom() - 10.0), galley.size());
        painter.rect_filled(label.expand2(vec2(5.0, 2.0)), 4.0, theme::PANEL.gamma_multiply(0.9));
        painter.galley(label.min, galley, theme::TEXT);
    }
}

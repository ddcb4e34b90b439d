//! The diamond that stands for a keyframe, and the menu of an input's keyframes.

use egui::{Color32, Painter, Pos2, Shape, Stroke, Ui, Vec2};
use serde_json::Value as Json;

use crate::library::{Ease, Keyframes};

pub fn paint_key(painter: &Painter, center: Pos2, fill: Color32, outline: Color32) {
    let corners = [Vec2::UP, Vec2::RIGHT, Vec2::DOWN, Vec2::LEFT].map(|direction| center + 4.5 * direction);
    painter.add(Shape::convex_polygon(corners.to_vec(), fill, Stroke::new(1.0, outline)));
}

/// Returns the input's new value, which is `current` if the user removes all keyframes.
pub fn keys_menu(ui: &mut Ui, keys: &Keyframes<Json>, current: &Json) -> Option<Json> {
    let mut changed = keys.clone();
    for ease in Ease::ALL {
        ui.radio_value(&mut changed.ease, ease, ease.name());
    }
    ui.separator();
    let is_cleared = ui.button("Remove all keyframes").clicked();
    if is_cleared { Some(current.clone()) } else { (changed.ease != keys.ease).then(|| changed.to_json()) }
}

//! Draws a track on the ground, in the viewport.

use egui::{Pos2, Stroke, Ui};
use glam::Vec2;
use serde_json::{Value as Json, json};

use super::ground_pointer::GroundPointer;
use crate::assets;
use crate::graph::PortRef;
use crate::library::{Editor, json_rounded};
use crate::ui::command::Command;
use crate::ui::widgets::theme;

/// While the pointer is dragged, a point is added each time it has moved this far on screen.
const POINT_SPACING: f32 = 24.0;

/// Shows the track that is being drawn, and adds to its `points`.
pub fn draw(ui: &Ui, pointer: &GroundPointer, input: &PortRef, mut points: Vec<Vec2>) -> Option<Command> {
    let on_screen = |at: &Vec2| pointer.on_screen(*at);
    let painter = ui.painter_at(pointer.response.rect);
    painter.line(assets::curve(&points).iter().filter_map(on_screen).collect(), Stroke::new(1.0, theme::PANEL));
    for at in points.iter().filter_map(on_screen) {
        painter.circle(at, 3.0, theme::TEXT, (1.0, theme::PANEL));
    }
    let is_apart = |at: &Pos2| points.last().and_then(on_screen).is_none_or(|last| last.distance(*at) >= POINT_SPACING);
    let hit =
        pointer.on_ground(pointer.pressed_at(ui).filter(is_apart)?).filter(|_| points.len() < Editor::MAX_POINTS)?;
    points.push(hit);
    let pairs: Json = points.iter().map(|at| json!([json_rounded(at.x, 2), json_rounded(at.y, 2)])).collect();
    Some(Command::set_value(&input.node, &input.port, pairs))
}

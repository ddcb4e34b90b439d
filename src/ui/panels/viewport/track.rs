//! Edits a track on the ground, in the viewport.

use egui::{CursorIcon, Pos2, Response, Sense, Stroke, Ui};
use glam::Vec2;
use serde_json::{Value as Json, json};

use super::ground_pointer::GroundPointer;
use crate::assets::{self, CURVE_PIECES};
use crate::graph::PortRef;
use crate::library::{Editor, json_rounded};
use crate::ui::command::Command;
use crate::ui::widgets::{painted_widget, square, theme};

/// While the pointer is dragged, a point is added each time it has moved this far on screen.
const POINT_SPACING: f32 = 24.0;
const HANDLE_SIDE: f32 = 13.0;

/// Shows the track that is being drawn, and lets the pointer add, move, insert and delete its `points`.
pub fn draw(ui: &Ui, pointer: &GroundPointer, input: &PortRef, points: Vec<Vec2>) -> Option<Command> {
    let curve = assets::curve(&points);
    let line = curve.iter().filter_map(|&at| pointer.on_screen(at)).collect();
    ui.painter_at(pointer.response.rect).line(line, Stroke::new(1.0, theme::PANEL));
    let mut edited = points.clone();
    insert_point(ui, pointer, &curve, &mut edited);
    move_or_delete_point(ui, pointer, &points, &mut edited);

    let last = points.last().and_then(|&at| pointer.on_screen(at));
    let is_apart = |at: &Pos2| last.is_none_or(|last| last.distance(*at) >= POINT_SPACING);
    edited.extend(pointer.pressed_at(ui).filter(is_apart).and_then(|at| pointer.on_ground(at)).map(to_centimetres));
    let pairs = || edited.iter().map(|at| json!([json_rounded(at.x, 3), json_rounded(at.y, 3)])).collect::<Json>();
    (edited != points && edited.len() <= Editor::MAX_POINTS)
        .then(|| Command::set_value(&input.node, &input.port, pairs()))
}

/// Each stretch that is long enough on screen has a handle in its middle, which becomes a point.
fn insert_point(ui: &Ui, pointer: &GroundPointer, curve: &[Vec2], points: &mut Vec<Vec2>) {
    for index in 1..points.len() {
        let [from, middle, to] =
            [0, CURVE_PIECES / 2, CURVE_PIECES].map(|piece| curve[(index - 1) * CURVE_PIECES + piece]);
        let name = format!("Insert after point {index}");
        let length = pointer.on_screen(from).zip(pointer.on_screen(to)).map(|(from, to)| from.distance(to));
        let is_short = length.is_some_and(|length| length < 2.0 * HANDLE_SIDE);
        let Some(response) = handle(ui, pointer, &name, Some(middle).filter(|_| !is_short), 2.0) else { continue };
        if response.clicked() || response.drag_started() {
            return points.insert(index, to_centimetres(middle));
        }
        // The drag that inserted a point goes on to move it.
        points[index] = dragged_to(pointer, &response).unwrap_or(points[index]);
    }
}

fn move_or_delete_point(ui: &Ui, pointer: &GroundPointer, shown: &[Vec2], points: &mut Vec<Vec2>) {
    for (index, &at) in shown.iter().enumerate() {
        let Some(response) = handle(ui, pointer, &format!("Point {}", index + 1), Some(at), 3.5) else { continue };
        if response.secondary_clicked() {
            points.remove(index);
        } else if let Some(moved) = dragged_to(pointer, &response) {
            points[index] = moved;
        }
    }
}

/// Shows a handle on the ground. `None` if `at` is out of view, unless the handle is being dragged.
fn handle(ui: &Ui, pointer: &GroundPointer, name: &str, at: Option<Vec2>, radius: f32) -> Option<Response> {
    let (id, rect) = (ui.id().with(name), pointer.response.rect);
    let held = || ui.ctx().pointer_latest_pos().filter(|_| ui.ctx().is_being_dragged(id));
    let center = at.and_then(|at| pointer.on_screen(at)).filter(|&center| rect.contains(center)).or_else(held)?;
    let response = painted_widget(ui, square(center, HANDLE_SIDE), id, Sense::click_and_drag(), name);
    let color = if response.hovered() { theme::ACCENT } else { theme::TEXT };
    ui.painter_at(rect).circle(center, radius + f32::from(response.hovered()), color, (1.0, theme::PANEL));
    Some(response.on_hover_cursor(CursorIcon::Grab))
}

fn dragged_to(pointer: &GroundPointer, response: &Response) -> Option<Vec2> {
    let at = response.interact_pointer_pos().filter(|_| response.dragged_by(egui::PointerButton::Primary))?;
    pointer.on_ground(at).map(to_centimetres)
}

fn to_centimetres(at: Vec2) -> Vec2 {
    (at * 100.0).round() / 100.0
}

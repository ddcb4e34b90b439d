//! Draws a track on the ground, in the viewport.

use egui::{CursorIcon, PointerButton, Pos2, Response, Stroke, Ui};
use glam::{Vec2, Vec3};
use serde_json::{Value as Json, json};

use crate::assets;
use crate::graph::Input;
use crate::lab::Outlook;
use crate::library::{Type, json_rounded};
use crate::ui::desk::Desk;
use crate::ui::theme;

/// While the pointer is dragged, a point is added each time it has come this far.
const POINT_SPACING: f32 = 24.0;

/// Shows the track that is being drawn, and adds to it. Returns false if the pen is not in hand.
pub fn draw(ui: &Ui, response: &Response, desk: &mut Desk, outlook: Option<&Outlook>) -> bool {
    let (Some((id, input)), Some(outlook)) = (desk.pen.clone(), outlook) else { return false };
    let Some(mut points) = points(desk, &id, &input) else { return false };
    let rect = response.rect;
    let on_screen = |at: &Vec2| {
        let point = Vec3::new(at.x, outlook.ground.sample(*at).0, at.y);
        outlook.frustum.project(point).map(|share| rect.lerp_inside(share.to_array()))
    };
    let brush = ui.painter_at(rect);
    brush.line(assets::curve(&points).iter().filter_map(on_screen).collect(), Stroke::new(1.0, theme::PANEL));
    for at in points.iter().filter_map(on_screen) {
        brush.circle(at, 3.0, theme::TEXT, (1.0, theme::PANEL));
    }
    response.clone().on_hover_cursor(CursorIcon::Crosshair);

    let is_drawing = response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down());
    let is_apart =
        |pointer: &Pos2| points.last().and_then(on_screen).is_none_or(|last| last.distance(*pointer) >= POINT_SPACING);
    let pointer = response.interact_pointer_pos().filter(|_| is_drawing || response.clicked_by(PointerButton::Primary));
    let hit = pointer.filter(is_apart).and_then(|pointer| {
        let share = (pointer - rect.min) / rect.size();
        outlook.ground.hit(outlook.frustum.eye, outlook.frustum.ray(Vec2::new(share.x, share.y)))
    });
    if let Some(hit) = hit.filter(|_| points.len() < Type::MAX_PAIRS) {
        points.push(Vec2::new(hit.x, hit.z));
        let pairs: Json = points.iter().map(|at| json!([json_rounded(at.x, 2), json_rounded(at.y, 2)])).collect();
        desk.set(&id, &input, Some(Input::Value(pairs)));
    }
    true
}

fn points(desk: &Desk, id: &str, input: &str) -> Option<Vec<Vec2>> {
    let plan = desk.document.plan();
    let step = &plan[plan.find(id)?];
    step.kind.port(input).filter(|port| port.ty == Type::Track)?;
    Some(step.settings().pairs(input))
}

//! Draws a track on the ground, in the viewport.

use egui::{CursorIcon, PointerButton, Pos2, Response, Stroke, Ui};
use glam::{Vec2, Vec3};
use serde_json::{Value as Json, json};

use crate::assets;
use crate::compile::Plan;
use crate::evaluate::GroundView;
use crate::graph::PortRef;
use crate::library::{Type, json_rounded};
use crate::ui::command::Command;
use crate::ui::widgets::theme;

/// While the pointer is dragged, a point is added each time it has moved this far on screen.
const POINT_SPACING: f32 = 24.0;

/// Shows the track that is being drawn, and adds to it. Returns false if `input` holds no track.
pub fn draw(
    ui: &Ui,
    response: &Response,
    plan: &Plan,
    input: &PortRef,
    ground_view: &GroundView,
    commands: &mut Vec<Command>,
) -> bool {
    let Some(mut points) = points(plan, input) else { return false };
    let rect = response.rect;
    let on_screen = |at: &Vec2| {
        let point = Vec3::new(at.x, ground_view.ground.sample(*at).0, at.y);
        ground_view.frustum.project(point).map(|fraction| rect.lerp_inside(fraction.to_array()))
    };
    let painter = ui.painter_at(rect);
    painter.line(assets::curve(&points).iter().filter_map(on_screen).collect(), Stroke::new(1.0, theme::PANEL));
    for at in points.iter().filter_map(on_screen) {
        painter.circle(at, 3.0, theme::TEXT, (1.0, theme::PANEL));
    }
    response.clone().on_hover_cursor(CursorIcon::Crosshair);

    let is_drawing = response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down());
    let is_apart =
        |pointer: &Pos2| points.last().and_then(on_screen).is_none_or(|last| last.distance(*pointer) >= POINT_SPACING);
    let is_adding = is_drawing || response.clicked_by(PointerButton::Primary);
    let pointer = if is_adding { response.interact_pointer_pos() } else { None };
    let hit = pointer.filter(is_apart).and_then(|pointer| {
        let fraction = (pointer - rect.min) / rect.size();
        ground_view.ground.hit(ground_view.frustum.eye, ground_view.frustum.ray(Vec2::new(fraction.x, fraction.y)))
    });
    if let Some(hit) = hit
        && points.len() < Type::MAX_PAIRS
    {
        points.push(Vec2::new(hit.x, hit.z));
        let pairs: Json = points.iter().map(|at| json!([json_rounded(at.x, 2), json_rounded(at.y, 2)])).collect();
        commands.push(Command::set_value(&input.node, &input.port, pairs));
    }
    true
}

fn points(plan: &Plan, input: &PortRef) -> Option<Vec<Vec2>> {
    let step = &plan[plan.find(&input.node)?];
    let is_track = step.node_type.port(&input.port)?.ty == Type::Track;
    is_track.then(|| step.settings().pairs(&input.port))
}

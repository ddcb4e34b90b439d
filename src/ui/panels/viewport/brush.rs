//! The brush that sculpts a terrain or paints a mask, in the viewport.

use std::f32::consts::TAU;

use egui::{Id, Pos2, Ui};
use glam::Vec2;
use serde_json::{Value as Json, json};

use super::ground_pointer::GroundPointer;
use crate::diagnostic::Diagnostic;
use crate::graph::PortRef;
use crate::library::{BrushStroke, Port, json_rounded};
use crate::ui::command::Command;
use crate::ui::state::Brush;
use crate::ui::widgets::{named, number_field, theme};

/// A stroke gets a point each time the brush has moved this fraction of its radius.
const POINT_SPACING: f32 = 0.3;

/// The stroke that is being made.
#[derive(Clone, Copy)]
struct ActiveStroke {
    on_ground: Vec2,
    /// Ground that rises under a resting pointer must not move the brush.
    pointer: Pos2,
}

/// Shows the brush, and adds to `strokes`, which are those of `input`.
pub fn draw(ui: &Ui, pointer: &GroundPointer, brush: Brush, input: &PortRef, strokes: &[Json]) -> Option<Command> {
    if let Some(centre) = pointer.response.hover_pos().and_then(|at| pointer.on_ground(at)) {
        let around = (0..=48).map(|step| centre + Vec2::from_angle(step as f32 * TAU / 48.0) * brush.radius as f32);
        let outline: Vec<Pos2> = around.filter_map(|at| pointer.on_screen(at)).collect();
        for stroke in theme::outlined(theme::TEXT) {
            ui.painter_at(pointer.response.rect).line(outline.clone(), stroke);
        }
    }
    if ui.input(|input| input.pointer.primary_pressed()) {
        ui.data_mut(|data| data.remove::<ActiveStroke>(Id::NULL));
    }
    let last: Option<ActiveStroke> = ui.data(|data| data.get_temp(Id::NULL));
    let at = pointer.pressed_at(ui).filter(|at| last.is_none_or(|last| last.pointer != *at))?;
    let hit = pointer.on_ground(at).filter(|hit| hit.abs().max_element() < 1e6)?;
    let moved = last.map(|last| last.on_ground.distance(hit) / brush.radius as f32);
    if moved.is_some_and(|radii| radii < POINT_SPACING) {
        return None;
    }
    ui.data_mut(|data| data.insert_temp(Id::NULL, ActiveStroke { on_ground: hit, pointer: at }));

    let point = json!([json_rounded(hit.x, 2), json_rounded(hit.y, 2)]);
    let mut strokes = strokes.to_vec();
    // Where the pointer slips over a crest onto far ground, the stroke does not join the two.
    let is_joined = last.is_some_and(|last| moved < Some(4.0) || last.pointer.distance(at) > 40.0);
    let is_full = strokes.len() >= BrushStroke::MAX_COUNT;
    let points = strokes.last_mut().and_then(|stroke| stroke.get_mut("points")?.as_array_mut());
    match points.filter(|points| is_joined && points.len() < BrushStroke::MAX_POINTS) {
        Some(points) => points.push(point),
        None if is_full => {
            let message = format!("it has the most strokes that a node can, {}; go on in a further one", BrushStroke::MAX_COUNT);
            return Some(Command::Report(Diagnostic::error(message).on_node(&input.node)));
        }
        None => strokes.push(json!({
            "tool": brush.tool, "radius": json_rounded(brush.radius, 2), "strength": json_rounded(brush.strength(), 3), "points": [point],
        })),
    }
    Some(Command::set_value(&input.node, &input.port, strokes.into()))
}

/// The tools of `port`, and the brush's radius and strength.
pub fn options(ui: &mut Ui, before: Brush, port: &Port) -> Option<Command> {
    let mut brush = before;
    for tool in Brush::tools_of(port) {
        ui.selectable_value(&mut brush.tool, tool, tool.name());
    }
    let [least, greatest] = BrushStroke::RADII;
    let speed = 0.01 * brush.radius;
    let radius = number_field(&mut brush.radius).range(least..=greatest).speed(speed).max_decimals(2);
    named(ui.add(radius.prefix("radius ").suffix(" m")), "Brush radius");
    let max_strength = brush.tool.max_strength();
    let strength = match brush.tool.changes_height() {
        true => number_field(&mut brush.metres).prefix("by ").suffix(" m").speed(0.05),
        false => number_field(&mut brush.opacity).prefix("strength ").speed(0.01),
    };
    named(ui.add(strength.range(0.0..=max_strength).max_decimals(2)), "Brush strength");
    brush.is_sized |= (brush.radius, brush.metres) != (before.radius, before.metres);
    (brush != before).then_some(Command::SetBrush(brush))
}

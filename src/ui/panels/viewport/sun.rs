//! The ring by which the sun is dragged across the sky.

use egui::{CursorIcon, Pos2, Sense, Ui};
use glam::{Vec2, Vec3};

use super::ground_pointer::GroundPointer;
use super::toolbar;
use crate::compile::StepId;
use crate::library::json_rounded;
use crate::ui::command::{AnimatedInput, Command};
use crate::ui::state::PanelInputs;
use crate::ui::widgets::{painted_widget, square, theme};

const RADIUS: f32 = 13.0;

/// Returns whether the sun is being dragged. While it is off screen, its ring is at the picture's edge.
pub fn show(ui: &Ui, inputs: PanelInputs, pointer: &GroundPointer, scene: StepId, commands: &mut Vec<Command>) -> bool {
    let (document, time) = (inputs.document, inputs.view.settings.time);
    let (rect, frustum) = (pointer.response.rect, &pointer.view.frustum);
    let id = &document.plan()[scene].id;
    let sun = document.plan().scene_at(scene, time).sun;
    let projected =
        Vec2::new(sun.dot(frustum.right), -sun.dot(frustum.up)) / (frustum.spread * sun.dot(frustum.forward).max(1e-3));
    let center = rect
        .shrink2(egui::vec2(toolbar::WIDTH, 0.0))
        .shrink(RADIUS + 8.0)
        .clamp(rect.lerp_inside((0.5 + 0.5 * projected).to_array()));
    let response = painted_widget(ui, square(center, 2.4 * RADIUS), ui.id().with("sun"), Sense::drag(), "Sun handle");
    if ui.rect_contains_pointer(rect) || response.dragged() {
        paint(ui, center, response.hovered() || response.dragged());
    }
    if response.drag_delta() != egui::Vec2::ZERO
        && let Some(to) = response.interact_pointer_pos()
    {
        let turned = angles(sun) + angles(pointer.ray(to)) - angles(pointer.ray(to - response.drag_delta()));
        let degrees = [
            ("sun_azimuth", (turned.x + 180.0).rem_euclid(360.0) - 180.0),
            ("sun_elevation", turned.y.clamp(-10.0, 89.0)),
        ];
        let edit = |(input, angle): (&str, f32)| {
            Some(AnimatedInput::find(document, id, input, time)?.set(json_rounded(angle, 2)))
        };
        commands.push(Command::edits(degrees.into_iter().filter_map(edit)));
    }
    response.on_hover_cursor(CursorIcon::Grab).on_hover_text("Drag to move the sun").dragged()
}

/// A direction's azimuth and elevation, in degrees.
fn angles(direction: Vec3) -> Vec2 {
    Vec2::new(direction.z.atan2(direction.x).to_degrees(), direction.y.clamp(-1.0, 1.0).asin().to_degrees())
}

fn paint(ui: &Ui, center: Pos2, is_highlighted: bool) {
    let color = if is_highlighted { theme::ACCENT } else { theme::TEXT };
    for stroke in theme::outlined(color) {
        ui.painter().circle_stroke(center, 0.7 * RADIUS, stroke);
        for ray in (0..8).map(|eighth| egui::Vec2::angled(eighth as f32 * std::f32::consts::FRAC_PI_4) * RADIUS) {
            ui.painter().line_segment([center + ray, center + 1.25 * ray], stroke);
        }
    }
}

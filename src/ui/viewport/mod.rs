//! The large picture, and what the pointer does in it.

mod captions;
mod orbit;
mod pen;
mod sun;

use egui::emath::GuiRounding;
use egui::{Align, Color32, Key, Layout, PointerButton, Response, RichText, Sense, Stroke, Ui, UiBuilder};
use glam::{Vec2, Vec3};

use super::desk::Desk;
use super::pictures::Pictures;
use super::reader::describe;
use super::theme;
use super::variants::Comparison;
use crate::compile::StepId;
use crate::gpu::Shot;
use crate::library::Stage;

/// Sets the size of the desk's shot, and returns whether the view is on the move.
pub fn show(ui: &mut Ui, desk: &mut Desk, pictures: &Pictures, comparison: Option<&mut Comparison>) -> bool {
    let rect = ui.max_rect().round_to_pixels(ui.pixels_per_point());
    let response = ui.allocate_rect(rect, Sense::click_and_drag());
    describe(&response, egui::WidgetType::Image, "Viewport");
    ui.painter().rect_filled(rect, 0.0, theme::CANVAS);
    match &pictures.main {
        Some(picture) => picture.paint(ui.painter(), rect, Color32::WHITE),
        None => {
            let words = match (pictures.gallery.is_busy, desk.problems.first()) {
                (true, _) => "Drawing…".to_owned(),
                (false, Some(problem)) => format!("No picture yet: {}", problem.headline()),
                (false, None) => "No picture yet: add a scene node.".to_owned(),
            };
            ui.place(rect, egui::Label::new(RichText::new(words).weak()));
        }
    }
    if let Some(overlay) = &pictures.overlay {
        overlay.paint(ui.painter(), rect, Color32::WHITE);
    }
    if let Some(comparison) = comparison {
        comparison.paint(ui, rect, &desk.document.project().name());
    }
    let is_drawing = pen::draw(ui, &response, desk, pictures.gallery.outlook.as_ref());
    let is_moving = !(is_drawing && response.dragged_by(PointerButton::Primary)) && steer(ui, &response, desk);
    let sky = scene(desk).zip(pictures.gallery.outlook.as_ref()).filter(|_| !is_drawing);
    let is_sun_moving = sky.is_some_and(|(scene, outlook)| sun::handle(ui, rect, desk, scene, &outlook.frustum));
    if !is_drawing && pictures.gallery.outlook.is_some() {
        pin(ui, &response, desk);
    }

    let builder = UiBuilder::new().max_rect(rect.shrink(8.0)).layout(Layout::top_down(Align::Min));
    captions::show(&mut ui.new_child(builder), desk, pictures);
    let limit = Shot::MAX_SIDE.min(ui.input(|input| input.max_texture_side) as u32) as f32;
    let pixels = rect.size() * ui.pixels_per_point();
    let pixels = pixels * (limit / pixels.max_elem()).min(1.0);
    desk.shot.size = [pixels.x, pixels.y].map(|side| (side.round() as u32).max(1));
    is_moving || is_sun_moving
}

/// The scene node that the viewport looks through, unless it lies outside the open graph or in a group.
fn scene(desk: &Desk) -> Option<StepId> {
    let plan = desk.document.plan();
    plan.scene_of(desk.viewed_step()?).filter(|&scene| {
        plan[scene].kind.stage == Stage::Scene && desk.document.graph().nodes.contains_key(&plan[scene].id)
    })
}

/// Returns whether the camera is on the move.
fn steer(ui: &Ui, response: &Response, desk: &mut Desk) -> bool {
    let plan = desk.document.plan();
    if desk.viewed_step().is_none_or(|step| plan[step].kind.stage == Stage::Terrain) {
        return false;
    }
    let own = || plan.scene(desk.viewed_step().and_then(|step| plan.scene_of(step))).camera;
    let camera = desk.camera.unwrap_or_else(own);
    let drag = Vec2::from(<[f32; 2]>::from(response.drag_delta() / response.rect.height()));
    let (closer, is_shifted) =
        ui.input(|input| (input.zoom_delta() * (input.smooth_scroll_delta.y / 400.0).exp(), input.modifiers.shift));
    let is_zooming = response.hovered() && closer != 1.0;

    if response.is_pointer_button_down_on() && ui.input(|input| input.pointer.secondary_down()) {
        // The further the target, the faster the flight, so that zooming sets the speed.
        let stride = keyed_stride(ui) * camera.position.distance(camera.target) * if is_shifted { 2.5 } else { 0.6 };
        if drag != Vec2::ZERO || stride != Vec3::ZERO {
            desk.camera = Some(orbit::fly(camera, drag, stride));
            ui.ctx().request_repaint();
        }
        return desk.camera.is_some();
    } else if is_zooming {
        desk.camera = Some(orbit::zoom(camera, closer));
        // The frame after the last notch of the wheel asks for the finished picture.
        ui.ctx().request_repaint();
    } else if drag != Vec2::ZERO {
        let is_orbit = response.dragged_by(PointerButton::Primary) && !is_shifted;
        desk.camera = Some(if is_orbit { orbit::orbit(camera, drag) } else { orbit::pan(camera, drag) });
    }
    is_zooming || (response.dragged() && desk.camera.is_some())
}

/// The way that the held keys lead, times the seconds since the last frame.
fn keyed_stride(ui: &Ui) -> Vec3 {
    ui.input(|input| {
        let axis = |[plus, minus]: [Key; 2]| f32::from(input.key_down(plus)) - f32::from(input.key_down(minus));
        Vec3::from([[Key::D, Key::A], [Key::E, Key::Q], [Key::W, Key::S]].map(axis)) * input.stable_dt.min(0.25)
    })
}

/// A click pins a pixel for the probe.
fn pin(ui: &Ui, response: &Response, desk: &mut Desk) {
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        desk.pin = Some(((pointer - response.rect.min) / response.rect.size()).into());
    }
    if let Some(centre) = desk.pin.map(|pin| response.rect.lerp_inside(pin)) {
        for stroke in [Stroke::new(3.5, theme::CANVAS), Stroke::new(1.5, Color32::WHITE)] {
            for arm in [egui::Vec2::LEFT, egui::Vec2::RIGHT, egui::Vec2::UP, egui::Vec2::DOWN] {
                ui.painter().line_segment([centre + 4.0 * arm, centre + 12.0 * arm], stroke);
            }
        }
    }
}

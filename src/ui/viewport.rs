//! The large picture, which the pointer orbits, pans and zooms.

use egui::emath::GuiRounding;
use egui::{Align, Color32, Frame, Layout, PointerButton, Response, RichText, Sense, Ui, UiBuilder, WidgetInfo};
use glam::Vec3;

use super::desk::Desk;
use super::pictures::Pictures;
use super::{orbit, pen, theme};
use crate::compile::{Camera, StepId};
use crate::gpu::Shot;
use crate::graph::Input;
use crate::lab::Progress;
use crate::library::{Stage, json_number};

/// What the viewport needs drawn.
pub struct View {
    pub size: [u32; 2],
    pub is_moving: bool,
}

pub fn show(ui: &mut Ui, desk: &mut Desk, pictures: &Pictures) -> View {
    let rect = ui.max_rect().round_to_pixels(ui.pixels_per_point());
    let response = ui.allocate_rect(rect, Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(egui::WidgetType::Image, true, "Viewport"));
    ui.painter().rect_filled(rect, 0.0, theme::CANVAS);
    match &pictures.main {
        Some(picture) => picture.paint(ui.painter(), rect, Color32::WHITE),
        None => {
            let words = if pictures.gallery.is_busy { "Drawing…" } else { "No picture yet: see the problems below." };
            ui.place(rect, egui::Label::new(RichText::new(words).weak()));
        }
    }
    let is_drawing = pen::draw(ui, &response, desk, pictures.gallery.outlook.as_ref());
    let is_moving = !(is_drawing && response.dragged_by(PointerButton::Primary)) && steer(ui, &response, desk);

    let builder = UiBuilder::new().max_rect(rect.shrink(8.0)).layout(Layout::left_to_right(Align::Min));
    captions(&mut ui.new_child(builder), desk, pictures);
    let limit = Shot::MAX_SIDE.min(ui.input(|input| input.max_texture_side) as u32) as f32;
    let pixels = rect.size() * ui.pixels_per_point();
    let pixels = pixels * (limit / pixels.max_elem()).min(1.0);
    View { size: [pixels.x, pixels.y].map(|side| (side.round() as u32).max(1)), is_moving }
}

/// The scene node that the viewport looks through.
fn scene(desk: &Desk) -> Option<StepId> {
    let plan = desk.document.plan();
    plan.scene_of(desk.viewed_step()?).filter(|&scene| plan[scene].kind.stage == Stage::Scene)
}

/// Returns whether the camera is on the move.
fn steer(ui: &Ui, response: &Response, desk: &mut Desk) -> bool {
    let plan = desk.document.plan();
    if desk.viewed_step().is_none_or(|step| plan[step].kind.stage == Stage::Terrain) {
        return false;
    }
    let own = || plan.scene(scene(desk)).camera;
    let camera = desk.camera.unwrap_or_else(own);
    let drag = glam::Vec2::from(<[f32; 2]>::from(response.drag_delta() / response.rect.height()));
    let (closer, is_shifted) =
        ui.input(|input| (input.zoom_delta() * (input.smooth_scroll_delta.y / 400.0).exp(), input.modifiers.shift));
    let is_zooming = response.hovered() && closer != 1.0;

    if is_zooming {
        desk.camera = Some(orbit::zoom(camera, closer));
        // The frame after the last notch of the wheel asks for the finished picture.
        ui.ctx().request_repaint();
    } else if drag != glam::Vec2::ZERO {
        let is_orbit = response.dragged_by(PointerButton::Primary) && !is_shifted;
        desk.camera = Some(if is_orbit { orbit::orbit(camera, drag) } else { orbit::pan(camera, drag) });
    }
    is_zooming || (response.dragged() && desk.camera.is_some())
}

/// Says how the picture differs from the graph's own, and offers the way back.
fn captions(ui: &mut Ui, desk: &mut Desk, pictures: &Pictures) {
    let pill = Frame::NONE.fill(theme::PANEL.gamma_multiply(0.92)).corner_radius(5.0).inner_margin(5.0);
    if pictures.main.is_some() && desk.is_stale() {
        pill.show(ui, |ui| ui.colored_label(theme::ERROR, "Last good picture"));
    }
    if let Some(id) = desk.viewed.clone() {
        pill.show(ui, |ui| {
            ui.colored_label(theme::ACCENT, format!("Preview of {id}"));
            desk.viewed.take_if(|_| ui.button("Back to output").clicked());
        });
    }
    if let Some(Progress { node, percent }) = &pictures.gallery.progress {
        let bar = egui::ProgressBar::new(f32::from(*percent) / 100.0).desired_width(180.0).corner_radius(3.0);
        pill.show(ui, |ui| ui.add(bar.text(format!("Growing {node}: {percent}%"))));
    }
    if desk.pen.is_some() {
        pill.show(ui, |ui| {
            ui.colored_label(theme::ACCENT, "Click or drag to go on from the track's end");
            desk.pen.take_if(|_| ui.button("Done").clicked());
        });
    }
    if let Some(camera) = desk.camera {
        pill.show(ui, |ui| {
            desk.camera.take_if(|_| ui.button("Reset view").clicked());
            if let Some(scene) = scene(desk).filter(|_| ui.button("Keep as scene camera").clicked()) {
                keep_camera(desk, scene, camera);
            }
        });
    }
}

fn keep_camera(desk: &mut Desk, scene: StepId, camera: Camera) {
    let id = desk.document.plan()[scene].id.clone();
    let to_millimetre = |metres: f32| json_number((f64::from(metres) * 1e3).round() / 1e3);
    let value = |point: Vec3| Some(Input::Value(point.to_array().map(to_millimetre).to_vec().into()));
    desk.set(&id, "camera_position", value(camera.position));
    desk.set(&id, "camera_target", value(camera.target));
    desk.camera = None;
}

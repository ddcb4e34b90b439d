//! Turns drags, the wheel and keys into camera moves.

use egui::{Key, PointerButton, Response, Ui};
use glam::{Vec2, Vec3};

use super::camera;
use crate::compile::Camera;

pub struct Navigation {
    /// The new camera, if it moved in this frame.
    pub camera: Option<Camera>,
    /// Whether a gesture is going on, even if it moved nothing in this frame.
    pub is_active: bool,
}

pub fn navigate(ui: &Ui, response: &Response, from: Camera) -> Navigation {
    let drag = Vec2::from(<[f32; 2]>::from(response.drag_delta() / response.rect.height()));
    let has_shift = ui.input(|input| input.modifiers.shift);
    if response.is_pointer_button_down_on() && ui.input(|input| input.pointer.secondary_down()) {
        // The further the target, the faster the flight, so that zooming sets the speed.
        let speed = from.position.distance(from.target) * if has_shift { 2.5 } else { 0.6 };
        let movement = speed * key_movement(ui);
        let has_moved = drag != Vec2::ZERO || movement != Vec3::ZERO;
        return Navigation { camera: has_moved.then(|| camera::fly(from, drag, movement)), is_active: true };
    }
    let zoom = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 400.0).exp());
    if response.hovered() && zoom != 1.0 {
        return Navigation { camera: Some(camera::zoom(from, zoom)), is_active: true };
    }
    let is_orbit = response.dragged_by(PointerButton::Primary) && !has_shift;
    let dragged = || if is_orbit { camera::orbit(from, drag) } else { camera::pan(from, drag) };
    Navigation { camera: (drag != Vec2::ZERO).then(dragged), is_active: response.dragged() }
}

/// The direction of the keys that are held, times the seconds since the last frame.
fn key_movement(ui: &Ui) -> Vec3 {
    ui.input(|input| {
        let axis = |[plus, minus]: [Key; 2]| f32::from(input.key_down(plus)) - f32::from(input.key_down(minus));
        Vec3::from([[Key::D, Key::A], [Key::E, Key::Q], [Key::W, Key::S]].map(axis)) * input.stable_dt.min(0.25)
    })
}

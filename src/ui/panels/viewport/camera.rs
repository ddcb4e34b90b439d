//! Turns drags, the wheel and keys into camera moves.

use egui::{Key, PointerButton, Response, Ui};
use glam::{Quat, Vec2, Vec3};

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
        return Navigation { camera: has_moved.then(|| fly(from, drag, movement)), is_active: true };
    }
    let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 400.0).exp());
    if response.hovered() && factor != 1.0 {
        return Navigation { camera: Some(zoom(from, factor)), is_active: true };
    }
    let is_orbit = response.dragged_by(PointerButton::Primary) && !has_shift;
    let dragged = || if is_orbit { orbit(from, drag) } else { pan(from, drag) };
    Navigation { camera: (drag != Vec2::ZERO).then(dragged), is_active: response.dragged() }
}

/// The direction of the keys that are held, times the seconds since the last frame.
fn key_movement(ui: &Ui) -> Vec3 {
    ui.input(|input| {
        let axis = |[plus, minus]: [Key; 2]| f32::from(input.key_down(plus)) - f32::from(input.key_down(minus));
        Vec3::from([[Key::D, Key::A], [Key::E, Key::Q], [Key::W, Key::S]].map(axis)) * input.stable_dt.min(0.25)
    })
}

/// Turns the eye about its target. `drag` is in picture heights.
fn orbit(camera: Camera, drag: Vec2) -> Camera {
    const MAX_PITCH: f32 = 1.55;
    let offset = camera.position - camera.target;
    let yaw = offset.z.atan2(offset.x) + 1.5 * drag.x;
    let pitch = (offset.normalize_or(Vec3::Y).y.clamp(-1.0, 1.0).asin() + 1.5 * drag.y).clamp(-MAX_PITCH, MAX_PITCH);
    let turned = Quat::from_rotation_y(-yaw) * Quat::from_rotation_z(pitch) * Vec3::X * offset.length();
    within_range(Camera { position: camera.target + turned, ..camera }, camera)
}

/// Turns the camera on the spot, and moves it by `movement`: rightward, upward and forward, in metres.
fn fly(camera: Camera, drag: Vec2, movement: Vec3) -> Camera {
    let swapped = Camera { position: camera.target, target: camera.position, ..camera };
    let forward = orbit(swapped, Vec2::new(drag.x, -drag.y)).position - camera.position;
    let shift = movement.x * forward.cross(Vec3::Y).normalize_or(Vec3::Z)
        + movement.y * Vec3::Y
        + movement.z * forward.normalize();
    let position = camera.position + shift;
    within_range(Camera { position, target: position + forward, ..camera }, camera)
}

/// Slides eye and target together, so that the target follows the pointer.
fn pan(camera: Camera, drag: Vec2) -> Camera {
    let forward = camera.target - camera.position;
    let right = forward.cross(Vec3::Y).normalize_or(Vec3::Z);
    let up = right.cross(forward).normalize_or(Vec3::Y);
    let picture_height = 2.0 * forward.length() * (camera.fov.to_radians() / 2.0).tan();
    let shift = (up * drag.y - right * drag.x) * picture_height;
    within_range(Camera { position: camera.position + shift, target: camera.target + shift, ..camera }, camera)
}

/// Brings the eye `factor` times nearer to its target.
fn zoom(camera: Camera, factor: f32) -> Camera {
    const MIN_DISTANCE: f32 = 0.2;
    let offset = ((camera.position - camera.target) / factor).clamp_length_min(MIN_DISTANCE);
    within_range(Camera { position: camera.target + offset, ..camera }, camera)
}

/// `moved` if it is within a scene's limits, or else `before`.
fn within_range(moved: Camera, before: Camera) -> Camera {
    let is_inside = |point: Vec3| point.abs().cmple(Vec3::splat(Camera::RANGE)).all();
    if is_inside(moved.position) && is_inside(moved.target) && moved.position != moved.target { moved } else { before }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CAMERA: Camera =
        Camera { position: Vec3::new(-30.0, 10.0, 5.0), target: Vec3::ZERO, fov: 45.0, is_relative: false };

    #[test]
    fn orbiting_keeps_the_distance_and_never_tips_over_the_pole() {
        assert!(orbit(CAMERA, Vec2::ZERO).position.abs_diff_eq(CAMERA.position, 1e-3));
        let above = orbit(CAMERA, Vec2::new(0.0, 50.0)).position;
        assert!((above.length() - CAMERA.position.length()).abs() < 1e-3 && above.x < 0.0 && above.y > 31.0);
    }

    #[test]
    fn no_amount_of_zoom_loses_the_camera() {
        for factor in [0.0, 1e-30, 1e30, f32::INFINITY] {
            let distance = zoom(CAMERA, factor).position.length();
            assert!((0.19..2e6).contains(&distance), "{factor}: {distance}");
        }
    }
}

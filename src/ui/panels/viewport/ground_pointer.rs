//! Converts between the screen and the ground, for the tools that draw on it.

use egui::{PointerButton, Pos2, Response, Ui};
use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::evaluate::GroundView;

pub struct GroundPointer<'a> {
    /// The viewport's.
    pub response: &'a Response,
    pub view: &'a GroundView,
}

impl GroundPointer<'_> {
    /// Where the ground at a world XZ is seen, unless it is behind the eye.
    pub fn on_screen(&self, at: Vec2) -> Option<Pos2> {
        let point = Vec3::new(at.x, self.view.ground.sample(at).0, at.y);
        self.view.frustum.project(point).map(|fraction| self.response.rect.lerp_inside(fraction.to_array()))
    }

    /// The world XZ that is seen at `pointer`, unless that is sky.
    pub fn on_ground(&self, pointer: Pos2) -> Option<Vec2> {
        let GroundView { ground, frustum } = self.view;
        let fraction = (pointer - self.response.rect.min) / self.response.rect.size();
        ground.hit(frustum.eye, frustum.ray(Vec2::new(fraction.x, fraction.y))).map(Vec3::xz)
    }

    /// Where the pointer is, while its primary button draws.
    pub fn pressed_at(&self, ui: &Ui) -> Option<Pos2> {
        let is_held = self.response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down());
        self.response.interact_pointer_pos().filter(|_| is_held || self.response.clicked_by(PointerButton::Primary))
    }
}

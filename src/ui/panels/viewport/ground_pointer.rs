//! Converts between the screen and the ground, for the tools that draw on it.

use egui::{PointerButton, Pos2, Response, Ui};
use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::evaluate::GroundView;

pub struct GroundPointer<'a> {
    /// The response of the viewport's image.
    pub response: &'a Response,
    pub view: &'a GroundView,
}

impl GroundPointer<'_> {
    /// Where the ground at a world XZ is seen, unless it is behind the eye.
    pub fn on_screen(&self, at: Vec2) -> Option<Pos2> {
        self.project(Vec3::new(at.x, self.view.ground.sample(at).0, at.y))
    }

    pub fn project(&self, point: Vec3) -> Option<Pos2> {
        self.view.frustum.project(point).map(|fraction| self.response.rect.lerp_inside(fraction.to_array()))
    }

    /// The world XZ that is seen at `pointer`, unless that is sky.
    pub fn on_ground(&self, pointer: Pos2) -> Option<Vec2> {
        self.view.ground.hit(self.view.frustum.eye, self.ray(pointer)).map(Vec3::xz)
    }

    /// The world XZ that is seen at `pointer` on a level plane at `height`.
    pub fn on_level(&self, pointer: Pos2, height: f32) -> Option<Vec2> {
        let (eye, ray) = (self.view.frustum.eye, self.ray(pointer));
        let distance = (height - eye.y) / ray.y;
        (0.0..1e5).contains(&distance).then(|| (eye + distance * ray).xz())
    }

    /// The node of the model that is seen at `pointer`.
    pub fn model_at(&self, pointer: Pos2) -> Option<&str> {
        let (eye, ray) = (self.view.frustum.eye, self.ray(pointer));
        let (node, distance) = self.view.models.hit(eye, ray, self.view.time)?;
        self.view.ground.hit(eye, ray).is_none_or(|ground| ground.distance(eye) > distance).then_some(node)
    }

    pub fn ray(&self, pointer: Pos2) -> Vec3 {
        let fraction = (pointer - self.response.rect.min) / self.response.rect.size();
        self.view.frustum.ray(Vec2::new(fraction.x, fraction.y))
    }

    /// Where the pointer is, while its primary button draws.
    pub fn pressed_at(&self, ui: &Ui) -> Option<Pos2> {
        let is_held = self.response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down());
        self.response.interact_pointer_pos().filter(|_| is_held || self.response.clicked_by(PointerButton::Primary))
    }
}

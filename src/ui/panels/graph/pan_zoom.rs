//! Which part of the graph is visible.

use egui::emath::TSTransform;
use egui::{Pos2, Rect, Ui, Vec2, vec2};

const ZOOM_RANGE: [f32; 2] = [0.05, 3.0];
pub const READABLE_ZOOM: f32 = 0.5;

pub struct PanZoom {
    /// From the graph's coordinates to the screen's.
    pub transform: TSTransform,
    /// Until the user moves something, the whole graph is kept visible.
    pub fits_content: bool,
    pub screen: Rect,
}

impl Default for PanZoom {
    fn default() -> Self {
        Self {
            transform: TSTransform::IDENTITY,
            fits_content: true,
            screen: Rect::from_min_size(Pos2::ZERO, vec2(1280.0, 320.0)),
        }
    }
}

impl PanZoom {
    pub fn visible(&self) -> Rect {
        self.transform.inverse() * self.screen
    }

    pub fn zoom(&self) -> f32 {
        self.transform.scaling
    }

    /// The size on screen that the graph is fitted into.
    pub fn room(&self) -> Vec2 {
        (self.screen.size() - Vec2::splat(20.0)).max(Vec2::splat(1.0))
    }

    pub fn set_screen(&mut self, screen: Rect) {
        self.transform.translation += screen.min - self.screen.min;
        self.screen = screen;
    }

    pub fn pan(&mut self, on_screen: Vec2) {
        self.transform.translation += on_screen;
        self.fits_content &= on_screen == Vec2::ZERO;
    }

    /// The wheel zooms about the pointer, as in other node editors.
    pub fn update(&mut self, ui: &Ui, content: Rect, is_hovered: bool) {
        if let Some(pointer) = ui.ctx().pointer_latest_pos().filter(|_| is_hovered) {
            let (wheel, pinch) = ui.input(|input| (input.smooth_scroll_delta, input.zoom_delta()));
            let factor = pinch * (wheel.y / 300.0).exp();
            self.pan(vec2(wheel.x, 0.0));
            if factor != 1.0 {
                self.set_view(self.transform.inverse() * pointer, pointer, self.zoom() * factor);
                self.fits_content = false;
            }
        }
        if self.fits_content && content.is_positive() {
            self.set_view(content.center(), self.screen.center(), (self.room() / content.size()).min_elem().min(1.0));
        }
    }

    /// Scrolls to `area`, large enough to read. It goes no further beyond the `content` than it must.
    pub fn reveal(&mut self, area: Rect, content: Rect) {
        if !self.visible().contains_rect(area) || self.transform.scaling < READABLE_ZOOM {
            let zoom = self.zoom().max(0.7).min((self.room() / area.size()).min_elem());
            let slack = ((content.size() - self.room() / zoom) / 2.0).max(Vec2::ZERO);
            self.set_view(
                area.center().clamp(content.center() - slack, content.center() + slack),
                self.screen.center(),
                zoom,
            );
            self.fits_content = false;
        }
    }

    fn set_view(&mut self, point: Pos2, on_screen: Pos2, zoom: f32) {
        let zoom = zoom.clamp(ZOOM_RANGE[0], ZOOM_RANGE[1]);
        self.transform = TSTransform::new(on_screen - zoom * point, zoom);
    }
}

//! Which part of the graph is visible.

use egui::emath::TSTransform;
use egui::{Pos2, Rect, Ui};

pub const ZOOM_RANGE: [f32; 2] = [0.05, 3.0];
pub const READABLE_ZOOM: f32 = 0.45;

pub struct PanZoom {
    /// From the graph's coordinates to the screen's.
    pub transform: TSTransform,
    /// Until the user moves something, the whole graph is kept visible.
    pub fits_content: bool,
    pub screen: Rect,
    /// The transform that egui-snarl was left with on the last frame.
    pub last_transform: Option<TSTransform>,
}

impl Default for PanZoom {
    fn default() -> Self {
        Self { transform: TSTransform::IDENTITY, fits_content: true, screen: Rect::ZERO, last_transform: None }
    }
}

impl PanZoom {
    pub fn visible(&self) -> Rect {
        self.transform.inverse() * self.screen
    }

    /// The wheel zooms about the pointer, as in other node editors.
    pub fn update(&mut self, ui: &Ui, content: Rect, is_hovered: bool) {
        self.transform.translation += ui.max_rect().min - self.screen.min;
        self.screen = ui.max_rect();
        let wheel =
            if is_hovered { ui.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta.y)) } else { 0.0 };
        if wheel != 0.0
            && let Some(pointer) = ui.ctx().pointer_latest_pos()
        {
            self.set_view(self.transform.inverse() * pointer, pointer, self.transform.scaling * (wheel / 300.0).exp());
            self.fits_content = false;
        } else if self.fits_content && content.is_positive() {
            let zoom = (self.screen.shrink(12.0).size() / content.size()).min_elem().min(1.0);
            self.set_view(content.center(), self.screen.center(), zoom);
        }
    }

    /// Scrolls to `area`, large enough to read.
    pub fn reveal(&mut self, area: Rect) {
        if !self.visible().contains_rect(area) || self.transform.scaling < READABLE_ZOOM {
            self.set_view(area.center(), self.screen.center(), self.transform.scaling.max(0.8));
            self.fits_content = false;
        }
    }

    fn set_view(&mut self, point: Pos2, on_screen: Pos2, zoom: f32) {
        let zoom = zoom.clamp(ZOOM_RANGE[0], ZOOM_RANGE[1]);
        self.transform = TSTransform::new(on_screen - zoom * point, zoom);
    }
}

//! Which part of the graph is in sight.

use egui::emath::TSTransform;
use egui::{Pos2, Rect, Ui};

pub const ZOOMS: [f32; 2] = [0.05, 3.0];

pub struct Scroll {
    /// From the graph's coordinates to the screen's.
    pub transform: TSTransform,
    /// Until the user moves something, the whole graph is kept in sight.
    pub is_framing: bool,
    pub screen: Rect,
    /// The transform that egui-snarl was left with on the last frame.
    pub handed_over: Option<TSTransform>,
}

impl Default for Scroll {
    fn default() -> Self {
        Self { transform: TSTransform::IDENTITY, is_framing: true, screen: Rect::ZERO, handed_over: None }
    }
}

impl Scroll {
    pub fn visible(&self) -> Rect {
        self.transform.inverse() * self.screen
    }

    /// The wheel zooms about the pointer, as in other node editors.
    pub fn update(&mut self, ui: &Ui, content: Rect, is_hovered: bool) {
        self.transform.translation += ui.max_rect().min - self.screen.min;
        self.screen = ui.max_rect();
        let wheel =
            if is_hovered { ui.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta.y)) } else { 0.0 };
        if let Some(pointer) = ui.ctx().pointer_latest_pos().filter(|_| wheel != 0.0) {
            self.look(self.transform.inverse() * pointer, pointer, self.transform.scaling * (wheel / 300.0).exp());
            self.is_framing = false;
        } else if self.is_framing && content.is_positive() {
            let zoom = (self.screen.shrink(12.0).size() / content.size()).min_elem().min(1.0);
            self.look(content.center(), self.screen.center(), zoom);
        }
    }

    /// Brings `area` into sight, large enough to read.
    pub fn reveal(&mut self, area: Rect) {
        const READABLE: f32 = 0.45;
        if !self.visible().contains_rect(area) || self.transform.scaling < READABLE {
            self.look(area.center(), self.screen.center(), self.transform.scaling.max(0.8));
            self.is_framing = false;
        }
    }

    fn look(&mut self, point: Pos2, on_screen: Pos2, zoom: f32) {
        let zoom = zoom.clamp(ZOOMS[0], ZOOMS[1]);
        self.transform = TSTransform::new(on_screen - zoom * point, zoom);
    }
}

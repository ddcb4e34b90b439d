//! The bar that plays, pauses and scrubs `surface.time`.

use egui::{Align, Button, DragValue, Layout, Slider, Ui};

use crate::ui::widgets::named;

pub struct Timeline {
    /// In seconds.
    pub time: f32,
    /// Playing starts over after this many seconds.
    end: f32,
    /// While playing, the window's clock at the last frame.
    clock: Option<f64>,
    is_scrubbed: bool,
}

impl Default for Timeline {
    fn default() -> Self {
        Self { time: 0.0, end: 30.0, clock: None, is_scrubbed: false }
    }
}

impl Timeline {
    pub fn is_running(&self) -> bool {
        self.clock.is_some() || self.is_scrubbed
    }

    pub fn toggle(&mut self, context: &egui::Context) {
        self.clock = self.clock.is_none().then(|| context.input(|input| input.time));
    }

    /// This requests no repaints: each finished picture wakes the window for the next.
    pub fn show(&mut self, ui: &mut Ui) {
        if let Some(clock) = &mut self.clock {
            let now = ui.input(|input| input.time);
            self.time = (self.time + (now - *clock) as f32).rem_euclid(self.end);
            *clock = now;
        }
        ui.horizontal(|ui| {
            let (icon, name) = if self.clock.is_some() { ("⏸", "Pause") } else { ("▶", "Play") };
            if named(ui.add_sized([26.0, 18.0], Button::new(icon)), name)
                .on_hover_text(format!("{name} (Space)"))
                .clicked()
            {
                self.toggle(ui.ctx());
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let mut seconds = |value: &mut f32, min: f32, prefix: &str, name: &str| {
                    let field = DragValue::new(value).range(min..=86_400.0).speed(0.05).max_decimals(2);
                    named(
                        ui.add_sized([62.0, 18.0], field.prefix(prefix).suffix(" s").update_while_editing(false)),
                        name,
                    )
                };
                seconds(&mut self.end, 0.1, "of ", "Length").on_hover_text("Playing starts over here.");
                let field = seconds(&mut self.time, 0.0, "", "Time");
                ui.spacing_mut().slider_width = ui.available_width();
                let slider = Slider::new(&mut self.time, 0.0..=self.end).clamping(egui::SliderClamping::Never);
                self.is_scrubbed = named(ui.add(slider.show_value(false)), "Timeline").dragged() || field.dragged();
            });
        });
    }
}

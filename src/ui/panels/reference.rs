//! A picture that the user is working toward: wiped or laid over the viewport, and matched by a fit.

use std::sync::Arc;

use egui::{Align, Color32, Context, Label, Layout, Rect, Slider, Ui};

use crate::evaluate::{Histogram, Histograms};
use crate::tools::TargetImage;
use crate::ui::command::{Action, Command, Pane};
use crate::ui::state::ImageTexture;
use crate::ui::widgets::{named, theme, wipe};

pub struct Reference {
    pub name: String,
    pub target: Arc<TargetImage>,
    pub texture: ImageTexture,
    pub histogram: Box<Histogram>,
    mode: Mode,
    /// The wipe's place across the frame, or the overlay's opacity.
    fraction: f32,
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Wipe,
    Overlay,
    Hidden,
}

impl Reference {
    pub fn new(context: &Context, name: String, target: TargetImage) -> Self {
        let mut histogram = Box::new([[0; Histograms::BINS]; 3]);
        for (channel, &level) in (0..3).cycle().zip(target.picture.as_raw()) {
            histogram[channel][usize::from(level) * Histograms::BINS / 256] += 1;
        }
        let texture = ImageTexture::of_rgb(context, target.picture.clone());
        Self { name, target: Arc::new(target), texture, histogram, mode: Mode::Wipe, fraction: 0.5 }
    }

    /// Paints the reference image into the camera's `frame`.
    pub fn paint(&mut self, ui: &Ui, frame: Rect, open_name: &str) {
        match self.mode {
            Mode::Wipe => {
                let painter = ui.painter_at(frame.with_min_x(egui::lerp(frame.x_range(), self.fraction).round()));
                painter.rect_filled(frame, 0.0, theme::CANVAS);
                self.texture.paint_whole(&painter, frame, Color32::WHITE);
                wipe(ui, frame, &mut self.fraction, [open_name, &self.name]);
            }
            Mode::Overlay => {
                _ = self.texture.paint_whole(ui.painter(), frame, Color32::WHITE.gamma_multiply(self.fraction));
            }
            Mode::Hidden => {}
        }
    }

    /// The bar under the picture.
    pub fn show_bar(&mut self, ui: &mut Ui) -> Vec<Command> {
        let mut commands = Vec::new();
        ui.horizontal(|ui| {
            for (mode, name) in [(Mode::Wipe, "Wipe across"), (Mode::Overlay, "Lay over"), (Mode::Hidden, "Hide")] {
                ui.selectable_value(&mut self.mode, mode, name);
            }
            if self.mode == Mode::Overlay {
                named(ui.add(Slider::new(&mut self.fraction, 0.0..=1.0).show_value(false)), "Reference opacity");
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                commands.extend(ui.button("Remove reference").clicked().then_some(Command::RemoveReference));
                commands
                    .extend(ui.button("Match it…").clicked().then_some(Command::Action(Action::ShowPane(Pane::Fit))));
                ui.add(Label::new(egui::RichText::new(&self.name).weak()).truncate());
            });
        });
        commands
    }
}

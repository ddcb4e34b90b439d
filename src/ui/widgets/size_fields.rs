//! The width and the height of a picture, with buttons for the usual sizes.

use egui::Ui;

use super::{named, number_field};
use crate::evaluate::RenderSettings;

pub fn size_fields(ui: &mut Ui, size: &mut [u32; 2], viewport: [u32; 2]) {
    ui.horizontal(|ui| {
        for (side, name) in size.iter_mut().zip(["Width", "Height"]) {
            ui.weak(name);
            named(ui.add(number_field(side).range(1..=RenderSettings::MAX_SIDE)), &format!("{name} in pixels"));
        }
        ui.selectable_value(size, viewport, "As the viewport");
        for (name, common) in [("720p", [1280, 720]), ("1080p", [1920, 1080]), ("4K", [3840, 2160])] {
            ui.selectable_value(size, common, name);
        }
    });
}

//! Asks for the size of a picture to save.

use egui::Ui;

use crate::evaluate::RenderSettings;
use crate::ui::command::{Command, FilePurpose};
use crate::ui::widgets::{named, number_field};

pub fn show(ui: &mut Ui, size: &mut [u32; 2], viewport: [u32; 2]) -> Option<Command> {
    ui.weak("It shows what the viewport does. Name it .png, or .exr for unclipped light.");
    size_fields(ui, size, viewport);
    ui.add_space(6.0);
    ui.button("Choose a file…").clicked().then_some(Command::PickFile(FilePurpose::SavePicture(*size)))
}

pub fn size_fields(ui: &mut Ui, size: &mut [u32; 2], viewport: [u32; 2]) {
    ui.horizontal(|ui| {
        for (side, name) in size.iter_mut().zip(["Width", "Height"]) {
            ui.weak(name);
            named(ui.add(number_field(side).range(1..=RenderSettings::MAX_SIDE)), &format!("{name} in pixels"));
        }
        for (name, common) in
            [("As the viewport", viewport), ("720p", [1280, 720]), ("1080p", [1920, 1080]), ("4K", [3840, 2160])]
        {
            ui.selectable_value(size, common, name);
        }
    });
}

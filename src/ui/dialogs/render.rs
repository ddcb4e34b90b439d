//! Asks how to render what the viewport shows to a file: as a picture, or as a video.

use egui::Ui;

use crate::export::VideoWriter;
use crate::ui::command::{Command, FilePurpose, VideoOptions};
use crate::ui::widgets::{named, number_field, size_fields};

pub fn picture(ui: &mut Ui, size: &mut [u32; 2], viewport: [u32; 2]) -> Option<Command> {
    ui.weak("It shows what the viewport does. Name it .png, or .exr for unclipped light.");
    size_fields(ui, size, viewport);
    ui.add_space(6.0);
    ui.button("Choose a file…").clicked().then_some(Command::PickFile(FilePurpose::SavePicture(*size)))
}

pub fn video(ui: &mut Ui, options: &mut VideoOptions, viewport: [u32; 2]) -> Option<Command> {
    ui.weak("It plays what the viewport shows. MP4 and WebM need ffmpeg.");
    size_fields(ui, &mut options.size, viewport);
    ui.horizontal(|ui| {
        let [start, end] = &mut options.seconds;
        named(ui.add(number_field(start).range(0.0..=86_400.0).speed(0.05).prefix("From ").suffix(" s")), "Start");
        named(ui.add(number_field(end).range(*start..=86_400.0).speed(0.05).prefix("to ").suffix(" s")), "End");
        named(ui.add(number_field(&mut options.fps).range(1..=240).suffix(" fps")), "Frames a second");
        ui.weak(format!("{} frames", options.frame_count()));
    });
    ui.horizontal(|ui| {
        for extension in VideoWriter::EXTENSIONS {
            ui.radio_value(&mut options.extension, extension, extension);
        }
    });
    ui.add_space(6.0);
    ui.button("Choose a file…").clicked().then_some(Command::PickFile(FilePurpose::SaveVideo(*options)))
}

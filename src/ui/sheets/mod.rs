//! The small windows that lie over the lab until they are answered.

mod export;
mod group;
mod keys;
mod presets;

use egui::{Button, Context, DragValue, Key, Modal, RichText, TextEdit, Ui};

use super::command::Command;
use super::desk::Desk;
use super::errand::Errand;
use super::reader::named;
use super::theme;
use crate::gpu::Shot;
use crate::lab::{Export, Grouping};

#[derive(Clone, Debug)]
pub enum Sheet {
    Keys,
    Presets,
    /// With the size chosen so far.
    Picture([u32; 2]),
    /// With the name typed so far.
    NewNode(String),
    Group(Box<Grouping>),
    Export(Export),
}

impl Sheet {
    pub const PICTURE: Self = Self::Picture([1920, 1080]);

    pub fn title(&self) -> &'static str {
        match self {
            Self::Keys => "Shortcuts",
            Self::Presets => "Presets",
            Self::Picture(_) => "Save a picture",
            Self::NewNode(_) => "New node type",
            Self::Group(_) => "New group",
            Self::Export(_) => "Export for a game",
        }
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, context: &Context, desk: &mut Desk) -> bool {
        let frame = egui::Frame::popup(&context.global_style()).inner_margin(16.0);
        let modal = Modal::new(egui::Id::new(self.title())).frame(frame).show(context, |ui| {
            ui.horizontal(|ui| {
                ui.label(RichText::new(self.title()).size(16.0).color(theme::ACCENT));
                ui.add_space(8.0);
                if ui.add(Button::new(RichText::new("Close (Esc)").weak()).frame_when_inactive(false)).clicked() {
                    ui.close();
                }
            });
            ui.add_space(6.0);
            match self {
                Self::Keys => {
                    keys::show(ui);
                    None
                }
                Self::Presets => presets::show(ui),
                Self::Picture(size) => picture_size(ui, size, desk.shot.size),
                Self::NewNode(name) => node_name(ui, name),
                Self::Export(export) => export::show(ui, export, desk),
                Self::Group(grouping) => group::show(ui, grouping, desk.outcome.as_ref().err()),
            }
        });
        let stays = !modal.should_close() && modal.inner.is_none();
        desk.commands.extend(modal.inner);
        stays
    }
}

fn picture_size(ui: &mut Ui, size: &mut [u32; 2], viewport: [u32; 2]) -> Option<Command> {
    ui.weak("It shows what the viewport does. Name it .png, or .exr for unclipped light.");
    ui.horizontal(|ui| {
        for (side, name) in size.iter_mut().zip(["Width", "Height"]) {
            ui.weak(name);
            named(ui.add(DragValue::new(side).range(1..=Shot::MAX_SIDE)), &format!("{name} in pixels"));
        }
        for (name, usual) in [("As the viewport", viewport), ("1080p", [1920, 1080]), ("4K", [3840, 2160])] {
            ui.selectable_value(size, usual, name);
        }
    });
    ui.add_space(6.0);
    ui.button("Choose a file…").clicked().then_some(Command::Ask(Errand::Picture(*size)))
}

fn node_name(ui: &mut Ui, name: &mut String) -> Option<Command> {
    ui.weak("A node type is one WGSL function. It starts as a small example.");
    let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
    let row = ui.horizontal(|ui| {
        named(ui.add(TextEdit::singleline(name).hint_text("its name, such as strata")), "Name").request_focus();
        ui.button("Create").clicked()
    });
    (row.inner || is_entered).then(|| Command::Create(name.trim().to_owned()))
}

//! The modal dialogs. Like panels, they are given what they read and return commands.

mod export;
mod file_picker;
mod group;
mod new_node;
mod presets;
mod question;
mod recovery;
mod render;
mod shortcuts;

use egui::{Button, Context, Frame, Id, Modal, RichText};

pub use file_picker::{FilePicker, PickerState};
pub use question::question;

pub use self::export::bakeable_outputs;
use super::command::{Command, VideoOptions};
use super::widgets::theme;
use crate::diagnostic::Diagnostic;
use crate::library::{Stage, Type};
use crate::session::node_files::Template;
use crate::session::{Grouping, UnsavedWork};
use crate::tools::ExportOptions;

/// An open dialog, with what has been entered so far.
pub enum Dialog {
    Shortcuts,
    Presets,
    SavePicture { size: [u32; 2], viewport: [u32; 2] },
    SaveVideo { options: VideoOptions, viewport: [u32; 2] },
    NewNodeType { name: String, template: Template, error: Option<Diagnostic> },
    Group { grouping: Box<Grouping>, error: Option<Diagnostic> },
    Export { options: ExportOptions, active_node: Option<(String, Stage)>, outputs: Vec<(String, Type)> },
    Recovery(Vec<UnsavedWork>),
}

impl Dialog {
    fn title(&self) -> &'static str {
        match self {
            Self::Shortcuts => "Shortcuts",
            Self::Presets => "Presets",
            Self::SavePicture { .. } => "Save an image",
            Self::SaveVideo { .. } => "Save a video",
            Self::NewNodeType { .. } => "New node type",
            Self::Group { .. } => "New group",
            Self::Export { .. } => "Export for a game",
            Self::Recovery(_) => "Unsaved work",
        }
    }

    /// Returns itself for as long as it stays open.
    pub fn show(mut self, context: &Context, commands: &mut Vec<Command>) -> Option<Self> {
        let frame = Frame::popup(&context.global_style()).inner_margin(16.0);
        let modal = Modal::new(Id::new(self.title())).frame(frame).show(context, |ui| {
            ui.horizontal(|ui| {
                ui.label(RichText::new(self.title()).size(16.0).color(theme::ACCENT));
                ui.add_space(8.0);
                if ui.add(Button::new(RichText::new("Close (Esc)").weak()).frame_when_inactive(false)).clicked() {
                    ui.close();
                }
            });
            ui.add_space(6.0);
            match &mut self {
                Self::Shortcuts => {
                    shortcuts::show(ui);
                    None
                }
                Self::Presets => presets::show(ui),
                Self::SavePicture { size, viewport } => render::picture(ui, size, *viewport),
                Self::SaveVideo { options, viewport } => render::video(ui, options, *viewport),
                Self::NewNodeType { name, template, error } => new_node::show(ui, name, template, error.as_ref()),
                Self::Group { grouping, error } => group::show(ui, grouping, error.as_ref()),
                Self::Export { options, active_node, outputs } => {
                    export::show(ui, options, active_node.as_ref(), outputs)
                }
                Self::Recovery(found) => recovery::show(ui, found),
            }
        });
        let has_more = matches!((&self, &modal.inner), (Self::Recovery(rest), Some(Command::DiscardUnsaved(_))) if !rest.is_empty());
        let stays_open = !modal.should_close() && (modal.inner.is_none() || has_more);
        commands.extend(modal.inner);
        stays_open.then_some(self)
    }
}

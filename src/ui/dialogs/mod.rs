//! The modal dialogs. Like panels, they are given what they read and return commands.

mod export;
mod file_picker;
mod group;
mod new_node;
mod picture;
mod presets;
mod question;
mod recovery;
mod shortcuts;
mod video;

use egui::{Button, Context, Frame, Id, Modal, RichText};

pub use file_picker::{FilePicker, PickerState};
pub use question::question;

use super::command::{Command, VideoOptions};
use super::widgets::theme;
use crate::diagnostic::Diagnostic;
use crate::library::Stage;
use crate::session::{Grouping, UnsavedWork};
use crate::tools::ExportOptions;

/// An open dialog, with what has been entered so far.
pub enum Dialog {
    Shortcuts,
    Presets,
    SavePicture {
        size: [u32; 2],
        viewport: [u32; 2],
    },
    SaveVideo {
        options: VideoOptions,
        viewport: [u32; 2],
    },
    NewNodeType {
        name: String,
        error: Option<Diagnostic>,
    },
    Group {
        grouping: Box<Grouping>,
        error: Option<Diagnostic>,
    },
    /// With the id and stage of the active node.
    Export {
        options: ExportOptions,
        node: Option<(String, Stage)>,
    },
    Recovery(Vec<UnsavedWork>),
}

pub struct DialogResponse {
    pub command: Option<Command>,
    pub stays_open: bool,
}

impl Dialog {
    fn title(&self) -> &'static str {
        match self {
            Self::Shortcuts => "Shortcuts",
            Self::Presets => "Presets",
            Self::SavePicture { .. } => "Save a picture",
            Self::SaveVideo { .. } => "Save a video",
            Self::NewNodeType { .. } => "New node type",
            Self::Group { .. } => "New group",
            Self::Export { .. } => "Export for a game",
            Self::Recovery(_) => "Unsaved work",
        }
    }

    pub fn show(&mut self, context: &Context) -> DialogResponse {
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
            match self {
                Self::Shortcuts => {
                    shortcuts::show(ui);
                    None
                }
                Self::Presets => presets::show(ui),
                Self::SavePicture { size, viewport } => picture::show(ui, size, *viewport),
                Self::SaveVideo { options, viewport } => video::show(ui, options, *viewport),
                Self::NewNodeType { name, error } => new_node::show(ui, name, error.as_ref()),
                Self::Group { grouping, error } => group::show(ui, grouping, error.as_ref()),
                Self::Export { options, node } => export::show(ui, options, node.as_ref()),
                Self::Recovery(found) => recovery::show(ui, found),
            }
        });
        let has_more = matches!((&*self, &modal.inner), (Self::Recovery(rest), Some(Command::DiscardUnsaved(_))) if !rest.is_empty());
        let stays_open = !modal.should_close() && (modal.inner.is_none() || has_more);
        DialogResponse { command: modal.inner, stays_open }
    }
}

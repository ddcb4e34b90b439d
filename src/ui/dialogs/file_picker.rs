//! Asks for a file to read or write, or for a folder to export into.

use std::path::{Path, PathBuf};

use egui::{Align2, Context, Vec2};
use egui_file_dialog::{DialogState, FileDialog, Filter};

use crate::export::is_empty_or_exported;
use crate::library::{Editor, FileKind};
use crate::session::Document;
use crate::source::extension_of;
use crate::tools::{ExportFormat, ExportOptions};
use crate::ui::command::FilePurpose;

pub struct FilePicker {
    pub purpose: FilePurpose,
    dialog: FileDialog,
    default_name: String,
    /// The egui pass in which `show` was first called.
    first_pass: Option<u64>,
}

pub enum PickerState {
    Open,
    Cancelled,
    Picked(PathBuf),
}

impl FilePicker {
    /// The picker opens in `start`, or else in the graph's folder.
    pub fn new(purpose: FilePurpose, document: &Document, start: Option<&Path>) -> Self {
        let project = document.project();
        let default_name = default_name(&purpose, &project.name());
        let mut dialog = FileDialog::new()
            .title(title(&purpose))
            .anchor(Align2::CENTER_CENTER, Vec2::ZERO)
            .initial_directory(start.unwrap_or(project.folder()).to_owned())
            .default_file_name(&default_name);
        match read_filter(&purpose, document) {
            Some((name, extensions)) => {
                // Cameras write .JPG, which the dialog's own case-sensitive filter would hide.
                let filter = Filter::new(move |path: &Path| extensions.contains(&extension_of(path).as_str()));
                dialog = dialog.add_file_filter(name, filter).default_file_filter(name);
                dialog.pick_file();
            }
            None if is_for_folder(&purpose) => dialog.pick_directory(),
            None => dialog.save_file(),
        }
        Self { default_name, purpose, dialog, first_pass: None }
    }

    pub fn show(&mut self, context: &Context) -> PickerState {
        // The name field asks for the focus only once, so wait until a modal that has just closed no longer blocks it.
        let pass = context.cumulative_pass_nr();
        if pass < *self.first_pass.get_or_insert(pass) + 2 {
            context.request_repaint();
            return PickerState::Open;
        }
        self.dialog.update(context);
        let is_folder = is_for_folder(&self.purpose);
        match self.dialog.take_picked() {
            Some(folder) if is_folder && is_empty_or_exported(&folder) => PickerState::Picked(folder),
            Some(parent) if is_folder => PickerState::Picked(parent.join(&self.default_name)),
            Some(path) => PickerState::Picked(self.with_extension(path)),
            None if *self.dialog.state() == DialogState::Open => PickerState::Open,
            None => PickerState::Cancelled,
        }
    }

    /// Adds a missing extension, unless that would name a file which the user has not agreed to replace.
    fn with_extension(&self, path: PathBuf) -> PathBuf {
        let full = path.with_extension(extension(&self.purpose));
        if path.extension().is_none() && !path.exists() && !full.exists() { full } else { path }
    }
}

fn is_for_folder(purpose: &FilePurpose) -> bool {
    matches!(purpose, FilePurpose::Export(options) if options.format.is_folder())
}

fn title(purpose: &FilePurpose) -> &'static str {
    match purpose {
        FilePurpose::Open => "Open",
        FilePurpose::SaveAs => "Save as",
        FilePurpose::SaveVariant => "Save as variant",
        FilePurpose::SaveBlend(_) => "Save the blend",
        FilePurpose::Compare => "Compare with a file",
        FilePurpose::Reference => "Choose an image",
        FilePurpose::Export(ExportOptions { format: ExportFormat::Json, .. }) => "Export JSON",
        _ if is_for_folder(purpose) => "Choose your game's folder, or an earlier export",
        FilePurpose::Export(_) => "Export",
        FilePurpose::SavePicture(_) => "Save the image",
        FilePurpose::SaveVideo(_) => "Save the video",
        FilePurpose::Input(_) => "Choose a file",
    }
}

/// The filter's name and extensions, if the file is to be read.
fn read_filter(purpose: &FilePurpose, document: &Document) -> Option<(&'static str, Vec<&'static str>)> {
    match purpose {
        FilePurpose::Open => Some(("Graphs", vec!["json"])),
        FilePurpose::Compare => Some(("Graphs and images", [&["json"], FileKind::Picture.extensions()].concat())),
        FilePurpose::Reference => Some(("Images", FileKind::Picture.extensions().to_vec())),
        FilePurpose::Input(input) => {
            let port = document.node_type_of(&input.node).and_then(|node_type| node_type.port(&input.port));
            let Editor::File(kind) = port?.editor else { return None };
            Some(("Files that fit", kind.extensions().to_vec()))
        }
        _ => None,
    }
}

fn default_name(purpose: &FilePurpose, graph_name: &str) -> String {
    let suffix = match purpose {
        FilePurpose::SaveVariant => "_variant",
        FilePurpose::SaveBlend(_) => "_blend",
        FilePurpose::Export(ExportOptions { format: ExportFormat::Json, .. }) => "_shared",
        FilePurpose::Export(ExportOptions { format: ExportFormat::Bevy, .. }) => "_look",
        _ => "",
    };
    format!("{graph_name}{suffix}.{}", extension(purpose)).trim_end_matches('.').to_owned()
}

fn extension(purpose: &FilePurpose) -> &'static str {
    match purpose {
        FilePurpose::Export(options) => options.format.extension(),
        FilePurpose::SavePicture(_) => "png",
        FilePurpose::SaveVideo(options) => options.extension,
        _ => "json",
    }
}

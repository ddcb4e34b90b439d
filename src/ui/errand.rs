//! The things that need a file's name from the user, and the dialog that asks for it.

use std::path::{Path, PathBuf};

use egui::{Align2, Vec2};
use egui_file_dialog::{FileDialog, Filter};

use crate::graph::Graph;
use crate::lab::{Document, Export, Format};
use crate::library::Type;
use crate::source::extension_of;

#[derive(Clone, Debug, PartialEq)]
pub enum Errand {
    Open,
    SaveAs,
    SaveVariant,
    /// This graph, as a variant of the open one.
    SaveBlend(Box<Graph>),
    Compare,
    Match,
    Export(Export),
    /// What the viewport shows, at this size.
    Picture([u32; 2]),
    /// A file for this input of this node.
    Choose(String, String),
}

impl Errand {
    pub const SHARE: Self = Self::Export(Export::new(Format::Json));

    pub fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open",
            Self::SaveAs => "Save as",
            Self::SaveVariant => "Save as variant",
            Self::SaveBlend(_) => "Save the blend",
            Self::Compare => "Compare with a file",
            Self::Match => "Choose a picture",
            Self::Export(Export { format: Format::Json, .. }) => "Export JSON",
            Self::Export(_) => "Export",
            Self::Picture(_) => "Save the picture",
            Self::Choose(..) => "Choose a file",
        }
    }

    pub fn dialog(&self, document: &Document) -> FileDialog {
        let project = document.project();
        let mut dialog = FileDialog::new()
            .title(self.title())
            .anchor(Align2::CENTER_CENTER, Vec2::ZERO)
            .initial_directory(project.folder().to_owned())
            .default_file_name(&self.suggestion(&project.name()));
        match self.wanted(document) {
            Some((name, extensions)) => {
                // Cameras write .JPG, which the dialog's own filter would hide.
                let fits = Filter::new(|path: &Path| extensions.contains(&extension_of(path).as_str()));
                dialog = dialog.add_file_filter(name, fits).default_file_filter(name);
                dialog.pick_file();
            }
            None => dialog.save_file(),
        }
        dialog
    }

    /// Adds a forgotten extension, unless that names a file which the user has not agreed to replace.
    pub fn completed(&self, path: PathBuf) -> PathBuf {
        let full = path.with_extension(self.extension());
        if path.extension().is_none() && !path.exists() && !full.exists() { full } else { path }
    }

    /// For an errand that reads a file: what such files are called, and how their names end.
    fn wanted(&self, document: &Document) -> Option<(&'static str, &'static [&'static str])> {
        match self {
            Self::Open | Self::Compare => Some(("Graphs", &["json"])),
            Self::Match => Some(("Pictures", Type::Texture.extensions())),
            Self::Choose(id, input) => {
                let port = document.kind_of(id).and_then(|kind| kind.port(input));
                Some(("Files that fit", port.map_or(&[], |port| port.ty.extensions())))
            }
            _ => None,
        }
    }

    fn suggestion(&self, name: &str) -> String {
        let suffix = match self {
            Self::SaveVariant => "_variant",
            Self::SaveBlend(_) => "_blend",
            Self::Export(Export { format: Format::Json, .. }) => "_shared",
            _ => "",
        };
        format!("{name}{suffix}.{}", self.extension())
    }

    fn extension(&self) -> &'static str {
        match self {
            Self::Export(export) => export.format.extension(),
            Self::Picture(_) => "png",
            _ => "json",
        }
    }
}

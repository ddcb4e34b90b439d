//! Reads models and pictures on other threads, so that a large file does not stop the window.

use std::path::Path;
use std::sync::Arc;

use egui::Context;

use super::App;
use crate::evaluate::Task;
use crate::model::{Mesh, ModelFile, ReadOptions, companions_on_disk};
use crate::session::add_model;
use crate::source::{FileStamp, relative_path, resolve_path};
use crate::tools::TargetImage;
use crate::ui::panels::Reference;
use crate::ui::state::Selection;

pub enum Loaded {
    /// The path relative to the graph's folder, and the mesh.
    Model(String, Arc<Mesh>),
    /// The file's name, and the image.
    Reference(String, TargetImage),
}

impl App {
    /// The mesh goes into the cache, where the render thread will find it.
    pub(super) fn load_model(&mut self, path: &Path) {
        let folder = self.editor.document.project().folder();
        let relative = relative_path(folder, path);
        let (path, terrains) = (resolve_path(folder, &relative), self.workers.terrains.clone());
        self.loading.push(Task::start(&self.workers, move |_| {
            let file = FileStamp::of(path);
            let model = ModelFile { file: &file, companions: &companions_on_disk(&file) };
            Ok(Loaded::Model(relative, terrains.models().read(model, ReadOptions::default())?))
        }));
    }

    pub(super) fn load_reference(&mut self, path: &Path) {
        let (name, path) = (path.file_name().unwrap_or_default().to_string_lossy().into_owned(), path.to_owned());
        self.loading.push(Task::start(&self.workers, move |_| Ok(Loaded::Reference(name, TargetImage::open(&path)?))));
    }

    /// Uses the files that have been read, in the order in which they were asked for.
    pub(super) fn finish_loading(&mut self, context: &Context) {
        while let Some(result) = self.loading.first().and_then(Task::take_result) {
            self.loading.remove(0);
            let editor = &mut self.editor;
            match result {
                Ok(Loaded::Model(path, mesh)) => {
                    let (id, edits) =
                        add_model(&editor.document, &path, &mesh, self.textures.results.ground_view.as_ref());
                    editor.document.end_gesture();
                    editor.document.edit_all(edits);
                    editor.selection = Selection::of_node(&id);
                    editor.view.node = None;
                }
                Ok(Loaded::Reference(name, target)) => {
                    self.panels.reference = Some(Reference::new(context, name, target));
                }
                Err(problem) => editor.report(Err(problem)),
            }
        }
    }
}

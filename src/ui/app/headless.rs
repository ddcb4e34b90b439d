//! Runs the window's code without a window, for the benchmarks.

use std::path::Path;

use egui::{Context, Event, RawInput, Rect, pos2, vec2};

use super::App;
use super::config::UserConfig;
use crate::gpu::Gpu;
use crate::graph::Edit;
use crate::session::Project;

/// The app at 1600×900.
pub struct HeadlessWindow {
    context: Context,
    app: App,
}

impl HeadlessWindow {
    /// Autosaves and preferences go into `folder`.
    pub fn open(project: Project, folder: &Path, window_gpu: Option<Gpu>) -> Self {
        let context = Context::default();
        Self { app: App::new(&context, project, UserConfig::in_folder(folder, None), window_gpu), context }
    }

    /// All that the window's thread does in a frame, except for submitting the triangles to the GPU.
    /// `edits` are applied as part of the frame, as a panel's are.
    pub fn frame(&mut self, events: Vec<Event>, edits: Vec<Edit>) {
        let screen_rect = Some(Rect::from_min_size(pos2(0.0, 0.0), vec2(1600.0, 900.0)));
        self.app.editor.document.edit_all(edits);
        let input = RawInput { screen_rect, events, ..Default::default() };
        let mut output = self.context.run_ui(input, |ui| self.app.show(ui));
        output.textures_delta.clear();
        self.context.tessellate(output.shapes, 1.0);
    }

    pub fn is_drawing(&self) -> bool {
        self.app.textures.results.is_busy
    }

    pub fn graph_name(&self) -> String {
        self.app.editor.document.project().name()
    }

    /// Changes when a shader file has been reloaded.
    pub fn library_revision(&self) -> u64 {
        self.app.editor.document.plan().library.revision()
    }
}

//! Exports a folder for a game engine.

use super::{ExportJob, ExportOutput};
use crate::cache::hash_of;
use crate::diagnostic::Diagnostic;
use crate::export::{self, FolderUpdate};
use crate::tools::export_options::ExportOptions;

impl ExportJob<'_> {
    pub(super) fn godot(&self) -> Result<ExportOutput, Diagnostic> {
        self.check_not_printed()?;
        let scene_data = self.scene_data()?;
        let points = self.options.points.unwrap_or(ExportOptions::GODOT_POINTS);
        // The ground is cached, so that saving a shader does not build it again. Its text takes some 170 bytes for each point.
        let build =
            || Ok::<_, Diagnostic>((170 * points * points, export::GodotGround::new(&scene_data.ground, points)));
        let ground = self.evaluator.terrains.shared.get_or_make(hash_of((scene_data.ground_key, points)), build)?;
        let files = export::godot_folder(self.plan, self.step, &scene_data, self.name, &ground)?;
        let mut advice = "open its scene.tscn in Godot".to_owned();
        let lost = export::lost_post_nodes(self.plan, self.step);
        if !lost.is_empty() {
            advice += &format!(". It lacks these post nodes: {}", lost.join(", "));
        }
        Ok(self.folder_output(export::update_folder(self.path, &files, &[])?, files.len(), &advice))
    }

    pub(super) fn bevy(&self) -> Result<ExportOutput, Diagnostic> {
        self.check_not_printed()?;
        let files =
            export::bevy_crate(self.plan, self.step, &self.scene_data()?, self.path, &self.evaluator.terrains.shared)?;
        let update = export::update_folder(self.path, &files, &export::BEVY_COUPLED_FILES)?;
        Ok(self.folder_output(update, files.len(), "try `cargo run --example plain` there"))
    }

    /// Says what an export changed in its folder. The `advice` is for a first export, which writes all `count` files.
    pub(super) fn folder_output(&self, update: FolderUpdate, count: usize, advice: &str) -> ExportOutput {
        let FolderUpdate { written, removed, warnings } = update;
        let mut parts = Vec::new();
        if written.len() == count {
            parts.push(format!("wrote {count} files into {}; {advice}", self.path.display()));
        } else if !written.is_empty() {
            parts.push(format!("updated {}", written.join(", ")));
        }
        parts.extend((!removed.is_empty()).then(|| format!("removed {}", removed.join(", "))));
        let note = if parts.is_empty() { "no file has changed".to_owned() } else { parts.join("; ") };
        ExportOutput { warnings, ..ExportOutput::with_note(note) }
    }
}

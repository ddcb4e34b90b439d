//! The slow part of an export: building terrains, baking, translating and writing.

mod engines;
mod maps;
mod shaders;
mod terrain;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::export_options::{ExportFormat, ExportOptions};
use crate::compile::{Plan, StepId};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluator, TerrainProgress};
use crate::export::{self, Language};
use crate::library::Stage;

/// An export that has been checked, and that can run on any thread.
pub struct ExportJob {
    pub options: ExportOptions,
    /// At the export's time.
    pub plan: Arc<Plan>,
    pub step: StepId,
    pub output: usize,
    /// Of a splat map: the step and the output for each channel.
    pub channels: Vec<(StepId, usize)>,
    pub name: String,
    pub path: PathBuf,
}

/// What an export returns, besides the files that it writes.
#[derive(Default)]
pub struct ExportOutput {
    /// The text itself, if the path was `-`.
    pub text: Option<String>,
    /// What the user should know of the files that were written.
    pub note: Option<String>,
    pub warnings: Vec<Diagnostic>,
}

impl ExportOutput {
    fn with_note(note: String) -> Self {
        Self { note: Some(note), ..Self::default() }
    }
}

impl ExportJob {
    pub fn run(&self, evaluator: &mut Evaluator, progress: &dyn TerrainProgress) -> Result<ExportOutput, Diagnostic> {
        let mut output = self.write(evaluator, progress)?;
        output.warnings.extend(evaluator.terrains.warnings(&self.plan));
        output.warnings.extend(self.keyframes_warning());
        Ok(output)
    }

    /// Says which keys a format that cannot play them has turned into values.
    fn keyframes_warning(&self) -> Option<Diagnostic> {
        let ExportOptions { format, time, .. } = self.options;
        let is_whole_picture = self.plan[self.step].node_type.stage.makes_image();
        let exported = if is_whole_picture { self.plan.scene_of(self.step)? } else { self.step };
        let mut steps = self.plan.steps_drawn_with([exported]);
        match format {
            // The page plays all keys but those that place a model.
            ExportFormat::Web => steps.retain(|&step| self.plan[step].node_type.stage == Stage::Model),
            ExportFormat::Heightmap | ExportFormat::Glb | ExportFormat::Splat => steps.clear(),
            ExportFormat::Wgsl
            | ExportFormat::Glsl
            | ExportFormat::Hlsl
            | ExportFormat::Msl
            | ExportFormat::Json
            | ExportFormat::Map
            | ExportFormat::Godot
            | ExportFormat::Bevy => {}
        }
        let names = self.plan.animated_names(&steps);
        let lack = if format == ExportFormat::Web { "does not move models" } else { "has no keys" };
        (!names.is_empty()).then(|| {
            Diagnostic::warning(format!(
                "this format {lack}, so it takes the values at {time} s (--time) of {}",
                names.join(", ")
            ))
        })
    }

    fn write(&self, evaluator: &mut Evaluator, progress: &dyn TerrainProgress) -> Result<ExportOutput, Diagnostic> {
        match self.options.format {
            ExportFormat::Web => {
                let scene_data = evaluator.scene_data(&self.plan, self.step, progress)?;
                write_text(&self.path, export::page(&self.plan, self.step, scene_data, &self.name, self.options.time)?)
            }
            ExportFormat::Godot => self.godot(evaluator, progress),
            ExportFormat::Bevy => self.bevy(evaluator, progress),
            ExportFormat::Glb => self.mesh(evaluator, progress),
            ExportFormat::Heightmap => self.heightmap(evaluator, progress).map(ExportOutput::with_note),
            ExportFormat::Map => self.map(evaluator, progress).map(ExportOutput::with_note),
            ExportFormat::Splat => self.splat_map(evaluator, progress).map(ExportOutput::with_note),
            ExportFormat::Wgsl => self.shader(None, evaluator, progress),
            ExportFormat::Glsl => self.shader(Some(Language::Glsl), evaluator, progress),
            ExportFormat::Hlsl => self.shader(Some(Language::Hlsl), evaluator, progress),
            ExportFormat::Msl => self.shader(Some(Language::Msl), evaluator, progress),
            ExportFormat::Json => unreachable!("a document writes its own JSON, with no job"),
        }
    }

    fn file(&self) -> Result<&Path, Diagnostic> {
        if self.path == Path::new("-") {
            let output = if self.options.format.is_folder() { "folder" } else { "file" };
            return Err(Diagnostic::error(format!("this format is not text; name a {output} for it")));
        }
        Ok(&self.path)
    }

    fn node_error(&self, cause: &str) -> Diagnostic {
        Diagnostic::error(cause).on_node(&self.plan[self.step].id)
    }
}

pub fn write_text(path: &Path, text: String) -> Result<ExportOutput, Diagnostic> {
    if path == Path::new("-") {
        Ok(ExportOutput { text: Some(text), ..ExportOutput::default() })
    } else {
        export::write_if_changed(path, text).map(|()| ExportOutput::default())
    }
}

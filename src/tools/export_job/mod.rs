//! The slow part of an export: building terrains, baking, translating and writing.

mod engines;
mod maps;
mod shaders;
mod terrain;
mod textures;

use std::path::Path;

use super::export_options::{ExportFormat, ExportOptions};
use crate::compile::passes::SceneData;
use crate::compile::{Plan, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluator, TerrainProgress, TerrainSet};
use crate::export::{self, Language};
use crate::library::Stage;
use crate::source::{folder_of, remove_abandoned_files};

/// An export that has been checked, and the evaluator that it runs on.
pub struct ExportJob<'a> {
    pub options: &'a ExportOptions,
    /// At the export's time.
    pub plan: &'a Plan,
    pub step: StepId,
    pub output: usize,
    /// The step and the output for each of the options' channels.
    pub channels: &'a [Option<(StepId, usize)>],
    pub name: &'a str,
    pub path: &'a Path,
    pub evaluator: &'a mut Evaluator,
    pub progress: &'a dyn TerrainProgress,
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

impl ExportJob<'_> {
    pub fn run(mut self) -> Result<ExportOutput, Diagnostic> {
        if self.path != Path::new("-") {
            remove_abandoned_files(folder_of(self.path));
        }
        let mut output = self.write()?;
        output.warnings.extend(self.evaluator.terrains.warnings(self.plan));
        output.warnings.extend(self.keyframes_warning());
        output.warnings.extend(self.state_warnings());
        Ok(output)
    }

    /// A warning for each simulation, particle node and walker that the format cannot play.
    fn state_warnings(&self) -> Vec<Diagnostic> {
        let format = self.options.format;
        // A web page and a Godot scene play them all, and a map is baked from the state at its time.
        if !format.is_shader() && format != ExportFormat::Bevy {
            return Vec::new();
        }
        let mut walkers = self.plan.steps_drawn_with([self.step]);
        walkers.retain(|&step| self.plan[step].is_walker() && !self.plan[step].bypass && format.is_shader());
        let mut left_out = [self.plan.states_for(&[self.step]), walkers].concat();
        left_out.retain(|&step| format.is_shader() || !self.plan[step].node_type.is_simulation());
        let warning = |step: &Step| {
            let message = match step.node_type.is_simulation() {
                _ if step.is_walker() => "this format cannot play a walker, so its outputs are 0",
                true => "this format cannot play a simulation, so it is left out, and its outputs are 0",
                false => "this format cannot play particles, so they are left out",
            };
            step.locate(Diagnostic::warning(message))
        };
        left_out.into_iter().map(|step| warning(&self.plan[step])).collect()
    }

    /// Names the animated inputs that the format cannot play, and has turned into fixed values.
    fn keyframes_warning(&self) -> Option<Diagnostic> {
        let ExportOptions { format, time, .. } = *self.options;
        let is_whole_picture = self.plan[self.step].node_type.stage.makes_image();
        let exported = if is_whole_picture { self.plan.scene_of(self.step)? } else { self.step };
        let mut steps = self.plan.steps_drawn_with([exported]);
        match format {
            // The page plays all keyframes but those that place a model.
            ExportFormat::Web => steps.retain(|&step| self.plan[step].node_type.stage == Stage::Model),
            ExportFormat::Heightmap | ExportFormat::Glb | ExportFormat::Splat => steps.clear(),
            ExportFormat::Wgsl
            | ExportFormat::Glsl
            | ExportFormat::Hlsl
            | ExportFormat::Msl
            | ExportFormat::Json
            | ExportFormat::Map
            | ExportFormat::Textures
            | ExportFormat::Godot
            | ExportFormat::Bevy => {}
        }
        let names = self.plan.animated_names(&steps).join(", ");
        let lack = if format == ExportFormat::Web { "does not move models" } else { "has no keys" };
        let message = format!("this format {lack}, so it takes the values at {time} s (--time) of {names}");
        (!names.is_empty()).then(|| Diagnostic::warning(message))
    }

    fn write(&mut self) -> Result<ExportOutput, Diagnostic> {
        match self.options.format {
            ExportFormat::Web => self.page(),
            ExportFormat::Textures => self.texture_set(),
            ExportFormat::Godot => self.godot(),
            ExportFormat::Bevy => self.bevy(),
            ExportFormat::Glb => self.mesh(),
            ExportFormat::Heightmap => self.heightmap().map(ExportOutput::with_note),
            ExportFormat::Map => self.map().map(ExportOutput::with_note),
            ExportFormat::Splat => self.splat_map().map(ExportOutput::with_note),
            ExportFormat::Wgsl => self.shader(None),
            ExportFormat::Glsl => self.shader(Some(Language::Glsl)),
            ExportFormat::Hlsl => self.shader(Some(Language::Hlsl)),
            ExportFormat::Msl => self.shader(Some(Language::Msl)),
            ExportFormat::Json => unreachable!("a document writes its own JSON, with no job"),
        }
    }

    fn page(&self) -> Result<ExportOutput, Diagnostic> {
        let cache = &self.evaluator.terrains.shared;
        let page = export::page(self.plan, self.step, self.scene_data()?, self.name, self.options.time, cache)?;
        let warnings = Vec::from_iter(export::page_size_warning(page.len()));
        Ok(ExportOutput { warnings, ..write_text(self.path, page)? })
    }

    fn scene_data(&self) -> Result<SceneData, Diagnostic> {
        self.evaluator.scene_data(self.plan, self.step, self.progress)
    }

    fn terrains_for(&self, step: StepId) -> TerrainSet {
        self.evaluator.terrains.build_for(self.plan, [step], self.progress)
    }

    /// Fails if a format that is not text is to be printed.
    fn check_not_printed(&self) -> Result<(), Diagnostic> {
        if self.path == Path::new("-") {
            let output = if self.options.format.is_folder() { "folder" } else { "file" };
            return Err(Diagnostic::error(format!("this format is not text; name a {output} for it")));
        }
        Ok(())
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

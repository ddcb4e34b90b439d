//! The slow part of an export: building terrains, baking, translating and writing.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::Vec2;

use super::export_options::{ExportFormat, ExportOptions};
use crate::compile::passes::Subject;
use crate::compile::{Plan, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluator, TerrainProgress};
use crate::export;
use crate::export::Language;
use crate::gpu::{Area, RenderSettings, SceneData};
use crate::library::Stage;

/// An export that has been checked, and that can run on any thread.
pub struct ExportJob {
    pub export: ExportOptions,
    /// At the export's time.
    pub plan: Arc<Plan>,
    pub step: StepId,
    pub output: usize,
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
        output.warnings.extend(self.keys_warning());
        Ok(output)
    }

    /// Says which keys a format that cannot play them has turned into values.
    fn keys_warning(&self) -> Option<Diagnostic> {
        let ExportOptions { format, time, .. } = self.export;
        let is_whole_picture = self.plan[self.step].node_type.stage.makes_image();
        let exported = if is_whole_picture { self.plan.scene_of(self.step)? } else { self.step };
        let names = if format.is_shader() || format == ExportFormat::Map {
            self.plan.keyed_names(exported)
        } else {
            Vec::new()
        };
        (!names.is_empty()).then(|| {
            Diagnostic::warning(format!(
                "this format has no keys, so it takes the values at {time} s (--time) of {}",
                names.join(", ")
            ))
        })
    }

    fn write(&self, evaluator: &mut Evaluator, progress: &dyn TerrainProgress) -> Result<ExportOutput, Diagnostic> {
        match self.export.format {
            ExportFormat::Web => {
                let scene_data = self.scene_data(evaluator, progress)?;
                write_text(&self.path, export::page(&self.plan, self.step, &scene_data, &self.name, self.export.time)?)
            }
            ExportFormat::Glb | ExportFormat::Heightmap => {
                self.terrain(evaluator, progress).map(ExportOutput::with_note)
            }
            ExportFormat::Map => self.map(evaluator, progress).map(ExportOutput::with_note),
            _ => self.shader(evaluator, progress),
        }
    }

    fn scene_data(&self, evaluator: &mut Evaluator, progress: &dyn TerrainProgress) -> Result<SceneData, Diagnostic> {
        let terrain_set = evaluator.terrains.build_for(&self.plan, [self.step], progress);
        evaluator.scene_data(&terrain_set, &self.plan, self.step)
    }

    fn shader(&self, evaluator: &mut Evaluator, progress: &dyn TerrainProgress) -> Result<ExportOutput, Diagnostic> {
        let program = export::wgsl(&self.plan, (self.step, self.output), self.export.uniforms)?;
        let (text, warning) = match self.export.format {
            ExportFormat::Glsl => export::translate(&program.shader, Language::Glsl)?,
            ExportFormat::Hlsl => export::translate(&program.shader, Language::Hlsl)?,
            ExportFormat::Msl => export::translate(&program.shader, Language::Msl)?,
            _ => (program.shader.text().to_owned(), None),
        };
        let mut output = ExportOutput { warnings: Vec::from_iter(warning), ..write_text(&self.path, text)? };
        let has_textures = !program.values.textures().is_empty();
        if !self.export.uniforms && !has_textures {
            return Ok(output);
        }
        if output.text.is_none() && self.path.is_file() {
            let scene_data = if has_textures { Some(self.scene_data(evaluator, progress)?) } else { None };
            let manifest = export::write_manifest(&self.path, &program, &self.plan, scene_data.as_ref())?;
            output.note = Some(format!("{} says what the shader must be given", manifest.display()));
        } else {
            let advice = "the shader must be given values or textures; export it to a file for their manifest";
            output.warnings.push(Diagnostic::warning(advice));
        }
        Ok(output)
    }

    fn terrain(&self, evaluator: &Evaluator, progress: &dyn TerrainProgress) -> Result<String, Diagnostic> {
        let plan = &*self.plan;
        let is_mesh = self.export.format == ExportFormat::Glb;
        if !is_mesh {
            // An unknown extension is rejected before the terrain is built.
            export::HeightFormat::of(&self.path)?;
        }
        let step = match plan[self.step].node_type.stage {
            Stage::Terrain => self.step,
            Stage::Surface => return Err(self.node_error("it is a surface node; choose a terrain node")),
            _ => plan.scene_settings(self.step).terrain.ok_or_else(|| self.node_error("its scene has no terrain"))?,
        };
        let field = evaluator.terrains.build_for(plan, [step], progress).field(plan, step, self.output)?;
        if !is_mesh {
            return export::write_heightmap(&self.path, &field);
        }
        let (mesh, [columns, rows]) = export::glb(&field, &plan[step].id, self.export.points);
        export::write(self.file()?, mesh)?;
        let extent = field.extent();
        Ok(format!(
            "a mesh of {columns}x{rows} points over {} x {} m, centred on the origin, with Y up",
            extent.x, extent.y
        ))
    }

    fn map(&self, evaluator: &mut Evaluator, progress: &dyn TerrainProgress) -> Result<String, Diagnostic> {
        let ExportOptions { size, width, centre, green, time, .. } = self.export.clone();
        let step = &self.plan[self.step];
        export::encoding_for(&self.path)?;
        if step.node_type.stage != Stage::Surface {
            return Err(self.node_error("it is not a surface node; choose the one to bake"));
        }
        if size.iter().any(|side| *side > ExportOptions::MAX_MAP_SIDE) {
            return Err(Diagnostic::error(format!("a map's side can be at most {}", ExportOptions::MAX_MAP_SIDE)));
        }
        let terrain_set = evaluator.terrains.build_for(&self.plan, [self.step], progress);
        let subject = Subject::Bake(Tap::Output(self.step, self.output));
        let (renderer, frame) = evaluator.prepare(
            &terrain_set,
            &self.plan,
            subject,
            &RenderSettings { time, ..RenderSettings::new(size) },
        )?;
        let extent = width.map_or(frame.scene_data.ground.terrain.extent(), |width| {
            width * Vec2::new(1.0, size[1] as f32 / size[0] as f32)
        });
        let values = renderer.bake(&frame, Area { centre, extent, size }, time)?;
        let map = image::ImageBuffer::from_raw(size[0], size[1], values)
            .ok_or_else(|| Diagnostic::error("the GPU returned too few pixels"))?;
        let encoding = export::write_map(&self.path, map, step.output_type(self.output), green)?;
        Ok(format!(
            "{} x {} m around {}, {}, with +X to the right and +Z down; {encoding}",
            extent.x, extent.y, centre.x, centre.y
        ))
    }

    fn file(&self) -> Result<&Path, Diagnostic> {
        if self.path == Path::new("-") {
            return Err(Diagnostic::error("this format is not text; name a file for it"));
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
        export::write(path, text).map(|()| ExportOutput::default())
    }
}

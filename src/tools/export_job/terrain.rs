//! Exports a terrain as heights or as a mesh.

use std::sync::Arc;

use super::{ExportJob, ExportOutput};
use crate::compile::{Scene, Socket, StepId};
use crate::diagnostic::Diagnostic;
use crate::export;
use crate::library::Stage;
use crate::terrain::Heightfield;
use crate::tools::export_options::ExportOptions;

/// A mesh's colours are those seen from this many metres. Ripples and glitter have faded there; a texel would enlarge them.
const COLOR_DISTANCE: f32 = 150.0;

impl ExportJob<'_> {
    pub(super) fn heightmap(&self) -> Result<String, Diagnostic> {
        // An unknown extension is rejected before the terrain is built.
        export::HeightFormat::of(self.path)?;
        let (_, field) = self.terrain()?;
        let resampled = self.options.points.map(|points| field.resampled(points));
        export::write_heightmap(self.path, resampled.as_ref().unwrap_or(&field))
    }

    pub(super) fn mesh(&mut self) -> Result<ExportOutput, Diagnostic> {
        self.check_not_printed()?;
        let (step, field) = self.terrain()?;
        let is_of_scene = |scene: &StepId| {
            self.plan[*scene].node_type.stage == Stage::Scene && self.plan.scene(Some(*scene)).terrain == Some(step)
        };
        let mut warnings = Vec::new();
        let mut colors = None;
        if let Some(scene) = self.plan.scene_of(self.step).filter(is_of_scene) {
            // A mesh needs no graphics adapter, so it is written even if the colours cannot be drawn.
            match self.evaluator.renderer.get().map(drop) {
                Ok(()) => colors = Some(self.bake(Socket::Input(scene, Scene::SURFACE), COLOR_DISTANCE)?.0),
                Err(cause) => {
                    warnings.push(Diagnostic::warning(format!("the mesh has no material: {}", cause.message)));
                }
            }
        }
        let points = self.options.points.unwrap_or(ExportOptions::MAX_MESH_POINTS);
        let (mesh, [columns, rows]) = export::glb(&field, &self.plan[step].id, points, colors.as_ref())?;
        export::write_if_changed(self.path, mesh)?;
        let [width, depth] = field.extent().to_array();
        let note =
            format!("a mesh of {columns}x{rows} points over {width} x {depth} m, centred on the origin, with Y up");
        Ok(ExportOutput { warnings, ..ExportOutput::with_note(note) })
    }

    /// The terrain node that is exported, and its result.
    fn terrain(&self) -> Result<(StepId, Arc<Heightfield>), Diagnostic> {
        let plan = self.plan;
        let step = match plan[self.step].node_type.stage {
            Stage::Terrain => self.step,
            Stage::Surface => return Err(self.node_error("it is a surface node; choose a terrain node")),
            Stage::Model | Stage::Particles | Stage::Scene | Stage::Post => {
                plan.scene_settings(self.step).terrain.ok_or_else(|| self.node_error("its scene has no terrain"))?
            }
        };
        Ok((step, self.terrains_for(step).field(plan, step, self.output)?))
    }
}

//! Splits a scene's shader at the file that is being edited, so that a save need compile only a small part of it.

use std::collections::{BTreeSet, HashSet};

use super::{Plan, Scene, Step, StepId};
use crate::library::{InputAccess, MAX_IMAGES, Stage, Type};

/// The steps that depend on the file being edited, and the outputs that they read from other steps.
pub struct IncrementalShader {
    /// Each after its sources.
    pub steps: Vec<StepId>,
    /// The steps and outputs that are read from textures.
    pub cached: Vec<(StepId, usize)>,
}

impl Plan {
    /// `None` if no file of the scene's nodes is being edited, or if nothing could be cached.
    pub fn incremental_shader(&self, scene: StepId) -> Option<IncrementalShader> {
        let file = self.library.edited_files().first()?;
        if self[scene].node_type.stage != Stage::Scene || self[scene].bypass || self.main_scene() != Some(scene) {
            return None;
        } else if self.fogs_models(scene) {
            // The fog is run a second time, and so needs all of its inputs.
            return None;
        }
        let mut roots = self.surface_wires(scene);
        roots.extend(self[scene].args[Scene::SKY].wire());
        let mut steps = self.surface_steps(roots.iter().map(|(step, _)| *step));
        let mut affected = HashSet::new();
        for &step in &steps {
            if uses_file(&self[step], file) || self[step].dependencies().any(|source| affected.contains(&source)) {
                affected.insert(step);
            }
        }

        let mut computed = HashSet::new();
        let mut cached = BTreeSet::new();
        let mut pending: Vec<(StepId, usize)> = roots;
        while let Some((step, output)) = pending.pop() {
            // The textures have 16-bit floats, which are too coarse for a position or a distance.
            let fits_texture = matches!(self[step].output_type(output), Type::Color | Type::Direction);
            if self[step].node_type.stage != Stage::Surface {
                continue;
            } else if fits_texture && !affected.contains(&step) {
                cached.insert((step, output));
            } else if computed.insert(step) {
                pending.extend(self[step].numeric_sources());
            }
        }
        steps.retain(|step| computed.contains(step));
        // A slope needs its input at other points than the pixel's.
        let takes_slope =
            |&step: &StepId| self[step].node_type.inputs.iter().any(|port| port.access == InputAccess::Slope);
        let is_useful = !affected.is_empty() && (1..=MAX_IMAGES).contains(&cached.len());
        (is_useful && !steps.iter().any(takes_slope))
            .then(|| IncrementalShader { steps, cached: cached.into_iter().collect() })
    }
}

fn uses_file(step: &Step, file: &str) -> bool {
    let code = step.node_type.code.as_ref().filter(|code| code.state.is_none());
    code.is_some_and(|code| code.unit.modules().any(|module| module.source.name == file))
}

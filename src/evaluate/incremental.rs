//! Decides when a draft is drawn from a small shader, and keeps the textures that such a shader reads.

use super::drawing::Drawing;
use super::evaluator::Evaluation;
use super::renderer::Renderer;
use crate::cache::hash_of;
use crate::compile::passes::{Subject, cached_output};
use crate::compile::{ProgramKind, StepId};
use crate::diagnostic::Diagnostic;

impl Evaluation<'_> {
    /// As [`Self::picture`]. A draft comes from the scene's incremental shader, if that has all that it reads and the
    /// whole shader is new to the driver.
    pub fn quickest_picture(&mut self, step: StepId) -> Result<Drawing<'_>, Diagnostic> {
        let outputs = if self.settings.allows_draft { self.outputs_to_cache(step) } else { Vec::new() };
        let mut keys: Vec<u64> = outputs.into_iter().map(|(_, key)| key).collect();
        if let Some(scene) = self.plan.scene_of(step).filter(|_| !keys.is_empty()) {
            let Renderer { programs, player, .. } = self.evaluator.renderer.get()?;
            let whole = programs.compile(self.plan, ProgramKind::Picture(scene), true)?.code_hash;
            if player.pipelines.has_shader(whole) || !keys.iter().all(|&key| player.holds(&cached_output(key))) {
                keys.clear();
            }
        }
        let mut drawing = self.picture(step)?;
        drawing.cached_outputs = keys;
        Ok(drawing)
    }

    /// Draws one of the outputs that the next edit will need. Returns false if none was missing.
    pub fn cache_next_output(&mut self, step: StepId) -> Result<bool, Diagnostic> {
        let outputs = self.outputs_to_cache(step);
        let keys: Vec<u64> = outputs.iter().map(|(_, key)| *key).collect();
        let earlier = std::mem::replace(&mut self.evaluator.cached_outputs, keys.clone());
        for old in earlier.into_iter().filter(|old| !keys.contains(old)) {
            self.renderer()?.player.free(&cached_output(old));
        }
        for (subject, key) in outputs {
            if !self.renderer()?.player.holds(&cached_output(key)) {
                return self.drawing(subject)?.cache_output(key).map(|()| true);
            }
        }
        Ok(false)
    }

    /// The outputs that the incremental shader reads, each with a hash of all that it depends on.
    fn outputs_to_cache(&mut self, step: StepId) -> Vec<(Subject, u64)> {
        let scene = self.plan.scene_of(step).filter(|_| self.plan[step].node_type.stage.makes_image());
        let shader = scene.and_then(|scene| self.plan.incremental_shader(scene));
        let with_key = |(step, output)| (Subject::CachedOutput(step, output), hash_of((self.key(step), output)));
        shader.into_iter().flat_map(|shader| shader.cached).map(with_key).collect()
    }
}

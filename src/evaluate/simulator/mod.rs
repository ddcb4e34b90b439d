//! Brings the state of simulations and particles to the time of a picture.

mod failure;
mod stepper;

use super::renderer::Renderer;
use super::settings::RenderSettings;
use super::state::NodeState;
use crate::cache::hash_of;
use crate::compile::passes::SceneData;
use crate::compile::{Plan, StepId};
use crate::diagnostic::Diagnostic;
use crate::gpu::{Allocation, Progress};

/// Gives the ground and the textures for a scene of a plan, and for the steps that are shown on it.
pub type SceneDataOf<'a> = &'a dyn Fn(&Plan, Option<StepId>, Vec<StepId>) -> Result<SceneData, Diagnostic>;

/// A renderer at work on the state of one plan.
pub struct Simulator<'a> {
    pub renderer: &'a mut Renderer,
    pub plan: &'a Plan,
    pub settings: RenderSettings,
    pub scene_data: SceneDataOf<'a>,
    /// Changes whenever `scene_data` may give something else for the same plan.
    pub terrain_revision: u64,
    pub progress: Option<Progress<'a>>,
}

impl Simulator<'_> {
    /// Takes the steps that the pictures of `shown` need, and binds the state for drawing them. Returns a hash of it.
    pub fn prepare(&mut self, shown: &[StepId]) -> Result<u32, Diagnostic> {
        let plan = self.plan;
        let mut groups = std::mem::take(&mut self.renderer.states.groups);
        let count = groups.len();
        groups.retain(|key, _| plan.state_groups().iter().any(|nodes| nodes.key == *key));
        let needed = plan.state_groups_for(shown);
        let result = needed.clone().try_for_each(|nodes| {
            let group = self.update_group(groups.remove(&nodes.key), &nodes.members)?;
            self.seek(groups.entry(nodes.key).insert_entry(group).into_mut())
        });

        let player = &mut self.renderer.player;
        let mut has_released = groups.len() < count;
        for group in groups.values_mut() {
            has_released |= std::mem::take(&mut group.history.has_released);
        }
        if has_released {
            player.unbind_all();
        }
        for group in needed.filter_map(|nodes| groups.get(&nodes.key)) {
            group.bind_current(player);
        }
        // Previews share a geometry buffer, which each new hash would redraw. So all hash the scene's state too.
        let with_scene: Vec<StepId> = shown.iter().copied().chain(plan.state_scene()).collect();
        let hashed = plan.state_groups_for(&with_scene).filter_map(|nodes| groups.get(&nodes.key));
        let version = hashed.fold(0_u64, |version, group| hash_of((version, group.history.version())));
        self.renderer.states.groups = groups;
        self.renderer.player.set_external_bytes(self.renderer.states.bytes());
        result.map(|()| version as u32)
    }

    /// Takes all steps of a terrain node, and returns its grids. Now and then `report` is given them, with the fraction
    /// that is done. Any simulations that it reads must have been prepared.
    pub fn run_terrain(
        &mut self,
        step: StepId,
        report: &dyn Fn(&mut Renderer, &[Allocation], f32),
    ) -> Result<NodeState, Diagnostic> {
        const REPORTS: u32 = 50;
        let count = self.plan[step].step_count().unwrap_or(0);
        let mut group = self.update_group(None, &[step])?;
        group.history.keep_no_checkpoints();
        let mut grids = NodeState::default();
        for part in 1..=REPORTS {
            self.settings.time = (count * part).div_ceil(REPORTS) as f32;
            self.seek(&mut group)?;
            grids = group.history.current.as_ref().map(|current| current.nodes[0].clone()).unwrap_or_default();
            self.progress.map_or(Ok(()), |progress| progress(1.0))?;
            report(self.renderer, &grids, part as f32 / REPORTS as f32);
        }
        Ok(grids)
    }
}

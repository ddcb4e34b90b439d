//! Adds the value of surface nodes to a terrain's heights, on a GPU device of its own.

use glam::Vec2;

use super::asset_cache::AssetCache;
use super::terrain_set::TerrainSet;
use crate::compile::passes::Subject;
use crate::compile::{Plan, Scene, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::gpu::{Area, Gpu, Renderer, SceneData};
use crate::library::hash_of;
use crate::terrain::Heightfield;

#[derive(Default)]
pub struct Displacer {
    /// Made when it is first needed, so that other terrains need no GPU.
    renderer: Option<Renderer>,
    assets: AssetCache,
}

/// A terrain node that surface nodes shape.
#[derive(Clone, Copy)]
pub struct Displacement<'a> {
    pub plan: &'a Plan,
    pub step: StepId,
    /// The input that they are wired into.
    pub input: usize,
    /// The terrains that it and they read.
    pub sources: &'a TerrainSet,
    /// The heights to add to.
    pub base: &'a Heightfield,
}

impl Displacer {
    pub fn run(&mut self, displacement: Displacement) -> Result<Heightfield, Diagnostic> {
        let plan = &*displacement.plan.at(0.0);
        let displacement = Displacement { plan, ..displacement };
        let added = self.values(displacement, Tap::Input(displacement.step, displacement.input))?;
        match added.iter().position(|height| !height.is_finite()) {
            Some(point) => Err(self.non_finite_error(displacement, &added, point)?),
            None => Ok(displacement.base.raised_by(added)),
        }
    }

    /// A tap's value at each grid point.
    fn values(&mut self, displacement: Displacement, tap: Tap) -> Result<Vec<f32>, Diagnostic> {
        let Displacement { plan, step, sources, base, .. } = displacement;
        let renderer = Renderer::usable(&mut self.renderer, Gpu::open)?;
        let mut scene_data = |_| {
            let readers = [plan.surface_steps(plan[step].dependencies()), vec![step]].concat();
            let input_textures = self.assets.gather(plan, &readers, sources)?;
            let scene = Scene::default();
            let (ground, ground_key) = sources.ground(plan, &scene)?;
            Ok(SceneData { scene, ground, ground_key, models: Default::default(), input_textures })
        };
        let area = Area { centre: Vec2::ZERO, extent: base.extent(), size: base.grid().map(|side| side as u32) };
        let revision = hash_of((plan.revision, sources.revision()));
        let frame = renderer.prepare(revision, plan, Subject::Displace(step, tap), area.size[1], &mut scene_data)?;
        let values = renderer.bake(&frame, area, 1.0, 0.0);
        renderer.trim_caches();
        values
    }

    /// Follows the wires up to the node whose inputs are all finite at the grid point of this index.
    fn non_finite_error(
        &mut self,
        displacement: Displacement,
        added: &[f32],
        point: usize,
    ) -> Result<Diagnostic, Diagnostic> {
        let Displacement { plan, step, base, .. } = displacement;
        let mut origin = step;
        'upstream: loop {
            for (source, output) in plan[origin].numeric_sources() {
                if !self.values(displacement, Tap::Output(source, output))?[point].is_finite() {
                    origin = source;
                    continue 'upstream;
                }
            }
            break;
        }
        let what = if added[point].is_nan() { "NaN" } else { "infinity" };
        let at = base.position(point);
        let count = added.iter().filter(|height| !height.is_finite()).count();
        let message = format!(
            "it is the first to make {what} for the heights of {:?}, at x = {:.1}, z = {:.1}; such grid points in all: {count}",
            plan[step].id, at.x, at.y
        );
        Ok(Diagnostic::error(message).at(plan[origin].span.clone()).on_node(&plan[origin].id))
    }
}

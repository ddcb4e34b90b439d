//! Adds the value of surface nodes to a terrain's heights, on a GPU device of its own.

use glam::Vec2;

use super::drawing::{Area, Drawing};
use super::input_textures::gather;
use super::renderer::RendererSlot;
use super::settings::RenderSettings;
use super::terrain_set::TerrainSet;
use crate::cache::{SharedCache, hash_of};
use crate::compile::passes::{SceneData, Subject};
use crate::compile::{Plan, Scene, Socket, StepId};
use crate::diagnostic::Diagnostic;
use crate::terrain::Heightfield;

#[derive(Default)]
pub struct Displacer {
    renderer: RendererSlot,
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
    pub cache: &'a SharedCache,
}

impl Displacer {
    pub fn run(&mut self, displacement: Displacement) -> Result<Heightfield, Diagnostic> {
        let plan = &*displacement.plan.at(0.0);
        let displacement = Displacement { plan, ..displacement };
        let added = self.values(displacement, Socket::Input(displacement.step, displacement.input))?;
        match added.iter().position(|height| !height.is_finite()) {
            Some(point) => Err(self.non_finite_error(displacement, &added, point)?),
            None => Ok(displacement.base.raised_by(added)),
        }
    }

    /// A socket's value at each grid point.
    fn values(&mut self, displacement: Displacement, socket: Socket) -> Result<Vec<f32>, Diagnostic> {
        let Displacement { plan, step, sources, base, cache, .. } = displacement;
        let renderer = self.renderer.get()?;
        let scene_data = |_, _| {
            let readers = [plan.surface_steps(plan[step].dependencies()), vec![step]].concat();
            let input_textures = gather(cache, plan, &readers, sources)?;
            let scene = Scene::default();
            let (ground, ground_key) = sources.ground(plan, &scene)?;
            Ok(SceneData { scene, ground, ground_key, models: Default::default(), input_textures })
        };
        let area = Area { centre: Vec2::ZERO, extent: base.extent(), size: base.grid().map(|side| side as u32) };
        renderer.set_revision(hash_of((plan.revision, sources.revision())));
        let (subject, settings) = (Subject::Displace(step, socket), RenderSettings::new(area.size));
        let values =
            Drawing { renderer, plan, subject, settings, cached_outputs: Vec::new(), scene_data: Box::new(scene_data) }
                .bake(area, 1.0);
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
                if !self.values(displacement, Socket::Output(source, output))?[point].is_finite() {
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

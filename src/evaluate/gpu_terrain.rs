//! Builds the terrains that need a GPU: those that surface nodes shape, and those whose steps are written in WGSL.

use std::cell::RefCell;
use std::sync::Arc;

use glam::Vec2;

use super::drawing::{Area, Drawing};
use super::input_textures::gather;
use super::progress::TerrainProgress;
use super::renderer::Renderer;
use super::settings::RenderSettings;
use super::simulator::{SceneDataOf, Simulator};
use super::terrain_set::TerrainSet;
use crate::cache::{SharedCache, hash_of};
use crate::compile::passes::{SceneData, Subject};
use crate::compile::{Plan, Scene, Socket, StepId};
use crate::diagnostic::Diagnostic;
use crate::gpu::Allocation;
use crate::library::GridChannels;
use crate::terrain::{Ground, Heightfield};

/// The most grid points along a side of a terrain that takes steps. Two copies of its state then take 1 GiB at most.
const MAX_SIMULATED_SIDE: usize = 4097;

/// One terrain node, with all that it reads.
#[derive(Clone, Copy)]
pub struct GpuTerrain<'a> {
    /// The plan with its values at time 0.
    pub plan: &'a Plan,
    pub step: StepId,
    /// The terrains that it and its surface nodes read.
    pub sources: &'a TerrainSet,
    /// The heights that come in.
    pub base: &'a Arc<Heightfield>,
    pub cache: &'a SharedCache,
}

impl GpuTerrain<'_> {
    /// Adds what is wired into `input` to the heights.
    pub fn displace(self, renderer: &mut Renderer, input: usize) -> Result<Heightfield, Diagnostic> {
        let added = self.values(renderer, Socket::Input(self.step, input))?;
        match added.iter().position(|height| !height.is_finite()) {
            Some(point) => Err(self.non_finite_error(renderer, &added, point)?),
            None => Ok(self.base.raised_by(added)),
        }
    }

    /// Takes the node's steps. Returns the values of each output, one after another. It fails if it is cancelled.
    pub fn simulate(self, renderer: &mut Renderer, progress: &dyn TerrainProgress) -> Result<Vec<f32>, Diagnostic> {
        let (step, [columns, rows]) = (&self.plan[self.step], self.base.grid());
        if columns.max(rows) > MAX_SIMULATED_SIDE {
            let message = format!(
                "its terrain has {columns} by {rows} points, and the limit is {MAX_SIMULATED_SIDE} a side; lower that resolution"
            );
            return Err(step.locate(Diagnostic::error(message)));
        }
        let outputs = step.node_type.state().map_or(&[][..], |state| &state.outputs);
        let report = |renderer: &mut Renderer, grids: &[Allocation], fraction| {
            let renderer = RefCell::new(renderer);
            // If the GPU has failed, the next steps say so.
            let heights =
                || self.read(&mut renderer.borrow_mut(), grids, &outputs[..1]).unwrap_or(self.base.heights().to_vec());
            progress.advance(step, fraction, &|| self.base.with_heights(heights()));
        };
        let unless_cancelled =
            |_| if progress.is_cancelled() { Err(Diagnostic::error("it was cancelled")) } else { Ok(()) };
        let scene_data = &|plan: &Plan, _, shown| self.scene_data(plan, shown);
        let mut simulator = Simulator { progress: Some(&unless_cancelled), ..self.simulator(renderer, scene_data) };
        let grids = simulator.prepare(&self.simulations_read()).and_then(|_| simulator.run_terrain(self.step, &report));
        let values = grids.and_then(|grids| self.read(renderer, &grids, outputs));
        renderer.player.unbind_all();
        renderer.trim_caches();
        values
    }

    fn read(
        self,
        renderer: &mut Renderer,
        grids: &[Allocation],
        outputs: &[GridChannels],
    ) -> Result<Vec<f32>, Diagnostic> {
        let mut values = Vec::new();
        for GridChannels { grid, first, .. } in outputs {
            let cells = renderer.read_floats(&grids[*grid], self.base.grid().map(|side| side as u32))?;
            values.extend(cells.into_iter().skip(*first).step_by(4));
        }
        Ok(values)
    }

    /// A socket's value at each grid point.
    fn values(self, renderer: &mut Renderer, socket: Socket) -> Result<Vec<f32>, Diagnostic> {
        let Self { plan, step, base, .. } = self;
        let scene_data = &|plan: &Plan, _, shown| self.scene_data(plan, shown);
        let imports = self.simulator(renderer, scene_data).prepare(&self.simulations_read())?;
        renderer.set_revision(hash_of((plan.revision, self.ground_key())));
        let area = Area { centre: Vec2::ZERO, extent: base.extent(), size: base.grid().map(|side| side as u32) };
        let scene_data = Box::new(|scene, shown| scene_data(plan, scene, shown));
        let mut drawing =
            Drawing::new(renderer, plan, Subject::Displace(step, socket), RenderSettings::new(area.size), scene_data);
        drawing.imports = imports;
        let values = drawing.bake(area, 1.0);
        drawing.renderer.trim_caches();
        values
    }

    /// The simulations that the terrain reads. It gets their state at time 0.
    fn simulations_read(self) -> Vec<StepId> {
        let read = self.plan.surface_steps(self.plan[self.step].dependencies());
        read.into_iter().filter(|&read| self.plan[read].has_state()).collect()
    }

    fn ground_key(self) -> u64 {
        hash_of((self.sources.revision(), self.plan[self.step].value_hash))
    }

    /// The ground is the terrain that comes in, since the scene's may depend on this node.
    fn scene_data(self, plan: &Plan, shown: Vec<StepId>) -> Result<SceneData, Diagnostic> {
        let readers = [plan.drawn_upstream(plan[self.step].dependencies().chain(shown)), vec![self.step]].concat();
        let input_textures = gather(self.cache, plan, &readers, self.sources)?;
        let states = readers.into_iter().filter(|&reader| plan[reader].takes_steps()).collect();
        let ground = Ground::repeating(self.base.clone());
        Ok(SceneData { input_textures, states, ..SceneData::bare(Scene::default(), ground, self.ground_key()) })
    }

    fn simulator<'s>(&'s self, renderer: &'s mut Renderer, scene_data: SceneDataOf<'s>) -> Simulator<'s> {
        let (settings, terrain_revision) = (RenderSettings::new([1; 2]), self.ground_key());
        Simulator { renderer, plan: self.plan, settings, scene_data, terrain_revision, progress: None }
    }

    /// Follows the wires up to the node whose inputs are all finite at the grid point of this index.
    fn non_finite_error(self, renderer: &mut Renderer, added: &[f32], point: usize) -> Result<Diagnostic, Diagnostic> {
        let Self { plan, step, base, .. } = self;
        let mut origin = step;
        'upstream: loop {
            for (source, output) in plan[origin].numeric_sources() {
                if !self.values(renderer, Socket::Output(source, output))?[point].is_finite() {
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
        Ok(plan[origin].locate(Diagnostic::error(message)))
    }
}

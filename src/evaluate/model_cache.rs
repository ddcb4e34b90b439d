//! Reads a plan's meshes and places their copies, each only once.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec3;

use super::terrain_set::TerrainSet;
use crate::cache::{SharedCache, hash_of};
use crate::compile::{Plan, Scene, Step, StepId};
use crate::diagnostic::{Diagnostic, suggest};
use crate::model::{
    Batch, Bounds, Mesh, ModelFile, ModelNode, ModelSet, Motion, Placement, ReadOptions, Shape, copy_count, playback,
    read_model, read_options, scatter, walk,
};
use crate::terrain::Ground;

/// The limit for one scene. Even a fast GPU takes a second over this many, for the picture and for each shadow map.
const MAX_TRIANGLES: f64 = 250e6;

#[derive(Clone, Copy)]
pub struct ModelCache<'a>(pub(super) &'a SharedCache);

/// A `model` node whose mesh some node places.
struct Source {
    step: StepId,
    /// See [`Plan::model_number`].
    number: u32,
    mesh: Arc<Mesh>,
    placement: Placement,
}

impl ModelCache<'_> {
    /// The mesh of a `model` node, from its file or its built-in shape.
    pub fn mesh(&self, step: &Step) -> Result<Arc<Mesh>, Diagnostic> {
        let (shape, _) = Shape::ALL[step.settings().count("shape")];
        let seed = if shape == Shape::Boulder { step.settings().count("seed") } else { 0 };
        match step.model_file() {
            Some(file) => self.read(file, read_options(&step.settings())).map_err(|problem| step.locate(problem)),
            None => self.0.get_or_make(hash_of((shape, seed)), || {
                let mesh = shape.mesh(seed);
                Ok((mesh.byte_count(), mesh))
            }),
        }
    }

    /// A `model` node's mesh with its clip. One that `is_carried` by a walker and names no clip gets its walking clip.
    fn animated_mesh(&self, step: &Step, is_carried: bool) -> Result<Arc<Mesh>, Diagnostic> {
        let (mesh, name) = (self.mesh(step)?, step.settings().text("clip"));
        let clip = match mesh.clips().iter().find(|clip| clip.name == name) {
            None if name.is_empty() => mesh.walking_clip().filter(|_| is_carried),
            None => {
                let hint = suggest(&name, mesh.clips().iter().map(|clip| clip.name.as_str()));
                return Err(step.locate(Diagnostic::error(format!("its model has no clip {name:?}{hint}"))));
            }
            found => found,
        };
        let Some(clip) = clip else { return Ok(mesh) };
        self.0.get_or_make(hash_of((mesh.key, &clip.name, is_carried)), || {
            let animated = mesh.animated(clip, is_carried);
            Ok((animated.byte_count(), animated))
        })
    }

    /// What is wrong with the file of a `model` node, or was left out of it.
    pub fn warnings(&self, step: &Step) -> Vec<String> {
        let Some(model) = step.model_file().filter(|_| !step.bypass) else { return Vec::new() };
        let name = model.file.path.file_name().unwrap_or_default().to_string_lossy();
        let mesh = self.mesh(step);
        mesh.iter().flat_map(|mesh| &mesh.warnings).map(|warning| format!("{name}: {warning}")).collect()
    }

    /// An error is kept too, so that a broken file is not read again for every picture.
    pub fn read(&self, model: ModelFile, options: ReadOptions) -> Result<Arc<Mesh>, Diagnostic> {
        let mesh = self.0.get_or_make(hash_of((model, options)), || {
            let mesh = read_model(model, options).map(Arc::new);
            Ok::<_, Diagnostic>((mesh.as_ref().map_or(0, |mesh| mesh.byte_count()), mesh))
        })?;
        (*mesh).clone().map_err(|cause| Diagnostic::file("read", &model.file.path, cause))
    }

    /// The models of `steps` in a scene.
    pub fn in_scene(
        &self,
        terrain_set: &TerrainSet,
        plan: &Plan,
        scene: &Scene,
        steps: &[StepId],
    ) -> Result<Arc<ModelSet>, Diagnostic> {
        if steps.is_empty() {
            return Ok(Arc::default());
        }
        // A model that is an obstacle stands on the terrain before the one that it shapes.
        let obstacle_terrains: HashMap<StepId, StepId> = plan.obstacle_terrains(scene).into_iter().rev().collect();
        let own_ground = |terrain: &StepId| {
            let mut beneath = *scene;
            beneath.terrain = Some(*terrain);
            terrain_set.ground(plan, &beneath)
        };
        let usual = terrain_set.ground(plan, scene)?;
        let grounds = steps.iter().map(|step| obstacle_terrains.get(step).map_or(Ok(usual.clone()), own_ground));
        let grounds: Vec<(Ground, u64)> = grounds.collect::<Result<_, _>>()?;
        let placed = steps
            .iter()
            .zip(&grounds)
            .map(|(&step, (_, ground_key))| (&plan[step].id, plan[step].shape_hash, ground_key));
        let ids: Vec<&String> = plan.model_steps().map(|step| &plan[step].id).collect();
        let key = hash_of((placed.collect::<Vec<_>>(), ids));
        self.0.get_or_make(key, || {
            self.check_triangles(plan, steps)?;
            let batches = steps.iter().zip(&grounds).map(|(&step, (ground, _))| self.batches(plan, step, ground));
            let set = ModelSet::new(key, batches.collect::<Result<Vec<_>, _>>()?.concat());
            Ok((set.byte_count(), set))
        })
    }

    /// An error on the first of `steps` with which they pass [`MAX_TRIANGLES`]. A scatter counts before slopes thin it.
    pub fn check_triangles(&self, plan: &Plan, steps: &[StepId]) -> Result<(), Diagnostic> {
        let mut total = 0.0;
        for (id, step) in steps.iter().map(|&id| (id, &plan[id])) {
            let is_scatter = ModelNode::of(&step.node_type) == Some(ModelNode::Scatter);
            let mut sources = placed_by(plan, id);
            sources.retain(|&source| plan.model_number(source).is_some());
            let error = |cause: String| step.locate(Diagnostic::error(cause));
            let copies = if is_scatter { f64::from(copy_count(&step.settings()).map_err(error)?) } else { 1.0 };
            for &source in &sources {
                let indices: usize = self.mesh(&plan[source])?.parts.iter().map(|part| part.indices.len()).sum();
                total += copies * (indices / 3) as f64 / if is_scatter { sources.len() as f64 } else { 1.0 };
            }
            if total > MAX_TRIANGLES {
                let [millions, limit] = [total, MAX_TRIANGLES].map(|count| (count / 1e6).ceil());
                return Err(error(format!(
                    "with it the scene has {millions} million triangles, and the limit is {limit} million; \
                     use fewer copies or a simpler model"
                )));
            }
        }
        Ok(())
    }

    /// The motion of a walker. `ground_key` is a hash of the ground.
    pub fn motion(&self, plan: &Plan, id: StepId, ground: &Ground, ground_key: u64) -> Result<Arc<Motion>, Diagnostic> {
        let make = || {
            let motion = self.walk(plan, id, &self.sources(plan, id)?, ground);
            Ok::<_, Diagnostic>((motion.byte_count(), motion))
        };
        let cached =
            || Ok(Arc::clone(&*self.0.get_or_make(hash_of(("motion", plan[id].shape_hash, ground_key)), make)?));
        plan[id].steered.clone().map_or_else(cached, Ok)
    }

    /// What one node places on `ground`, without its `others`.
    pub fn batches(&self, plan: &Plan, id: StepId, ground: &Ground) -> Result<Vec<Batch>, Diagnostic> {
        let step = &plan[id];
        let error = |cause: String| step.locate(Diagnostic::error(cause));
        self.check_triangles(plan, &[id])?;
        let sources = self.sources(plan, id)?;
        let placements: Vec<Placement> = sources.iter().map(|source| source.placement).collect();
        let copies = match ModelNode::of(&step.node_type) {
            Some(ModelNode::Scatter) => scatter(&step.settings(), &placements, ground).map_err(error)?,
            _ => placements.iter().map(|&placement| vec![placement]).collect(),
        };
        let motion = step.is_walker().then(|| self.walk(plan, id, &sources, ground));
        let batch = |(source, copies): (Source, Vec<Placement>)| {
            let place = |copy: Placement| match motion {
                Some(_) => copy.carried(placements[0].position, source.number),
                None => copy.instance(&source.mesh, ground, source.number),
            };
            let (instances, has_offset) = (copies.into_iter().map(place).collect(), plan[source.step].has_offset());
            let playback = playback(&plan[source.step].settings(), &source.mesh, source.placement, motion.is_some());
            let (node, motion) = (step.id.clone(), motion.clone());
            let batch = Batch { node, instances, mesh: source.mesh, motion, has_offset, playback };
            batch.check_size().map(|()| batch).map_err(error)
        };
        sources.into_iter().zip(copies).map(batch).collect()
    }

    fn walk(&self, plan: &Plan, id: StepId, sources: &[Source], ground: &Ground) -> Arc<Motion> {
        let corners = |source: &Source| source.placement.carried(Vec3::ZERO, 0).bounds(&source.mesh).corners();
        let height = Bounds::of(sources.iter().flat_map(corners)).size().y;
        let first = sources.first().map(|source| plan[source.step].settings());
        plan[id].steered.clone().unwrap_or_else(|| Arc::new(walk(&plan[id].settings(), first.as_ref(), height, ground)))
    }

    fn sources(&self, plan: &Plan, id: StepId) -> Result<Vec<Source>, Diagnostic> {
        let load = |step: StepId| {
            let Some(number) = plan.model_number(step) else {
                let (user, other) = (&plan[id], &plan[step].node_type.name);
                let message = match user.is_walker() {
                    true => format!("it cannot move a {other}; wire that into the scene"),
                    false if plan[step].is_walker() => "it cannot copy a walker; wire that into the scene".to_owned(),
                    false => "it cannot copy another scatter; wire that into the scene".to_owned(),
                };
                return Err(user.locate(Diagnostic::error(message)));
            };
            let mesh = self.animated_mesh(&plan[step], plan[id].is_walker())?;
            let placement = Placement::new(&plan[step].settings(), &mesh);
            let placement = if plan[id].is_walker() { placement.facing_ahead(&mesh) } else { placement };
            Ok(Source { step, number, placement, mesh })
        };
        placed_by(plan, id).into_iter().map(load).collect()
    }
}

/// The nodes whose meshes a model node places.
fn placed_by(plan: &Plan, id: StepId) -> Vec<StepId> {
    if plan.model_number(id).is_some() { vec![id] } else { plan.with_others(plan[id].source("model")) }
}

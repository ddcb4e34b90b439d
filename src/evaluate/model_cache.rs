//! Reads a plan's meshes and places their copies, each only once.

use std::collections::HashMap;
use std::sync::Arc;

use super::terrain_set::TerrainSet;
use crate::cache::{SharedCache, hash_of};
use crate::compile::{Plan, Scene, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::model::{Batch, Mesh, ModelNode, ModelSet, Placement, Shape, copy_count, read_model, scatter};
use crate::terrain::Ground;

/// In one scene. Even a fast GPU takes a second over this many, for the picture and for each shadow map.
const MAX_TRIANGLES: f64 = 250e6;

#[derive(Clone, Copy)]
pub struct ModelCache<'a>(pub(super) &'a SharedCache);

impl ModelCache<'_> {
    /// Of a `model` node.
    pub fn mesh(&self, step: &Step) -> Result<Arc<Mesh>, Diagnostic> {
        let file = step.model_file();
        let (shape, _) = Shape::ALL[step.settings().count("shape")];
        let key = file.map_or(hash_of(shape), hash_of);
        // An error is kept too, so that a broken file is not read again for every picture.
        let mesh = self.0.get_or_make(key, || {
            let mesh = file.map_or_else(|| Ok(shape.mesh()), read_model).map(Arc::new);
            Ok::<_, Diagnostic>((mesh.as_ref().map_or(0, |mesh| mesh.byte_count()), mesh))
        })?;
        let path = file.map(|model| model.file.path.as_path()).unwrap_or("".as_ref());
        (*mesh).clone().map_err(|cause| Diagnostic::file("read", path, cause).at(step.span.clone()).on_node(&step.id))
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
        for step in steps.iter().map(|&step| &plan[step]) {
            let is_scatter = ModelNode::of(&step.node_type) == Some(ModelNode::Scatter);
            let mut sources =
                if is_scatter { plan.model_list(step.source("model")) } else { Vec::from_iter(plan.find(&step.id)) };
            sources.retain(|&source| plan.model_number(source).is_some());
            let error = |cause: String| Diagnostic::error(cause).at(step.span.clone()).on_node(&step.id);
            let copies = if is_scatter { f64::from(copy_count(&step.settings()).map_err(error)?) } else { 1.0 };
            for &source in &sources {
                let indices: usize = self.mesh(&plan[source])?.parts.iter().map(|part| part.indices.len()).sum();
                total += copies * (indices / 3) as f64 / sources.len() as f64;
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

    /// What one node places on `ground`, without its `others`.
    pub fn batches(&self, plan: &Plan, id: StepId, ground: &Ground) -> Result<Vec<Batch>, Diagnostic> {
        let step = &plan[id];
        let error = |cause: String| Diagnostic::error(cause).at(step.span.clone()).on_node(&step.id);
        self.check_triangles(plan, &[id])?;
        let is_scatter = ModelNode::of(&step.node_type) == Some(ModelNode::Scatter);
        let sources = if is_scatter { plan.model_list(step.source("model")) } else { vec![id] };
        let load = |&source: &StepId| {
            let index = plan.model_number(source);
            let index =
                index.ok_or_else(|| error("it cannot copy another scatter; wire that into `others`".to_owned()))?;
            Ok((self.mesh(&plan[source])?, index))
        };
        let meshes: Vec<(Arc<Mesh>, u32)> = sources.iter().map(load).collect::<Result<_, Diagnostic>>()?;
        let placements: Vec<Placement> = sources
            .iter()
            .zip(&meshes)
            .map(|(&source, (mesh, _))| Placement::new(&plan[source].settings(), mesh))
            .collect();
        let copies =
            if is_scatter { scatter(&step.settings(), &placements, ground).map_err(error)? } else { vec![placements] };
        let batch = |((mesh, surface), copies): ((Arc<Mesh>, u32), Vec<Placement>)| Batch {
            node: step.id.clone(),
            instances: copies.into_iter().map(|copy| copy.instance(&mesh, ground, surface)).collect(),
            mesh,
        };
        Ok(meshes.into_iter().zip(copies).map(batch).collect())
    }
}

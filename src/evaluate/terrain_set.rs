//! The terrains that are available for drawing.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use crate::cache::hash_of;
use crate::compile::{Plan, Scene, StepId};
use crate::diagnostic::Diagnostic;
use crate::terrain::{Ground, Heightfield, without_obstacles};

/// The results of some terrain nodes.
#[derive(Clone, Default)]
pub struct TerrainSet {
    /// By value hash.
    results: HashMap<u64, Result<BuiltTerrain, Diagnostic>>,
    revision: u64,
}

#[derive(Clone)]
pub struct BuiltTerrain {
    pub field: Arc<Heightfield>,
    /// Of a node that is written in WGSL, its further outputs. A partial result may have none.
    pub masks: Vec<Arc<Heightfield>>,
    /// A hash that identifies the heights.
    pub key: u64,
    /// Whether it depends on a simulation that is still running.
    pub is_partial: bool,
    /// The field as a scene draws it, if that differs.
    without_obstacles: Arc<OnceLock<Arc<Heightfield>>>,
}

impl BuiltTerrain {
    pub fn complete(field: Arc<Heightfield>, key: u64) -> Self {
        Self { field, masks: Vec::new(), key, is_partial: false, without_obstacles: Arc::default() }
    }

    pub fn partial(field: Arc<Heightfield>, key: u64) -> Self {
        Self { is_partial: true, ..Self::complete(field, key) }
    }

    fn visible(self) -> Arc<Heightfield> {
        if self.field.obstacle_points().is_empty() {
            return self.field;
        }
        self.without_obstacles.get_or_init(|| Arc::new(without_obstacles(&self.field))).clone()
    }
}

impl FromIterator<(u64, Result<BuiltTerrain, Diagnostic>)> for TerrainSet {
    fn from_iter<I: IntoIterator<Item = (u64, Result<BuiltTerrain, Diagnostic>)>>(results: I) -> Self {
        let results: HashMap<_, _> = results.into_iter().collect();
        let hashes =
            results.iter().map(|(value_hash, built)| hash_of((value_hash, built.as_ref().map(|built| built.key))));
        Self { revision: hashes.fold(0, u64::wrapping_add), results }
    }
}

impl TerrainSet {
    /// A hash of all the results.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Whether each terrain that the picture of `step` needs has a result, a partial one or an error.
    pub fn is_ready_for(&self, plan: &Plan, step: StepId) -> bool {
        plan.terrains_for([step]).into_iter().all(|terrain| self.results.contains_key(&plan[terrain].value_hash))
    }

    fn get(&self, plan: &Plan, step: StepId) -> Result<BuiltTerrain, Diagnostic> {
        self.results
            .get(&plan[step].value_hash)
            .cloned()
            .unwrap_or_else(|| Err(Diagnostic::error("the terrain is not ready")))
    }

    /// A terrain node's heights, or one of its masks. The mask of a node written in Rust is the rise over its input.
    pub fn field(&self, plan: &Plan, step: StepId, output: usize) -> Result<Arc<Heightfield>, Diagnostic> {
        let BuiltTerrain { field, masks, .. } = self.get(plan, step)?;
        match plan[step].dependencies().next() {
            _ if output == 0 => Ok(field),
            Some(source) if plan[step].node_type.code.is_none() => {
                Ok(Arc::new(field.height_above(&self.get(plan, source)?.field)))
            }
            _ => Ok(masks.get(output - 1).cloned().unwrap_or_else(|| Arc::new(field.blank_mask(2)))),
        }
    }

    /// A hash of the heights of all of `steps`.
    pub fn key(&self, plan: &Plan, steps: impl IntoIterator<Item = StepId>) -> u64 {
        hash_of(steps.into_iter().map(|step| self.get(plan, step).map(|built| built.key)).collect::<Vec<_>>())
    }

    /// Whether none of `steps` is missing or partial.
    pub fn is_final(&self, plan: &Plan, steps: &[StepId]) -> bool {
        let is_final = |result: &Result<BuiltTerrain, _>| !result.as_ref().is_ok_and(|built| built.is_partial);
        steps.iter().all(|&step| self.results.get(&plan[step].value_hash).is_some_and(is_final))
    }

    pub fn problems(&self) -> impl Iterator<Item = &Diagnostic> {
        self.results.values().filter_map(|built| built.as_ref().err())
    }

    /// Set if the main scene's ground is complete, and the graph puts the camera or one of its keys under it.
    pub fn camera_warning(&self, plan: &Plan) -> Option<Diagnostic> {
        let step = plan.main_scene()?;
        let scene = plan.scene(Some(step));
        let fields: Vec<StepId> = scene.terrain.into_iter().chain(scene.backdrop).collect();
        let (ground, _) = self.ground(plan, &scene).ok().filter(|_| self.is_final(plan, &fields))?;
        let keyed = plan[step].animated_inputs().filter(|(port, _)| port.name == "camera_position");
        let mut key_times = keyed.filter_map(|(_, value)| value.keyframes()).flat_map(|keys| keys.times());
        let at_key =
            |time: f64| Some(format!("at {time} s {}", plan.scene_at(step, time as f32).buried_camera(&ground)?));
        let message = key_times.find_map(at_key).or_else(|| scene.buried_camera(&ground))?;
        Some(plan[step].locate(Diagnostic::warning(message)))
    }

    /// A scene's ground, and a hash of its content.
    pub fn ground(&self, plan: &Plan, scene: &Scene) -> Result<(Ground, u64), Diagnostic> {
        let field = |step: Option<StepId>| step.map(|step| self.get(plan, step).map(BuiltTerrain::visible)).transpose();
        let terrain = field(scene.terrain)?.unwrap_or_else(|| Arc::new(Heightfield::plain()));
        let ground = Ground {
            terrain,
            beyond: scene.beyond,
            backdrop: field(scene.backdrop)?,
            is_lifted: scene.lifted.is_some(),
        };
        let key = hash_of((
            self.key(plan, scene.terrain),
            self.key(plan, scene.backdrop),
            scene.beyond as u8,
            ground.is_lifted,
        ));
        Ok((ground, key))
    }
}

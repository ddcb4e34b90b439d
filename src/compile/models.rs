//! Which models a plan has, and where each of them is used.

use indexmap::IndexSet;

use super::{Arg, Plan, Scene, Step, StepId};
use crate::cache::hash_of;
use crate::library::{Stage, Type};
use crate::model::{ModelFile, ModelNode};

impl Step {
    /// The file that a `model` node names.
    pub fn model_file(&self) -> Option<ModelFile<'_>> {
        self.file()
            .filter(|_| self.node_type.stage == Stage::Model)
            .map(|file| ModelFile { file, companions: &self.companions })
    }

    pub fn has_offset(&self) -> bool {
        ModelNode::of(&self.node_type) == Some(ModelNode::Model) && self.args[ModelNode::OFFSET] != Arg::Absent
    }

    /// What is wired into its first input that takes models.
    pub fn model_source(&self) -> Option<StepId> {
        self.args.iter().find(|arg| arg.ty() == Some(Type::Model)).filter(|_| !self.bypass)?.source()
    }
}

impl Plan {
    /// Whether the plan has a `model` node, so that its shaders read the material buffer.
    pub fn has_models(&self) -> bool {
        self.model_steps().next().is_some()
    }

    /// The `model` nodes.
    pub fn model_steps(&self) -> impl Iterator<Item = StepId> {
        self.model_steps.iter().copied()
    }

    /// The number by which the material buffer knows a `model` node.
    pub fn model_number(&self, step: StepId) -> Option<u32> {
        self.model_steps.binary_search(&step).ok().map(|index| index as u32 + 1)
    }

    pub fn numbered_model(&self, number: u32) -> StepId {
        self.model_steps[number as usize - 1]
    }

    /// A hash of all that generated code takes from the models.
    pub fn models_code_hash(&self) -> u64 {
        let fogged: Vec<StepId> = self.steps().map(|(id, _)| id).filter(|&id| self.fogs_models(id)).collect();
        hash_of((self.model_steps().map(|step| self[step].code_hash).collect::<Vec<_>>(), fogged))
    }

    /// Whether `step` is a scene whose models pass through the fog of its ground.
    pub fn fogs_models(&self, step: StepId) -> bool {
        self[step].node_type.stage == Stage::Scene && self[step].settings().count("fog_models") > 0
    }

    /// The models or particles on a wire from `first`: those of a list or of `others` too, but none that is bypassed.
    pub fn with_others(&self, first: Option<StepId>) -> Vec<StepId> {
        let mut found = IndexSet::new();
        let mut pending = Vec::from_iter(first);
        while let Some(step) = pending.pop() {
            match found.insert(step) {
                true if self[step].is_list() => pending.extend(self[step].dependencies().rev()),
                true => pending.extend(self[step].source("others")),
                false => {}
            }
        }
        found.into_iter().filter(|&step| !self[step].bypass && !self[step].is_list()).collect()
    }

    /// The `model` nodes whose surfaces a scene shows, those that are scattered too.
    pub fn models_in(&self, scene: StepId) -> Vec<StepId> {
        self.model_nodes(self[scene].args[Scene::MODELS].source())
    }

    /// The `model` nodes that run, among `last` and the nodes whose models it takes.
    fn model_nodes(&self, last: Option<StepId>) -> Vec<StepId> {
        let is_followed = |step: &Step| step.node_type.stage == Stage::Model;
        let mut steps = self.upstream_through_ports(last, is_followed, |ty| ty == Type::Model);
        steps.retain(|&step| ModelNode::of(&self[step].node_type) == Some(ModelNode::Model) && !self[step].bypass);
        steps
    }

    /// What is wired into the offsets of `last` and of the models before it.
    pub fn offset_sources(&self, last: Option<StepId>) -> Vec<StepId> {
        let models = self.model_nodes(last);
        models.into_iter().filter_map(|model| self[model].args[ModelNode::OFFSET].source()).collect()
    }

    /// A hash of the shapes, the places and the offsets of `last` and of the models before it.
    pub fn models_hash(&self, last: StepId) -> u64 {
        let models = self.model_nodes(Some(last));
        let offsets = models.into_iter().map(|model| self.input_hash(model, ModelNode::OFFSET));
        hash_of((self[last].shape_hash, offsets.collect::<Vec<_>>()))
    }

    /// The walker that keys steer, and that a relative camera goes with: the one that the scene follows, or else its first.
    pub fn steerable_walker(&self, scene: &Scene) -> Option<StepId> {
        scene
            .followed
            .into_iter()
            .chain(self.with_others(scene.models))
            .find(|&step| self[step].is_walker() && !self[step].bypass)
    }

    /// The outputs that colour a scene's ground and its models.
    pub fn surface_wires(&self, scene: StepId) -> Vec<(StepId, usize)> {
        let of_models = self.models_in(scene).into_iter().map(|model| &self[model].args[ModelNode::SURFACE]);
        [&self[scene].args[Scene::SURFACE]].into_iter().chain(of_models).filter_map(Arg::wire).collect()
    }

    /// Each model node that is an obstacle in the scene's terrain, with the terrain that it stands on.
    pub fn obstacle_terrains(&self, scene: &Scene) -> Vec<(StepId, StepId)> {
        let terrains = self.upstream_through(scene.terrain, |step| step.node_type.stage == Stage::Terrain);
        let obstacles =
            terrains.into_iter().map(|step| &self[step]).filter(|step| step.node_type.stage == Stage::Terrain);
        let pairs = obstacles.flat_map(|obstacle| {
            let models = self.with_others(obstacle.model_source());
            models.into_iter().filter_map(|model| Some((model, obstacle.terrain_sources().next()?)))
        });
        pairs.collect()
    }
}

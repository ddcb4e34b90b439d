//! Which steps of a plan a picture or a terrain needs.

use std::collections::{BTreeSet, HashSet};

use super::{Plan, Scene, Step, StepId, order};
use crate::library::{Stage, Type};

impl Plan {
    /// `roots` and all that they need, each after its sources. The order depends on the wiring alone.
    pub fn upstream(&self, roots: impl IntoIterator<Item = StepId>) -> Vec<StepId> {
        self.upstream_through(roots, |_| true)
    }

    /// As [`Self::upstream`], but it follows only the wires into steps that `is_followed` accepts.
    pub(super) fn upstream_through(
        &self,
        roots: impl IntoIterator<Item = StepId>,
        is_followed: fn(&Step) -> bool,
    ) -> Vec<StepId> {
        self.upstream_through_ports(roots, is_followed, |_| true)
    }

    /// As [`Self::upstream_through`], but it follows only the wires whose type `is_carried` accepts.
    pub(super) fn upstream_through_ports(
        &self,
        roots: impl IntoIterator<Item = StepId>,
        is_followed: fn(&Step) -> bool,
        is_carried: fn(Type) -> bool,
    ) -> Vec<StepId> {
        let needs = |index: usize| {
            let step = &self.steps[index];
            let wires = is_followed(step).then(|| step.used_wires()).into_iter().flatten();
            wires.filter(|&(_, ty)| is_carried(ty)).map(|(need, _)| need.0)
        };
        let (sorted, _) = order::sort(self.steps.len(), roots.into_iter().map(|root| root.0), needs);
        sorted.into_iter().map(StepId).collect()
    }

    /// The steps upstream that run in every frame: no terrain, and none that only shapes one.
    pub fn drawn_upstream(&self, roots: impl IntoIterator<Item = StepId>) -> Vec<StepId> {
        let is_drawn = |step: &Step| step.node_type.stage != Stage::Terrain;
        self.upstream_through(roots, is_drawn).into_iter().filter(|&step| is_drawn(&self[step])).collect()
    }

    /// The surface steps that one shader calls for `roots`. What is wired into a node with state runs in its steps.
    pub fn surface_steps(&self, roots: impl IntoIterator<Item = StepId>) -> Vec<StepId> {
        let is_followed =
            |step: &Step| !matches!(step.node_type.stage, Stage::Terrain | Stage::Model) && !step.has_state();
        let mut steps = self.upstream_through(roots, is_followed);
        steps.retain(|&step| self[step].node_type.stage == Stage::Surface);
        steps
    }

    /// The terrains that must be built before the terrain `step`: its sources, and those that its surface nodes read.
    pub fn terrains_before(&self, step: StepId) -> Vec<StepId> {
        if self[step].shaped_by().is_none() && !self[step].takes_steps() {
            return self[step]
                .dependencies()
                .filter(|&source| self[source].node_type.stage == Stage::Terrain)
                .collect();
        }
        let read = self.drawn_upstream(self[step].dependencies());
        let stepping_too = read.iter().flat_map(|&read| self.state_group(read));
        let readers = self.drawn_upstream(stepping_too).into_iter().chain(read).chain([step]);
        self.with_mask_inputs(readers.flat_map(|reader| self[reader].dependencies()))
    }

    /// The terrains among `steps`, each once. A second output is measured against the node's input, so that is added.
    fn with_mask_inputs(&self, steps: impl Iterator<Item = StepId>) -> Vec<StepId> {
        let mut terrains: BTreeSet<StepId> =
            steps.filter(|&step| self[step].node_type.stage == Stage::Terrain).collect();
        let with_mask = terrains.iter().map(|&step| &self[step]).filter(|step| step.node_type.outputs.len() > 1);
        terrains.extend(with_mask.filter_map(|step| step.dependencies().next()).collect::<Vec<_>>());
        terrains.into_iter().collect()
    }

    /// The steps whose inputs are read in drawing `steps`: those upstream, their scene, its lift and its offsets.
    pub fn steps_drawn_with(&self, steps: impl IntoIterator<Item = StepId>) -> Vec<StepId> {
        let steps: Vec<StepId> = steps.into_iter().collect();
        let has_surface = steps.iter().any(|&step| self[step].node_type.stage == Stage::Surface);
        let Scene { lifted, models, .. } = self.scene(self.main_scene().filter(|_| has_surface));
        let lift = lifted.and_then(|scene| self[scene].args[Scene::LIFT].source());
        let shapes = lift.into_iter().chain(self.offset_sources(models));
        // Models and particles are previewed on the main scene's ground.
        let is_in_scene = |&step: &StepId| matches!(self[step].node_type.stage, Stage::Model | Stage::Particles);
        let scene = self.main_scene().filter(|_| steps.iter().any(is_in_scene));
        self.drawn_upstream(steps.into_iter().chain(shapes).chain(scene)).into_iter().chain(lifted).collect()
    }

    /// The terrain steps whose results are needed to draw `steps`.
    pub fn terrains_for(&self, steps: impl IntoIterator<Item = StepId>) -> Vec<StepId> {
        let mut steps: Vec<StepId> = steps.into_iter().collect();
        steps.extend(self.states_for(&steps).into_iter().flat_map(|state| self.state_group(state)));
        let scenes: HashSet<Option<StepId>> = steps
            .iter()
            .filter(|&&step| self[step].node_type.stage != Stage::Terrain)
            .map(|&step| self.scene_of(step))
            .collect();
        let grounds = scenes.into_iter().map(|scene| self.scene(scene)).flat_map(|scene| {
            let obstacle_terrains = if self.has_models() { self.obstacle_terrains(&scene) } else { Vec::new() };
            scene
                .terrain
                .into_iter()
                .chain(scene.backdrop)
                .chain(obstacle_terrains.into_iter().map(|(_, terrain)| terrain))
        });
        let read = self.steps_drawn_with(steps.clone()).into_iter().flat_map(|reader| self[reader].dependencies());
        // A terrain's preview compares it with its input.
        let shown_terrains = steps.iter().filter(|&&step| self[step].node_type.stage == Stage::Terrain);
        let inputs: Vec<StepId> = shown_terrains.filter_map(|&step| self[step].terrain_sources().next()).collect();
        self.with_mask_inputs(read.chain(steps).chain(inputs).chain(grounds))
    }

    /// Whether `step` reaches this input of the main scene, such as [`Scene::SKY`].
    pub fn feeds(&self, step: StepId, input: usize) -> bool {
        let source = self.main_scene().and_then(|scene| self[scene].args.get(input)?.source());
        self.drawn_upstream(source).contains(&step)
    }
}

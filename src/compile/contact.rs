//! `contact`: the surface node that tells how far models reach below the ground.

use super::{Plan, Scene, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::{NodeType, Port, PortDefault, Stage, Type};

const NAME: &str = "contact";

pub fn declare() -> NodeType {
    let doc = "How far the scene's models reach below the ground.\n\n\
        Wire it into `deform`, or into any simulation. There a model that moves covers all its way since the last step.";
    let models = Port::wire_list("models", Type::Model, "Only these count. Left out, all of the scene's do.");
    let depth =
        Port::new("depth", Type::Number, "Metres below the ground, before any lift. It is 0 where no model is.");
    NodeType {
        category: "Motion".to_owned(),
        outputs: vec![depth.with_default(PortDefault::Absent)],
        ..NodeType::native(NAME, Stage::Surface, doc, vec![models])
    }
}

impl Step {
    /// Whether it is a `contact` that runs.
    pub fn is_contact(&self) -> bool {
        self.node_type.code.is_none() && self.node_type.name == NAME && !self.bypass
    }
}

impl Plan {
    /// The model nodes that a `contact` looks at in a scene.
    pub fn contact_models(&self, contact: StepId, scene: &Scene) -> Vec<StepId> {
        self.with_others(self[contact].source("models").or(scene.models))
    }

    /// Whether a picture of these steps may show a `contact`, other than through a simulation's state.
    pub fn shows_contact(&self, steps: impl IntoIterator<Item = StepId>) -> bool {
        let upstream = self.upstream_through(steps, |step| !step.node_type.is_simulation());
        upstream.into_iter().any(|step| self[step].is_contact())
    }

    /// A warning at each terrain whose surface nodes read a `contact` or a walker.
    pub(super) fn terrains_that_read_models(&self) -> Vec<Diagnostic> {
        let terrains = self.steps().filter(|(_, step)| step.shaped_by().is_some() || step.step_count().is_some());
        let warning = |(id, terrain): (StepId, &Step)| {
            let readers = self.surface_steps(terrain.dependencies()).into_iter().chain([id]);
            let mut read = readers.flat_map(|reader| self[reader].dependencies()).map(|source| &self[source]);
            let source = &read.find(|source| source.is_contact() || source.is_walker())?.id;
            let message = format!(
                "a terrain is built before models stand on it, so it reads {source:?} as 0; use a scene's lift"
            );
            Some(terrain.locate(Diagnostic::warning(message)))
        };
        terrains.filter_map(warning).collect()
    }

    /// What a node with state reads in its steps: what is wired into it, and the models that it is in contact with.
    pub(super) fn step_sources(&self, id: StepId) -> Vec<StepId> {
        let mut sources: Vec<StepId> = self[id].state_sources().collect();
        for contact in self.surface_steps(sources.clone()).into_iter().filter(|&step| self[step].is_contact()) {
            let models = self.contact_models(contact, &self.scene(self.state_scene()));
            sources.extend(self.offset_sources(models.first().copied()).into_iter().chain(models));
        }
        sources
    }
}

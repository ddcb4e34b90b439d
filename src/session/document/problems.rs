//! What is wrong with a document, and whether it can be drawn.

use super::Document;
use crate::compile::{Plan, StepId};
use crate::diagnostic::{Diagnostic, Error, extend_unique};
use crate::evaluate::{TerrainCache, check_drawing};
use crate::graph::GraphPart;
use crate::library::{Editor, FileKind};
use crate::source::is_same_file;
use crate::terrain::NODES;

impl Document {
    /// What is wrong with the files and the nodes. A missing output is not included.
    pub fn problems(&self) -> Vec<Diagnostic> {
        let mut problems = match &self.loaded.outcome {
            Ok((_, warnings)) => warnings.clone(),
            Err(error) => vec![error.clone()],
        };
        problems.extend(self.plan.problems.iter().cloned());
        problems.extend(self.recursions());
        problems.extend(self.unknown_resets());
        problems.extend(self.base_shaders_hint());
        problems.extend(self.plan.library.warnings());
        problems.extend(self.notice.clone());
        problems
    }

    /// A variant does not use its base's node files, which may be why a node type is unknown.
    fn base_shaders_hint(&self) -> Option<Diagnostic> {
        if self.graph.nodes.values().all(|node| self.plan.library.entry(&node.type_name).is_some()) {
            return None;
        }
        let folder = self.loaded.base_shaders().find(|folder| !is_same_file(folder, &self.project.shaders()))?;
        Some(Diagnostic::warning(format!("to use the node files of its base, pass --shaders {}", folder.display())))
    }

    /// A variant's `null` for an input that does not exist.
    fn unknown_resets(&self) -> impl Iterator<Item = Diagnostic> {
        self.graph.redundant_resets().filter_map(|(id, input)| {
            let node_type = self.node_type_of(id).filter(|node_type| node_type.input(input).is_none())?;
            let span = self.graph.span(GraphPart::InputName(id.clone(), input.clone()));
            let message = format!("there is nothing to reset: {}", node_type.unknown_input_message(input));
            Some(Diagnostic::warning(message).at(span).on_node(id))
        })
    }

    /// An error for each node of a group that contains the group itself.
    pub(super) fn recursions(&self) -> impl Iterator<Item = Diagnostic> {
        let name = self.graph.interface.is_some().then(|| self.project.name());
        let is_recursive = move |type_name: &str| {
            name.as_ref().is_some_and(|name| self.plan.library.node_types_used_by([type_name]).contains(name.as_str()))
        };
        let nodes = self.graph.nodes.iter().filter(move |(_, node)| is_recursive(&node.type_name));
        nodes.map(|(id, _)| Diagnostic::error("a group cannot hold itself; remove this node").on_node(id))
    }

    /// Every problem that can be found without a GPU: those of [`Self::problems`], the output's and the shaders'.
    pub fn check(&self) -> Vec<Diagnostic> {
        let mut problems = self.problems();
        if self.read_error().is_none() {
            let terrains = TerrainCache::new(None);
            let terrain_set = terrains.build(&self.plan, &self.terrains_to_check(), &());
            // A group has no picture of its own.
            let output = if self.graph.interface.is_none() { self.plan.output.clone().err() } else { None };
            let drawing = check_drawing(&self.plan, &terrains);
            extend_unique(&mut problems, output.into_iter().chain(drawing).chain(terrain_set.problems().cloned()));
            problems.extend(terrains.warnings(&self.plan).into_iter().chain(terrain_set.camera_warning(&self.plan)));
        }
        problems
    }

    /// The nodes that read a file. Also the main scene's ground, if it comes from one and needs no simulation and no GPU.
    fn terrains_to_check(&self) -> Vec<StepId> {
        let plan = &self.plan;
        let reads_file = |step: &StepId| {
            plan[*step].node_type.inputs.iter().any(|port| port.editor == Editor::File(FileKind::Heights))
        };
        let is_slow = |step: &StepId| {
            plan[*step].shaped_by().is_some()
                || NODES.iter().any(|node| node.name == plan[*step].node_type.name && node.role.is_simulation())
        };
        let scene = plan.scene(plan.main_scene());
        let ground = scene.terrain.into_iter().chain(scene.backdrop);
        let sources = plan.upstream(ground.clone());
        let checks_ground = sources.iter().any(reads_file) && !sources.iter().any(is_slow);
        plan.steps().map(|(step, _)| step).filter(reads_file).chain(ground.filter(|_| checks_ground)).collect()
    }

    /// The plan, if the graph has no errors.
    pub fn valid_plan(&self) -> Result<&Plan, Error> {
        let problems = self.problems();
        if problems.iter().any(Diagnostic::is_error) { Err(Error(problems)) } else { Ok(&self.plan) }
    }

    /// The step of the node `id`, or else the output's, if the graph has no errors.
    pub fn step_to_draw(&self, id: Option<&str>) -> Result<StepId, Error> {
        let plan = self.valid_plan()?;
        let step = match id {
            None => plan.output.clone()?,
            Some(id) if self.graph.nodes.contains_key(id) || plan.find(id).is_some() => plan.find(id),
            Some(id) => {
                let hint = self.graph.suggest(id);
                return Err(Diagnostic::error(format!("the graph has no node {id:?}{hint}")).into());
            }
        };
        let unfinished =
            || Diagnostic::error("it, or a node that feeds it, lacks a wire").on_node(id.unwrap_or_default());
        step.ok_or_else(|| Error(self.problems().into_iter().chain([unfinished()]).collect()))
    }
}

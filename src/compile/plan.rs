//! A graph that has been checked: its valid nodes in order, and what is wrong with the rest.

use std::collections::{BTreeSet, HashMap};
use std::ops::Index;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use super::check::Checker;
use super::groups::{self, Groups};
use super::scene::LiftShadows;
use super::{Arg, Scene, Step, StepId, hashes};
use crate::cache::hash_of;
use crate::diagnostic::Diagnostic;
use crate::graph::{Graph, GraphPart};
use crate::library::{Library, Stage};
use crate::model::{ModelNode, Motion};
use crate::source::FileStamp;

static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);

#[derive(Clone, Debug)]
pub struct Plan {
    /// Unique in this process, except that [`Self::at`] keeps it.
    pub serial: u64,
    /// Identifies the plan with its values at one time.
    pub revision: u64,
    /// The time whose values the steps hold, in seconds.
    pub time: f32,
    pub(super) steps: Vec<Step>,
    pub(super) first_keyed: Option<StepId>,
    pub(super) model_steps: Vec<StepId>,
    pub(super) state_groups: Vec<StateGroup>,
    /// For each step, what [`Self::states_for`] has found. Every preview asks for that in every frame.
    pub(super) states_read: Arc<[OnceLock<Vec<StepId>>]>,
    sockets: Vec<Socket>,
    /// The post steps that end a pass.
    pass_ends: BTreeSet<StepId>,
    ids: HashMap<String, StepId>,
    pub(super) groups: Groups,
    /// See [`Self::showing_wired_outputs`].
    pub(super) wired_outputs: HashMap<StepId, usize>,
    pub library: Arc<Library>,
    pub problems: Vec<Diagnostic>,
    /// The files that inputs name, as they were when the plan was made.
    pub files: Vec<FileStamp>,
    /// `Ok(None)` when the output exists but has an error, or depends on a node that has one.
    pub output: Result<Option<StepId>, Diagnostic>,
}

/// Nodes that step together. Each reads one of the others, or is read by one.
#[derive(Clone, Debug)]
pub struct StateGroup {
    /// Sorted by id.
    pub members: Vec<StepId>,
    /// Equal for two groups if the state of one could serve the other.
    pub key: u64,
}

/// An input or an output whose value the preview shader can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Socket {
    /// An output of a surface node.
    Output(StepId, usize),
    /// What reaches an input of a scene or a model.
    Input(StepId, usize),
}

impl Plan {
    /// `folder` is what the paths in the graph are relative to.
    pub fn new(graph: &Graph, library: Arc<Library>, folder: &Path) -> Self {
        let mut problems = Vec::new();
        let (graph, groups) = groups::inline(graph, &library, &mut problems);
        let Checker { steps, ids, problems: mut found, files, .. } = Checker::run(&graph, &library, folder);
        // Once it is inlined, a broken group looks unused.
        found.retain(|later| later.is_error() || !problems.iter().any(|known| known.subsumes(later)));
        problems.extend(found);
        let output = check_output(&graph, &library).map(|id| ids.get(id).copied());
        let serial = NEXT_SERIAL.fetch_add(1, Ordering::Relaxed);
        let first_keyed = steps.iter().position(|step| step.animated_inputs().next().is_some()).map(StepId);
        let is_model = |&index: &usize| ModelNode::of(&steps[index].node_type) == Some(ModelNode::Model);
        let model_steps = (0..steps.len()).filter(is_model).map(StepId).collect();
        let sockets = steps.iter().enumerate().flat_map(|(index, step)| Socket::all_of(StepId(index), step)).collect();
        let pass_ends = BTreeSet::new();
        let mut plan = Self {
            serial,
            revision: serial,
            time: 0.0,
            states_read: steps.iter().map(|_| Default::default()).collect(),
            steps,
            first_keyed,
            model_steps,
            state_groups: Vec::new(),
            sockets,
            pass_ends,
            ids,
            groups,
            wired_outputs: HashMap::new(),
            library,
            problems,
            files,
            output,
        };
        plan.pass_ends = plan.find_pass_ends();
        plan.state_groups = plan.find_state_groups();
        plan.problems.extend(plan.too_many_passes(&plan.pass_ends));
        plan.problems.extend(plan.keys_that_shape_terrain(&graph));
        plan.problems.extend(plan.terrains_that_read_models());
        plan
    }

    /// A warning at each input with keys that reaches a terrain.
    fn keys_that_shape_terrain(&self, graph: &Graph) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for (_, terrain) in self
            .steps()
            .filter(|(_, step)| self.has_keyframes() && (step.shaped_by().is_some() || step.step_count().is_some()))
        {
            for step in self.surface_steps(terrain.dependencies()).into_iter().map(|step| &self[step]) {
                for (port, _) in step.animated_inputs() {
                    let message = format!(
                        "input {:?} has keys, but the terrain {:?} is built once, with its value at 0 s",
                        port.name, terrain.id
                    );
                    let span = graph.span(GraphPart::InputValue(step.id.clone(), port.name.clone()));
                    warnings.push(Diagnostic::warning(message).at(span).on_node(&step.id));
                }
            }
        }
        warnings
    }

    pub(super) fn ends_pass(&self, step: StepId) -> bool {
        self.pass_ends.contains(&step)
    }

    /// The step of the node `id`, if that node is valid. For a group, the step that gives its first output.
    pub fn find(&self, id: &str) -> Option<StepId> {
        let inner = || self.ids.get(&self.groups.outputs.get(id)?.first()?.1.node);
        self.ids.get(id).or_else(inner).copied()
    }

    /// The id of the group that the node `id` is in, or else `id` itself.
    pub fn owner<'a>(&'a self, id: &'a str) -> &'a str {
        self.groups.owners.get(id).map_or(id, String::as_str)
    }

    /// Each output of each group: the group's id, the output's name, and the step and output behind it.
    pub fn group_outputs(&self) -> impl Iterator<Item = (&str, &str, StepId, usize)> {
        self.groups.outputs.iter().flat_map(move |(id, wires)| {
            wires.iter().filter_map(move |(name, wire)| {
                let step = *self.ids.get(&wire.node)?;
                Some((id.as_str(), name.as_str(), step, self[step].node_type.output(wire.output.as_deref())?))
            })
        })
    }

    pub fn steps(&self) -> impl Iterator<Item = (StepId, &Step)> {
        self.steps.iter().enumerate().map(|(index, step)| (StepId(index), step))
    }

    /// The scene that an image comes from. Of several, the one behind the first image of each post node.
    fn first_scene(&self, last: StepId) -> Option<StepId> {
        std::iter::successors(Some(last), |&step| self[step].image_source()).last()
    }

    /// The scene on which surface nodes are previewed: the output's, or else the first.
    pub fn main_scene(&self) -> Option<StepId> {
        match self.output {
            Ok(Some(output)) => self.first_scene(output),
            _ => self.steps().find(|(_, step)| step.node_type.stage == Stage::Scene).map(|(id, _)| id),
        }
    }

    /// The step whose image is the picture, or else the first error.
    pub fn picture(&self) -> Result<StepId, Diagnostic> {
        let first_error = || self.problems.iter().find(|problem| problem.is_error()).cloned();
        self.output.clone()?.ok_or_else(|| first_error().unwrap_or(Diagnostic::error("the output lacks a wire")))
    }

    /// The settings of a scene node. A graph that has none yet is previewed on the default scene.
    pub fn scene(&self, step: Option<StepId>) -> Scene {
        let step = step.filter(|&step| self[step].node_type.stage == Stage::Scene);
        step.map_or_else(Scene::default, |step| Scene::new(&self[step], Some(step)))
    }

    /// The same plan, in which `walker` has this motion.
    pub fn steering(&self, walker: StepId, motion: Arc<Motion>) -> Self {
        let serial = NEXT_SERIAL.fetch_add(1, Ordering::Relaxed);
        let mut plan = Self { serial, revision: serial, ..self.clone() };
        plan.steps[walker.0].steered = Some(motion);
        hashes::compute_all(&mut plan.steps, &self.library);
        plan
    }

    pub fn lift_shadows(&self, scene: StepId) -> LiftShadows {
        let mut simulations = self.surface_steps(self[scene].args[Scene::LIFT].source());
        simulations.retain(|&step| self[step].has_state());
        match self[scene].settings().count("lift_shadows") {
            0 if !simulations.is_empty() => LiftShadows::Around(simulations),
            1 => LiftShadows::Everywhere,
            _ => LiftShadows::Nowhere,
        }
    }

    /// The scene that the preview of `step` shows.
    pub fn scene_of(&self, step: StepId) -> Option<StepId> {
        match self[step].node_type.stage {
            Stage::Terrain => None,
            Stage::Surface | Stage::Model | Stage::Particles => self.main_scene(),
            Stage::Scene | Stage::Post => self.first_scene(step),
        }
    }

    /// The settings of the scene that the preview of `step` shows.
    pub fn scene_settings(&self, step: StepId) -> Scene {
        self.scene(self.scene_of(step))
    }

    /// A hash of all that the value at an input depends on.
    pub fn input_hash(&self, step: StepId, input: usize) -> u64 {
        match &self[step].args[input] {
            Arg::Wire { from, output, .. } => hash_of((self[*from].value_hash, output)),
            Arg::Value(value) => hash_of(value),
            _ => 0,
        }
    }

    /// Every surface node, and the scene that they are shown on.
    pub fn probed_steps(&self) -> Vec<StepId> {
        let surface = self.steps().filter(|(_, step)| step.node_type.stage == Stage::Surface);
        surface.map(|(id, _)| id).chain(self.main_scene()).collect()
    }

    /// Everything that the preview shader can show, sorted. A socket is chosen by its position in this list.
    pub fn sockets(&self) -> &[Socket] {
        &self.sockets
    }

    pub fn socket_index(&self, socket: Socket) -> Option<u32> {
        self.sockets.binary_search_by_key(&socket.place(), |listed| listed.place()).ok().map(|index| index as u32)
    }
}

impl Socket {
    /// The step, and the position among that step's inputs or outputs.
    pub fn place(self) -> (StepId, usize) {
        let (Self::Output(step, port) | Self::Input(step, port)) = self;
        (step, port)
    }

    fn all_of(id: StepId, step: &Step) -> Vec<Self> {
        match step.node_type.stage {
            Stage::Surface => (0..step.node_type.outputs.len()).map(|output| Self::Output(id, output)).collect(),
            Stage::Scene => vec![Self::Input(id, Scene::SURFACE), Self::Input(id, Scene::SKY)],
            Stage::Model if ModelNode::of(&step.node_type) == Some(ModelNode::Model) => {
                vec![Self::Input(id, ModelNode::SURFACE)]
            }
            Stage::Terrain | Stage::Model | Stage::Particles | Stage::Post => Vec::new(),
        }
    }
}

impl Index<StepId> for Plan {
    type Output = Step;

    fn index(&self, id: StepId) -> &Step {
        &self.steps[id.0]
    }
}

fn check_output<'a>(graph: &'a Graph, library: &Library) -> Result<&'a str, Diagnostic> {
    let Some(id) = graph.output.as_deref() else {
        let message = "the graph has no \"output\": make a scene or a post node the output";
        return Err(Diagnostic::error(message).at(graph.span(GraphPart::Start)));
    };
    let cause = match graph.nodes.get(id).map(|node| library.node_type(&node.type_name)) {
        None => format!("is not a node{}", graph.suggest(id)),
        Some(Some(node_type)) if !node_type.stage.makes_image() => {
            format!("is a {} node, which makes no image; wire it into a scene and output that", node_type.stage.name())
        }
        Some(_) => return Ok(id),
    };
    Err(Diagnostic::error(format!("the output {id:?} {cause}")).at(graph.span(GraphPart::Output)))
}

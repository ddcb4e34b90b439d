//! The shaders that a plan can be turned into.

mod cache;
mod generate;
mod hashes;

use std::collections::HashMap;
use std::ops::Deref;

pub use cache::{BoundProgram, Driver, Programs};

use crate::compile::emit::{Binding, Host};
use crate::compile::values::Values;
use crate::compile::{Plan, Scene, Socket, StepId};
use crate::library::Stage;
use crate::model::ModelNode;
use crate::render_graph::ShaderCode;
use crate::wgsl::Usage;
use crate::wgsl::transforms::Transformed;

/// Which shader to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ProgramKind {
    /// A pass that needs nothing from the graph.
    Pass(&'static str),
    /// A pass with stubs in place of the generated functions, for checking it.
    Stubbed(&'static str),
    /// The passes that draw the ground's mesh, with the lift of a scene that has one.
    Mesh(Option<StepId>),
    /// The pass that fills the geometry buffer from the ground's mesh.
    Geometry(Option<StepId>),
    /// Places the vertices of a model, with the offset of a `model` node that has one.
    Vertices(Option<StepId>),
    /// The ground and sky of one scene, from only the nodes that reach it.
    Picture(StepId),
    /// A draft of a scene's picture, from only the steps of its [`Plan::incremental_shader`].
    Incremental(StepId),
    /// A surface or a post node that records its local variables, with those before it.
    Locals(StepId),
    /// Every surface node, with a uniform that chooses whose value is shown.
    Previews,
    /// Any one socket, as seen from straight above.
    Bake,
    /// A post node, with those before it that share its pass.
    Post(StepId),
    /// The functions that a post node names with `@prepass`.
    Prepass(StepId),
    /// One step of a simulation or of particles.
    Step(StepId),
    /// One step of a node with state, which records its local variables.
    StepLocals(StepId),
    /// Places and lights the particles of one node for a picture.
    ParticleLight(StepId),
    /// The value at a socket, for each grid point of a terrain node that surface nodes shape.
    Displace(StepId, Socket),
    /// For timing: what feeds a surface node, with or without that node, wherever the main scene uses it.
    Timing { step: StepId, is_included: bool },
    /// A scene's colours, a model's, or this output of a surface node, for use elsewhere.
    Export { step: StepId, output: usize, binding: Binding, host: Host },
    /// One step of a simulation or of particles, as a function that a game engine calls.
    EngineStep(StepId),
}

/// A valid shader, and where it expects the graph's values.
pub struct Program {
    transformed: Transformed,
    pub shader_code: ShaderCode,
    pub values: Values,
    /// What each entry point reads. An export has no entry point, so it lists `shade`.
    pub usages: HashMap<String, Usage>,
    /// Whether the files of its pass declare that they can draw a tile of a picture.
    pub supports_tiles: bool,
}

impl Program {
    /// Shadows are traced only for a shader that reads them.
    pub fn reads_shadow(&self) -> bool {
        self.reads_surface("shadow")
    }

    /// Whether it reads this member of a `Surface`.
    pub fn reads_surface(&self, member: &str) -> bool {
        self.usages.values().any(|usage| usage.surface_members.contains(member))
    }
}

impl Deref for Program {
    type Target = Transformed;

    fn deref(&self) -> &Transformed {
        &self.transformed
    }
}

impl ProgramKind {
    /// Shaders that between them hold all the code that the lab may need for `plan`.
    pub fn all(plan: &Plan) -> impl Iterator<Item = Self> {
        let scene = plan.state_scene();
        let mut all = vec![Self::Geometry(scene), Self::Mesh(scene), Self::Previews];
        all.extend(
            ["culling", "display", "distance", "model_shadows", "models", "resample", "scopes", "shadow"]
                .map(Self::Pass),
        );
        all.extend(plan.main_scene().map(Self::Picture));
        all.extend(plan.steps().any(|(_, step)| step.is_contact()).then_some(Self::Pass("contact")));
        for (id, step) in plan.steps() {
            all.extend(plan.ends_pass(id).then_some(Self::Post(id)));
            all.extend(step.post_code().and_then(|post| post.prepass.as_ref()).map(|_| Self::Prepass(id)));
            all.extend(step.shaped_by().map(|input| Self::Displace(id, Socket::Input(id, input))));
            all.extend(step.takes_steps().then_some(Self::Step(id)));
            all.extend(step.has_offset().then_some(Self::Vertices(Some(id))));
            all.extend(
                (step.has_state() && step.node_type.stage == Stage::Particles).then_some(Self::ParticleLight(id)),
            );
        }
        // The nodes are all in the shaders above. These add the passes that the graph does not use yet.
        all.extend(["bake", "displace", "locals", "material", "picture", "post", "prepass"].map(Self::Stubbed));
        all.into_iter()
    }

    /// The colours of a scene or of a model, with all values as uniforms.
    pub fn material(step: StepId, host: Host) -> Self {
        Self::Export { step, output: 0, binding: Binding::Uniforms, host }
    }

    /// The program that records the local variables of a node.
    pub fn locals(plan: &Plan, step: StepId) -> Self {
        if plan[step].takes_steps() { Self::StepLocals(step) } else { Self::Locals(step) }
    }

    fn pass(self, plan: &Plan) -> &'static str {
        match self {
            Self::Step(step) if plan[step].node_type.stage == Stage::Particles => "particle_step",
            Self::StepLocals(step) if plan[step].node_type.stage == Stage::Particles => "particle_locals",
            Self::EngineStep(step) if plan[step].node_type.stage == Stage::Particles => "engine_particles",
            Self::EngineStep(_) => "engine_grid",
            Self::Step(_) => "grid_step",
            Self::StepLocals(_) => "grid_locals",
            Self::ParticleLight(_) => "particle_light",
            Self::Pass(name) | Self::Stubbed(name) => name,
            Self::Mesh(_) => "mesh",
            Self::Geometry(_) => "geometry",
            Self::Vertices(_) => "model_vertices",
            Self::Picture(_) | Self::Incremental(_) | Self::Timing { .. } | Self::Export { .. } => "picture",
            Self::Locals(_) => "locals",
            Self::Previews => "preview",
            Self::Bake => "bake",
            Self::Post(_) => "post",
            Self::Prepass(_) => "prepass",
            Self::Displace(..) => "displace",
        }
    }

    /// Whether it reads the material buffer.
    pub fn sees_models(self, plan: &Plan) -> bool {
        use ProgramKind::{Incremental, Locals, Picture, Post, Previews, Timing};
        matches!(self, Picture(_) | Incremental(_) | Locals(_) | Previews | Post(_) | Timing { .. })
            && plan.has_models()
    }

    /// The steps whose functions the shader's own functions call last, after its [`Self::steps`].
    fn last_steps(self, plan: &Plan) -> Vec<StepId> {
        match self {
            Self::Step(step) | Self::StepLocals(step) | Self::EngineStep(step) | Self::Vertices(Some(step)) => {
                vec![step]
            }
            Self::ParticleLight(step) => {
                [step].into_iter().chain(plan.fog_steps(plan.state_scene()).into_iter().map(|(fog, _)| fog)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The steps that the shader calls, in order.
    fn steps(self, plan: &Plan) -> Vec<StepId> {
        let roots = match self {
            Self::Pass(_) | Self::Stubbed(_) => Vec::new(),
            Self::Mesh(scene) | Self::Geometry(scene) => {
                scene.and_then(|scene| plan[scene].args[Scene::LIFT].source()).into_iter().collect()
            }
            Self::Vertices(model) => {
                Vec::from_iter(model.and_then(|model| plan[model].args[ModelNode::OFFSET].source()))
            }
            Self::Timing { step, is_included } => {
                timed_outputs(plan, step, is_included).into_iter().map(|(step, _)| step).collect()
            }
            Self::Locals(step) if plan[step].node_type.stage == Stage::Surface => vec![step],
            Self::Post(last) | Self::Locals(last) => return plan.post_pass(last).steps,
            Self::Incremental(scene) => {
                return plan.incremental_shader(scene).map(|shader| shader.steps).unwrap_or_default();
            }
            Self::Prepass(step) => return vec![step],
            Self::EngineStep(step) if plan[step].node_type.stage == Stage::Particles => {
                return Self::ParticleLight(step).steps(plan);
            }
            Self::Step(step) | Self::StepLocals(step) | Self::EngineStep(step) => plan[step].state_sources().collect(),
            Self::ParticleLight(step) => {
                plan[step].state_sources().chain(plan.fog_sources(plan.state_scene())).collect()
            }
            Self::Displace(_, Socket::Output(step, _)) => vec![step],
            Self::Displace(_, Socket::Input(step, input)) => plan[step].args[input].source().into_iter().collect(),
            Self::Previews | Self::Bake => {
                plan.steps().filter(|(_, step)| step.node_type.stage == Stage::Surface).map(|(id, _)| id).collect()
            }
            Self::Export { step, .. } if plan[step].node_type.stage == Stage::Surface => vec![step],
            Self::Export { step, .. } if plan[step].node_type.stage == Stage::Model => {
                let fog = plan.fog_sources(plan.state_scene().filter(|&scene| plan.fogs_models(scene)));
                plan[step].args[ModelNode::SURFACE].source().into_iter().chain(fog).collect()
            }
            Self::Export { step: scene, .. } => {
                let inputs = [Scene::SURFACE, Scene::SKY, Scene::LIFT];
                inputs.iter().filter_map(|&input| plan[scene].args[input].source()).collect()
            }
            Self::Picture(scene) => {
                let [ground, sky] = [Scene::SURFACE, Scene::SKY].map(|input| plan[scene].args[input].source());
                let of_all = plan.surface_wires(scene).into_iter().map(|(step, _)| step);
                ground.into_iter().chain(sky).chain(of_all).collect()
            }
        };
        plan.surface_steps(roots)
    }
}

/// The outputs that a [`ProgramKind::Timing`] computes.
fn timed_outputs(plan: &Plan, step: StepId, is_included: bool) -> Vec<(StepId, usize)> {
    let outputs = (0..plan[step].node_type.outputs.len()).filter(|_| is_included).map(|output| (step, output));
    plan[step].numeric_sources().chain(outputs).collect()
}

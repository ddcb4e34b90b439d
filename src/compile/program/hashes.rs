//! The hashes by which programs are cached.

use indexmap::IndexSet;

use super::ProgramKind;
use crate::cache::hash_of;
use crate::compile::emit::Binding;
use crate::compile::post::{ImageRead, PostImage};
use crate::compile::values::Table;
use crate::compile::{Arg, Plan, Scene, Socket, Step, StepId};
use crate::library::{Stage, Type, Value};
use crate::model::ModelNode;
use crate::wgsl::TranslationUnit;

impl ProgramKind {
    /// Equal for two plans only if they give the same shader, apart from values that are compiled in as constants.
    pub fn key(self, plan: &Plan) -> u64 {
        let code_hashes: Vec<u64> = match self {
            Self::Pass(_) | Self::Stubbed(_) | Self::Mesh(None) | Self::Geometry(None) | Self::Vertices(None) => {
                Vec::new()
            }
            Self::Mesh(Some(scene)) | Self::Geometry(Some(scene)) => {
                vec![
                    input_code_hash(plan, scene, Scene::LIFT),
                    hash_of(std::mem::discriminant(&plan.lift_shadows(scene))),
                ]
            }
            Self::Vertices(Some(model)) => vec![input_code_hash(plan, model, ModelNode::OFFSET)],
            Self::Post(last) | Self::Locals(last) if plan[last].node_type.stage == Stage::Post => {
                let pass = plan.post_pass(last);
                post_hashes(plan, &pass.steps, &pass.images)
            }
            Self::Picture(step) | Self::Export { step, .. } | Self::Post(step) | Self::Locals(step) => {
                vec![plan[step].code_hash]
            }
            Self::Incremental(scene) => {
                let cached = plan.incremental_shader(scene).into_iter().flat_map(|shader| shader.cached);
                cached.map(|(step, output)| hash_of((&plan[step].id, output))).chain([plan[scene].code_hash]).collect()
            }
            Self::Timing { step, is_included } => {
                vec![hash_of((
                    plan[step].code_hash,
                    is_included,
                    [Scene::SURFACE, Scene::SKY, Scene::MODELS].map(|input| plan.feeds(step, input)),
                ))]
            }
            Self::Step(_) | Self::StepLocals(_) | Self::EngineStep(_) | Self::ParticleLight(_) => {
                // A simulation's own hash leaves out what is wired into it.
                let wires = |step: &Step| {
                    let hash = |arg: &Arg| arg.wire().map(|(from, output)| (plan[from].code_hash, output));
                    hash_of((step.code_hash, step.args.iter().map(hash).collect::<Vec<_>>()))
                };
                self.last_steps(plan).into_iter().map(|step| wires(&plan[step])).collect()
            }
            Self::Prepass(step) => post_hashes(plan, &[step], &plan.prepass_images(step)),
            Self::Displace(step, Socket::Input(..)) => vec![plan[step].code_hash],
            Self::Displace(step, Socket::Output(source, output)) => {
                vec![plan[step].code_hash, hash_of((plan[source].code_hash, output))]
            }
            Self::Previews | Self::Bake => {
                let shown = plan
                    .steps()
                    .filter(|(_, step)| matches!(step.node_type.stage, Stage::Surface | Stage::Model | Stage::Scene));
                shown.map(|(_, step)| step.code_hash).collect()
            }
        };
        let models = self.sees_models(plan).then(|| (plan.library.pass("material"), plan.models_code_hash()));
        let libraries = [self.pass(plan), "ground", "model_surface"].map(|name| plan.library.pass(name));
        let grid_reader = plan
            .steps()
            .any(|(_, step)| step.has_state() || step.is_contact())
            .then(|| plan.library.pass("grid_reader"));
        hash_of((std::mem::discriminant(&self), libraries, grid_reader, code_hashes, models))
    }

    /// The inputs with numbers or stops that the shader may read: each step, input and value.
    fn numeric_values(self, plan: &Plan) -> impl Iterator<Item = (&Step, usize, &Value)> {
        let steps = self.steps_with_code(plan);
        let has_steps = !steps.is_empty();
        let scenes = plan
            .steps()
            .map(|(_, step)| step)
            .filter(move |step| has_steps && matches!(step.node_type.stage, Stage::Scene | Stage::Model));
        steps.into_iter().map(|step| &plan[step]).chain(scenes).flat_map(|step| {
            step.args.iter().enumerate().filter_map(move |(input, arg)| match arg {
                Arg::Value(_) if step.node_type.stage == Stage::Model && !step.node_type.inputs[input].pin => None,
                Arg::Value(value) if value.ty.is_numeric() || value.ty == Type::Table => Some((step, input, value)),
                _ => None,
            })
        })
    }

    /// The steps whose functions it calls. Of any other simulation it only reads the grids.
    fn steps_with_code(self, plan: &Plan) -> Vec<StepId> {
        self.steps(plan).into_iter().filter(|&step| !plan[step].has_state()).chain(self.last_steps(plan)).collect()
    }

    /// Whether it has code of one of these files.
    pub fn uses_any(self, plan: &Plan, files: &[String]) -> bool {
        let steps = self.steps_with_code(plan);
        let of_nodes = steps.iter().filter_map(|&step| Some(&plan[step].node_type.code.as_ref()?.unit));
        let mut modules = of_nodes.chain(plan.library.pass(self.pass(plan)).ok()).flat_map(TranslationUnit::modules);
        modules.any(|module| files.contains(&module.source.name))
    }

    /// How many numbers its values have in all.
    pub fn number_count(self, plan: &Plan) -> usize {
        // A picture takes the colours of its models from the table.
        let is_in_table = |step: &Step| step.node_type.stage == Stage::Model && matches!(self, Self::Picture(_));
        let numbers = self.numeric_values(plan).filter(|(step, _, value)| value.ty.is_numeric() && !is_in_table(step));
        numbers.map(|(_, _, value)| value.ty.width()).sum()
    }

    /// A hash of the values that `binding` compiles in, and of the lengths of ramps.
    pub fn hash_of_constants(self, plan: &Plan, binding: Binding) -> u64 {
        let constant = |(step, input, value): (&Step, usize, &Value)| match value.ty {
            Type::Table => Table::rows_for(step.node_type.inputs[input].editor, value) as u64,
            _ => hash_of(binding.is_constant(step, input, value).then_some(value)),
        };
        hash_of(self.numeric_values(plan).map(constant).collect::<Vec<_>>())
    }
}

fn input_code_hash(plan: &Plan, step: StepId, input: usize) -> u64 {
    let arg = &plan[step].args[input];
    let source = arg.wire().map(|(from, output)| (plan[from].code_hash, output));
    hash_of((&plan[step].id, std::mem::discriminant(arg), source))
}

/// A hash of each step's code, and of where in the pass each of its images comes from.
fn post_hashes(plan: &Plan, steps: &[StepId], images: &IndexSet<PostImage>) -> Vec<u64> {
    let place = |read: ImageRead| match read {
        ImageRead::Fused(source) => hash_of(&plan[source].id),
        ImageRead::Texture(
            image @ (PostImage::Stored(source) | PostImage::WithMips(source) | PostImage::Prepass(source)),
        ) => hash_of((images.get_index_of(&image), plan[source].scale())),
    };
    steps
        .iter()
        .map(|&step| hash_of((plan[step].code_hash, plan.image_reads(step).map(place).collect::<Vec<_>>())))
        .collect()
}

//! Writes the shader of each kind of program.

use super::{Program, ProgramKind, timed_outputs};
use crate::compile::emit::{Binding, Emitter, Host, SUN};
use crate::compile::scene::LiftShadows;
use crate::compile::{Arg, Plan, Scene, Socket, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::{GENERATED_FUNCTION_STUBS, Stage, is_unedited};
use crate::model::ModelNode;
use crate::render_graph::ShaderCode;
use crate::wgsl::Usage;
use crate::wgsl::transforms::Transforms;

/// Only the transforms that every shader needs.
pub(super) const PLAIN: Transforms = Transforms {
    is_users_file: |file| !is_unedited(file),
    recorded_function: None,
    draft_files: &[],
    loop_counting: None,
    varyings: None,
};

impl ProgramKind {
    /// For a check or an export, and not for a driver.
    pub fn compile(self, plan: &Plan) -> Result<Program, Diagnostic> {
        self.compile_with(plan, Binding::Uniforms, PLAIN)
    }

    /// An export ignores `binding`, and uses its own.
    pub(super) fn compile_with(
        self,
        plan: &Plan,
        binding: Binding,
        transforms: Transforms,
    ) -> Result<Program, Diagnostic> {
        let steps = self.steps(plan);
        let (binding, host, root_unit) = match self {
            Self::Export { binding, host, .. } => (binding, host, plan.library.prelude()?),
            Self::EngineStep(_) => (binding, Host::Engine, plan.library.pass(self.pass(plan))?),
            _ => (binding, Host::Lab, plan.library.pass(self.pass(plan))?),
        };
        let mut emitter = Emitter::new(plan, binding, host, root_unit, &steps)?;
        self.declare_textures(&mut emitter, plan);
        if self.sees_models(plan) {
            emitter.read_materials(self == Self::Previews)?;
        }
        let recorded = match self {
            Self::Locals(step) | Self::StepLocals(step) => Some(emitter.record_locals(step)),
            _ => None,
        };
        // A prepass calls other functions of its node's file.
        if !matches!(self, Self::Prepass(_)) {
            emitter.prepare_calls(&steps)?;
        }
        self.write_functions(&mut emitter, plan, steps)?;
        let (linker, values) = emitter.finish();
        let transformed =
            Transforms { recorded_function: recorded.as_deref(), ..transforms }.apply(&linker.finish())?;
        let entries = transformed.shader.ir().module.entry_points.iter().map(|entry| entry.name.as_str());
        let usage = |name: &str| (name.to_owned(), Usage::of(&transformed.shader, &[name]));
        Ok(Program {
            shader_code: ShaderCode {
                key: transformed.code_hash,
                code: transformed.code.tree.source.clone(),
                origin: root_unit.root.source.at(0..0),
            },
            usages: entries.chain(matches!(self, Self::Export { .. }).then_some("shade")).map(usage).collect(),
            supports_tiles: plan.library.supports(root_unit, "tiles"),
            transformed,
            values,
        })
    }

    /// Declares the images that the pass binds.
    fn declare_textures(self, emitter: &mut Emitter, plan: &Plan) {
        match self {
            Self::Post(last) | Self::Locals(last) if plan[last].node_type.stage == Stage::Post => {
                let pass = plan.post_pass(last);
                emitter.declare_images(pass.images.into_iter().filter(|_| !pass.is_one_pixel));
            }
            Self::Prepass(step) => emitter.declare_images(plan.prepass_images(step)),
            Self::Incremental(scene) => {
                emitter.declare_cached_outputs(
                    &plan.incremental_shader(scene).map(|shader| shader.cached).unwrap_or_default(),
                );
            }
            _ => {}
        }
    }

    /// Writes the functions that the pass calls, or an engine.
    fn write_functions(self, emitter: &mut Emitter, plan: &Plan, steps: Vec<StepId>) -> Result<(), Diagnostic> {
        if let Self::Export { step, .. } = self {
            let [x, y, z] = plan.scene_settings(step).sun.to_array();
            let doc = "/// Toward the sun under which the look was made.";
            emitter.write(format!("{doc}\nconst {SUN}: vec3f = vec3f({x:?}, {y:?}, {z:?});\n\n"));
        }
        match self {
            Self::Pass(_) => {}
            Self::Stubbed(_) => emitter.write(GENERATED_FUNCTION_STUBS),
            Self::Mesh(None) | Self::Geometry(None) => {
                emitter.lift_shadow_functions(LiftShadows::Nowhere)?;
                emitter.write("fn ground_lift(point: Surface) -> f32 {\n    return 0.0;\n}\n");
            }
            Self::Mesh(Some(scene)) | Self::Geometry(Some(scene)) => {
                emitter.lift_shadow_functions(plan.lift_shadows(scene))?;
                lift_function(emitter, scene);
            }
            Self::Vertices(None) => {
                emitter.write("fn dunelab_vertex_offset(point: Surface) -> vec3f {\n    return vec3f();\n}\n");
            }
            Self::Vertices(Some(model)) => emitter.surface_function(
                "The metres by which a vertex is moved.",
                "dunelab_vertex_offset",
                Socket::Input(model, ModelNode::OFFSET),
            ),
            Self::Previews | Self::Bake => emitter.preview_function(&steps),
            Self::Timing { step, is_included } => {
                let outputs = timed_outputs(plan, step, is_included);
                for (name, input) in [("shade", Scene::SURFACE), ("shade_sky", Scene::SKY)] {
                    emitter.sum_function(
                        name,
                        if plan.feeds(step, input) || input == Scene::SURFACE && plan.feeds(step, Scene::MODELS) {
                            &outputs
                        } else {
                            &[]
                        },
                    );
                }
            }
            Self::Post(last) | Self::Locals(last) => emitter.post_function(last, steps),
            Self::Prepass(step) => emitter.prepass_functions(step),
            Self::Step(step) | Self::StepLocals(step) => emitter.step_functions(step, steps)?,
            Self::EngineStep(step) => {
                emitter.step_functions(step, steps)?;
                if plan[step].node_type.stage == Stage::Particles {
                    emitter.particle_light_functions(step)?;
                }
            }
            Self::ParticleLight(step) => emitter.particle_light_functions(step)?,
            Self::Displace(step, socket) => emitter.displace_functions(step, socket),
            Self::Export { step, output, .. } if plan[step].node_type.stage == Stage::Surface => {
                let doc = format!("The value of the node {:?}.", plan[step].id);
                emitter.surface_function(&doc, "shade", Socket::Output(step, output));
            }
            Self::Export { step, .. } if plan[step].node_type.stage == Stage::Model => {
                emitter.model_function(step, steps);
            }
            Self::Picture(scene) | Self::Incremental(scene) | Self::Export { step: scene, .. } => {
                emitter.surface_function(
                    "The colour of a point on the ground.",
                    "shade",
                    Socket::Input(scene, Scene::SURFACE),
                );
                emitter.surface_function(
                    "The colour of the sky, looking along `-view`.",
                    "shade_sky",
                    Socket::Input(scene, Scene::SKY),
                );
                if matches!(self, Self::Export { .. }) && plan[scene].args[Scene::LIFT] != Arg::Absent {
                    lift_function(emitter, scene);
                }
            }
        }
        Ok(())
    }
}

fn lift_function(emitter: &mut Emitter, scene: StepId) {
    emitter.surface_function(
        "The metres by which the ground is raised.",
        "ground_lift",
        Socket::Input(scene, Scene::LIFT),
    );
}

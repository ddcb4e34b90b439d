//! What the exports for engines share: a shader with plain entry functions, and its named parameters.

use super::text::{comment, floats};
use crate::compile::{Host, Plan, Program, ProgramKind, Slot, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::{Port, Stage, Type, Value};
use crate::wgsl::{Patch, Shader};

const ENTRIES: &str = include_str!("../../assets/engine_material.wgsl");
const MAPPING: &str = include_str!("../../assets/engine_mapping.wgsl");
const NO_MAPPING: &str = "fn dunelab_map_patterns(n: vec3f, uv: vec2f, pixel: f32, color: vec3f, height: f32) {}\n";
const NO_SKY: &str = "fn shade_sky(point: Surface) -> vec3f { return vec3f(); }\n";
const NO_LIFT: &str = "fn ground_lift(point: Surface) -> f32 { return 0.0; }\n";

pub struct EngineMaterial<'a> {
    /// Has the functions of `assets/engine_material.wgsl` or, for a step, those of its pass.
    pub shader: Shader,
    /// In the order of the members of the shader's buffer.
    pub parameters: Vec<NamedParameter<'a>>,
    /// In the order of their bindings.
    pub textures: Vec<Slot>,
    /// The graph's values, as the buffer holds them.
    pub buffer: Vec<u8>,
    pub is_lifted: bool,
    /// Whether the shader applies shadows. If not, the engine's material must darken shadows itself.
    pub reads_shadow: bool,
}

/// An input that no wire feeds.
pub struct NamedParameter<'a> {
    /// `ID_INPUT`, as an identifier.
    pub name: String,
    pub node: String,
    pub port: &'a Port,
    /// With `Any` resolved.
    pub ty: Type,
    pub numbers: Vec<f64>,
}

impl<'a> EngineMaterial<'a> {
    /// The material of a scene's ground and sky, or of a model.
    pub fn new(plan: &'a Plan, step: StepId) -> Result<Self, Diagnostic> {
        let program = ProgramKind::material(step, Host::Engine).compile(plan)?;
        let shader = &program.shader;
        let has_mapping = shader.ir().module.global_variables.iter().any(|(_, global)| {
            global.name.as_deref() == Some("model_surface")
                && shader.ir().module.types[global.ty].name.as_deref() == Some("ModelSurface")
        });
        let is_lifted = shader.function("ground_lift").is_some();
        let added = [
            ENTRIES,
            if has_mapping { MAPPING } else { NO_MAPPING },
            if plan[step].node_type.stage == Stage::Scene { "" } else { NO_SKY },
            if is_lifted { "" } else { NO_LIFT },
        ];
        let shader = shader.patched(vec![Patch::insert(shader.text().len(), added.concat())])?;
        Ok(Self { shader, is_lifted, ..Self::of_program(plan, step, &program)? })
    }

    /// The shader that takes one step of a simulation or of particles.
    pub fn of_step(plan: &'a Plan, step: StepId) -> Result<Self, Diagnostic> {
        Self::of_program(plan, step, &ProgramKind::EngineStep(step).compile(plan)?)
    }

    fn of_program(plan: &'a Plan, step: StepId, program: &Program) -> Result<Self, Diagnostic> {
        if program.values.need_storage_buffer() {
            let count = program.values.slots().len();
            let cause = format!(
                "its {count} values take more than the 64 KiB of an engine's uniform buffer; export it as wgsl or hlsl"
            );
            return Err(Diagnostic::error(cause).on_node(&plan[step].id));
        }
        Ok(Self {
            shader: program.shader.clone(),
            parameters: NamedParameter::all(program.values.with_values(plan), plan),
            textures: program.values.textures().to_vec(),
            buffer: program.values.pack(plan, &[]),
            is_lifted: false,
            reads_shadow: program.reads_shadow(),
        })
    }
}

impl<'a> NamedParameter<'a> {
    pub fn all<'b>(values: impl Iterator<Item = (&'b Slot, &'b Value)>, plan: &'a Plan) -> Vec<Self> {
        let parameter = |(slot @ Slot { name, node, ty, .. }, value): (&Slot, &Value)| {
            let numbers = value.numbers_as(*ty).to_vec();
            Some(Self { name: name.clone(), node: node.clone(), port: slot.port(plan)?, ty: *ty, numbers })
        };
        values.filter_map(parameter).collect()
    }

    /// Each number as a float literal, with commas between.
    pub fn floats(&self, convert: impl Fn(f32) -> f32) -> String {
        floats(self.numbers.iter().map(|&number| convert(number as f32)))
    }

    /// One line for a comment, with the input's help and its range or choices.
    pub fn description(&self) -> String {
        let Port { name, help, range, choices, .. } = self.port;
        let choices: Vec<String> =
            choices.iter().enumerate().map(|(index, choice)| format!("{index} is {choice}")).collect();
        let values = match range {
            _ if !choices.is_empty() => format!(" ({})", choices.join(", ")),
            _ if self.ty == Type::Color => " (a linear colour)".to_owned(),
            Some([low, high]) => format!(" ({low} to {high})"),
            None => String::new(),
        };
        comment(format!("The {name} of {}{values}. {help}", self.node).trim_end())
    }
}

//! Writes the functions that call a plan's nodes in order.

mod call;
mod models;
mod post;
mod slope;
mod state;
mod surface;

use std::collections::HashMap;

pub use post::FIRST_IMAGE_BINDING;

use self::models::MaterialReader;
use super::post::PostImage;
use super::values::Values;
use super::{Arg, Plan, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::{Editor, NodeCode, Stage, Type, Value};
use crate::wgsl::{LinkedFunction, Linker, TranslationUnit};

/// The constant in which an export holds the direction of its sun.
pub const SUN: &str = "dunelab_sun";
/// The names that generated code declares, and that pass shaders call.
const RESERVED: [&str; 11] = [
    "ground_lift",
    "Values",
    "values",
    "shade",
    "shade_sky",
    "node_value",
    "apply_node",
    "point",
    "socket",
    "pixel",
    SUN,
];
/// Further such names. An export has no passes, and leaves them to the user.
const RESERVED_IN_PASSES: [&str; 8] =
    ["prepass_first", "prepass_down", "prepass_up", "finer", "coarser", "level", "added_height", "incoming_height"];
/// The functions that are added when an export is translated.
const RESERVED_IN_EXPORTS: [&str; 4] = ["dunelab_color", "dunelab_sky_color", "dunelab_lift", "dunelab_main"];
/// naga takes quadratic time over a long function, so one with more calls than this is cut into parts.
const CALLS_PER_PART: usize = 100;

/// Where the values of unwired inputs live.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binding {
    Uniforms,
    /// Uniforms, apart from the values that choose between branches. A driver then leaves the other branches out.
    ChoicesAsConstants,
    /// Constants, apart from the values that have keys.
    AnimatedAsUniforms,
    Constants,
    /// Private variables that start at those constants, so that an engine can change them.
    Variables,
}

impl Binding {
    pub fn is_constant(self, step: &Step, input: usize, value: &Value) -> bool {
        // By convention, a direction that is left at zero turns a node's option off.
        let is_unused = || value.ty == Type::Direction && !step.are_set[input] && value.numbers() == [0.0; 3];
        match self {
            Self::Uniforms => false,
            Self::ChoicesAsConstants => {
                value.keyframes().is_none() && (step.node_type.inputs[input].editor == Editor::Choice || is_unused())
            }
            Self::AnimatedAsUniforms => value.keyframes().is_none(),
            Self::Constants | Self::Variables => true,
        }
    }
}

pub struct Emitter<'a> {
    plan: &'a Plan,
    binding: Binding,
    is_export: bool,
    linker: Linker,
    /// By node type, and by what `Any` is.
    linked: HashMap<(&'a str, Type), LinkedFunction>,
    values: Values,
    /// The linked name of the function that reads a mask.
    mask_reader: String,
    /// Set if the shader sees models.
    material_reader: Option<MaterialReader>,
    /// The names of the textures that a post pass reads. Any other image is its parameter `pixel`.
    images: HashMap<PostImage, String>,
    /// The expressions for the outputs that are read from textures, and not computed.
    cached_outputs: HashMap<(StepId, usize), String>,
    /// The step whose locals are recorded.
    recorded: Option<StepId>,
    /// Each step's statements, and the expressions for its outputs.
    calls: HashMap<StepId, (String, Vec<String>)>,
    /// Each step's position, if there are so many that functions are cut into parts.
    positions: HashMap<StepId, usize>,
    /// The private variables that carry outputs from one part to another.
    shared_outputs: HashMap<(StepId, usize), String>,
    /// The generated functions, piece by piece, each with the step that it was written for.
    functions: Vec<(Option<StepId>, String)>,
}

impl<'a> Emitter<'a> {
    /// Starts a text with any header, then `first` (a pass, or just the prelude), then the files of `steps`.
    pub fn new(
        plan: &'a Plan,
        binding: Binding,
        export_header: Option<&str>,
        first: &TranslationUnit,
        steps: &[StepId],
    ) -> Result<Self, Diagnostic> {
        let is_export = export_header.is_some();
        let reserved_too = if is_export { &RESERVED_IN_EXPORTS[..] } else { &RESERVED_IN_PASSES[..] };
        let mut linker = Linker::default();
        for name in RESERVED.iter().chain(reserved_too) {
            linker.names.reserve(name);
        }
        linker.write(export_header.unwrap_or_default());
        linker.add(first, "", "vec3f");
        // All files come first, so that their functions keep their own names.
        let mut linked = HashMap::new();
        for step in steps.iter().map(|&step| &plan[step]).filter(|step| !step.bypass) {
            if let Some(code) = step.node_type.code.as_ref().filter(|code| code.state.is_none()) {
                let name = step.node_type.name.as_str();
                linked
                    .entry((name, step.any))
                    .or_insert_with(|| linker.add(unit_of(code, is_export), name, step.any.wgsl()));
            }
        }
        let callers = steps.iter().map(|&step| &plan[step]).chain(plan.steps().map(|(_, step)| step).filter(|step| {
            let has_own_pass = step.shaped_by().is_some() || step.takes_steps();
            let is_fog = plan.has_state() && step.node_type.code.as_ref().is_some_and(|code| code.fog_input.is_some());
            matches!(step.node_type.stage, Stage::Scene | Stage::Model) || (has_own_pass || is_fog) && !is_export
        }));
        let reads_mask = callers.flat_map(|step| &step.args).any(|arg| matches!(arg, Arg::Wire { ty: Type::Mask, .. }));
        let mask_reader =
            if reads_mask { linker.add(plan.library.ground()?, "terrain_height", "vec3f").name } else { String::new() };
        // A post function's first step reads its parameter, which a part could not see.
        let is_long = steps.len() > CALLS_PER_PART && plan[steps[0]].node_type.stage == Stage::Surface;
        let positions = steps.iter().copied().zip(0..).filter(|_| is_long).collect();
        Ok(Self {
            plan,
            binding,
            is_export,
            linker,
            linked,
            values: Values::default(),
            mask_reader,
            material_reader: None,
            images: HashMap::new(),
            cached_outputs: HashMap::new(),
            recorded: None,
            calls: HashMap::new(),
            positions,
            shared_outputs: HashMap::new(),
            functions: Vec::new(),
        })
    }

    /// Prepares the call of each of `steps`, for the functions below to use.
    pub fn prepare_calls(&mut self, steps: &[StepId]) -> Result<(), Diagnostic> {
        for &id in steps {
            let step = &self.plan[id];
            let call = match self.linked.get(&(step.node_type.name.as_str(), step.any)).cloned() {
                _ if step.has_state() && !self.is_export => self.read_grids(step)?,
                _ if step.is_contact() && !self.is_export => self.read_contact(step)?,
                Some(function) if !step.bypass => self.call(id, &function)?,
                _ => self.bypass(step),
            };
            self.calls.insert(id, call);
        }
        Ok(())
    }

    /// Makes the calls that are prepared later read these outputs from textures.
    pub fn declare_cached_outputs(&mut self, outputs: &[(StepId, usize)]) {
        for (binding, &output) in (FIRST_IMAGE_BINDING..).zip(outputs) {
            let name = self.declare_image(binding);
            let texel = format!("textureLoad({name}, vec2u(surface.screen * vec2f(textureDimensions({name}))), 0).rgb");
            self.cached_outputs.insert(output, texel);
        }
    }

    /// Call it before the call of `id` is prepared. Returns the function whose locals are to be recorded.
    pub fn record_locals(&mut self, id: StepId) -> String {
        self.recorded = Some(id);
        self.link(id, &self.plan[id].node_type.name)
    }

    /// Adds the file of a node, unless it is there. Returns the linked name of one of its functions.
    fn link(&mut self, id: StepId, function: &str) -> String {
        let step = &self.plan[id];
        let unit = step.node_type.code.as_ref().map(|code| unit_of(code, self.is_export));
        unit.map(|unit| self.linker.add(unit, function, step.any.wgsl()).name).unwrap_or_default()
    }

    pub fn finish(mut self) -> (Linker, Values) {
        let keyword = if self.binding == Binding::Variables { "var<private>" } else { "const" };
        self.linker.write(&self.values.declare_outside_buffer(keyword, self.plan));
        self.linker.write(&self.values.declare_as_buffer());
        self.linker.write(&self.values.declare_textures());
        for (step, text) in &self.functions {
            match step.map(|step| &self.plan[step]) {
                Some(step) => self.linker.write_for_node(&step.id, step.span.clone(), text),
                None => self.linker.write(text),
            }
        }
        (self.linker, self.values)
    }

    /// Adds code that belongs to no node.
    pub fn write(&mut self, text: impl Into<String>) {
        self.functions.push((None, text.into()));
    }

    /// Begins a function, up to where all of `steps` have been called.
    fn begin_function(&mut self, signature: &str, name: &str, mut steps: Vec<StepId>) {
        let mut part_calls = String::new();
        if !self.positions.is_empty() {
            steps.sort_by_key(|step| self.positions[step]);
            let parts: Vec<Vec<StepId>> =
                steps.chunk_by(|a, b| self.part(*a) == self.part(*b)).map(<[_]>::to_vec).collect();
            for part in parts {
                let function = self.linker.names.unique(&format!("{name}_part"));
                self.write(format!("fn {function}() {{\n"));
                self.statements(&part);
                self.write("}\n\n");
                part_calls += &format!("    {function}();\n");
            }
            steps.clear();
        }
        let material =
            self.material_reader.as_ref().map(|reader| format!("    {}();\n", reader.read)).unwrap_or_default();
        self.write(format!("{signature} {{\n    surface = point;\n{material}{part_calls}"));
        self.statements(&steps);
    }

    fn part(&self, step: StepId) -> Option<usize> {
        self.positions.get(&step).map(|position| position / CALLS_PER_PART)
    }

    /// The expression for an output, as the step `reader` or else the function's end sees it.
    fn output(&mut self, from: StepId, output: usize, reader: Option<StepId>) -> String {
        if let Some(texel) = self.cached_outputs.get(&(from, output)) {
            return texel.clone();
        } else if self.plan[from].is_walker() {
            return self.walker_output(&self.plan[from], output);
        }
        let local = self.calls[&from].1[output].clone();
        if self.part(from) == reader.and_then(|reader| self.part(reader)) {
            return local;
        }
        let Self { shared_outputs, linker, calls, plan, .. } = self;
        let declare = || {
            let name = linker.names.unique(&format!("{}_kept", plan[from].id));
            linker.write(&format!("var<private> {name}: {};\n\n", plan[from].output_type(output).wgsl()));
            calls.entry(from).and_modify(|(statements, _)| *statements += &format!("    {name} = {local};\n"));
            name
        };
        shared_outputs.entry((from, output)).or_insert_with(declare).clone()
    }

    fn statements(&mut self, steps: &[StepId]) {
        self.functions.extend(steps.iter().map(|step| (Some(*step), self.calls[step].0.clone())));
    }
}

/// The files of a node. An export gets each gradient and curve as a texture, which a game can replace.
fn unit_of(code: &NodeCode, is_export: bool) -> &TranslationUnit {
    code.unit_with_table.as_ref().filter(|_| !is_export).unwrap_or(&code.unit)
}

//! Writes the functions that call a plan's nodes in order.

mod call;
mod models;
mod post;
mod slope;

use std::collections::HashMap;

pub use post::FIRST_IMAGE_BINDING;

use self::models::MaterialReader;
use super::locals::WORD_COUNT_DECLARATION;
use super::post::PostImage;
use super::values::Values;
use super::{Arg, Plan, Scene, Step, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::library::{LinkedFunction, Linker, Stage, TranslationUnit, Type, Value};

/// The constant in which an export holds the direction of its sun.
pub const SUN: &str = "dunelab_sun";
/// The names that generated code declares, and that pass shaders call.
const RESERVED: [&str; 11] =
    ["ground_lift", "Values", "values", "shade", "shade_sky", "node_value", "apply_node", "point", "tap", "pixel", SUN];
/// The same for the passes that are newer than release 1. An export has none of them, and leaves these names to the user.
const RESERVED_IN_PASSES: [&str; 8] =
    ["prepass_first", "prepass_down", "prepass_up", "finer", "coarser", "level", "added_height", "incoming_height"];
/// naga takes quadratic time over a long function, so one with more calls than this is cut into parts.
const CALLS_PER_PART: usize = 100;
/// Mesa turns a switch into nested branches, and its software drivers skip what is more than 80 deep.
const CASES_PER_SWITCH: usize = 32;

/// Where the values of unwired inputs live.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binding {
    Uniforms,
    /// Uniforms, apart from the values that choose between branches. A driver then leaves the other branches out.
    ChoicesAsConstants,
    /// Constants, apart from the values that have keys.
    KeysAsUniforms,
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
            Self::ChoicesAsConstants => value.keys().is_none() && (value.ty == Type::Choice || is_unused()),
            Self::KeysAsUniforms => value.keys().is_none(),
            Self::Constants | Self::Variables => true,
        }
    }
}

pub struct Emitter<'a> {
    plan: &'a Plan,
    binding: Binding,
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
        let reserved_too = if is_export { &[] } else { &RESERVED_IN_PASSES[..] };
        let mut linker = Linker::default();
        for name in RESERVED.iter().chain(reserved_too) {
            linker.names.reserve(name);
        }
        linker.write(export_header.unwrap_or_default());
        linker.add(first, "", Type::Vector3);
        // All files come first, so that their functions keep their own names.
        let mut linked = HashMap::new();
        for step in steps.iter().map(|&step| &plan[step]).filter(|step| !step.bypass) {
            if let Some(code) = &step.node_type.code {
                let name = step.node_type.name.as_str();
                linked.entry((name, step.any)).or_insert_with(|| linker.add(&code.unit, name, step.any));
            }
        }
        let callers = steps.iter().map(|&step| &plan[step]).chain(plan.steps().map(|(_, step)| step).filter(|step| {
            matches!(step.node_type.stage, Stage::Scene | Stage::Model) || step.shaped_by().is_some() && !is_export
        }));
        let reads_mask = callers.flat_map(|step| &step.args).any(|arg| matches!(arg, Arg::Wire { ty: Type::Mask, .. }));
        let mask_reader = if reads_mask {
            linker.add(plan.library.ground()?, "terrain_height", Type::Vector3).name
        } else {
            String::new()
        };
        // A post function's first step reads its parameter, which a part could not see.
        let is_long = steps.len() > CALLS_PER_PART && plan[steps[0]].node_type.stage == Stage::Surface;
        let positions = steps.iter().copied().zip(0..).filter(|_| is_long).collect();
        Ok(Self {
            plan,
            binding,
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

    /// Declares what `passes/locals.wgsl` needs, before the call of `id` is prepared. Returns the function that it calls.
    pub fn record_locals(&mut self, id: StepId) -> String {
        let step = &self.plan[id];
        self.recorded = Some(id);
        self.write(format!("{WORD_COUNT_DECLARATION}\n\n"));
        self.linked.get(&(step.node_type.name.as_str(), step.any)).map(|linked| linked.name.clone()).unwrap_or_default()
    }

    /// The functions of `passes/displace.wgsl`, for the terrain node `id`. The height is the sum of the components at `tap`.
    pub fn displace_functions(&mut self, id: StepId, tap: Tap) {
        let heights = self.argument(&self.plan[id], 0);
        self.write(format!(
            "fn incoming_height(point: vec2i) -> f32 {{\n    \
            return textureLoad({heights}, min(vec2u(point), textureDimensions({heights}) - vec2u(1u, 2u)), 0).x;\n}}\n\n"
        ));
        let (value, ty) = self.tap(tap);
        self.begin_function("fn added_height(point: Surface) -> f32", "added_height", self.steps_for(tap));
        self.write(format!("    return {};\n}}\n\n", sum_of_components(&value, ty)));
    }

    fn steps_for(&self, tap: Tap) -> Vec<StepId> {
        let mut steps = self.plan.surface_steps(match tap {
            Tap::Output(step, _) => vec![step],
            Tap::Input(scene, Scene::SURFACE)
                if self.material_reader.is_some() && self.plan[scene].node_type.stage == Stage::Scene =>
            {
                self.plan.surface_wires(scene).into_iter().map(|(step, _)| step).collect()
            }
            Tap::Input(step, input) => Vec::from_iter(self.plan[step].args[input].source()),
        });
        // Those whose outputs are cached have no call.
        steps.retain(|step| self.calls.contains_key(step));
        steps
    }

    /// `fn NAME(point: Surface)`, which returns the value at `tap`.
    pub fn surface_function(&mut self, doc: &str, name: &str, tap: Tap) {
        let (result, ty) = self.tap(tap);
        self.begin_function(
            &format!("/// {doc}\nfn {name}(point: Surface) -> {}", ty.wgsl()),
            name,
            self.steps_for(tap),
        );
        self.write(format!("    return {result};\n}}\n\n"));
    }

    /// `fn NAME(point: Surface)`, which adds up some outputs so that no compiler can leave one out.
    pub fn sum_function(&mut self, name: &str, outputs: &[(StepId, usize)]) {
        let mut sum = "point.position + point.normal + point.view".to_owned();
        for &(step, output) in outputs {
            let (value, ty) = self.tap(Tap::Output(step, output));
            sum += &format!(" + {}", sum_of_components(&value, ty));
        }
        let steps = self.plan.surface_steps(outputs.iter().map(|&(step, _)| step));
        self.begin_function(&format!("fn {name}(point: Surface) -> vec3f"), name, steps);
        self.write(format!("    return {sum};\n}}\n\n"));
    }

    /// `fn node_value(point: Surface, tap: u32)`, which returns any one of the plan's taps.
    pub fn preview_function(&mut self, steps: &[StepId]) {
        let taps: Vec<(String, Type)> = self.plan.taps().into_iter().map(|tap| self.tap(tap)).collect();
        self.begin_function("fn node_value(point: Surface, tap: u32) -> vec4f", "node_value", steps.to_vec());
        let chosen = self.linker.names.unique("chosen");
        self.write(format!("    var {chosen} = vec4f(0.0);\n"));
        let case = |(index, (value, ty)): (usize, (String, Type))| {
            let parts = match ty.width() {
                1 => format!("vec3f(f32({value})), 1.0"),
                2 => format!("{value}, 0.0, 1.0"),
                3 => format!("{value}, 1.0"),
                _ => value,
            };
            format!("        case {index}u: {{ {chosen} = vec4f({parts}); }}\n")
        };
        let cases: Vec<String> = taps.into_iter().enumerate().map(case).collect();
        for cases in cases.chunks(CASES_PER_SWITCH) {
            self.write(format!("    switch tap {{\n{}        default: {{}}\n    }}\n", cases.concat()));
        }
        self.write(format!("    return {chosen};\n}}\n\n"));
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

    fn tap(&mut self, tap: Tap) -> (String, Type) {
        let plan = self.plan;
        match tap {
            Tap::Output(step, output) => (self.output(step, output, None), plan[step].output_type(output)),
            Tap::Input(scene, Scene::SURFACE) if plan[scene].node_type.stage == Stage::Scene => {
                (self.scene_color(scene), Type::Color)
            }
            Tap::Input(step, input) => {
                (self.input_value(&plan[step], input, None), plan[step].node_type.inputs[input].ty)
            }
        }
    }
}

fn sum_of_components(value: &str, ty: Type) -> String {
    if ty.width() == 1 { format!("f32({value})") } else { format!("dot({value}, {}(1.0))", ty.wgsl()) }
}

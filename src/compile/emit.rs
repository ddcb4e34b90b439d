//! Writes the functions that call a plan's nodes in order.

use std::collections::HashMap;

use super::values::Values;
use super::{Arg, Plan, Step, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::library::{LinkedFunction, Linker, Stage, TranslationUnit, Type};

/// The constant in which an export holds the direction of its sun.
pub const SUN: &str = "dunelab_sun";
/// The names that generated code declares, and that pass shaders call.
const RESERVED: [&str; 11] =
    ["ground_lift", "Values", "values", "shade", "shade_sky", "node_value", "apply_node", "point", "tap", "pixel", SUN];
const LINE_WIDTH: usize = 100;
/// naga takes quadratic time over a long function, so one with more calls than this is cut into parts.
const CALLS_PER_PART: usize = 100;

/// Where the values of unwired inputs live.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binding {
    Uniforms,
    Constants,
}

pub struct Emitter<'a> {
    plan: &'a Plan,
    binding: Binding,
    linker: Linker,
    values: Values,
    /// The linked name of the function that reads a mask.
    mask_reader: String,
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
    /// Starts a text with `header`, then `first` (a pass, or just the prelude), then the files of `steps`.
    pub fn new(
        plan: &'a Plan,
        binding: Binding,
        header: &str,
        first: &TranslationUnit,
        steps: &[StepId],
    ) -> Result<Self, Diagnostic> {
        let mut linker = Linker::default();
        for name in &RESERVED {
            linker.names.reserve(name);
        }
        linker.write(header);
        linker.add(first, "", Type::Vector3);
        // All files come first, so that their functions keep their own names.
        let mut linked: HashMap<(&str, Type), LinkedFunction> = HashMap::new();
        for step in steps.iter().map(|&step| &plan[step]).filter(|step| !step.bypass) {
            if let Some(code) = &step.node_type.code {
                let name = step.node_type.name.as_str();
                linked.entry((name, step.any)).or_insert_with(|| linker.add(&code.unit, name, step.any));
            }
        }
        let callers = steps
            .iter()
            .map(|&step| &plan[step])
            .chain(plan.steps().map(|(_, step)| step).filter(|step| step.node_type.stage == Stage::Scene));
        let reads_mask = callers.flat_map(|step| &step.args).any(|arg| matches!(arg, Arg::Wire { ty: Type::Mask, .. }));
        let mask_reader = if reads_mask {
            linker.add(plan.library.ground()?, "terrain_height", Type::Vector3).name
        } else {
            String::new()
        };
        // A post function's first step reads its parameter, which a part could not see.
        let is_long = steps.len() > CALLS_PER_PART && plan[steps[0]].node_type.stage == Stage::Surface;
        let positions = steps.iter().copied().zip(0..).filter(|_| is_long).collect();
        let mut emitter = Self {
            plan,
            binding,
            linker,
            values: Values::default(),
            mask_reader,
            calls: HashMap::new(),
            positions,
            shared_outputs: HashMap::new(),
            functions: Vec::new(),
        };
        for &id in steps {
            let step = &plan[id];
            let call = match linked.get(&(step.node_type.name.as_str(), step.any)) {
                Some(function) if !step.bypass => emitter.call(step, function),
                _ => emitter.bypass(step),
            };
            emitter.calls.insert(id, call);
        }
        Ok(emitter)
    }

    /// `fn NAME(point: Surface)`, which returns the value at `tap`.
    pub fn surface_function(&mut self, doc: &str, name: &str, tap: Tap) {
        let (result, ty) = self.tap(tap);

        let root = match tap {
            Tap::Output(step, _) => Some(step),
            Tap::Input(step, input) => self.plan[step].args[input].source(),
        };
        self.begin_function(
            &format!("/// {doc}\nfn {name}(point: Surface) -> {}", ty.wgsl()),
            name,
            self.plan.surface_steps(root),
        );
        self.write(format!("    return {result};\n}}\n\n"));
    }

    /// `fn NAME(point: Surface)`, which adds up some outputs so that no compiler can leave one out.
    pub fn sum_function(&mut self, name: &str, outputs: &[(StepId, usize)]) {
        let mut sum = "point.position + point.normal + point.view".to_owned();
        for &(step, output) in outputs {
            let (value, ty) = self.tap(Tap::Output(step, output));
            sum += &match ty.width() {
                1 => format!(" + f32({value})"),
                _ => format!(" + dot({value}, {}(1.0))", ty.wgsl()),
            };
        }
        let steps = self.plan.surface_steps(outputs.iter().map(|&(step, _)| step));
        self.begin_function(&format!("fn {name}(point: Surface) -> vec3f"), name, steps);
        self.write(format!("    return {sum};\n}}\n\n"));
    }

    /// `fn node_value(point: Surface, tap: u32)`, which returns any one of the plan's taps.
    pub fn preview_function(&mut self, steps: &[StepId]) {
        let taps: Vec<(String, Type)> = self.plan.taps().into_iter().map(|tap| self.tap(tap)).collect();
        self.begin_function("fn node_value(point: Surface, tap: u32) -> vec4f", "node_value", steps.to_vec());
        self.write("    switch tap {\n");
        for (index, (value, ty)) in taps.into_iter().enumerate() {
            let parts = match ty.width() {
                1 => format!("vec3f(f32({value})), 1.0"),
                2 => format!("{value}, 0.0, 1.0"),
                3 => format!("{value}, 1.0"),
                _ => value,
            };
            self.write(format!("        case {index}u: {{ return vec4f({parts}); }}\n"));
        }
        self.write("        default: { return vec4f(); }\n    }\n}\n\n");
    }

    /// `fn apply_node(point: Surface, pixel: Image)`, which runs post nodes up to `last`.
    pub fn post_function(&mut self, last: StepId, steps: Vec<StepId>) {
        let result = self.output(last, 0, None);
        self.begin_function("fn apply_node(point: Surface, pixel: vec3f) -> vec3f", "apply_node", steps);
        self.write(format!("    return {result};\n}}\n\n"));
    }

    pub fn finish(mut self) -> (Linker, Values) {
        self.linker.write(&match self.binding {
            Binding::Uniforms => self.values.declare_as_buffer(),
            Binding::Constants => self.values.declare_as_constants(self.plan),
        });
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
        self.write(format!("{signature} {{\n    surface = point;\n{part_calls}"));
        self.statements(&steps);
    }

    fn part(&self, step: StepId) -> Option<usize> {
        self.positions.get(&step).map(|position| position / CALLS_PER_PART)
    }

    /// The expression for an output, as the step `reader` or else the function's end sees it.
    fn output(&mut self, from: StepId, output: usize, reader: Option<StepId>) -> String {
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
            Tap::Input(step, input) => (self.argument(&plan[step], input), plan[step].node_type.inputs[input].ty),
        }
    }

    fn call(&mut self, step: &Step, linked: &LinkedFunction) -> (String, Vec<String>) {
        let function = &linked.name;
        let local = self.linker.names.unique(&format!("{}_out", step.id));
        let arguments: Vec<String> = (0..step.args.len()).map(|input| self.argument(step, input)).collect();
        let mut statement = format!("    let {local} = {function}({});\n", arguments.join(", "));
        if statement.len() > LINE_WIDTH && !arguments.is_empty() {
            statement = format!("    let {local} = {function}(\n        {},\n    );\n", arguments.join(",\n        "));
        }
        // Every call finds a private variable at its initial value, so nodes cannot affect one another through it.
        for variable in &linked.state {
            let saved = self.linker.names.unique(&format!("{variable}_saved"));
            statement = format!("    let {saved} = {variable};\n{statement}    {variable} = {saved};\n");
        }
        let outputs = match &step.node_type.code {
            Some(code) if code.returns_struct => {
                step.node_type.outputs.iter().map(|port| format!("{local}.{}", port.name)).collect()
            }
            _ => vec![local],
        };
        (statement, outputs)
    }

    fn bypass(&mut self, step: &Step) -> (String, Vec<String>) {
        let mut statements = String::new();
        let mut locals = Vec::new();
        for (output, port) in step.node_type.outputs.iter().enumerate() {
            let ty = step.type_of(port);
            let value = match step.node_type.bypass_input(output) {
                Some(input) => convert(self.argument(step, input), step.type_of(&step.node_type.inputs[input]), ty),
                None => format!("{}()", ty.wgsl()),
            };
            let local = self.linker.names.unique(&format!("{}_{}", step.id, port.name));
            statements += &format!("    let {local} = {value}; // bypassed\n");
            locals.push(local);
        }
        (statements, locals)
    }

    /// The expression that one input receives.
    fn argument(&mut self, step: &Step, input: usize) -> String {
        let wanted = step.type_of(&step.node_type.inputs[input]);
        match &step.args[input] {
            _ if wanted.is_texture() => self.values.add(step, input, &mut self.linker.names).to_owned(),
            Arg::Wire { ty: Type::Mask, .. } => {
                let mask = self.values.add(step, input, &mut self.linker.names);
                convert(format!("{}({mask}, surface.position.xz)", self.mask_reader), Type::Number, wanted)
            }
            Arg::Wire { ty: Type::Image, from, .. } if !self.calls.contains_key(from) => "pixel".to_owned(),
            Arg::Wire { from, output, ty } => {
                convert(self.output(*from, *output, self.plan.find(&step.id)), *ty, wanted)
            }
            Arg::Surface { field, ty } => convert(format!("surface.{field}"), *ty, wanted),
            Arg::File(_) | Arg::Absent => format!("{}()", wanted.wgsl()),
            Arg::Value(_) => match (self.values.add(step, input, &mut self.linker.names), self.binding) {
                (name, Binding::Constants) => name.to_owned(),
                (name, Binding::Uniforms) if wanted == Type::Bool => format!("bool(values.{name})"),
                (name, Binding::Uniforms) => format!("values.{name}"),
            },
        }
    }
}

/// Converts as a wire does: a whole number becomes an `f32`, and a scalar widens to a vector.
fn convert(expression: String, from: Type, to: Type) -> String {
    let expression = if from.is_integer() && !to.is_integer() { format!("f32({expression})") } else { expression };
    if from.width() < to.width() { format!("{}({expression})", to.wgsl()) } else { expression }
}

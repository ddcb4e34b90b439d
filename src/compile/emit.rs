//! Writes the functions that call a plan's nodes in order.

use std::collections::HashMap;

use super::values::Values;
use super::{Arg, Plan, Step, StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::library::{Linker, Stage, Type, Unit};

/// The names that generated code declares, and that pass shaders call.
const RESERVED: [&str; 10] =
    ["ground_lift", "Values", "values", "shade", "shade_sky", "node_value", "apply_node", "point", "tap", "pixel"];
const LINE_WIDTH: usize = 100;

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
    /// The generated functions, piece by piece, each with the step that it was written for.
    functions: Vec<(Option<StepId>, String)>,
}

impl<'a> Emitter<'a> {
    /// Starts a text with `header`, then `first` (a pass, or just the prelude), then the files of `steps`.
    pub fn new(
        plan: &'a Plan,
        binding: Binding,
        header: &str,
        first: &Unit,
        steps: &[StepId],
    ) -> Result<Self, Diagnostic> {
        let mut linker = Linker::default();
        RESERVED.iter().for_each(|name| _ = linker.names.claim(name));
        linker.write(header);
        linker.add(first, "", Type::Vector3);
        // All files come first, so that their functions keep their own names.
        let mut linked: HashMap<(&str, Type), String> = HashMap::new();
        for step in steps.iter().map(|&step| &plan[step]).filter(|step| !step.bypass) {
            if let Some(code) = &step.kind.code {
                let name = step.kind.name.as_str();
                linked.entry((name, step.any)).or_insert_with(|| linker.add(&code.unit, name, step.any));
            }
        }
        let callers = steps
            .iter()
            .map(|&step| &plan[step])
            .chain(plan.steps().map(|(_, step)| step).filter(|step| step.kind.stage == Stage::Scene));
        let reads_mask = callers.flat_map(|step| &step.args).any(|arg| matches!(arg, Arg::Wire { ty: Type::Mask, .. }));
        let mask_reader = if reads_mask {
            linker.add(plan.library.ground()?, "terrain_height", Type::Vector3)
        } else {
            String::new()
        };
        let mut emitter = Self {
            plan,
            binding,
            linker,
            values: Values::default(),
            mask_reader,
            calls: HashMap::new(),
            functions: Vec::new(),
        };
        for &id in steps {
            let step = &plan[id];
            let call = match linked.get(&(step.kind.name.as_str(), step.any)) {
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
        self.write(format!("/// {doc}\nfn {name}(point: Surface) -> {} {{\n    surface = point;\n", ty.wgsl()));
        let root = match tap {
            Tap::Output(step, _) => Some(step),
            Tap::Input(step, input) => self.plan[step].args[input].source(),
        };
        self.statements(&self.plan.shading(root));
        self.write(format!("    return {result};\n}}\n\n"));
    }

    /// `fn node_value(point: Surface, tap: u32)`, which returns any one of the plan's taps.
    pub fn preview_function(&mut self, steps: &[StepId]) {
        self.write("fn node_value(point: Surface, tap: u32) -> vec4f {\n    surface = point;\n");
        self.statements(steps);
        self.write("    switch tap {\n");
        for (index, tap) in self.plan.taps().into_iter().enumerate() {
            let (value, ty) = self.tap(tap);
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

    /// `fn apply_node(point: Surface, pixel: Image)`, which runs one post node.
    pub fn post_function(&mut self, step: StepId) {
        self.write("fn apply_node(point: Surface, pixel: vec3f) -> vec3f {\n    surface = point;\n");
        self.statements(&[step]);
        self.write(format!("    return {};\n}}\n\n", self.calls[&step].1[0]));
    }

    pub fn finish(mut self) -> (Linker, Values) {
        self.linker.write(&match self.binding {
            Binding::Uniforms => self.values.declare_as_buffer(),
            Binding::Constants => self.values.declare_as_constants(self.plan),
        });
        self.linker.write(&self.values.declare_textures());
        for (step, text) in &self.functions {
            match step.map(|step| &self.plan[step]) {
                Some(step) => self.linker.write_for(&step.id, step.place.clone(), text),
                None => self.linker.write(text),
            }
        }
        (self.linker, self.values)
    }

    pub fn write(&mut self, text: impl Into<String>) {
        self.functions.push((None, text.into()));
    }

    fn statements(&mut self, steps: &[StepId]) {
        self.functions.extend(steps.iter().map(|step| (Some(*step), self.calls[step].0.clone())));
    }

    fn tap(&mut self, tap: Tap) -> (String, Type) {
        let plan = self.plan;
        match tap {
            Tap::Output(step, output) => (self.calls[&step].1[output].clone(), plan[step].output_type(output)),
            Tap::Input(step, input) => (self.argument(&plan[step], input), plan[step].kind.inputs[input].ty),
        }
    }

    fn call(&mut self, step: &Step, function: &str) -> (String, Vec<String>) {
        let local = self.linker.names.fresh(&format!("{}_out", step.id));
        let arguments: Vec<String> = (0..step.args.len()).map(|input| self.argument(step, input)).collect();
        let mut statement = format!("    let {local} = {function}({});\n", arguments.join(", "));
        if statement.len() > LINE_WIDTH && !arguments.is_empty() {
            statement = format!("    let {local} = {function}(\n        {},\n    );\n", arguments.join(",\n        "));
        }
        let outputs = match &step.kind.code {
            Some(code) if code.returns_struct => {
                step.kind.outputs.iter().map(|port| format!("{local}.{}", port.name)).collect()
            }
            _ => vec![local],
        };
        (statement, outputs)
    }

    fn bypass(&mut self, step: &Step) -> (String, Vec<String>) {
        let (mut statements, mut locals) = (String::new(), Vec::new());
        for (output, port) in step.kind.outputs.iter().enumerate() {
            let ty = step.type_of(port);
            let value = match step.kind.bypass_input(output) {
                Some(input) => convert(self.argument(step, input), step.type_of(&step.kind.inputs[input]), ty),
                None => format!("{}()", ty.wgsl()),
            };
            let local = self.linker.names.fresh(&format!("{}_{}", step.id, port.name));
            statements += &format!("    let {local} = {value}; // bypassed\n");
            locals.push(local);
        }
        (statements, locals)
    }

    /// The expression that one input receives.
    fn argument(&mut self, step: &Step, input: usize) -> String {
        let wanted = step.type_of(&step.kind.inputs[input]);
        match &step.args[input] {
            _ if wanted.is_texture() => self.values.add(step, input, &mut self.linker.names).to_owned(),
            Arg::Wire { ty: Type::Mask, .. } => {
                let mask = self.values.add(step, input, &mut self.linker.names);
                convert(format!("{}({mask}, surface.position.xz)", self.mask_reader), Type::Number, wanted)
            }
            Arg::Wire { ty: Type::Image, .. } => "pixel".to_owned(),
            Arg::Wire { from, output, ty } => convert(self.calls[from].1[*output].clone(), *ty, wanted),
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
    let expression = if from.is_whole() && !to.is_whole() { format!("f32({expression})") } else { expression };
    if from.width() < to.width() { format!("{}({expression})", to.wgsl()) } else { expression }
}

//! Writes the call of one node, with its arguments.

use std::cmp::Ordering;

use super::{Emitter, Host};
use crate::compile::post::PostImage;
use crate::compile::{Arg, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::{Editor, InputAccess, Type};
use crate::wgsl::LinkedFunction;
use crate::wgsl::transforms::locals::CLEAR_RECORD;

const LINE_WIDTH: usize = 100;

impl Emitter<'_> {
    pub(super) fn call(&mut self, id: StepId, linked: &LinkedFunction) -> Result<(String, Vec<String>), Diagnostic> {
        let step = &self.plan[id];
        let function = &linked.name;
        let local = self.linker.names.unique(&format!("{}_out", step.id));
        let (preparation, arguments) = self.arguments(id, 0..step.args.len(), Some(id))?;
        let mut statement = format!("    let {local} = {function}({});\n", arguments.join(", "));
        if statement.len() > LINE_WIDTH && !arguments.is_empty() {
            statement = format!("    let {local} = {function}(\n        {},\n    );\n", arguments.join(",\n        "));
        }
        // Every call finds a private variable at its initial value, so nodes cannot affect one another through it.
        for variable in &linked.state {
            let saved = self.linker.names.unique(&format!("{variable}_saved"));
            statement = format!("    let {saved} = {variable};\n{statement}    {variable} = {saved};\n");
        }
        if self.recorded == Some(id) {
            statement.insert_str(0, CLEAR_RECORD);
        }
        let outputs = match &step.node_type.code {
            Some(code) if code.returns_struct => {
                step.node_type.outputs.iter().map(|port| format!("{local}.{}", port.name)).collect()
            }
            _ => vec![local],
        };
        Ok((preparation + &statement, outputs))
    }

    /// The statements that must come before a call of a node's function, and the expressions for these inputs, as the
    /// step `reader` or else the function's end sees them.
    pub(super) fn arguments(
        &mut self,
        id: StepId,
        inputs: impl IntoIterator<Item = usize>,
        reader: Option<StepId>,
    ) -> Result<(String, Vec<String>), Diagnostic> {
        let step = &self.plan[id];
        let mut preparation = String::new();
        let mut arguments = Vec::new();
        for input in inputs {
            let port = &step.node_type.inputs[input];
            arguments.push(match port.access {
                InputAccess::Slope => {
                    let (statements, slope) = self.slope_argument(id, input)?;
                    preparation += &statements;
                    slope
                }
                _ if port.ty == Type::Image => self.image_argument(id, input),
                _ => self.input_value(step, input, reader),
            });
        }
        if let Some(prepass) = step.post_code().and_then(|post| post.prepass.as_ref()) {
            arguments.insert(prepass.parameter, self.images[&PostImage::Prepass(id)].clone());
        }
        Ok((preparation, arguments))
    }

    pub(super) fn bypass(&mut self, step: &Step) -> (String, Vec<String>) {
        let mut statements = String::new();
        let mut locals = Vec::new();
        for (output, port) in step.node_type.outputs.iter().enumerate() {
            let ty = step.output_type(output);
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
    pub(super) fn argument(&mut self, step: &Step, input: usize) -> String {
        self.input_value(step, input, self.plan.find(&step.id))
    }

    /// The expression that an input receives, as the step `reader` or else the function's end sees it.
    pub(super) fn input_value(&mut self, step: &Step, input: usize, reader: Option<StepId>) -> String {
        let wanted = step.type_of(&step.node_type.inputs[input]);
        let has_table =
            self.host == Host::Lab && step.node_type.code.as_ref().is_some_and(|code| code.unit_with_table.is_some());
        match &step.args[input] {
            Arg::Value(stops)
                if has_table && matches!(step.node_type.inputs[input].editor, Editor::Gradient | Editor::Curve) =>
            {
                let [first, count] = self.values.table.add_input(step, input, stops);
                format!("vec2u({first}u, {count}u)")
            }
            &Arg::Wire { from, output, ty: Type::Grid }
                if self.plan[from].has_state() && self.host != Host::Standalone =>
            {
                self.grid_of(&self.plan[from], output)
            }
            _ if wanted.is_texture() => self.values.add(step, input, false, &mut self.linker.names).to_owned(),
            Arg::Wire { ty: Type::Mask, .. } => {
                let mask = self.values.add(step, input, false, &mut self.linker.names);
                convert(format!("{}({mask}, surface.position.xz)", self.mask_reader), Type::Number, wanted)
            }
            Arg::Wire { from, output, ty } => convert(self.output(*from, *output, reader), *ty, wanted),
            Arg::Surface { field, ty } => convert(self.surface_member(field), *ty, wanted),
            Arg::File(_) | Arg::Absent => format!("{}()", wanted.wgsl()),
            Arg::Value(value) => {
                let is_constant = self.binding.is_constant(step, input, value);
                match self.values.add(step, input, is_constant, &mut self.linker.names) {
                    name if is_constant => name.to_owned(),
                    name if wanted == Type::Bool => format!("bool(values.{name})"),
                    name => format!("values.{name}"),
                }
            }
        }
    }
}

/// Converts as a wire does: a whole number becomes an `f32`, a scalar widens to a vector, and a grid's cell gives its
/// first numbers.
fn convert(expression: String, from: Type, to: Type) -> String {
    let expression = if from.is_integer() && !to.is_integer() { format!("f32({expression})") } else { expression };
    match from.width().cmp(&to.width()) {
        Ordering::Less => format!("{}({expression})", to.wgsl()),
        Ordering::Equal => expression,
        Ordering::Greater => format!("{expression}.{}", &"xyz"[..to.width()]),
    }
}

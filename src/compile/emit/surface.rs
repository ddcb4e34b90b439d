//! Writes the functions that give the values of surface nodes at a point.

use super::Emitter;
use crate::compile::{Scene, Socket, StepId};
use crate::library::{Stage, Type};

/// Mesa turns a switch into nested branches, and its software drivers skip what is more than 80 deep.
const CASES_PER_SWITCH: usize = 32;

impl Emitter<'_> {
    /// `fn NAME(point: Surface)`, which returns the value at `socket`.
    pub fn surface_function(&mut self, doc: &str, name: &str, socket: Socket) {
        let (result, ty) = self.socket(socket);
        self.begin_function(
            &format!("/// {doc}\nfn {name}(point: Surface) -> {}", ty.wgsl()),
            name,
            self.steps_for(socket),
        );
        self.write(format!("    return {result};\n}}\n\n"));
    }

    /// `fn NAME(point: Surface)`, which adds up some outputs so that no compiler can leave one out.
    pub fn sum_function(&mut self, name: &str, outputs: &[(StepId, usize)]) {
        let mut sum = "point.position + point.normal + point.view".to_owned();
        for &(step, output) in outputs {
            let (value, ty) = self.socket(Socket::Output(step, output));
            sum += &format!(" + {}", sum_of_components(&value, ty));
        }
        let steps = self.plan.surface_steps(outputs.iter().map(|&(step, _)| step));
        self.begin_function(&format!("fn {name}(point: Surface) -> vec3f"), name, steps);
        self.write(format!("    return {sum};\n}}\n\n"));
    }

    /// `fn node_value(point: Surface, socket: u32)`, which returns any one of the plan's sockets.
    pub fn preview_function(&mut self, steps: &[StepId]) {
        let sockets: Vec<(String, Type)> = self.plan.sockets().iter().map(|&socket| self.socket(socket)).collect();
        self.begin_function("fn node_value(point: Surface, socket: u32) -> vec4f", "node_value", steps.to_vec());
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
        let cases: Vec<String> = sockets.into_iter().enumerate().map(case).collect();
        for cases in cases.chunks(CASES_PER_SWITCH) {
            self.write(format!("    switch socket {{\n{}        default: {{}}\n    }}\n", cases.concat()));
        }
        self.write(format!("    return {chosen};\n}}\n\n"));
    }

    /// The functions of `passes/displace.wgsl`, for the terrain node `id`. The height is the sum of the components at `socket`.
    pub fn displace_functions(&mut self, id: StepId, socket: Socket) {
        let heights = self.argument(&self.plan[id], 0);
        self.write(format!(
            "fn incoming_height(point: vec2i) -> f32 {{\n    \
            return textureLoad({heights}, min(vec2u(point), textureDimensions({heights}) - vec2u(1u, 2u)), 0).x;\n}}\n\n"
        ));
        let (value, ty) = self.socket(socket);
        self.begin_function("fn added_height(point: Surface) -> f32", "added_height", self.steps_for(socket));
        self.write(format!("    return {};\n}}\n\n", sum_of_components(&value, ty)));
    }

    fn steps_for(&self, socket: Socket) -> Vec<StepId> {
        let mut steps = self.plan.surface_steps(match socket {
            Socket::Output(step, _) => vec![step],
            Socket::Input(scene, Scene::SURFACE)
                if self.material_reader.is_some() && self.plan[scene].node_type.stage == Stage::Scene =>
            {
                self.plan.surface_wires(scene).into_iter().map(|(step, _)| step).collect()
            }
            Socket::Input(step, input) => Vec::from_iter(self.plan[step].args[input].source()),
        });
        // Those whose outputs are cached have no call.
        steps.retain(|step| self.calls.contains_key(step));
        steps
    }

    fn socket(&mut self, socket: Socket) -> (String, Type) {
        let plan = self.plan;
        match socket {
            Socket::Output(step, output) => (self.output(step, output, None), plan[step].output_type(output)),
            Socket::Input(scene, Scene::SURFACE) if plan[scene].node_type.stage == Stage::Scene => {
                (self.scene_color(scene), Type::Color)
            }
            Socket::Input(step, input) => {
                (self.input_value(&plan[step], input, None), plan[step].node_type.inputs[input].ty)
            }
        }
    }
}

fn sum_of_components(value: &str, ty: Type) -> String {
    if ty.width() == 1 { format!("f32({value})") } else { format!("dot({value}, {}(1.0))", ty.wgsl()) }
}

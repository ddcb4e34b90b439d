//! Writes the code that reads simulations, and the functions that the passes of nodes with state call.

use super::{Emitter, Host};
use crate::compile::scene::LiftShadows;
use crate::compile::{Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::{GridChannels, Stage, StateCode};
use crate::wgsl::transforms::locals::CLEAR_RECORD;

impl Emitter<'_> {
    /// In place of a simulation's call: the statements that read its grids, and the expressions for its outputs.
    pub(super) fn read_grids(&mut self, step: &Step) -> Result<(String, Vec<String>), Diagnostic> {
        let Some(state) = step.node_type.state() else { return Ok(Default::default()) };
        self.read_cells(step, state.parameters.len(), &state.outputs)
    }

    /// The statements that read the grid of a `contact`, and the expression for its output.
    pub(super) fn read_contact(&mut self, step: &Step) -> Result<(String, Vec<String>), Diagnostic> {
        if self.host == Host::Engine {
            let read = self.linker.add(self.plan.library.pass("engine_state")?, "dunelab_read_contact", "vec3f").name;
            return Ok((String::new(), vec![format!("{read}()")]));
        }
        self.read_cells(step, 1, &[GridChannels { grid: 0, first: 0, count: 1 }])
    }

    fn read_cells(
        &mut self,
        step: &Step,
        grid_count: usize,
        outputs: &[GridChannels],
    ) -> Result<(String, Vec<String>), Diagnostic> {
        let read = self.linker.add(self.plan.library.pass("grid_reader")?, "dunelab_read_grid", "vec3f").name;
        let mut statements = String::new();
        let mut cells = Vec::new();
        for grid in 0..grid_count {
            let texture = self.values.add_grid(step, grid, &mut self.linker.names);
            let cell = cells.push_mut(self.linker.names.unique(&format!("{}_out", step.id)));
            statements += &format!("    let {cell} = {read}({texture});\n");
        }
        let output = |&GridChannels { grid, first, count }| format!("{}.{}", cells[grid], &"xyzw"[first..][..count]);
        Ok((statements, outputs.iter().map(output).collect()))
    }

    /// What `passes/geometry.wgsl` asks before it looks for the shadows of the lift.
    pub fn lift_shadow_functions(&mut self, shadows: LiftShadows) -> Result<(), Diagnostic> {
        let mut tests = vec![(shadows == LiftShadows::Everywhere).to_string()];
        if let LiftShadows::Around(simulations) = &shadows {
            let is_near = self.linker.add(self.plan.library.pass("grid_reader")?, "dunelab_is_near_grid", "vec3f").name;
            let test =
                |&step: &StepId| format!("{is_near}({}, dunelab_at, dunelab_reach)", self.grid_of(&self.plan[step], 0));
            tests = simulations.iter().map(test).collect();
        }
        self.write(format!(
            "const DUNELAB_LIFT_SHADOWS = {};\n\n\
             fn dunelab_lift_may_shade(dunelab_at: vec2f, dunelab_reach: f32) -> bool {{\n    return {};\n}}\n\n",
            shadows != LiftShadows::Nowhere,
            tests.join(" || ")
        ));
        Ok(())
    }

    /// The texture that holds an output of a simulation.
    pub(super) fn grid_of(&mut self, step: &Step, output: usize) -> String {
        let grid = step.node_type.state().map_or(0, |state| state.outputs[output].grid);
        self.values.add_grid(step, grid, &mut self.linker.names)
    }

    /// The functions that the step of a simulation or of particles calls. `steps` are those that it reads.
    pub fn step_functions(&mut self, id: StepId, steps: Vec<StepId>) -> Result<(), Diagnostic> {
        let step = &self.plan[id];
        let Some(state) = step.node_type.state() else { return Ok(()) };
        let (mut statements, mut arguments) = self.arguments(id, state.own_inputs.clone(), None)?;
        let has_grid = step.node_type.stage != Stage::Particles;
        let (name, parameters) = if has_grid {
            self.grid_settings_function(id)?;
            ("dunelab_next_cell", "point: Surface) -> array<vec4f, 2>".to_owned())
        } else {
            ("dunelab_next_particle", "point: Surface, dunelab_last: Particle) -> Particle".to_owned())
        };
        let mut places: Vec<(usize, usize)> = state.parameters.iter().copied().zip(0..).collect();
        places.sort_unstable();
        for (position, grid) in places {
            let own_grid = has_grid.then(|| self.values.add_grid(step, grid, &mut self.linker.names));
            arguments.insert(position, own_grid.unwrap_or("dunelab_last".to_owned()));
        }
        statements.extend((self.recorded == Some(id)).then_some(CLEAR_RECORD));
        let function = self.link(id, &step.node_type.name);
        statements += &format!("    let dunelab_next = {function}({});\n", arguments.join(", "));
        let result = if has_grid { packed_cells(state) } else { "dunelab_next".to_owned() };
        self.function_of_node(id, (name, &parameters), steps, statements + &format!("    return {result};\n"));
        Ok(())
    }

    fn grid_settings_function(&mut self, id: StepId) -> Result<(), Diagnostic> {
        let step = &self.plan[id];
        let is_terrain = step.node_type.stage == Stage::Terrain;
        self.write(format!("const DUNELAB_IS_TERRAIN = {is_terrain};\n\n"));
        let names = ["grid_center", "grid_size", "grid_edges"].into_iter().filter(|_| !is_terrain);
        let result = match &self.arguments(id, names.filter_map(|name| step.node_type.input(name)), None)?.1[..] {
            [center, size, edges] => format!("    return vec4f({center}, {size}, f32({edges}));\n"),
            _ => "    return vec4f();\n".to_owned(),
        };
        let steps = self.plan.surface_steps(step.source("grid_center"));
        self.function_of_node(id, ("dunelab_grid_settings", "point: Surface) -> vec4f"), steps, result);
        Ok(())
    }

    /// The functions of `particle_light.wgsl`.
    pub fn particle_light_functions(&mut self, id: StepId) -> Result<(), Diagnostic> {
        let (plan, step) = (self.plan, &self.plan[id]);
        let sources = |step: &Step, inputs: &[usize]| {
            Vec::from_iter(inputs.iter().filter_map(|&input| step.args[input].source()))
        };
        let draw = step.node_type.state().and_then(|state| state.draw.as_ref());
        let parameters = draw.iter().flat_map(|(_, parameters)| parameters);
        let inputs: Vec<usize> = parameters.filter_map(|parameter| step.node_type.input(&parameter.name)).collect();
        let (statements, mut arguments) = self.arguments(id, inputs.clone(), None)?;
        arguments.insert(0, "dunelab_stored".to_owned());
        let function = draw.map(|(name, _)| self.link(id, name)).unwrap_or_default();
        let body = format!("{statements}    return {function}({});\n", arguments.join(", "));
        let signature = ("dunelab_drawn_particle", "point: Surface, dunelab_stored: Particle) -> Particle");
        self.function_of_node(id, signature, plan.surface_steps(sources(step, &inputs)), body);

        let inputs = Vec::from_iter(step.node_type.input("shadow_color"));
        let (_, shadow) = self.arguments(id, inputs.clone(), None)?;
        let read = [sources(step, &inputs), plan.fog_sources(plan.state_scene())].concat();
        let mut body =
            format!("    var dunelab_seen = dunelab_own * mix({}, vec3f(1.0), dunelab_lit);\n", shadow.concat());
        for (fog, color) in plan.fog_steps(plan.state_scene()) {
            body += &format!("    dunelab_seen = {};\n", self.fog_call((fog, color), "dunelab_seen".to_owned()));
        }
        let signature = ("dunelab_particle_color", "point: Surface, dunelab_own: vec3f, dunelab_lit: f32) -> vec3f");
        self.function_of_node(id, signature, plan.surface_steps(read), body + "    return dunelab_seen;\n");
        Ok(())
    }

    /// A function that calls `steps`, and then runs `body` for the node `id`.
    fn function_of_node(&mut self, id: StepId, (name, rest): (&str, &str), steps: Vec<StepId>, body: String) {
        self.begin_function(&format!("fn {name}({rest}"), name, steps);
        self.functions.push((Some(id), body));
        self.write("}\n\n");
    }
}

/// The result of a simulation's function, as a cell of each of two grids.
fn packed_cells(state: &StateCode) -> String {
    let cell = |grid: usize| {
        let own = || state.members.iter().filter(|(_, channels)| channels.grid == grid);
        let members = own().map(|(name, _)| format!("dunelab_next.{name}").trim_end_matches('.').to_owned());
        let zeros = (own().map(|(_, channels)| channels.count).sum()..4).map(|_| "0.0".to_owned());
        format!("vec4f({})", members.chain(zeros).collect::<Vec<_>>().join(", "))
    };
    format!("array({}, {})", cell(0), cell(1))
}

//! Writes the code that reads a model's material, and picks its colour.

use std::collections::HashSet;

use indexmap::IndexSet;

use super::{Emitter, Host};
use crate::compile::{Arg, Scene, Step, StepId};
use crate::diagnostic::Diagnostic;
use crate::model::ModelNode;

/// The linked names of the functions of `passes/material.wgsl`.
pub struct MaterialReader {
    pub read: String,
    index: String,
    /// The function of `assets/passes/table.wgsl` that reads a row.
    table_row: String,
    /// Whether the shader has every surface node, and so can colour models that are in no scene.
    has_all_nodes: bool,
}

impl Emitter<'_> {
    /// Makes the functions that are written later see the models.
    pub fn read_materials(&mut self, has_all_nodes: bool) -> Result<(), Diagnostic> {
        let unit = self.plan.library.pass("material")?;
        let [read, index] =
            ["dunelab_read_material", "dunelab_model_index"].map(|name| self.linker.add(unit, name, "vec3f").name);
        let table_row = self.linker.add(self.plan.library.pass("table")?, "dunelab_table_row", "vec3f").name;
        self.material_reader = Some(MaterialReader { read, index, table_row, has_all_nodes });
        Ok(())
    }

    /// The colour of the ground of `scene`, or of the model that hides it.
    pub(super) fn scene_color(&mut self, scene: StepId) -> String {
        let plan = self.plan;
        let ground = self.input_value(&plan[scene], Scene::SURFACE, None);
        let Some(MaterialReader { index, table_row, has_all_nodes, .. }) = &self.material_reader else { return ground };
        let row = format!("{table_row}({}u + {index}())", self.values.table.row_count());
        let is_ground = format!("{index}() == 0u");
        let shown: HashSet<StepId> =
            if *has_all_nodes { plan.model_steps().collect() } else { plan.models_in(scene).into_iter().collect() };
        // Each row holds a plain colour, or in its alpha the position of a wired one. So the code grows only with the latter.
        let mut colors = IndexSet::from([format!("{row}.rgb"), ground.clone()]);
        self.values.table.add_constant([0.0, 0.0, 0.0, 1.0]);
        for model in plan.model_steps() {
            match &plan[model].args[ModelNode::SURFACE] {
                _ if !shown.contains(&model) => self.values.table.add_constant([0.0; 4]),
                Arg::Value(color) => _ = self.values.table.add_input(&plan[model], ModelNode::SURFACE, color),
                _ => {
                    let (position, _) = colors.insert_full(self.input_value(&plan[model], ModelNode::SURFACE, None));
                    self.values.table.add_constant([0.0, 0.0, 0.0, position as f32]);
                }
            }
        }
        let own = format!("array({})[u32({row}.a)]", Vec::from_iter(colors).join(", "));
        let fogs = plan.fog_steps(Some(scene).filter(|&scene| plan.fogs_models(scene)));
        if fogs.is_empty() {
            return own;
        }
        let fogged = fogs.into_iter().fold(own, |color, fog| self.fog_call(fog, color));
        format!("select({fogged}, {ground}, {is_ground})")
    }

    /// `fn shade(point: Surface)` for one model alone, with the main scene's fog if its models have that.
    pub fn model_function(&mut self, model: StepId, steps: Vec<StepId>) {
        let plan = self.plan;
        let own = self.input_value(&plan[model], ModelNode::SURFACE, None);
        let fogs = plan.fog_steps(plan.state_scene().filter(|&scene| plan.fogs_models(scene)));
        let color = fogs.into_iter().fold(own, |color, fog| self.fog_call(fog, color));
        self.begin_function("fn shade(point: Surface) -> Color", "shade", steps);
        self.write(format!("    return {color};\n}}\n\n"));
    }

    /// The expression for `color` as it is seen through a `@fog` node, which takes it at `color_input`.
    pub(super) fn fog_call(&mut self, (fog, color_input): (StepId, usize), color: String) -> String {
        let step = &self.plan[fog];
        let others = (0..step.args.len()).filter(|&input| input != color_input);
        let mut arguments: Vec<String> = others.map(|input| self.input_value(step, input, None)).collect();
        arguments.insert(color_input, color);
        let returns_struct = step.node_type.code.as_ref().is_some_and(|code| code.returns_struct);
        let member = if returns_struct { format!(".{}", step.node_type.outputs[0].name) } else { String::new() };
        format!("{}({}){member}", self.link(fog, &step.node_type.name), arguments.join(", "))
    }

    /// The expression for one of the numeric outputs of a walker. In an engine, it is that of the node which is followed.
    pub(super) fn walker_output(&mut self, walker: &Step, output: usize) -> String {
        let port = &walker.node_type.outputs[output];
        let pass = self.plan.library.pass(if self.host == Host::Lab { "motion" } else { "engine_state" });
        let Some(unit) = pass.ok().filter(|_| self.host != Host::Standalone) else {
            return format!("{}()", port.ty.wgsl());
        };
        let table = (self.host == Host::Lab).then(|| self.values.add_grid(walker, 0, &mut self.linker.names));
        format!(
            "{}({}).{}",
            self.linker.add(unit, "dunelab_walker", "vec3f").name,
            table.unwrap_or_default(),
            port.name
        )
    }

    /// The expression for `surface.MEMBER`.
    pub(super) fn surface_member(&mut self, member: &str) -> String {
        let unit = self.plan.library.pass("model_surface").ok();
        match unit.and_then(|unit| Some((unit, unit.getter_of(member)?))) {
            Some((unit, getter)) => self.linker.add(unit, &getter, "vec3f").name + "()",
            None => format!("surface.{member}"),
        }
    }
}

//! Writes the code that reads a model's material, and picks its colour.

use std::collections::HashSet;

use indexmap::IndexSet;

use super::Emitter;
use crate::compile::{Arg, Scene, StepId};
use crate::diagnostic::Diagnostic;
use crate::model::ModelNode;

/// The linked names of the functions of `passes/material.wgsl`.
pub struct MaterialReader {
    pub read: String,
    index: String,
    /// The function of the internal `table.wgsl`.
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
        let shown: HashSet<StepId> =
            if *has_all_nodes { plan.model_steps().collect() } else { plan.models_in(scene).into_iter().collect() };
        // Each row holds a plain colour, or in its alpha the position of a wired one. So the code grows only with the latter.
        let mut colors = IndexSet::from([format!("{row}.rgb"), ground]);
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
        format!("array({})[u32({row}.a)]", Vec::from_iter(colors).join(", "))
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

//! Writes the code that reads a model's material, and picks its colour.

use super::Emitter;
use crate::compile::{Scene, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::Type;
use crate::model::ModelNode;

/// The linked names of the functions of `passes/material.wgsl`.
pub struct MaterialReader {
    pub read: String,
    index: String,
    /// Whether the shader has every surface node, and so can colour models that are in no scene.
    has_all_nodes: bool,
}

impl Emitter<'_> {
    /// Makes the functions that are written later see the models.
    pub fn read_materials(&mut self, has_all_nodes: bool) -> Result<(), Diagnostic> {
        let unit = self.plan.library.pass("material")?;
        let [read, index] = ["dunelab_read_material", "dunelab_model_index"]
            .map(|name| self.linker.add(unit, name, Type::Vector3).name);
        self.material_reader = Some(MaterialReader { read, index, has_all_nodes });
        Ok(())
    }

    /// The colour of the ground of `scene`, or of the model that hides it.
    pub(super) fn scene_color(&mut self, scene: StepId) -> String {
        let plan = self.plan;
        let ground = self.input_value(&plan[scene], Scene::SURFACE, None);
        let Some(MaterialReader { index, has_all_nodes, .. }) = &self.material_reader else { return ground };
        let index = index.clone();
        let shown = if *has_all_nodes { plan.model_steps().collect() } else { plan.models_in(scene) };
        let color = |model: StepId| match shown.contains(&model) {
            true => self.input_value(&plan[model], ModelNode::SURFACE, None),
            false => "vec3f(0.0)".to_owned(),
        };
        let colors: Vec<String> = [ground].into_iter().chain(plan.model_steps().map(color)).collect();
        format!("array({})[{index}()]", colors.join(", "))
    }

    /// The expression for `surface.MEMBER`.
    pub(super) fn surface_member(&mut self, member: &str) -> String {
        let unit = self.plan.library.pass("model_surface").ok();
        match unit.and_then(|unit| Some((unit, unit.getter_of(member)?))) {
            Some((unit, getter)) => self.linker.add(unit, &getter, Type::Vector3).name + "()",
            None => format!("surface.{member}"),
        }
    }
}

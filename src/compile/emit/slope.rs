//! Gives a `Slope` input its gradient, by running the nodes before it at three points.

use super::Emitter;
use crate::compile::{StepId, Tap};
use crate::diagnostic::Diagnostic;
use crate::library::Type;

impl Emitter<'_> {
    /// The statements that must come before the call, and the expression that the input receives.
    pub(super) fn slope_argument(&mut self, id: StepId, input: usize) -> Result<(String, String), Diagnostic> {
        let step = &self.plan[id];
        let unit = self.plan.library.pass("slope")?;
        let [neighbour, slope_from] =
            ["slope_neighbour", "slope_from"].map(|name| self.linker.add(unit, name, Type::Vector3).name);
        let stem = format!("{}_{}", step.id, step.node_type.inputs[input].name);
        let [function, point, values] =
            ["at", "point", "values"].map(|part| self.linker.names.unique(&format!("{stem}_{part}")));
        self.surface_function("A number whose slope is needed.", &function, Tap::Input(id, input));

        // The point itself comes last, which leaves `surface` as it was.
        let statements = format!(
            "    let {point} = surface;\n    let {values} = vec3f(\n        {function}({neighbour}({point}, 0u)),\n        \
            {function}({neighbour}({point}, 1u)),\n        {function}({point}),\n    );\n"
        );
        Ok((statements, format!("{slope_from}({point}, {values})")))
    }
}

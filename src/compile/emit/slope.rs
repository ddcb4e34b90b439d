//! Gives a `Slope` input its gradient, by running the nodes before it at three points.

use super::Emitter;
use crate::compile::{Socket, StepId};
use crate::diagnostic::Diagnostic;

impl Emitter<'_> {
    /// The statements that must come before the call, and the expression that the input receives.
    pub(super) fn slope_argument(&mut self, id: StepId, input: usize) -> Result<(String, String), Diagnostic> {
        let step = &self.plan[id];
        let unit = self.plan.library.pass("slope")?;
        let [neighbour, slope_from] =
            ["slope_neighbour", "slope_from"].map(|name| self.linker.add(unit, name, "vec3f").name);
        let stem = format!("{}_{}", step.id, step.node_type.inputs[input].name);
        let [function, point, values, axis] =
            ["at", "point", "values", "axis"].map(|part| self.linker.names.unique(&format!("{stem}_{part}")));
        self.surface_function("A number whose slope is needed.", &function, Socket::Input(id, input));

        // A loop keeps the driver from compiling those nodes three times. The point itself comes last, which leaves
        // `surface` as it was.
        let statements = format!(
            "    let {point} = surface;\n    var {values}: vec3f;\n    for (var {axis} = 0u; {axis} < 3u; {axis}++) {{\n        \
             surface = {point};\n        if {axis} < 2u {{\n            surface = {neighbour}({point}, {axis});\n        }}\n        \
             {values} = vec3f({values}.yz, {function}(surface));\n    }}\n"
        );
        Ok((statements, format!("{slope_from}({point}, {values})")))
    }
}

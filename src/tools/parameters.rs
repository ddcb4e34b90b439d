//! The inputs that define a look, on scales where an equal step has about an equal effect.

use std::collections::HashSet;

use super::input_or_default;
use crate::compile::Plan;
use crate::graph::{Edit, Graph, Input};
use crate::library::{Port, Stage, Type, color};
use crate::terrain::Random;

/// The inputs that belong to a look besides colours and strengths, by node type.
const LOOK_NUMBERS: [(&str, &[&str]); 6] = [
    ("fog", &["distance", "opacity", "sun_glow"]),
    ("color_grade", &["exposure", "temperature", "tint", "contrast", "saturation"]),
    ("bloom", &["intensity"]),
    ("glitter", &["threshold"]),
    ("diffuse_contrast", &["gain"]),
    ("oren_nayar", &["gain"]),
];

#[derive(Clone, Debug)]
pub struct Parameter {
    pub node: String,
    pub port: Port,
    pub stage: Stage,
    ty: Type,
    /// The current position of each component: a colour's in sRGB, and a number's from 0 to 1 along its slider.
    pub start: Vec<f64>,
}

impl Parameter {
    /// The colours, light strengths, fog and grade that reach the picture.
    pub fn of_look(graph: &Graph, plan: &Plan) -> Vec<Self> {
        let steps = plan.upstream(plan.output.clone().ok().flatten());
        let shown: HashSet<&str> = steps.into_iter().map(|step| plan.owner(&plan[step].id)).collect();
        let mut parameters = Self::of_nodes(graph, plan, |id| shown.contains(id));
        parameters.retain(|Self { node, port, ty, stage, .. }| {
            let is_listed = LOOK_NUMBERS
                .iter()
                .any(|(name, inputs)| *name == graph.nodes[node].type_name && inputs.contains(&port.name.as_str()));
            *stage != Stage::Terrain && (*ty == Type::Color || port.name.ends_with("strength") || is_listed)
        });
        parameters
    }

    /// Every colour and slider of the nodes that `is_wanted` picks, apart from those with keyframes.
    pub fn of_nodes(graph: &Graph, plan: &Plan, is_wanted: impl Fn(&str) -> bool) -> Vec<Self> {
        let mut parameters = Vec::new();
        for (id, node) in graph.nodes.iter().filter(|(id, node)| is_wanted(id) && !node.bypass) {
            let Some(node_type) = plan.library.node_type(&node.type_name) else { continue };
            for port in &node_type.inputs {
                let Some(Input::Value(json)) = input_or_default(node, port) else { continue };
                let Some(value) = port.read(&json).ok().filter(|value| value.keyframes().is_none()) else { continue };
                if value.ty == Type::Color || (value.ty == Type::Number && port.range.is_some()) {
                    let (node, port, stage) = (id.clone(), port.clone(), node_type.stage);
                    let mut parameter = Self { node, port, stage, ty: value.ty, start: Vec::new() };
                    parameter.start = value.numbers().iter().map(|&number| parameter.position(number)).collect();
                    parameters.push(parameter);
                }
            }
        }
        parameters
    }

    pub fn is_color(&self) -> bool {
        self.ty == Type::Color
    }

    /// `ID.INPUT`
    pub fn name(&self) -> String {
        format!("{}.{}", self.node, self.port.name)
    }

    /// The edit that sets the parameter to these positions. If `is_exact`, a colour is not rounded to 8 bits.
    pub fn edit_to(&self, positions: &[f64], is_exact: bool) -> Edit {
        let clamped = positions.iter().zip(&self.start).map(|(&position, &start)| clamp_to_range(position, start));
        let numbers: Vec<f64> = clamped.map(|position| self.number(position)).collect();
        let ty = if is_exact && self.is_color() { Type::Vector3 } else { self.ty };
        let value = self.port.write(ty, &numbers);
        Edit::set(&self.node, &self.port.name, Some(Input::Value(value)))
    }

    /// `None` for a colour.
    fn slider_range(&self) -> Option<[f64; 2]> {
        if self.is_color() { None } else { self.port.range }
    }

    fn position(&self, number: f64) -> f64 {
        match self.slider_range() {
            None => color::srgb_from_linear(number as f32).into(),
            Some([low, high]) if self.port.is_logarithmic() => (number.max(1e-3 * low) / low).log(high / low),
            Some([low, high]) => (number - low) / (high - low),
        }
    }

    fn number(&self, position: f64) -> f64 {
        match self.slider_range() {
            None => color::linear_from_srgb(position as f32).into(),
            Some([low, high]) if self.port.is_logarithmic() => low * (high / low).powf(position),
            Some([low, high]) => low + (high - low) * position,
        }
    }
}

/// Clamps a position to the range from 0 to 1, extended to include `start`.
pub fn clamp_to_range(position: f64, start: f64) -> f64 {
    position.clamp(start.min(0.0), start.max(1.0))
}

/// The edits that change each parameter at random, by up to about `spread` of its range.
pub fn nearby(parameters: &[Parameter], spread: f64, seed: usize) -> Vec<Edit> {
    let mut random = Random::new(seed);
    let mut random_offset = || spread * (2.0 * f64::from(random.unit()) - 1.0);
    // All colours shift by a common tint, and each only a little on its own, so that they still match.
    let tint = [random_offset(), random_offset(), random_offset()];
    let vary = |parameter: &Parameter| {
        let offset = random_offset();
        let shifted = |(axis, &start): (usize, &f64)| {
            let shift = if parameter.is_color() {
                0.6 * tint[axis] + 0.4 * offset + 0.2 * random_offset()
            } else {
                offset * if parameter.stage == Stage::Post { 0.4 } else { 0.8 }
            };
            start + shift
        };
        parameter.edit_to(&parameter.start.iter().enumerate().map(shifted).collect::<Vec<_>>(), false)
    };
    parameters.iter().map(vary).collect()
}

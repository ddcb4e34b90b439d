//! Brush strokes, as a graph stores them.

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum BrushTool {
    Raise,
    Lower,
    Smooth,
    Paint,
    Erase,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "an object with tool, radius, strength and points")]
pub struct BrushStroke {
    pub tool: BrushTool,
    /// In metres.
    pub radius: f64,
    /// The metres by which it raises or lowers. For the other tools, a fraction of the full effect.
    pub strength: f64,
    /// World X and Z.
    pub points: Vec<[f64; 2]>,
}

impl BrushTool {
    pub const ALL: [Self; 5] = [Self::Raise, Self::Lower, Self::Smooth, Self::Paint, Self::Erase];

    pub fn name(self) -> &'static str {
        ["raise", "lower", "smooth", "paint", "erase"][self as usize]
    }

    pub fn changes_height(self) -> bool {
        matches!(self, Self::Raise | Self::Lower)
    }

    pub fn max_strength(self) -> f64 {
        if self.changes_height() { 1e4 } else { 1.0 }
    }
}

impl BrushStroke {
    pub const MAX_COUNT: usize = 5000;
    pub const MAX_POINTS: usize = 1000;
    pub const RADII: [f64; 2] = [0.01, 1e5];

    /// `tools` are the names of those allowed. The error is a phrase that follows the words "input NAME".
    pub fn parse_list(json: &Json, tools: &[String]) -> Result<Vec<Self>, String> {
        let items = json.as_array().ok_or("takes a list of strokes, each with tool, radius, strength and points")?;
        if items.len() > Self::MAX_COUNT {
            return Err(format!(
                "has {} strokes, and the limit is {}; go on in a further node",
                items.len(),
                Self::MAX_COUNT
            ));
        }
        let parse = |(number, item): (usize, &Json)| {
            let stroke =
                Self::deserialize(item).map_err(|error| error.to_string()).and_then(|stroke| stroke.checked(tools));
            stroke.map_err(|cause| format!("has a bad stroke, number {number}: {cause}"))
        };
        (1..).zip(items).map(parse).collect()
    }

    fn checked(self, tools: &[String]) -> Result<Self, String> {
        let [least, greatest] = Self::RADII;
        if !tools.iter().any(|tool| tool == self.tool.name()) {
            Err(format!("this node's tools are {}", tools.join(", ")))
        } else if !(least..=greatest).contains(&self.radius) {
            Err(format!("its radius must be from {least} to {greatest}"))
        } else if !(0.0..=self.tool.max_strength()).contains(&self.strength) {
            Err(format!("its strength must be from 0 to {}", self.tool.max_strength()))
        } else if !(1..=Self::MAX_POINTS).contains(&self.points.len()) {
            Err(format!("it must have from 1 to {} points", Self::MAX_POINTS))
        } else if self.points.as_flattened().iter().any(|metres| metres.abs() > 1e6) {
            Err("its points must be within a million metres of the origin".to_owned())
        } else {
            Ok(self)
        }
    }
}

impl std::hash::Hash for BrushStroke {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (self.tool, self.radius.to_bits(), self.strength.to_bits()).hash(state);
        bytemuck::cast_slice::<_, u8>(&self.points).hash(state);
    }
}

//! Points on the canvas that wires pass through. They do not affect rendering.

use serde::Deserialize;

use super::{Graph, Input, within_canvas};

/// The points of the wire into one input, from its source on.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reroute {
    pub node: String,
    pub input: String,
    pub points: Vec<[f32; 2]>,
}

impl Graph {
    /// Coordinates are kept within the canvas.
    pub(super) fn set_reroutes(&mut self, mut reroutes: Vec<Reroute>) {
        for point in reroutes.iter_mut().flat_map(|reroute| &mut reroute.points) {
            *point = within_canvas(*point);
        }
        reroutes.retain(|reroute| !reroute.points.is_empty());
        self.reroutes = reroutes;
    }

    pub(super) fn drop_reroutes_without_wires(&mut self) {
        let input = |reroute: &Reroute| self.nodes.get(&reroute.node)?.inputs.get(&reroute.input);
        self.reroutes.retain(|reroute| matches!(input(reroute), Some(Input::Wire(_))));
    }
}

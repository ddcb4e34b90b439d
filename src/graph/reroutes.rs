//! Points on the canvas that wires pass through. They do not affect rendering.

use serde::Deserialize;

use super::{Graph, Wire, within_canvas};

/// The points of the wire into one input, from its source on.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reroute {
    pub node: String,
    pub input: String,
    /// The source's id, if the input has several wires.
    pub from: Option<String>,
    pub points: Vec<[f32; 2]>,
}

impl Reroute {
    /// Whether it is for this wire into its input.
    pub fn is_for(&self, wire: &Wire) -> bool {
        self.from.as_ref().is_none_or(|from| *from == wire.node)
    }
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
        self.reroutes.retain(|reroute| {
            input(reroute).is_some_and(|input| input.wires().iter().any(|wire| reroute.is_for(wire)))
        });
    }
}

//! What the benchmark measures. It exists only with the feature `bench`, and may change at any time.

use std::path::Path;

use serde_json::{Value as Json, json};

pub use crate::compile::passes::Subject;
pub use crate::compile::{Camera, Plan, ProgramKind};
pub use crate::evaluate::{Evaluator, TerrainCache, Workers};
pub use crate::evaluate::{FramePart, RenderSettings};
pub use crate::gpu::{Gpu, device_descriptor, find_adapter};
pub use crate::graph::{Edit, Input, Wire};
pub use crate::library::{BUILT_IN, Library};
pub use crate::model::Run;
pub use crate::session::{Document, Project, RenderRequest, RenderResults, RenderThread, presets};
pub use crate::terrain::{Heightfield, Random};
pub use crate::ui::HeadlessWindow;

use crate::compile::built_in_library;
use crate::graph::Graph;
use crate::source::Source;

/// The plan of a graph with these nodes, of built-in types.
pub fn plan_of(nodes: Json) -> Plan {
    let text = json!({ "version": 1, "nodes": nodes }).to_string();
    let (graph, _) = Graph::read(&Source::new("bench", text)).unwrap_or_default();
    Plan::new(&graph, built_in_library(), Path::new("."))
}

//! Turns a graph into a [`Plan`] (checked, typed and sorted), and parts of a plan into WGSL and a render graph.

mod camera;
mod check;
mod contact;
mod emit;
mod groups;
mod hashes;
mod incremental;
mod models;
mod order;
pub mod passes;
mod plan;
mod post;
mod program;
mod scene;
mod shown_outputs;
mod state;
mod step;
#[cfg(test)]
mod tests;
mod time;
mod upstream;
mod values;

use std::sync::{Arc, LazyLock};

pub use camera::Camera;
pub use emit::{Binding, Host, SUN};
pub use plan::{Plan, Socket};
pub use program::{BoundProgram, Driver, Program, ProgramKind, Programs};
pub use scene::Scene;
pub use state::StepClock;
pub use step::{Arg, Step, StepId};
pub use values::Slot;

use crate::library::{Library, shipped_shaders};
use crate::model::ModelNode;
use crate::terrain;

/// Every node type that ships with dunelab.
pub fn built_in_library() -> Arc<Library> {
    static LIBRARY: LazyLock<Arc<Library>> = LazyLock::new(|| {
        let terrain = terrain::NODES.iter().map(|node| node.declare());
        Arc::new(Library::built_in(
            shipped_shaders(),
            terrain.chain(ModelNode::ALL.map(ModelNode::declare)).chain([contact::declare(), Scene::declare()]),
        ))
    });
    LIBRARY.clone()
}

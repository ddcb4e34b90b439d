//! Heightfields: the nodes that make them on the CPU, and the mesh and map that show them.

mod files;
mod frustum;
mod ground;
mod heightfield;
mod mesh;
mod nodes;
mod random;
mod relief;

pub use frustum::Frustum;
pub use ground::{Beyond, Ground};
pub use heightfield::Heightfield;
pub use mesh::{Mesh, Vertex};
pub use nodes::{NODES, Role, SnapshotFn, TerrainError, TerrainInputs, TerrainNode};
pub use random::Random;
pub use relief::relief;

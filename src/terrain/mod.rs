//! Heightfields: the nodes that make them on the CPU, and the mesh and map that show them.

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
pub use nodes::{Cancel, Job, NODES};
pub use relief::relief;

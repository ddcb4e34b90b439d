//! Models: meshes from files and built-in shapes, and their copies in a scene.

mod animation;
mod bounds;
mod files;
mod footprint;
mod mesh;
mod motion;
mod nodes;
mod rig;
mod set;
mod shapes;
#[cfg(test)]
mod tests;

pub use animation::Playback;
pub use bounds::Bounds;
pub use files::{Companions, ModelFile, ReadOptions, companions, companions_on_disk, read_model};
pub use footprint::footprint;
pub use mesh::{Mesh, Part, Vertex, Wrap};
pub use motion::{Gait, JUMP_SPEED, Motion, Path, Pose, Run, TimedPath, Timing};
pub use nodes::{ModelNode, Placement, copy_count, playback, read_options, scatter, walk};
pub use set::{Batch, Instance, ModelSet};
pub use shapes::Shape;

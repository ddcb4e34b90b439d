//! Heightfields: the nodes that make them on the CPU, and the textures and map that show them.

mod files;
mod frustum;
mod ground;
mod ground_textures;
mod heightfield;
mod interpolation;
mod mip_levels;
mod nodes;
mod obstacles;
mod random;
mod relief;

pub use files::{HeightFileInfo, identify as identify_height_file};
pub use frustum::Frustum;
pub use ground::{Beyond, Ground};
pub use ground_textures::Layer;
pub use heightfield::Heightfield;
pub use nodes::{Footprint, NODES, SnapshotFn, TerrainError, TerrainInputs, TerrainNode};
pub use obstacles::without_obstacles;
pub use random::Random;
pub use relief::{MapView, change_map, mask_map, relief};

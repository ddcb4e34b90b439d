//! Draws plans with wgpu, off screen, and reads the pixels back.

mod bloom;
mod cache;
mod canvas;
mod carrier;
mod device;
mod frame;
mod geometry;
mod pipelines;
mod renderer;
mod supplies;
mod texture;

pub use cache::Cache;
pub use device::NO_ADAPTER;
pub use renderer::{Encoding, Landscape, Quality, Renderer, Shot};
pub use supplies::Supply;

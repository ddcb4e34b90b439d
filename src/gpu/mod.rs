//! Draws plans with wgpu, off screen, and reads the pixels back.

mod bindings;
mod bloom;
mod cache;
mod canvas;
mod carrier;
mod device;
mod frame;
mod geometry;
mod light;
mod pass;
mod pipelines;
mod renderer;
mod shot;
mod supplies;
mod texture;

pub use cache::Cache;
pub use device::NO_ADAPTER;
pub use light::Light;
pub use renderer::{Area, Lap, Renderer};
pub use shot::{Encoding, Landscape, Quality, Shot};
pub use supplies::Supply;

//! Draws plans with wgpu, off screen, and reads the pixels back.

mod bindings;
mod bloom;
mod cache;
mod device;
mod frame;
mod geometry;
mod hdr_image;
mod input_textures;
mod panic;
mod pass;
mod pipelines;
mod renderer;
mod settings;
mod targets;
mod texture;
mod varyings;

pub use cache::Cache;
pub use device::NO_ADAPTER;
pub use hdr_image::HdrImage;
pub use input_textures::InputTexture;
pub use panic::catch_panic;
pub use renderer::{Area, FramePart, Renderer};
pub use settings::{Encoding, Quality, RenderSettings, SceneData};

//! Runs render graphs with wgpu, off screen, and reads results back.

mod adapter;
mod device;
mod player;
mod readback;
mod recorder;

#[cfg(feature = "bench")]
pub use adapter::find_adapter;
pub use adapter::{
    device_descriptor, instance_descriptor, max_textures, suits_sharing, usable_backends, with_apt_advice,
};
pub use device::Gpu;
pub use player::{Allocation, Player, Progress, Run};
pub use readback::{PendingTexels, Readback};

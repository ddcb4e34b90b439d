//! From a plan to a picture, with the caches and threads that this takes.

mod check;
mod drawing;
mod evaluator;
mod gpu_terrain;
mod ground_view;
mod incremental;
mod input_textures;
mod model_cache;
mod progress;
mod relief;
mod renderer;
mod scene_data;
mod settings;
mod simulator;
mod state;
mod task;
mod terrain_cache;
mod terrain_disk_cache;
mod terrain_set;
mod terrain_worker;
#[cfg(test)]
mod tests;
mod threads;
mod workers;

pub use check::check_drawing;
pub use drawing::{
    Area, FramePart, Histogram, Histograms, Measurements, PendingMeasurements, PendingStill, Picture, ProbePoint,
    Still, is_marked,
};
pub use evaluator::{Evaluation, Evaluator};
pub use ground_view::GroundView;
pub use progress::{CancelToken, ProgressCallback, TerrainProgress};
pub use renderer::GpuWork;
pub use settings::{Encoding, Playback, Quality, RenderSettings};
pub use state::StateStatus;
pub use task::Task;
pub use terrain_cache::TerrainCache;
pub use terrain_disk_cache::TerrainDiskCache;
pub use terrain_set::TerrainSet;
pub use terrain_worker::{SimulationStatus, TerrainWorker};
pub use threads::{Wake, lock, on_worker, worker};
pub use workers::Workers;

//! Live state, shared by the window and the commands: files, watching, workers and last good results.

pub mod autosave;
mod document;
mod exporting;
mod grouping;
mod job;
mod lineage;
pub mod node_files;
mod painter;
mod presets;
mod project;
mod shader_file;
mod studio;
mod supplies;
mod terrains;
#[cfg(test)]
mod tests;
mod threads;
pub mod variants;
mod watch;

pub use document::Document;
pub use exporting::{Delivery, Export, Format};
pub use grouping::Grouping;
pub use job::{Job, Pace, Paced};
pub use lineage::Lineage;
pub use painter::{Gallery, Histogram, Histograms, Order, Painter, Scopes};
pub use presets::{presets, thumbnail};
pub use project::Project;
pub use shader_file::ShaderFile;
pub use studio::{Cost, Outlook, Profile, Reading, Studio};
pub use terrains::{Land, Progress, Shelf, Terrains, Witness};
pub use threads::{Wake, lock, on_worker, worker};

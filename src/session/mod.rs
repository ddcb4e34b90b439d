//! The open document: its files, edits, hot reload, autosave and last good pictures.

mod autosave;
mod document;
mod dropped_model;
mod dropped_terrain;
mod editing;
mod editor_link;
mod grouping;
mod loaded_graph;
pub mod node_files;
mod presets;
mod project;
mod recovery;
mod render_thread;
mod shader_file;
#[cfg(test)]
mod tests;
mod watch;

pub use autosave::{Autosave, AutosaveHandle};
pub use document::Document;
pub use dropped_model::add_model;
pub use dropped_terrain::show_terrain;
pub use editing::Editing;
pub use editor_link::{EditorLink, FileValues, LabLink, default_link_folder};
pub use grouping::{Grouping, ungrouped};
pub use presets::{presets, thumbnail};
pub use project::Project;
pub use recovery::UnsavedWork;
pub use render_thread::{RenderRequest, RenderResults, RenderThread};
pub use shader_file::ShaderFile;

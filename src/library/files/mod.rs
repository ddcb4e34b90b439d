//! Reads a library from the user's `shaders/` folder, the files that a graph embeds, and the built-in ones.

mod edited_files;
mod editor;
mod folder;
mod graph_paths;
mod group_reader;
mod reload;
mod units;

pub use folder::{GENERATED_FUNCTION_STUBS, UnsavedTexts};

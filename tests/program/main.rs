//! Runs the `dunelab` program as users and scripts do.

mod commands;
mod explaining;
mod exports;
mod files;
mod fixtures;
mod formulas;
mod grain;
mod heightmaps;
mod layers;
mod maps;
mod mistakes;
mod motion;
mod post;
mod presets;
mod project;
mod released_files;
mod released_looks;
mod variants;
mod versions;
#[cfg(feature = "gui")]
mod window;

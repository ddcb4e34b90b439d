//! Runs the `dunelab` program as users and scripts do.

mod commands;
mod fixtures;
mod formulas;
mod grain;
mod heightmaps;
mod maps;
mod motion;
mod post;
mod presets;
mod project;
mod window;

//! Runs the `dunelab` program as users and scripts do.

mod air;
mod animation;
mod cases;
mod commands;
mod displace;
mod drivers;
mod engine_exports;
mod error_hints;
mod exports;
mod file_handling;
mod foreign_wgsl;
mod format_v1;
mod format_v2;
mod glitter;
mod grain;
mod heightmaps;
mod journey;
mod keys;
mod layers;
mod locals;
mod models;
mod nan_and_profile;
mod pattern_nodes;
mod post_processing;
mod presets;
mod released_files;
mod released_looks;
mod surface_formulas;
mod test_dir;
mod textures;
mod variant_commands;
mod video;
mod whole_images;
#[cfg(feature = "gui")]
mod window;

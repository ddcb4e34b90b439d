//! WESL, the superset of WGSL that libraries are written in: `import`, and conditional translation with `@if`.

mod conditions;
mod import;
mod paths;

pub use conditions::{FEATURES, Features, has_conditions};
pub use import::Import;
pub use paths::{CONSTANTS, ItemPath, PACKAGES};

//! All that exists so that graphs and shader copies from earlier releases keep working. `released/README.md` has the rules.
//!
//! Files on disk are never changed. Only the text that is compiled is.

mod bloom;
mod copies;
mod incompatible;
mod merge;
mod shipped;

pub use copies::{Copies, supports_lines};
pub use incompatible::incompatible_copies;
pub use shipped::{ShippedFile, ShippedFiles};

/// Whether this is one of the node types written in Rust that no file can override. Those that are newer than
/// release 1 must not be added, since users may already have node files with their names.
#[rustfmt::skip]
pub fn is_reserved_node_name(name: &str) -> bool {
    matches!(
        name,
        "blend" | "dune_field" | "dunes" | "erode" | "heightfield" | "heightmap" | "peak" | "ridge" | "scene" | "sharpen"
            | "smooth" | "warp"
    )
}

/// The preset that a graph of this format version means by `name`. Presets had no numbers in version 1.
pub fn preset_reference(name: &str, version: u64) -> String {
    if version == 1 && !name.contains('@') { format!("{name}@1") } else { name.to_owned() }
}

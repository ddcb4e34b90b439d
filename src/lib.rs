//! A shader lab for stylised sand and snow. This library loads a graph, compiles it and renders it.
//!
//! ```
//! let mut look = dunelab::Look::load("snow")?;
//! look.set("scene.sun_elevation=10")?;
//! look.set_time(2.5)?;
//! assert!(look.wgsl()?.contains("fn shade("));
//! assert_eq!(look.render(64, 36)?.len(), 64 * 36 * 4);
//! # Ok::<(), dunelab::Error>(())
//! ```

// Parts of the lower modules serve only the window. The default build still reports dead code.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

// Each module may use only those below it.
mod look;

mod cli;

#[cfg(feature = "gui")]
mod ui;

mod lsp;

mod session;

mod tools;

mod export;

mod evaluate;

mod gpu;

mod compile;

mod render_graph;

mod model;

mod terrain;

mod assets;

mod library;

mod wgsl;

mod graph;

mod diagnostic;

mod source;

mod cache;

#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod internals;
#[cfg(test)]
mod testing;

pub use cli::main;
pub use diagnostic::{Error, Problem};
pub use look::{Camera, Look};

//! The window's panels. Each is given what it reads, and returns the commands that the user gave in it.

mod code;
mod comparison;
mod dock;
mod fit;
mod graph;
mod inspector;
pub mod menu_bar;
pub mod problems;
pub mod scopes;
mod status_bar;
mod timeline;
mod variations;
mod viewport;

pub use code::{GeneratedPanel, SourceInputs, SourcePanel};
pub use comparison::Comparison;
pub use dock::Dock;
pub use fit::FitPanel;
pub use graph::{GraphInputs, GraphPanel, Previews};
pub use inspector::{Inspector, focus_name};
pub use status_bar::StatusBar;
pub use timeline::Timeline;
pub use variations::VariationsPanel;
pub use viewport::Viewport;

//! The window's panels. Each is given what it reads, and returns the commands that the user gave in it.

mod code;
mod comparison;
pub mod costs;
mod dock;
mod fit;
mod graph;
pub mod inspector;
pub mod menu_bar;
pub mod problems;
mod reference;
pub mod scopes;
pub mod status_bar;
mod timeline;
mod variations;
pub mod viewport;

pub use code::{GeneratedPanel, SourcePanel};
pub use comparison::Comparison;
pub use dock::Dock;
pub use fit::FitPanel;
pub use graph::{GraphPanel, Previews};
pub use reference::Reference;
pub use timeline::Timeline;
pub use variations::VariationsPanel;

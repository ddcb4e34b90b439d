//! The theme, and the small widgets that several panels use.

mod accessibility;
mod action_menu;
mod icon_button;
mod key_marker;
pub mod probe_value;
mod problem;
mod text;
pub mod theme;

pub use accessibility::{describe, named};
pub use action_menu::action_menu;
pub use icon_button::icon_button;
pub use key_marker::{keys_menu, paint_key};
pub use problem::{problem_link, problems_of_node};
pub use text::port_help;

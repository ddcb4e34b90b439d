//! The theme, and the small widgets that several panels use.

mod accessibility;
mod action_menu;
mod color_picker;
mod eyedropper;
mod focus;
mod icon_button;
mod key_marker;
mod number_field;
mod popup;
pub mod probe_value;
mod problem;
mod size_fields;
mod text;
pub mod theme;
mod wipe;

use egui::{Pos2, Rect, Vec2};

pub use accessibility::{describe, named, painted_widget};
pub use action_menu::action_menu;
pub use color_picker::color_swatch;
pub use focus::{focus_next_field, take_focus_if_wanted};
pub use icon_button::icon_button;
pub use key_marker::{keys_menu, paint_key};
pub use number_field::{evaluate_expression, number_field};
pub use popup::{is_dismissed, popup_area};
pub use problem::{problem_link, problems_of_node};
pub use size_fields::size_fields;
pub use text::{help_label, port_help, select_all, with_help};
pub use wipe::wipe;

pub fn square(center: Pos2, side: f32) -> Rect {
    Rect::from_center_size(center, Vec2::splat(side))
}

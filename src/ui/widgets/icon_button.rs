//! The small button at the end of a row of fields.

use egui::{Button, Sense};

/// Tab skips it. Otherwise typing on from the row's last field, and then Enter, would press it.
pub fn icon_button(icon: &str) -> Button<'_> {
    Button::new(icon).frame_when_inactive(false).sense(Sense::CLICK)
}

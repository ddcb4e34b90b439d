//! The small button at the end of a row of fields.

use egui::{Button, RichText, Sense};

/// A button that Tab skips. Otherwise Tab and then Enter from the row's last field would press it.
pub fn icon_button(icon: impl Into<RichText>) -> Button<'static> {
    Button::new(icon.into()).frame_when_inactive(false).sense(Sense::CLICK)
}

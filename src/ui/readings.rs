//! How the probe's values are written.

use egui::{RichText, Ui};

use super::theme;
use crate::lab::{Gallery, Reading};
use crate::library::{Type, color};

pub fn of<'a>(gallery: &'a Gallery, id: &'a str) -> impl Iterator<Item = &'a Reading> {
    gallery.readings.iter().filter(move |reading| reading.node == id)
}

/// In few enough digits for a card.
pub fn short(reading: &Reading) -> String {
    let digits = |number: &f32| match number.abs() {
        size if size >= 1e4 => format!("{number:.0e}"),
        size if size >= 100.0 => format!("{number:.0}"),
        size if size >= 10.0 => format!("{number:.1}"),
        _ => format!("{number:.2}"),
    };
    reading.numbers.iter().map(digits).collect::<Vec<_>>().join(" ") + unit(reading)
}

/// In full, after a swatch if it is a colour.
pub fn show(ui: &mut Ui, reading: &Reading) {
    if let (Type::Color | Type::Image, &[red, green, blue]) = (reading.ty, &reading.numbers[..]) {
        ui.colored_label(theme::of_bytes([red, green, blue].map(color::byte_from_linear)), "■");
    }
    let numbers: Vec<String> = reading.numbers.iter().map(|number| format!("{number:.4}")).collect();
    ui.add(egui::Label::new(RichText::new(numbers.join("  ") + unit(reading)).monospace()).selectable(true).truncate());
}

fn unit(reading: &Reading) -> &'static str {
    if reading.ty == Type::Terrain { " m" } else { "" }
}

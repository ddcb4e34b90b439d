//! How the probe's values are written.

use egui::{RichText, Ui};

use super::theme;
use crate::library::{Type, color};
use crate::session::RenderResults;
use crate::tools::ProbeValue;

pub fn of_node<'a>(results: &'a RenderResults, id: &'a str) -> impl Iterator<Item = &'a ProbeValue> {
    results.readings.iter().filter(move |value| value.node == id)
}

/// In few enough digits for a card.
pub fn short(value: &ProbeValue) -> String {
    let digits = |number: &f32| match number.abs() {
        size if size >= 1e4 => format!("{number:.0e}"),
        size if size >= 100.0 => format!("{number:.0}"),
        size if size >= 10.0 => format!("{number:.1}"),
        _ => format!("{number:.2}"),
    };
    value.numbers.iter().map(digits).collect::<Vec<_>>().join(" ") + unit(value)
}

/// In full, after a swatch if it is a colour.
pub fn show(ui: &mut Ui, value: &ProbeValue) {
    if let (Type::Color | Type::Image, &[red, green, blue]) = (value.ty, &value.numbers[..]) {
        ui.colored_label(theme::of_bytes([red, green, blue].map(color::byte_from_linear)), "■");
    }
    let numbers: Vec<String> = value.numbers.iter().map(|number| format!("{number:.4}")).collect();
    ui.add(egui::Label::new(RichText::new(numbers.join("  ") + unit(value)).monospace()).selectable(true).truncate());
}

fn unit(value: &ProbeValue) -> &'static str {
    if value.ty == Type::Terrain { " m" } else { "" }
}

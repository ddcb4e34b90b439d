//! How the probe's values are written.

use egui::{RichText, Ui};

use super::theme;
use crate::compile::Plan;
use crate::library::{Type, color};
use crate::session::RenderResults;
use crate::tools::ProbeValue;

pub fn of_node<'a>(results: &'a RenderResults, id: &'a str) -> impl Iterator<Item = &'a ProbeValue> {
    results.probe_values.iter().filter(move |value| value.node == id)
}

/// The value of the output that the node's preview shows.
pub fn shown_of_node<'a>(results: &'a RenderResults, plan: &Plan, id: &'a str) -> Option<&'a ProbeValue> {
    let step = plan.find(id)?;
    let output = &plan[step].node_type.outputs[plan.shown_output(step)].name;
    results.probe_values.iter().find(|value| value.node == plan[step].id && value.output == *output)
}

/// `value` in few enough digits for a card.
pub fn short(value: &ProbeValue) -> String {
    value.numbers.iter().copied().map(digits).collect::<Vec<_>>().join(" ") + unit(value)
}

pub fn digits(number: f32) -> String {
    match number.abs() {
        size if size >= 1e4 || size > 0.0 && size < 0.005 => format!("{number:.0e}"),
        size if size >= 100.0 => format!("{number:.0}"),
        size if size >= 10.0 => format!("{number:.1}"),
        _ => format!("{number:.2}"),
    }
}

/// Shows `value` in full, after a swatch if it is a colour.
pub fn show(ui: &mut Ui, value: &ProbeValue) {
    if let (Type::Color | Type::Image, &[red, green, blue]) = (value.ty, &value.numbers[..])
        && value.is_finite()
    {
        ui.colored_label(theme::of_bytes([red, green, blue].map(color::byte_from_linear)), "■");
    }
    let numbers: Vec<String> = value.numbers.iter().map(|number| format!("{number:.4}")).collect();
    let color = if value.is_finite() { theme::TEXT } else { theme::ERROR };
    let text = RichText::new(numbers.join("  ") + unit(value)).monospace().color(color);
    ui.add(egui::Label::new(text).selectable(true).truncate());
}

fn unit(value: &ProbeValue) -> &'static str {
    if value.ty == Type::Terrain { " m" } else { "" }
}

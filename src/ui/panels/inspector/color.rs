//! The colour widget: a picker, the hex code, and an intensity for light beyond white.

use egui::{TextEdit, Ui};
use serde_json::Value as Json;

use crate::library::color::{HdrColor, byte_from_linear, from_hex, to_hex};
use crate::library::json_rounded;
use crate::ui::widgets::{color_swatch, named, number_field, select_all, take_focus_if_wanted};

pub fn edit(ui: &mut Ui, name: &str, linear: [f32; 3]) -> Option<Json> {
    // Many pairs of sRGB and intensity give the same colour. The user's pair is kept while it matches.
    let parts_id = ui.id().with("parts");
    let hex_id = ui.id().with("hex");
    let fits = |parts: &HdrColor| parts.linear().iter().zip(linear).all(|(held, given)| (held - given).abs() < 1e-3);
    let before = ui.data(|data| data.get_temp(parts_id)).filter(fits).unwrap_or_else(|| HdrColor::of(linear));
    let mut parts = before;
    let swatch = ui.allocate_response(ui.spacing().interact_size, egui::Sense::click());
    parts.srgb = color_swatch(ui, &swatch, name, parts.srgb).unwrap_or(parts.srgb);

    let has_focus = ui.memory(|memory| memory.has_focus(hex_id));
    let typed = if has_focus { ui.data(|data| data.get_temp(hex_id)) } else { None };
    let mut hex: String = typed.unwrap_or_else(|| to_hex(parts.base()));
    let field = TextEdit::singleline(&mut hex).id(hex_id).font(egui::TextStyle::Monospace).desired_width(64.0);
    let output = field.show(ui);
    take_focus_if_wanted(&output.response);
    if output.response.clicked() {
        select_all(&output);
    }
    if named(output.response.response, &format!("{name} hex")).changed() {
        let read = from_hex(&format!("#{}", hex.trim().trim_start_matches('#')));
        parts.srgb = read.map_or(parts.srgb, |base| base.map(byte_from_linear));
    }

    let intensity = number_field(&mut parts.intensity).range(0.0..=6e4).clamp_existing_to_range(false);
    let intensity = ui.add(intensity.speed(0.02).max_decimals(2).prefix("× ").update_while_editing(false));
    named(intensity, &format!("{name} intensity")).on_hover_text("Above 1 the colour is brighter than white.");
    if !parts.intensity.is_finite() {
        parts.intensity = before.intensity;
    }

    ui.data_mut(|data| {
        data.insert_temp(parts_id, parts);
        data.insert_temp(hex_id, hex);
    });
    (parts != before).then(|| to_json(parts))
}

fn to_json(color: HdrColor) -> Json {
    let short = |channel: f32| json_rounded(channel, 4);
    if color.intensity == 1.0 { to_hex(color.base()).into() } else { color.linear().map(short).to_vec().into() }
}

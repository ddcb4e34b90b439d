//! Help text and text fields, which several panels show.

use egui::text::{CCursorRange, LayoutJob};
use egui::text_edit::TextEditOutput;
use egui::{Color32, Response, TextFormat, TextStyle, Ui};

use super::theme;
use crate::library::Port;

/// The tooltip of a pin, and of its row in the inspector.
pub fn port_help(port: &Port) -> String {
    format!("{} ({})\n{}", port.name, port.type_name(), port.help).trim().to_owned()
}

/// What stands between two backticks is set as code.
pub fn help_label(ui: &mut Ui, help: &str, color: Color32) -> Response {
    let formats = [(TextStyle::Body, color), (TextStyle::Monospace, theme::NUMBER)];
    let formats = formats.map(|(style, color)| TextFormat::simple(style.resolve(ui.style()), color));
    let mut job = LayoutJob::default();
    for (part, format) in help.split('`').zip(formats.iter().cycle()) {
        job.append(part, 0.0, TextFormat { valign: egui::Align::Center, ..format.clone() });
    }
    ui.add(egui::Label::new(job).wrap())
}

/// [`help_label`] as a tooltip.
pub fn with_help(response: Response, help: &str) -> Response {
    response.on_hover_ui(|ui| {
        ui.set_max_width(ui.spacing().tooltip_width);
        help_label(ui, help, theme::TEXT);
    })
}

/// Selects the field's text, so that typing replaces it.
pub fn select_all(field: &TextEditOutput) {
    let mut state = field.state.clone();
    state.cursor.set_char_range(Some(CCursorRange::select_all(&field.galley)));
    state.store(&field.response.ctx, field.response.id);
}

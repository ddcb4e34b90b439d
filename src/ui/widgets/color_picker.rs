//! A colour's swatch, and the picker that it opens: a square, RGB and HSV numbers, and an eyedropper.

use egui::color_picker::{Alpha, color_picker_hsva_2d};
use egui::ecolor::{Hsva, hsv_from_rgb, rgb_from_hsv};
use egui::{Popup, PopupCloseBehavior, Response, Stroke, StrokeKind, Ui, WidgetType};

use super::{describe, eyedropper, named, number_field, theme};

const PICKER_WIDTH: f32 = 220.0;

/// Paints `srgb` in the rectangle of `response`. Returns the new colour if the user has picked one.
pub fn color_swatch(ui: &Ui, response: &Response, name: &str, srgb: [u8; 3]) -> Option<[u8; 3]> {
    describe(response, WidgetType::ColorButton, name);
    let outline = Stroke::new(1.0, if response.hovered() { theme::TEXT } else { theme::DIM.gamma_multiply(0.5) });
    ui.painter().rect(response.rect, 2.0, theme::of_bytes(srgb), outline, StrokeKind::Outside);
    let popup = Popup::from_toggle_button_response(response).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let picked = popup.show(|ui| picker(ui, response.id, srgb)).map(|shown| shown.inner);
    eyedropper::pick(ui.ctx(), response.id).or(picked).filter(|picked| *picked != srgb)
}

fn picker(ui: &mut Ui, id: egui::Id, srgb: [u8; 3]) -> [u8; 3] {
    // Grey has no hue, and black no saturation. So both forms are kept while they give this colour.
    let square = ui.data(|data| data.get_temp::<Hsva>(id)).filter(|kept| kept.to_srgb() == srgb);
    let mut square = square.unwrap_or_else(|| Hsva::from_srgb(srgb));
    ui.spacing_mut().slider_width = PICKER_WIDTH;
    color_picker_hsva_2d(ui, &mut square, Alpha::Opaque);
    let mut srgb = square.to_srgb();

    let numbers = ui.data(|data| data.get_temp::<[f32; 3]>(id)).filter(|kept| from_hsv(*kept) == srgb);
    let mut hsv = numbers.unwrap_or_else(|| to_hsv(srgb));
    ui.horizontal(|ui| {
        let fields = [("Hue", "H ", 360.0, "°"), ("Saturation", "S ", 100.0, "%"), ("Value", "V ", 100.0, "%")];
        let mut is_changed = false;
        for (number, (name, prefix, most, unit)) in hsv.iter_mut().zip(fields) {
            let field = number_field(number).range(0.0..=most).speed(0.5).max_decimals(0).update_while_editing(false);
            is_changed |= named(ui.add(field.prefix(prefix).suffix(unit)), name).changed();
        }
        if is_changed {
            srgb = from_hsv(hsv);
        }
    });
    if ui.button("Eyedropper").on_hover_text("Takes a colour from anywhere in the window.").clicked() {
        eyedropper::start(ui.ctx(), id);
        ui.close();
    }
    ui.data_mut(|data| {
        data.insert_temp(id, square);
        data.insert_temp(id, hsv);
    });
    srgb
}

/// In degrees and per cent, of the sRGB levels as in painting programs.
fn to_hsv(srgb: [u8; 3]) -> [f32; 3] {
    let (hue, saturation, value) = hsv_from_rgb(srgb.map(|level| f32::from(level) / 255.0));
    [360.0 * hue, 100.0 * saturation, 100.0 * value]
}

fn from_hsv([hue, saturation, value]: [f32; 3]) -> [u8; 3] {
    rgb_from_hsv((hue / 360.0, saturation / 100.0, value / 100.0)).map(|channel| (255.0 * channel).round() as u8)
}

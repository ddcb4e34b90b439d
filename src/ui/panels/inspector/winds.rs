//! The wind rose: an arrow for each wind, seen from above as a terrain's preview is.

use egui::{Align2, FontId, Sense, Stroke, Ui, Vec2};
use serde_json::{Value as Json, json};

use crate::library::{Value, json_number};
use crate::ui::widgets::{icon_button, named, number_field, painted_widget, square, theme};

const RADIUS: f32 = 42.0;

/// Each wind is its direction in degrees and its share.
pub fn edit(ui: &mut Ui, value: &Value) -> Option<Json> {
    let before: Vec<[f64; 2]> = value.numbers().as_chunks().0.to_vec();
    let mut winds = before.clone();
    ui.horizontal_top(|ui| {
        rose(ui, &mut winds);
        ui.vertical(|ui| list(ui, &mut winds));
    });
    let is_valid =
        winds.iter().flatten().all(|number| number.is_finite()) && winds.iter().any(|[_, share]| *share > 0.0);
    (winds != before && is_valid).then(|| winds.iter().map(|wind| json!(wind.map(json_number))).collect())
}

/// Dragging an arrow's tip turns the wind and changes its share.
fn rose(ui: &mut Ui, winds: &mut [[f64; 2]]) {
    let (rect, _) = ui.allocate_exact_size(Vec2::splat(2.0 * RADIUS + 8.0), Sense::hover());
    let center = rect.center();
    let painter = ui.painter().clone();
    painter.circle(center, RADIUS, theme::CANVAS, Stroke::new(1.0, theme::LINE));
    let font = FontId::proportional(10.0);
    for (axis, name) in [(Vec2::X, "+X"), (Vec2::Y, "+Z")] {
        painter.line_segment([center - axis * RADIUS, center + axis * RADIUS], Stroke::new(1.0, theme::CARD));
        painter.text(center + axis * (RADIUS - 2.0), Align2::RIGHT_BOTTOM, name, font.clone(), theme::DIM);
    }
    // The scale is held while an arrow is dragged, or the longest could never be shortened.
    let greatest = winds.iter().map(|[_, share]| *share).fold(1.0, f64::max);
    let id = ui.id().with("scale");
    let is_held = ui.input(|input| input.pointer.any_down());
    let full = ui.data_mut(|data| {
        let scale = data.get_temp_mut_or(id, greatest);
        if !is_held {
            *scale = greatest;
        }
        *scale
    });
    for (index, [direction, share]) in winds.iter_mut().enumerate() {
        let tip = center + Vec2::angled(direction.to_radians() as f32) * RADIUS * (*share / full).min(1.0) as f32;
        let name = format!("wind {} arrow", index + 1);
        let handle = painted_widget(ui, square(tip, 14.0), ui.id().with(index), Sense::drag(), &name);
        if handle.drag_delta() != Vec2::ZERO
            && let Some(pointer) = handle.interact_pointer_pos()
        {
            *direction = f64::from((pointer - center).angle().to_degrees().round());
            *share = (f64::from((pointer.distance(center) / RADIUS).clamp(0.05, 1.0)) * full * 100.0).round() / 100.0;
        }
        painter.line_segment([center, tip], Stroke::new(2.0, theme::ACCENT));
        painter.circle_filled(tip, if handle.hovered() || handle.dragged() { 5.5 } else { 4.0 }, theme::ACCENT);
    }
}

fn list(ui: &mut Ui, winds: &mut Vec<[f64; 2]>) {
    let mut removed = None;
    let may_remove = winds.len() > 1;
    ui.spacing_mut().item_spacing.x = 3.0;
    ui.spacing_mut().interact_size.x = 36.0;
    for (index, [direction, share]) in winds.iter_mut().enumerate() {
        ui.horizontal(|ui| {
            let name = |part: &str| format!("wind {} {part}", index + 1);
            let field = |number, range| {
                number_field(number).range(range).clamp_existing_to_range(false).update_while_editing(false)
            };
            named(ui.add(field(direction, -360.0..=360.0).suffix("°")), &name("direction"))
                .on_hover_text("Where it blows toward");
            named(ui.add(field(share, 0.0..=1e6).speed(0.01)), &name("share")).on_hover_text("Its share of the time");
            let button = ui.add_visible(may_remove, icon_button("×"));
            if named(button, &name("removal")).clicked() {
                removed = Some(index);
            }
        });
    }
    if let Some(index) = removed {
        winds.remove(index);
    }
    if let Some(&[_, share]) = winds.last()
        && ui.button("Add wind").clicked()
    {
        let gap = |new: i32| {
            winds.iter().map(|[old, _]| ((f64::from(new) - old + 180.0).rem_euclid(360.0) - 180.0).abs() as i32).min()
        };
        let most_distant = (-35..=36).map(|step| 5 * step).max_by_key(|&new| gap(new)).unwrap_or_default();
        winds.push([most_distant.into(), share]);
    }
}

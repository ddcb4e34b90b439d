//! The widget for each type of value.

use egui::{
    Align, ComboBox, FocusDirection, Key, Layout, Response, RichText, Slider, SliderClamping, Ui, UiBuilder, vec2,
};
use serde_json::{Value as Json, json};

use super::{color, ramps, winds};
use crate::library::{Editor, Port, Type, json_number};
use crate::ui::widgets::{describe, named, number_field, take_focus_if_wanted, theme};

const FIELD_WIDTH: f32 = 64.0;

/// Shows `json`, and returns its replacement if the user changed it.
pub fn edit(ui: &mut Ui, port: &Port, json: &Json) -> Option<Json> {
    let Ok(value) = port.read(json) else {
        ui.add(egui::Label::new(egui::RichText::new(json.to_string()).color(theme::ERROR)).truncate());
        return None;
    };
    let retyped = if port.ty == Type::Any { type_menu(ui, value.ty) } else { None };
    let changed = match (port.editor, value.ty) {
        (Editor::None | Editor::File(_) | Editor::Clip | Editor::Track | Editor::Strokes, _) => None,
        (Editor::Winds, _) => winds::edit(ui, &value),
        (Editor::Gradient, _) => ramps::gradient(ui, port, json, &value),
        (Editor::Curve, _) => ramps::curve(ui, port, json, &value),
        (Editor::Choice, _) => choice(ui, port, value.number() as usize),
        (Editor::Numbers, Type::Bool) => {
            let mut on = value.number() != 0.0;
            named(ui.checkbox(&mut on, ""), &port.name).changed().then(|| on.into())
        }
        (Editor::Numbers, Type::Color) => color::edit(ui, &port.name, value.components()),
        (Editor::Numbers, ty) if ty.width() == 1 => slider(ui, port, value.number()),
        (Editor::Numbers, _) => vector(ui, port, value.numbers()),
    };
    changed.or(retyped)
}

/// A value to begin with, for an input that had none.
pub fn initial(ty: Type) -> Json {
    match ty {
        Type::Direction | Type::Vector3 => json!([0, 1, 0]),
        Type::Color => json!("#FFFFFF"),
        _ => json!(1),
    }
}

/// Chooses the type of the value of an `Any` input.
fn type_menu(ui: &mut Ui, current: Type) -> Option<Json> {
    let mut chosen = current;
    let menu = ui.menu_button(egui::RichText::new("⏷").color(theme::of_type(current)), |ui| {
        for ty in [Type::Number, Type::Vector3, Type::Color] {
            ui.selectable_value(&mut chosen, ty, ty.name());
        }
    });
    describe(&menu.response, egui::WidgetType::ComboBox, "Kind of value");
    (chosen != current).then(|| initial(chosen))
}

fn choice(ui: &mut Ui, port: &Port, current: usize) -> Option<Json> {
    let mut chosen = current;
    let names = &port.choices;
    let list = ComboBox::from_id_salt("choice").width(ui.available_width());
    named(list.show_index(ui, &mut chosen, names.len(), |index| &names[index]), &port.name);
    (chosen != current).then(|| names[chosen].as_str().into())
}

/// A drop-down list for choosing one of the animation clips in `names`, or none.
pub fn clip<'a>(ui: &mut Ui, port: &Port, current: &'a str, names: &'a [String]) -> Option<Json> {
    let mut chosen = current;
    let label = |name: &str| if name.is_empty() { "none" } else { name }.to_owned();
    let list = ComboBox::from_id_salt("clip").width(ui.available_width()).truncate().selected_text(label(current));
    let shown = list.show_ui(ui, |ui| {
        for name in [""].into_iter().chain(names.iter().map(String::as_str)) {
            ui.selectable_value(&mut chosen, name, label(name));
        }
    });
    named(shown.response, &port.name);
    (chosen != current).then(|| chosen.into())
}

/// The slider spans the port's range, but any number within its limits can be typed.
fn slider(ui: &mut Ui, port: &Port, current: f64) -> Option<Json> {
    let mut number = current;
    let mut is_changed = false;
    if let Some([low, high]) = port.range {
        ui.spacing_mut().slider_width = ui.available_width() - FIELD_WIDTH - ui.spacing().item_spacing.x;
        let slider = Slider::new(&mut number, low..=high).clamping(SliderClamping::Never).show_value(false);
        let slider = named(ui.add(slider.logarithmic(port.is_logarithmic())), &port.name);
        is_changed = slider.changed();
        pass_tab_on(ui, &slider);
    }
    is_changed |= field(ui, port, &mut number, FIELD_WIDTH, None);
    is_changed.then(|| nearest_valid(port, number)).filter(|json| json.as_f64() != Some(current))
}

/// Makes Tab skip a slider, so that a column of numbers can be typed.
fn pass_tab_on(ui: &Ui, slider: &Response) {
    if slider.gained_focus() && ui.input(|input| input.key_pressed(Key::Tab) && !input.modifiers.shift) {
        ui.memory_mut(|memory| {
            memory.move_focus(FocusDirection::Next);
            memory.interested_in_focus(slider.id, slider.layer_id);
        });
    }
}

fn vector(ui: &mut Ui, port: &Port, current: &[f64]) -> Option<Json> {
    let mut numbers = current.to_vec();
    let mut is_changed = false;
    let gap = ui.spacing().item_spacing.x;
    let width = (ui.available_width() + gap) / current.len() as f32 - gap;
    // A place on the ground is an X and a Z.
    let is_on_ground = current.len() == 2 && port.unit.as_deref() == Some("m");
    for (number, axis) in numbers.iter_mut().zip(if is_on_ground { [0, 2, 0, 0] } else { [0, 1, 2, 3] }) {
        is_changed |= field(ui, port, number, width, Some(axis));
    }
    is_changed.then(|| numbers.into_iter().map(|number| nearest_valid(port, number)).collect())
}

/// A number that can be dragged or typed. Returns whether it was.
fn field(ui: &mut Ui, port: &Port, number: &mut f64, width: f32, axis: Option<usize>) -> bool {
    let span = port.range.map_or(4.0, |[low, high]| high - low);
    let speed = if port.ty.is_integer() { (span / 400.0).max(0.1) } else { span / 1000.0 };
    let field = number_field(number).speed(speed).update_while_editing(false);
    let field = field.custom_formatter(|number, _| (number as f32).to_string());
    let unit = port.unit.as_deref().map(|unit| if unit == "°" { unit.to_owned() } else { format!(" {unit}") });
    let mut field = field.suffix(unit.unwrap_or_default());
    let mut name = format!("{} value", port.name);
    if let Some(axis) = axis {
        field = field.prefix(RichText::new(["X ", "Y ", "Z ", "W "][axis]).size(10.0).color(theme::AXES[axis]));
        name = format!("{} {}", port.name, ["x", "y", "z", "w"][axis]);
    }
    ui.spacing_mut().button_padding.x = 2.0;
    // A long number is cut off at the right. Otherwise it would widen every row, and hide their buttons.
    let (_, rect) = ui.allocate_space(vec2(width, ui.spacing().interact_size.y));
    let layout = Layout::left_to_right(Align::Center).with_main_justify(true);
    let mut within = ui.new_child(UiBuilder::new().max_rect(rect).layout(layout));
    within.shrink_clip_rect(rect.expand(1.0));
    let response = named(within.add(field), &name);
    take_focus_if_wanted(&response);
    response.changed()
}

/// The nearest number that the port accepts, without the noise in its last digits.
fn nearest_valid(port: &Port, number: f64) -> Json {
    let [low, high] = port.bounds();
    let rounded =
        if port.ty.is_integer() { number.round() } else { (number as f32).to_string().parse().unwrap_or(number) };
    json_number(if rounded.is_nan() { 0.0 } else { rounded }.clamp(low, high))
}

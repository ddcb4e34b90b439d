//! The values on a card. A number can be dragged, and a click on any opens its widget.

use egui::{Context, Frame, Key, LayerId, Order, Pos2, Rect, vec2};

use super::canvas::{Card, PinPlace};
use crate::library::{Editor, Port, Type, Value};
use crate::ui::command::{AnimatedInput, Command};
use crate::ui::panels::inspector::edit_value;
use crate::ui::state::PanelInputs;
use crate::ui::widgets::{focus_next_field, popup_area, theme};

const POPUP_WIDTH: f32 = 260.0;
/// Below this zoom, the rows of a card cannot be read.
pub const MIN_ZOOM_FOR_ROWS: f32 = 0.42;

/// An input that has no wire.
pub struct Field<'a> {
    pub port: &'a Port,
    pub value: Value,
    /// In the canvas's coordinates.
    pub rect: Rect,
}

/// The field that is being dragged, or whose widget is open.
pub struct ActiveField {
    node: String,
    input: String,
    gesture: Gesture,
}

enum Gesture {
    /// Holds the value when the drag began.
    Drag(f64),
    /// Holds the pop-up's position on the screen.
    Popup(Pos2),
}

/// The fields of `card`. There are none at a zoom at which they could not be read.
pub fn fields_of<'a>(card: &'a Card, inputs: PanelInputs, zoom: f32) -> Vec<Field<'a>> {
    let node_type = card.node_type.as_ref().filter(|_| card.frame.is_none() && zoom >= MIN_ZOOM_FOR_ROWS);
    let field = |name: &str, row: usize| {
        let port = node_type?.port(name).filter(|port| port.ty.is_numeric())?;
        let time = inputs.view.settings.time;
        let value = port.read_at(AnimatedInput::find(inputs.document, card.id(), name, time)?.json, time).ok()?;
        let button = card.button().filter(|button| card.row(row).contains(button.center()));
        let right = button.map_or(card.rect().right(), |button| button.left()) - 3.0;
        let width =
            if port.choices.get(value.number() as usize).is_some_and(|choice| choice.len() > 4) { 76.0 } else { 56.0 };
        let rect = match (port.editor, value.ty) {
            (Editor::Choice, _) => {
                Rect::from_min_size(card.header().right_bottom() - vec2(width + 9.0, 18.0), vec2(width, 16.0))
            }
            (_, Type::Color) => card.row(row).shrink(1.5).with_min_x(right - 24.0).with_max_x(right),
            _ => card.row(row).shrink(1.5).with_min_x(right - 48.0).with_max_x(right),
        };
        // A vector has no room, and a zero direction stands for none.
        (value.ty.width() == 1 || value.ty == Type::Color).then_some(Field { port, value, rect })
    };
    let of_pins = card
        .inputs
        .iter()
        .filter_map(|pin| if let PinPlace::InputRow(row) = pin.place { field(&pin.name, row) } else { None });
    of_pins.chain(card.main_input.as_ref().and_then(|name| field(name, card.rows.saturating_sub(1)))).collect()
}

impl Field<'_> {
    pub fn text(&self) -> String {
        let number = self.value.number();
        match self.value.ty {
            _ if self.port.editor == Editor::Choice => self.port.choices[number as usize].clone(),
            Type::Bool => if number == 0.0 { "off" } else { "on" }.to_owned(),
            Type::Color => String::new(),
            Type::Int | Type::Count => number.to_string(),
            _ => format!("{number:.2e}").parse::<f32>().unwrap_or_default().to_string(),
        }
    }

    fn can_be_dragged(&self) -> bool {
        self.port.editor == Editor::Numbers && matches!(self.value.ty, Type::Number | Type::Int | Type::Count)
    }
}

impl ActiveField {
    /// Opens the field's widget below a click at `on_screen`.
    pub fn popup(card: &Card, field: &Field, on_screen: Pos2) -> Self {
        let gesture = Gesture::Popup(on_screen + vec2(-40.0, 12.0));
        Self { node: card.id().to_owned(), input: field.port.name.clone(), gesture }
    }

    pub fn drag(card: &Card, field: &Field) -> Option<Self> {
        let gesture = field.can_be_dragged().then_some(Gesture::Drag(field.value.number()))?;
        Some(Self { node: card.id().to_owned(), input: field.port.name.clone(), gesture })
    }

    /// Returns the field for as long as its drag or its pop-up goes on.
    pub fn update(self, context: &Context, inputs: PanelInputs, commands: &mut Vec<Command>) -> Option<Self> {
        let port = inputs.document.node_type_of(&self.node)?.port(&self.input)?;
        let input = AnimatedInput::find(inputs.document, &self.node, &self.input, inputs.view.settings.time)?;
        let (value, goes_on) = match self.gesture {
            Gesture::Drag(start) => {
                (Some(dragged(port, start, context.input(|input| input.pointer.total_drag_delta())?.x)), true)
            }
            Gesture::Popup(at) => popup(context, at, port, &input.current()),
        };
        commands.extend(value.map(|value| Command::edits([input.set(value)])));
        goes_on.then_some(self)
    }
}

/// About 300 points cover the slider's range, which a drag does not leave.
fn dragged(port: &Port, start: f64, points: f32) -> serde_json::Value {
    let [low, high] = port.range.unwrap_or([f64::MIN, f64::MAX]);
    let fraction = f64::from(points) / 300.0;
    let number = match port.range {
        Some(_) if port.is_logarithmic() && start > 0.0 => start * (high / low).powf(fraction),
        Some(_) => start + (high - low) * fraction,
        None => start + 4.0 * fraction,
    };
    let rounded = if port.ty.is_integer() { number } else { format!("{number:.2e}").parse().unwrap_or(number) };
    port.write(port.ty, &[rounded.clamp(low.min(start), high.max(start))])
}

/// Returns the new value, if any, and whether the pop-up stays open.
fn popup(context: &Context, at: Pos2, port: &Port, value: &serde_json::Value) -> (Option<serde_json::Value>, bool) {
    let had_popup = egui::Popup::is_any_open(context);
    let is_enter = context.input(|input| input.key_pressed(Key::Enter));
    let area = popup_area("card field").fixed_pos(at);
    // A quick click is pressed in the frame that opens the pop-up, and must not close it.
    let was_open = context.memory(|memory| memory.areas().visible_last_frame(&area.layer()));
    let shown = area.show(context, |ui| {
        let content = |ui: &mut egui::Ui| {
            if port.editor == Editor::Choice {
                let is_clicked = |choice: &&String| ui.selectable_label(value == *choice, *choice).clicked();
                return port.choices.iter().filter(is_clicked).last().map(|choice| choice.as_str().into());
            }
            ui.set_width(POPUP_WIDTH);
            ui.colored_label(theme::ACCENT, port.title());
            // A new area is first laid out unseen, when its fields cannot take the focus.
            focus_next_field(
                context,
                !ui.is_sizing_pass() && context.memory(|memory| memory.focused().is_none()) && !had_popup && !is_enter,
            );
            let value = ui.horizontal(|ui| edit_value(ui, port, value)).inner;
            focus_next_field(context, false);
            value
        };
        Frame::popup(ui.style()).show(ui, content).inner
    });
    let pressed_at = context.input(|input| input.pointer.interact_pos().filter(|_| input.pointer.any_pressed()));
    let is_escape = context.input(|input| input.key_pressed(Key::Escape));
    // A colour's picker and its eyedropper lie outside the pop-up, and must not close it.
    let is_other = |layer: LayerId| layer.order < Order::Tooltip && layer != shown.response.layer_id;
    let is_outside =
        was_open && !had_popup && pressed_at.is_some_and(|at| context.layer_id_at(at).is_none_or(is_other));
    let is_chosen = port.editor == Editor::Choice && shown.inner.is_some();
    (shown.inner, !(is_outside || is_escape || is_enter || is_chosen))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_whole_number_keeps_all_its_digits() {
        let port = Port::new("seed", Type::Count, "");
        let value = port.read(&json!(12345)).unwrap();
        assert_eq!(Field { port: &port, value, rect: Rect::ZERO }.text(), "12345");
        assert_eq!(dragged(&port, 12345.0, 75.0), json!(12346));
    }
}

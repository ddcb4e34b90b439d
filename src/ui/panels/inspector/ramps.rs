//! The editors of a gradient and of a curve. A click adds a handle, a drag moves one, and a right click removes it.

use egui::{Color32, CursorIcon, Id, Mesh, Pos2, Rect, Sense, Stroke, StrokeKind, Ui, pos2, vec2};
use glam::Vec2;
use serde_json::{Value as Json, json};

use super::color;
use crate::assets::curve_at;
use crate::library::color::byte_from_linear;
use crate::library::{Editor, Port, Type, Value, json_rounded};
use crate::ui::widgets::{icon_button, named, number_field, painted_widget, square, theme};

const BAR_HEIGHT: f32 = 24.0;
const PLOT_HEIGHT: f32 = 110.0;
const HANDLE_RADIUS: f32 = 5.0;
const HELP: &str = "Click to add, drag to move, and right-click to remove.";

/// The handles of one editor, in the order of the graph's list. Dragging one past another does not reorder them.
struct RampHandles<'a> {
    name: &'a str,
    /// Each is a position and a value.
    items: Vec<Json>,
    selected: usize,
    /// Whether the handles are a curve's, and not a gradient's.
    is_curve: bool,
    /// The positions and values that `rect` shows. Values grow upward.
    range: Rect,
    rect: Rect,
}

pub fn gradient(ui: &mut Ui, port: &Port, json: &Json, value: &Value) -> Option<Json> {
    let stops = value.stops();
    let color_at = |x: f32| {
        let next = stops.partition_point(|stop| stop[0] <= x.into());
        let [low, high] = [next.saturating_sub(1), next.min(stops.len() - 1)].map(|index| stops[index]);
        let t = ((f64::from(x) - low[0]) / (high[0] - low[0]).max(1e-20)).clamp(0.0, 1.0);
        [1, 2, 3].map(|channel| low[channel] + (high[channel] - low[channel]) * t)
    };
    let on_screen = |linear: [f64; 3]| theme::of_bytes(linear.map(|channel| byte_from_linear(channel as f32)));
    let color_port = Port::new("", Type::Color, "");
    let color_of = |item: &Json| color_port.read(&item[1]).map_or([0.0; 3], |color| color.components());

    let mut handles = RampHandles::new(ui, &port.name, json, false);
    let mut bar = Mesh::default();
    for column in 0..handles.rect.width() as usize {
        let left = handles.rect.left() + column as f32;
        let color = on_screen(color_at(handles.to_value(pos2(left + 0.5, 0.0)).x));
        bar.add_colored_rect(Rect::from_x_y_ranges(left..=left + 1.0, handles.rect.y_range()), color);
    }
    ui.painter().add(bar);
    let fill = |item: &Json| on_screen(color_of(item).map(f64::from));
    handles.interact(ui, |at| color_port.write(Type::Color, &color_at(at.x)), fill);
    ui.horizontal(|ui| {
        handles.field(ui, 0, "position");
        let selected = &mut handles.items[handles.selected];
        if let Some(color) = color::edit(ui, &format!("{} colour", port.name), color_of(selected)) {
            selected[1] = color;
        }
        handles.remove_button(ui);
    });
    handles.finish(ui, json)
}

pub fn curve(ui: &mut Ui, port: &Port, json: &Json, value: &Value) -> Option<Json> {
    let points: Vec<Vec2> = value.pairs();
    let mut handles = RampHandles::new(ui, &port.name, json, true);
    let rect = handles.rect;
    let painter = ui.painter();
    painter.rect(rect, 0.0, theme::CANVAS, Stroke::new(1.0, theme::LINE), StrokeKind::Outside);
    for quarter in [0.25, 0.5, 0.75].map(|fraction| rect.lerp_inside([fraction; 2])) {
        painter.hline(rect.x_range(), quarter.y, Stroke::new(1.0, theme::CARD));
        painter.vline(quarter.x, rect.y_range(), Stroke::new(1.0, theme::CARD));
    }
    let line = (0..=rect.width() as usize).map(|column| {
        let x = handles.to_value(rect.min + vec2(column as f32, 0.0)).x;
        handles.to_screen(pos2(x, curve_at(&points, x)))
    });
    painter.line(line.collect(), Stroke::new(1.5, theme::ACCENT));
    handles.interact(ui, |at| json_rounded(at.y, 3), |_| theme::ACCENT);
    ui.horizontal(|ui| {
        handles.field(ui, 0, "x");
        handles.field(ui, 1, "y");
        handles.remove_button(ui);
    });
    handles.finish(ui, json)
}

/// A handle's position and value. A gradient's handles have the value 0, at the bottom of the bar.
fn place(item: &Json, is_curve: bool) -> Pos2 {
    let number = |axis: usize| item[axis].as_f64().unwrap_or_default() as f32;
    pos2(number(0), if is_curve { number(1) } else { 0.0 })
}

impl<'a> RampHandles<'a> {
    fn new(ui: &mut Ui, name: &'a str, json: &Json, is_curve: bool) -> Self {
        let height = if is_curve { PLOT_HEIGHT } else { BAR_HEIGHT };
        let items = json.as_array().cloned().unwrap_or_default();
        let selected: usize = ui.data(|data| data.get_temp(Id::new(("ramp", name)))).unwrap_or_default();
        let (outer, _) =
            ui.allocate_exact_size(vec2(ui.available_width(), height + 2.0 * HANDLE_RADIUS), Sense::hover());
        let mut range = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
        for item in &items {
            range.extend_with(place(item, is_curve));
        }
        let selected = selected.min(items.len() - 1);
        Self { name, selected, is_curve, items, range, rect: outer.shrink(HANDLE_RADIUS) }
    }

    fn to_screen(&self, value: Pos2) -> Pos2 {
        let fraction = (value - self.range.min) / self.range.size();
        self.rect.lerp_inside([fraction.x, 1.0 - fraction.y])
    }

    fn to_value(&self, at: Pos2) -> Pos2 {
        let fraction = (self.rect.clamp(at) - self.rect.min) / self.rect.size();
        self.range.lerp_inside([fraction.x, 1.0 - fraction.y])
    }

    /// `value_at` gives the value of a handle that is added, or of a curve's that is moved.
    fn interact(&mut self, ui: &Ui, value_at: impl Fn(Pos2) -> Json, fill: impl Fn(&Json) -> Color32) {
        let name = format!("{} editor", self.name);
        let background =
            painted_widget(ui, self.rect, ui.id().with("background"), Sense::CLICK, &name).on_hover_text(HELP);
        let adds_one = background.clicked() && self.items.len() < Editor::MAX_POINTS;
        if let Some(pointer) = background.interact_pointer_pos().filter(|_| adds_one) {
            let at = self.to_value(pointer);
            self.selected = self.items.iter().position(|item| place(item, false).x > at.x).unwrap_or(self.items.len());
            self.items.insert(self.selected, json!([json_rounded(at.x, 3), value_at(at)]));
        }
        let mut is_removed = false;
        for index in 0..self.items.len() {
            let center = self.to_screen(place(&self.items[index], self.is_curve));
            let area = square(center, 3.0 * HANDLE_RADIUS);
            let name = format!("{} handle {}", self.name, index + 1);
            let handle = painted_widget(ui, area, ui.id().with(index), Sense::CLICK | Sense::DRAG, &name)
                .on_hover_cursor(CursorIcon::Grab);
            if handle.is_pointer_button_down_on() || handle.clicked() || handle.secondary_clicked() {
                self.selected = index;
            }
            is_removed |= handle.secondary_clicked();
            if let Some(pointer) = handle.interact_pointer_pos().filter(|_| handle.dragged()) {
                let at = self.to_value(pointer);
                let value = if self.is_curve { value_at(at) } else { self.items[index][1].clone() };
                self.items[index] = json!([json_rounded(at.x, 3), value]);
            }
            let outline =
                if index == self.selected { Stroke::new(2.0, theme::TEXT) } else { Stroke::new(1.0, theme::DIM) };
            ui.painter().circle(center, HANDLE_RADIUS, fill(&self.items[index]), outline);
        }
        if is_removed {
            self.remove_selected();
        }
    }

    /// A number field for the position (`axis` 0) or the value of the selected handle.
    fn field(&mut self, ui: &mut Ui, axis: usize, name: &str) {
        let slot = &mut self.items[self.selected][axis];
        let mut number = slot.as_f64().unwrap_or_default();
        let field =
            number_field(&mut number).range(-1e6..=1e6).speed(0.005).max_decimals(3).update_while_editing(false);
        if named(ui.add(field), &format!("{} {name}", self.name)).on_hover_text(name).changed() && number.is_finite() {
            *slot = json_rounded(number, 4);
        }
    }

    fn remove_button(&mut self, ui: &mut Ui) {
        let button = named(
            ui.add_enabled(self.items.len() > 1, icon_button(egui_phosphor::regular::TRASH)),
            &format!("Remove from {}", self.name),
        );
        if button.on_hover_text("Remove this one").clicked() {
            self.remove_selected();
        }
    }

    fn remove_selected(&mut self) {
        if self.items.len() > 1 {
            self.items.remove(self.selected);
            self.selected = self.selected.saturating_sub(1);
        }
    }

    fn finish(self, ui: &Ui, before: &Json) -> Option<Json> {
        ui.data_mut(|data| data.insert_temp(Id::new(("ramp", self.name)), self.selected));
        Some(Json::from(self.items)).filter(|after| after != before)
    }
}

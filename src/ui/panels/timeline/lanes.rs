//! A row for each input that has keys. A key is dragged to another time, and clicked to go to its own.

use egui::{
    Align2, Button, CursorIcon, FontId, Id, Rangef, Rect, Response, Sense, Stroke, Ui, WidgetType, pos2, remap, vec2,
};
use egui_phosphor::regular as icons;
use serde_json::Value as Json;

use crate::graph::PortRef;
use crate::library::Keyframes;
use crate::session::Document;
use crate::ui::command::{AnimatedInput, Command};
use crate::ui::state::Selection;
use crate::ui::widgets::{describe, keys_menu, named, paint_key, painted_widget, theme};

pub const LANE_HEIGHT: f32 = 17.0;

pub struct Lane {
    pub input: PortRef,
    pub keys: Keyframes<Json>,
}

/// Where times lie on the screen.
#[derive(Clone, Copy)]
pub struct TimeAxis {
    pub x: Rangef,
    /// The time at the axis's right end, in seconds.
    pub end: f32,
}

impl TimeAxis {
    pub fn x_of(self, time: f64) -> f32 {
        remap(time as f32, 0.0..=self.end, self.x)
    }

    /// Rounded to a tenth of a second, or to a hundredth where the pointer can tell those apart.
    pub fn time_at(self, x: f32) -> f64 {
        let steps_per_second = if self.x.span() / self.end > 50.0 { 100.0 } else { 10.0 };
        (f64::from(remap(self.x.clamp(x), self.x, 0.0..=self.end)) * steps_per_second).round() / steps_per_second
    }
}

impl Lane {
    pub fn all(document: &Document) -> Vec<Self> {
        let nodes = document.graph().nodes.iter().filter(|_| document.plan().last_key_time().is_some());
        let inputs = nodes.flat_map(|(id, node)| node.inputs.keys().map(move |input| PortRef::new(id, input)));
        let lane = |input: PortRef| {
            let keys = AnimatedInput::find(document, &input.node, &input.port, 0.0)?.keys()?;
            Some(Self { input, keys })
        };
        let mut lanes: Vec<Self> = inputs.filter_map(lane).collect();
        // A newly set input comes first in its node, and rows should not change places for that.
        lanes.sort_by(|a, b| (&a.input.node, &a.input.port).cmp(&(&b.input.node, &b.input.port)));
        lanes
    }

    /// The lane's curve button sets and clears `curves_of`.
    pub fn show(
        &self,
        ui: &mut Ui,
        document: &Document,
        axis: TimeAxis,
        time: &mut f32,
        curves_of: &mut Option<PortRef>,
    ) -> Option<Command> {
        let (row, _) = ui.allocate_exact_size(vec2(ui.available_width(), LANE_HEIGHT), Sense::hover());
        let name = format!("{}.{}", self.input.node, self.input.port);
        let id = Id::new(("lane", &name));
        let painter = ui.painter();
        painter.hline(axis.x, row.center().y, Stroke::new(1.0, theme::LINE));
        painter.vline(axis.x_of((*time).into()), row.y_range(), Stroke::new(1.0, theme::DIM));

        let has_curves = curves_of.as_ref() == Some(&self.input);
        let button = Button::selectable(has_curves, icons::BEZIER_CURVE).small();
        let button = ui.place(row.with_max_x(row.left() + 26.0), button);
        if named(button, &format!("Curves of {name}")).on_hover_text("Shows and hides its curves.").clicked() {
            *curves_of = (!has_curves).then(|| self.input.clone());
        }
        let painter = ui.painter();
        let label_rect = row.with_min_x(axis.x.max + 12.0);
        let label = ui.interact(label_rect, id, Sense::CLICK);
        describe(&label, WidgetType::Button, &format!("Keyframes of {name}"));
        let color = if label.hovered() { theme::TEXT } else { theme::DIM };
        let font = FontId::proportional(11.5);
        painter.with_clip_rect(label_rect).text(label_rect.left_center(), Align2::LEFT_CENTER, &name, font, color);
        let mut command =
            label.on_hover_text(&name).clicked().then(|| Command::Select(Selection::of_node(&self.input.node)));

        let input = AnimatedInput::find(document, &self.input.node, &self.input.port, *time)?;
        for (index, (key_time, value)) in self.keys.list().iter().enumerate() {
            let center = pos2(axis.x.clamp(axis.x_of(*key_time)), row.center().y);
            let area = Rect::from_center_size(center, vec2(12.0, LANE_HEIGHT));
            let label = format!("{name} keyframe {}", index + 1);
            let key = painted_widget(ui, area, id.with(index), Sense::CLICK | Sense::DRAG, &label);
            let is_highlighted = key.hovered() || (*key_time as f32 - *time).abs() < 0.005;
            paint_key(painter, center, if is_highlighted { theme::TEXT } else { theme::ACCENT }, theme::CANVAS);
            if key.clicked() {
                *time = *key_time as f32;
            }
            let mut changed = self.drag(ui, &key, *key_time, axis).map(|(keys, _)| keys.to_json());
            key.context_menu(|ui| {
                let removed = ui.button("Remove this keyframe").clicked().then(|| self.keys.clone().without(index));
                ui.separator();
                changed = removed.or(keys_menu(ui, &self.keys, &input.current()));
            });
            key.on_hover_cursor(CursorIcon::ResizeHorizontal).on_hover_text(format!("{value} at {key_time} s"));
            command = command.or(changed.map(|json| Command::edits([input.replace(json)])));
        }
        command
    }

    /// The keys while a drag that began on this key goes on, with the index that the dragged one has now.
    pub fn drag(&self, ui: &Ui, key: &Response, key_time: f64, axis: TimeAxis) -> Option<(Keyframes<Json>, usize)> {
        // The dragged key's index changes when it passes another, so its time is kept.
        let memory = Id::new("dragged key");
        if key.drag_started() {
            ui.data_mut(|data| data.insert_temp(memory, key_time));
        }
        let to = axis.time_at(key.interact_pointer_pos().filter(|_| key.dragged())?.x);
        let from: f64 = ui.data(|data| data.get_temp(memory))?;
        let is_sideways = ui.input(|input| input.pointer.total_drag_delta()).is_some_and(|delta| delta.x.abs() > 4.0);
        let to = if is_sideways && self.keys.find(to).is_none() { to } else { from };
        ui.data_mut(|data| data.insert_temp(memory, to));
        let mut keys = self.keys.clone();
        keys.move_key(from, to);
        keys.find(to).map(|index| (keys, index))
    }
}

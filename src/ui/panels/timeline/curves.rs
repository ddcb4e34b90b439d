//! The curves of one input, with a line for each of its numbers. A key is dragged in time and in value.

use egui::{Align, Align2, CursorIcon, FontId, Layout, Rangef, Rect, Sense, Stroke, Ui, UiBuilder, pos2, remap, vec2};

use super::lanes::{Lane, TimeAxis};
use crate::library::Ease;
use crate::session::Document;
use crate::ui::command::{AnimatedInput, Command};
use crate::ui::widgets::{paint_key, painted_widget, probe_value, square, theme};

const HEIGHT: f32 = 96.0;

pub fn show(ui: &mut Ui, document: &Document, lane: &Lane, axis: TimeAxis, time: f32) -> Option<Command> {
    let input = AnimatedInput::find(document, &lane.input.node, &lane.input.port, time)?;
    let (port, value) = (input.port, input.port.read(input.json).ok()?);
    let (keys, width) = (value.keyframes()?, value.ty.width());
    let (row, _) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::hover());
    let plot = Rect::from_x_y_ranges(axis.x, row.y_range().shrink(8.0));
    let samples: Vec<(f32, [f64; 4])> = (0..=plot.width() as u16)
        .map(|step| plot.left() + f32::from(step))
        .map(|x| (x, keys.at(remap(x, axis.x, 0.0..=axis.end))))
        .collect();

    // The range stays while a key is dragged, or the key would run away from the pointer.
    let numbers = samples.iter().map(|(_, numbers)| numbers).chain(keys.list().iter().map(|(_, numbers)| numbers));
    let range = numbers.flat_map(|numbers| &numbers[..width]).fold(Rangef::NOTHING, |range, &number| {
        Rangef::new(range.min.min(number as f32), range.max.max(number as f32))
    });
    let range = if range.span() > 1e-6 { range } else { range.expand(0.5 * range.max.abs().max(1.0)) };
    let held = ui.data(|data| data.get_temp(ui.id())).filter(|_| ui.ctx().dragged_id().is_some());
    let range: Rangef = held.unwrap_or(range);
    ui.data_mut(|data| data.insert_temp(ui.id(), range));
    let y_of = |number: f64| remap(number as f32, range, plot.y_range().flip());

    let painter = ui.painter_at(row);
    painter.rect_filled(plot.expand(7.0), 3.0, theme::CANVAS);
    painter.vline(axis.x_of(time.into()), row.y_range(), Stroke::new(1.0, theme::DIM));
    for (number, corner) in [(range.max, plot.left_top()), (range.min, plot.left_bottom())] {
        painter.text(
            corner - vec2(12.0, 0.0),
            Align2::RIGHT_CENTER,
            probe_value::digits(number),
            FontId::proportional(11.0),
            theme::DIM,
        );
    }
    let mut command = None;
    for part in 0..width {
        let color = if width == 1 { theme::ACCENT } else { theme::AXES[part] };
        painter
            .line(samples.iter().map(|(x, numbers)| pos2(*x, y_of(numbers[part]))).collect(), Stroke::new(1.5, color));
        for (index, &(key_time, numbers)) in keys.list().iter().enumerate() {
            let center = pos2(axis.x.clamp(axis.x_of(key_time)), y_of(numbers[part]));
            let name = format!("Curve {} keyframe {}", part + 1, index + 1);
            let key = painted_widget(ui, square(center, 13.0), ui.id().with(&name), Sense::DRAG, &name);
            paint_key(&painter, center, if key.hovered() { theme::TEXT } else { color }, theme::CANVAS);
            if let Some((mut moved, index)) = lane.drag(ui, &key, key_time, axis)
                && let Some(pointer) = key.interact_pointer_pos().filter(|_| key.drag_delta() != egui::Vec2::ZERO)
            {
                let (key_time, json) = moved.list()[index].clone();
                let mut numbers = port.read(&json).ok()?.numbers_as(value.ty).to_vec();
                let [low, high] = port.bounds();
                numbers[part] = f64::from(remap(pointer.y, plot.y_range().flip(), range)).clamp(low, high);
                moved.set(key_time, port.write(value.ty, &numbers[..width]));
                command = Some(Command::edits([input.replace(moved.to_json())]));
            }
            key.on_hover_cursor(CursorIcon::Move).on_hover_text(format!("{} at {key_time} s", numbers[part] as f32));
        }
    }
    let menu_room = row.with_min_x(axis.x.max + 12.0).shrink(2.0);
    let mut eased = lane.keys.clone();
    let builder = UiBuilder::new().max_rect(menu_room).layout(Layout::left_to_right(Align::Min).with_main_wrap(true));
    let mut menu = ui.new_child(builder);
    menu.spacing_mut().item_spacing.y = 3.0;
    for ease in Ease::ALL {
        menu.selectable_value(&mut eased.ease, ease, ease.name());
    }
    command.or((eased.ease != lane.keys.ease).then(|| Command::edits([input.replace(eased.to_json())])))
}

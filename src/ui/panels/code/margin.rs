//! Writes the values at the pinned pixel after the lines that set them, and dims the code that did not run there.

use std::collections::{BTreeMap, BTreeSet};

use egui::{Color32, CursorIcon, FontId, Rect, Sense, TextStyle, Ui, WidgetType, pos2, vec2};

use super::text_view::{TextView, offset_at_place};
use crate::library::color::byte_from_linear;
use crate::source::line_end;
use crate::tools::{LocalNumber, LocalValues};
use crate::ui::widgets::{describe, painted_widget, probe_value, square, theme};
use crate::wgsl::transforms::locals::LineValue;

const GAP: f32 = 6.0;
const SWATCH_SIZE: f32 = 10.0;

/// One value in the margin.
struct MarginValue<'a>(LineValue<'a>);

/// `shown` is the label of the local that the viewport shows. Returns the label of the one that was clicked.
///
/// A line that leaves no room in the panel is added to `long_lines`, and its values then go beneath it.
pub fn show(
    ui: &Ui,
    view: &TextView,
    values: &LocalValues,
    shown: Option<&str>,
    long_lines: &mut BTreeSet<usize>,
) -> Option<String> {
    let source = &values.locals.source;
    // While a number is dragged, the values lag behind the text but belong to the same lines.
    if source.text.lines().count() != view.text().lines().count() {
        return None;
    }
    let place = |offset: usize| {
        let span = source.at(offset..offset);
        [span.line(), span.column()]
    };
    let mut dimmed_until = 0;
    for bytes in values.skipped() {
        let [start, end] = [bytes.start, bytes.end].map(|offset| offset_at_place(view.text(), place(offset)));
        if start >= dimmed_until {
            dim(ui, view, start, end);
            dimmed_until = end;
        }
    }
    let lines =
        values.by_line().into_iter().map(|(line, values)| (line, values.into_iter().map(MarginValue).collect()));
    let lines: BTreeMap<usize, Vec<MarginValue>> = lines.collect();
    long_lines.retain(|line| lines.contains_key(line));
    let mut clicked = None;
    for (line, entries) in &lines {
        let Some(text) = view.line_rect(*line).filter(|rect| ui.clip_rect().y_range().intersects(rect.y_range()))
        else {
            continue;
        };
        let width: f32 = entries.iter().map(|entry| entry.width(ui) + GAP).sum();
        let height = ui.text_style_height(&TextStyle::Monospace);
        let (mut left, top) = match text.height() > 1.5 * height {
            true => ((ui.clip_rect().right() - width).max(ui.clip_rect().left()), text.bottom() - height),
            false => (text.right() + 2.0 * GAP, text.top()),
        };
        // The spare room keeps a line from going back and forth as its values change.
        let room = ui.clip_rect().width() - (text.right() - view.response.rect.left()) - 2.0 * GAP - width;
        if (room < 0.0 && long_lines.insert(*line)) || (room > 60.0 && long_lines.remove(line)) {
            ui.ctx().request_repaint();
        }
        for (index, entry) in entries.iter().enumerate() {
            let rect = Rect::from_min_size(pos2(left, top), vec2(entry.width(ui), height));
            let label = entry.0.variable.map(|variable| variable.label.as_str());
            if entry.show(ui, rect, [*line, index], label.is_some() && label == shown) {
                clicked = label.map(str::to_owned);
            }
            left = rect.right() + GAP;
        }
    }
    clicked
}

fn dim(ui: &Ui, view: &TextView, start: usize, end: usize) {
    let mut at = start;
    while at < end {
        let in_line = at..line_end(view.text(), at).min(end);
        let rect = view.rect_of(in_line.clone());
        ui.painter().rect_filled(rect, 0.0, theme::CANVAS.gamma_multiply(0.62));
        let name = format!("Not run: {}", view.text()[in_line].trim());
        painted_widget(ui, rect, ui.id().with(("not run", at)), Sense::hover(), &name);
        at = line_end(view.text(), at) + 1;
    }
}

impl MarginValue<'_> {
    fn text(&self) -> String {
        format!("{} {}", self.0.name(), self.0.short_text(probe_value::digits))
    }

    /// The colour of the value, if it is three or four floats that could be an HDR colour.
    fn swatch(&self) -> Option<Color32> {
        let level = |number: &LocalNumber| match number {
            LocalNumber::Float(channel) if (0.0..=16.0).contains(channel) => Some(byte_from_linear(*channel)),
            _ => None,
        };
        let levels: Vec<u8> = self.0.numbers.iter().map(level).collect::<Option<_>>()?;
        matches!(levels.len(), 3 | 4).then(|| Color32::from_rgb(levels[0], levels[1], levels[2]))
    }

    fn width(&self, ui: &Ui) -> f32 {
        let text = ui.painter().layout_no_wrap(self.text(), font(), theme::TEXT).size().x;
        text + 8.0 + self.swatch().map_or(0.0, |_| SWATCH_SIZE + 4.0)
    }

    /// Returns whether it was clicked.
    fn show(&self, ui: &Ui, rect: Rect, place: [usize; 2], is_shown: bool) -> bool {
        let response = ui.interact(rect, ui.id().with(("value", place)), Sense::CLICK);
        describe(&response, WidgetType::Button, &format!("Value {}", self.text()));
        let fill = match (is_shown, response.hovered() && self.0.variable.is_some()) {
            (true, _) => ui.visuals().selection.bg_fill,
            (false, true) => theme::LINE,
            (false, false) => theme::CARD,
        };
        ui.painter().rect_filled(rect.shrink2(vec2(0.0, 0.5)), 3.0, fill);
        let color = if self.0.was_non_finite { theme::ERROR } else { theme::OVERRIDE };
        ui.painter().text(rect.left_center() + vec2(4.0, 0.0), egui::Align2::LEFT_CENTER, self.text(), font(), color);
        if let Some(swatch) = self.swatch() {
            let centre = rect.right_center() - vec2(SWATCH_SIZE / 2.0 + 3.0, 0.0);
            ui.painter().rect_filled(square(centre, SWATCH_SIZE), 2.0, swatch);
        }
        let cursor = if self.0.variable.is_some() { CursorIcon::PointingHand } else { CursorIcon::Default };
        let tooltip = |ui: &mut Ui| {
            ui.monospace(self.0.full_text());
            if self.0.count > 1 {
                ui.weak(format!("The last of {} values.", self.0.count));
            }
            if self.0.variable.is_some() {
                ui.weak("Click to see it in the viewport.");
            }
        };
        response.on_hover_cursor(cursor).on_hover_ui(tooltip).clicked()
    }
}

fn font() -> FontId {
    FontId::monospace(11.0)
}

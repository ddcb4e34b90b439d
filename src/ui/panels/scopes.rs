//! The panel with the picture's histograms.

use egui::{Align2, Color32, FontId, Rect, ScrollArea, Sense, Shape, Stroke, Ui, WidgetType, vec2};

use super::Reference;
use crate::evaluate::{Histogram, Histograms};
use crate::ui::command::{Action, Command};
use crate::ui::state::PanelInputs;
use crate::ui::widgets::{describe, theme};

/// As `shaders/passes/scopes.wgsl` draws them: the colour of light above each value, and of NaN and infinity.
const FALSE_COLORS: [(f32, [u8; 3]); 3] = [(1.0, [255, 221, 51]), (2.0, [255, 128, 26]), (4.0, [230, 30, 40])];
pub const NON_FINITE_COLOR: [u8; 3] = [255, 0, 255];

const CHANNELS: [Color32; 3] =
    [Color32::from_rgb(255, 110, 100), Color32::from_rgb(120, 215, 130), Color32::from_rgb(110, 165, 255)];

pub fn show(ui: &mut Ui, inputs: PanelInputs, reference: Option<&Reference>) -> Vec<Command> {
    let toggle = ui.checkbox(&mut { inputs.view.false_color }, "False colour: show what exceeds 1 and will bloom");
    let commands = Vec::from_iter(toggle.changed().then_some(Command::Action(Action::ToggleFalseColor)));
    let Some(histograms) = &inputs.textures.results.histograms else { return commands };
    let height = (ui.available_height() / 2.0 - 28.0).clamp(40.0, 160.0);
    let levels = &[(0.25, "64"), (0.5, "128"), (0.75, "192")];
    ScrollArea::vertical().show(ui, |ui| {
        if let Some(reference) = reference {
            let ours = (inputs.textures.main.as_ref(), &histograms.picture, "the image");
            ui.columns(2, |columns| {
                let sides = [ours, (Some(&reference.texture), &*reference.histogram, "the reference")];
                for (ui, (texture, histogram, name)) in columns.iter_mut().zip(sides) {
                    let (room, _) =
                        ui.allocate_exact_size(ui.available_width() * vec2(1.0, 9.0 / 16.0), Sense::hover());
                    texture.inspect(|texture| texture.paint(ui.painter(), room, Color32::WHITE));
                    plot(ui, &format!("Histogram of {name}"), histogram, levels, 0.8 * height);
                }
            });
        } else {
            ui.weak("The finished image, in sRGB levels");
            plot(ui, "Histogram of the image", &histograms.picture, levels, height);
        }
        let [low, high] = Histograms::STOPS;
        let stops = [(-4.0, "1/16"), (-2.0, "1/4"), (0.0, "1"), (2.0, "4")];
        ui.weak(format!("Light before post nodes: {:.2}% exceeds 1", 100.0 * histograms.share_over_white));
        plot(
            ui,
            "Histogram of light",
            &histograms.light,
            &stops.map(|(stop, name)| ((stop - low) / (high - low), name)),
            height,
        );
    });
    commands
}

/// The key to the false colours.
pub fn legend(ui: &mut Ui) {
    for (threshold, color) in FALSE_COLORS {
        ui.colored_label(theme::of_bytes(color), format!("■ over {threshold}"));
    }
}

fn plot(ui: &mut Ui, name: &str, histogram: &Histogram, marks: &[(f32, &str)], height: f32) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    describe(&response, WidgetType::Image, name);
    let painter = ui.painter();
    painter.rect_filled(rect, 3.0, theme::CANVAS);
    for &(fraction, label) in marks {
        let top = rect.lerp_inside([fraction, 0.0]);
        painter.vline(top.x, rect.y_range(), Stroke::new(1.0, theme::LINE));
        painter.text(top + vec2(3.0, 2.0), Align2::LEFT_TOP, label, FontId::proportional(11.0), theme::DIM);
    }
    // Heights are cube roots, or the few bright sparks would not show beside the sand.
    let max_count = histogram.iter().flatten().copied().fold(1, u32::max) as f32;
    let area = rect.shrink(2.0);
    let width = 1.0 / Histograms::BINS as f32;
    for (bins, color) in histogram.iter().zip(CHANNELS) {
        let top = |(bin, &count): (usize, &u32)| {
            area.lerp_inside([(bin as f32 + 0.5) * width, 1.0 - (count as f32 / max_count).cbrt()])
        };
        let tops: Vec<_> = bins.iter().enumerate().map(top).collect();
        let bar = |top: &egui::Pos2| {
            Rect::from_x_y_ranges(egui::Rangef::point(top.x).expand(area.width() * width / 2.0), top.y..=area.bottom())
        };
        painter.extend(tops.iter().map(|top| Shape::rect_filled(bar(top), 0.0, color.gamma_multiply(0.16))));
        painter.line(tops, Stroke::new(1.2, color));
    }
}

//! The panel that fits the open graph to a picture.

use std::collections::HashSet;
use std::sync::Arc;

use egui::{Button, CollapsingHeader, Color32, Context, Rect, ScrollArea, Sense, Stroke, StrokeKind, Ui, vec2};
use glam::Vec2;

use super::Reference;
use crate::session::Document;
use crate::tools::{Fit, Mark, Parameter, Region, TargetImage};
use crate::ui::command::{Action, Command};
use crate::ui::state::ImageTexture;
use crate::ui::widgets::{named, painted_widget, theme};

#[derive(Default)]
pub struct FitPanel {
    /// The names of the parameters that are to stay as they are.
    locked: HashSet<String>,
    /// Whether a drag on the target image marks sky, and not ground.
    marks_sky: bool,
    /// A target, and its picture with its regions tinted.
    tinted: Option<(Arc<TargetImage>, ImageTexture)>,
    /// The last fit's pictures from before and after it, with their captions.
    result: Option<[(ImageTexture, String); 2]>,
}

impl FitPanel {
    pub fn set_result(&mut self, context: &Context, fit: &Fit) {
        self.result = Some([(0, "Before"), (1, "After")].map(|(side, name)| {
            let errors =
                fit.color_errors.iter().map(|(region, levels)| format!("{} {:.0}", region.name(), levels[side]));
            let caption = format!("{name}: {} levels off", errors.collect::<Vec<_>>().join(", "));
            (ImageTexture::of_rgb(context, fit.pictures[side].clone()), caption)
        }));
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        document: &Document,
        reference: Option<&mut Reference>,
        is_busy: bool,
    ) -> Vec<Command> {
        let mut commands = Vec::new();
        let parameters = Parameter::of_look(document.graph(), document.plan());
        let mut target = reference.map(|reference| &mut reference.target);
        ui.horizontal_wrapped(|ui| {
            commands
                .extend(ui.button("Choose an image…").clicked().then_some(Command::Action(Action::ChooseReference)));
            let Some(target) = &mut target else { return };
            if ui.add_enabled(!is_busy, Button::new("Fit")).clicked() {
                let free = parameters.iter().filter(|parameter| !self.locked.contains(&parameter.name()));
                commands.push(Command::Fit(Arc::clone(target), free.cloned().collect()));
            }
            ui.separator();
            ui.weak("A drag on the image marks");
            ui.selectable_value(&mut self.marks_sky, false, "Ground");
            ui.selectable_value(&mut self.marks_sky, true, "Sky");
            if !target.marks.is_empty() && ui.button("Clear marks").clicked() {
                Arc::make_mut(target).marks.clear();
            }
        });
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            match target {
                Some(target) => self.pictures(ui, target),
                None => _ = ui.weak("Colours, strengths, fog and grade are tuned until the sky and the ground look like those of an image."),
            }
            CollapsingHeader::new("Inputs to tune").show(ui, |ui| self.locks(ui, &parameters));
        });
        commands
    }

    fn pictures(&mut self, ui: &mut Ui, target: &mut Arc<TargetImage>) {
        self.tinted.take_if(|(old, _)| !Arc::ptr_eq(old, target));
        let (_, tinted) =
            self.tinted.get_or_insert_with(|| (target.clone(), ImageTexture::of_rgb(ui.ctx(), target.tinted())));
        let width = (ui.available_width() / 3.0 - 6.0).max(60.0);
        let picture = |ui: &mut Ui, texture: &ImageTexture, caption: &str| {
            let cell = ui.vertical(|ui| {
                ui.set_width(width);
                let (room, _) = ui.allocate_exact_size(vec2(width, width * 9.0 / 16.0), Sense::hover());
                ui.weak(caption);
                texture.paint_whole(ui.painter(), room, Color32::WHITE)
            });
            cell.inner
        };
        ui.horizontal_top(|ui| {
            let rect = picture(ui, tinted, "Blue is matched as sky, and orange as ground.");
            if let Some(corners) = dragged_rectangle(ui, rect) {
                let region = if self.marks_sky { Region::Sky } else { Region::Ground };
                Arc::make_mut(target).marks.push(Mark { region, corners });
                ui.ctx().request_repaint();
            }
            for (texture, caption) in self.result.iter().flatten() {
                picture(ui, texture, caption);
            }
        });
    }

    fn locks(&mut self, ui: &mut Ui, parameters: &[Parameter]) {
        for of_node in parameters.chunk_by(|a, b| a.node == b.node) {
            ui.weak(&of_node[0].node);
            ui.indent(&of_node[0].node, |ui| {
                ui.horizontal_wrapped(|ui| {
                    for parameter in of_node {
                        let name = parameter.name();
                        let checkbox = ui.checkbox(&mut !self.locked.contains(&name), &parameter.port.name);
                        if named(checkbox, &format!("Tune {name}")).changed() && !self.locked.remove(&name) {
                            self.locked.insert(name);
                        }
                    }
                })
            });
        }
    }
}

/// Returns its corners once it is finished, as fractions of `picture`.
fn dragged_rectangle(ui: &Ui, picture: Rect) -> Option<[Vec2; 2]> {
    let response = painted_widget(ui, picture, ui.id().with("marks"), Sense::DRAG, "Image to match");
    let end = response.interact_pointer_pos()?;
    if response.drag_started() {
        let start = ui.input(|input| input.pointer.press_origin()).unwrap_or(end);
        ui.data_mut(|data| data.insert_temp(response.id, start));
    }
    let area = Rect::from_two_pos(ui.data(|data| data.get_temp(response.id))?, picture.clamp(end));
    ui.painter().rect_stroke(area, 0.0, Stroke::new(1.5, theme::TEXT), StrokeKind::Middle);
    let fraction = |at: egui::Pos2| Vec2::from(<[f32; 2]>::from((at - picture.min) / picture.size()));
    (response.drag_stopped() && area.size().min_elem() > 2.0).then(|| [area.min, area.max].map(fraction))
}

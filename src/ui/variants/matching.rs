//! The panel that fits the open graph to a picture.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use egui::{Button, Color32, Context, ScrollArea, Sense, Ui, vec2};
use image::{DynamicImage, imageops};

use crate::diagnostic::Diagnostic;
use crate::lab::variants::{Fit, Knob, Target, fit};
use crate::ui::command::Command;
use crate::ui::desk::Desk;
use crate::ui::errand::Errand;
use crate::ui::pictures::Picture;
use crate::ui::reader::named;

#[derive(Default)]
pub struct Matcher {
    target: Option<(Arc<Target>, Picture)>,
    /// The names of the knobs that are to stay as they are.
    locked: HashSet<String>,
}

impl Matcher {
    pub fn aim_at(&mut self, context: &Context, path: &Path) -> Result<(), Diagnostic> {
        let target = Target::open(path)?;
        let small = DynamicImage::from(target.picture.clone()).resize(640, 360, imageops::Triangle);
        self.target = Some((Arc::new(target), Picture::new(context, &Arc::new(small.into_rgba8()), None)));
        Ok(())
    }

    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let knobs = Knob::of_mood(desk.document.graph(), desk.document.plan());
        ui.horizontal_top(|ui| {
            let width = (0.4 * ui.available_width()).min((ui.available_height() - 60.0) * 16.0 / 9.0).max(160.0);
            ui.vertical(|ui| {
                ui.set_width(width);
                self.controls(ui, desk, &knobs);
            });
            ui.vertical(|ui| {
                ui.weak("Only the ticked inputs are tuned.");
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.locks(ui, &knobs));
            });
        });
    }

    fn controls(&self, ui: &mut Ui, desk: &mut Desk, knobs: &[Knob]) {
        ui.horizontal_wrapped(|ui| {
            if ui.button("Choose a picture…").clicked() {
                desk.ask(Command::Ask(Errand::Match));
            }
            let is_clicked =
                ui.add_enabled(self.target.is_some() && desk.chore.is_none(), Button::new("Fit")).clicked();
            if let Some((target, _)) = self.target.as_ref().filter(|_| is_clicked) {
                start(
                    desk,
                    target.clone(),
                    knobs.iter().filter(|knob| !self.locked.contains(&knob.name())).cloned().collect(),
                );
            }
        });
        match &self.target {
            Some((_, picture)) => {
                let (rect, _) = ui.allocate_exact_size(vec2(1.0, 9.0 / 16.0) * ui.available_width(), Sense::hover());
                picture.paint(ui.painter(), rect, Color32::WHITE);
            }
            None => _ = ui.weak("Colours, strengths, fog and grade are tuned until the look has that picture's palette, contrast and sparkle."),
        }
    }

    fn locks(&mut self, ui: &mut Ui, knobs: &[Knob]) {
        for of_node in knobs.chunk_by(|a, b| a.node == b.node) {
            ui.weak(&of_node[0].node);
            ui.indent(&of_node[0].node, |ui| {
                ui.horizontal_wrapped(|ui| {
                    for knob in of_node {
                        let mut is_free = !self.locked.contains(&knob.name());
                        if named(ui.checkbox(&mut is_free, &knob.port.name), &format!("Tune {}", knob.name())).changed()
                        {
                            if is_free {
                                self.locked.remove(&knob.name());
                            } else {
                                self.locked.insert(knob.name());
                            }
                        }
                    }
                })
            });
        }
    }
}

fn start(desk: &mut Desk, target: Arc<Target>, knobs: Vec<Knob>) {
    let (graph, plan_of) = (desk.document.graph().clone(), desk.document.planner());
    let adopt = |desk: &mut Desk, fit: Fit| {
        let report = format!("Fitted: {fit}");
        desk.document.end_gesture();
        desk.document.edit_all(fit.edits);
        desk.report(Ok(report));
    };
    desk.start("Fitting", move |studio, pace| fit(studio, &graph, &plan_of, &knobs, &target, pace), adopt);
}

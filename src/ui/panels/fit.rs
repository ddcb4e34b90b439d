//! The panel that fits the open graph to a picture.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use egui::{Button, Color32, Context, ScrollArea, Sense, Ui, vec2};
use image::{DynamicImage, imageops};

use crate::diagnostic::Diagnostic;
use crate::session::Document;
use crate::tools::{Parameter, TargetImage};
use crate::ui::command::{Command, FilePurpose};
use crate::ui::state::ImageTexture;
use crate::ui::widgets::named;

#[derive(Default)]
pub struct FitPanel {
    target: Option<(Arc<TargetImage>, ImageTexture)>,
    /// The names of the parameters that are to stay as they are.
    locked: HashSet<String>,
}

impl FitPanel {
    pub fn set_target(&mut self, context: &Context, path: &Path) -> Result<(), Diagnostic> {
        let target = TargetImage::open(path)?;
        let small = DynamicImage::from(target.picture.clone()).resize(640, 360, imageops::Triangle);
        self.target = Some((Arc::new(target), ImageTexture::new(context, Arc::new(small.into_rgba8()))));
        Ok(())
    }

    pub fn show(&mut self, ui: &mut Ui, document: &Document, is_task_running: bool) -> Vec<Command> {
        let mut commands = Vec::new();
        let parameters = Parameter::of_look(document.graph(), document.plan());
        ui.horizontal_top(|ui| {
            let width = (0.4 * ui.available_width()).min((ui.available_height() - 60.0) * 16.0 / 9.0).max(160.0);
            ui.vertical(|ui| {
                ui.set_width(width);
                self.controls(ui, &parameters, is_task_running, &mut commands);
            });
            ui.vertical(|ui| {
                ui.weak("Only the ticked inputs are tuned.");
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.locks(ui, &parameters));
            });
        });
        commands
    }

    fn controls(&self, ui: &mut Ui, parameters: &[Parameter], is_task_running: bool, commands: &mut Vec<Command>) {
        ui.horizontal_wrapped(|ui| {
            if ui.button("Choose a picture…").clicked() {
                commands.push(Command::PickFile(FilePurpose::FitTarget));
            }
            let is_clicked = ui.add_enabled(self.target.is_some() && !is_task_running, Button::new("Fit")).clicked();
            if is_clicked && let Some((target, _)) = &self.target {
                let free = parameters.iter().filter(|parameter| !self.locked.contains(&parameter.name()));
                commands.push(Command::Fit(target.clone(), free.cloned().collect()));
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

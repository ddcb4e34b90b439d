//! A second look in the viewport: beside the open one behind a wipe, or blended with it.

use std::sync::Arc;

use egui::{Align, Color32, Layout, Rect, ScrollArea, Slider, Ui};

use crate::compile::{Camera, Plan};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Workers, on_worker};
use crate::graph::Graph;
use crate::session::{Document, Project, RenderRequest};
use crate::tools::{blend, differences, is_wired_alike};
use crate::ui::command::{Command, CompareTarget, EditCommand, FilePurpose};
use crate::ui::state::RenderTextures;
use crate::ui::widgets::{named, theme, wipe};

pub struct Comparison {
    other: CompareTarget,
    /// The other project, which is reloaded as the open one is.
    document: Option<Document>,
    pub textures: RenderTextures,
    /// The wipe's position, as a fraction of the picture's width.
    wipe: f32,
    /// While blending, the weight of the other look.
    blend: Option<f32>,
    cached: Option<CachedPlan>,
}

/// The plan that is drawn, and what it was made from.
struct CachedPlan {
    plan: Arc<Plan>,
    open: Arc<Plan>,
    other: Graph,
    blend: Option<f32>,
}

impl Comparison {
    pub fn new(other: CompareTarget, workers: &Workers) -> Self {
        let open_and_watch = |project: &Project| {
            let mut document = on_worker(|| Document::open(project.clone()));
            document.watch(workers.wake.clone());
            document
        };
        let document = if let CompareTarget::Other(project) = &other { Some(open_and_watch(project)) } else { None };
        Self { other, document, textures: RenderTextures::start(workers), wipe: 0.5, blend: None, cached: None }
    }

    /// The other graph, with its paths as the open graph would write them.
    fn graph(&self, open: &Document) -> Graph {
        match (&self.other, &self.document) {
            (_, Some(other)) => {
                let mut graph = other.graph().flattened();
                other.plan().library.rebase_paths(&mut graph, [other.project().folder(), open.project().folder()]);
                graph
            }
            (CompareTarget::Base, _) => open.graph().base().unwrap_or(open.graph()).clone(),
            _ => open.saved().clone(),
        }
    }

    pub fn blended(&self, open: &Document) -> Graph {
        blend(open.graph(), &self.graph(open), self.blend.unwrap_or_default().into(), &open.plan().library)
    }

    /// Requests the other look's picture, with the settings of `request`. `open_camera` is the open scene's camera.
    pub fn request(&mut self, context: &egui::Context, open: &Document, request: &RenderRequest, open_camera: Camera) {
        if let Some(document) = &mut self.document {
            document.refresh();
        }
        let other = self.graph(open);
        let blend = self.blend;
        self.cached.take_if(|old| !Arc::ptr_eq(&old.open, open.plan()) || old.other != other || old.blend != blend);
        let plan = match (&self.document, &self.cached) {
            (Some(other), _) if blend.is_none() => other.plan().clone(),
            (_, Some(cached)) => cached.plan.clone(),
            _ => {
                let plan = Arc::new(open.plan_of(&if blend.is_some() { self.blended(open) } else { other.clone() }));
                self.cached.insert(CachedPlan { plan, open: open.plan().clone(), other, blend }).plan.clone()
            }
        };
        // A node that is shown instead of the output is compared with the node of the same id.
        let viewed = request.shown.filter(|&step| Ok(Some(step)) != request.plan.output);
        let shown = viewed.and_then(|step| plan.find(&request.plan[step].id)).or(plan.picture().ok());

        let camera = request.camera.or(blend.is_none().then_some(open_camera));
        let is_moving = request.is_moving || (blend.is_some() && context.dragged_id().is_some());
        self.textures.request(RenderRequest {
            shown,
            camera,
            is_moving,
            time: request.time,
            is_playing: request.is_playing,
            ..RenderRequest::new(plan, request.size)
        });
    }

    /// Paints the other look over the viewport's picture in `rect`.
    pub fn paint(&mut self, ui: &Ui, rect: Rect, open_name: &str) {
        let line = if self.blend.is_some() { rect.left() } else { egui::lerp(rect.x_range(), self.wipe).round() };
        let painter = ui.painter_at(rect.with_min_x(line));
        match &self.textures.main {
            Some(picture) => picture.paint(&painter, rect, Color32::WHITE),
            None => _ = painter.rect_filled(rect, 0.0, theme::CANVAS),
        }
        if self.blend.is_none() {
            wipe(ui, rect, &mut self.wipe, [open_name, &self.other.name()]);
        }
    }

    /// The bar under the picture.
    pub fn show_bar(&mut self, ui: &mut Ui, open: &Document) -> Vec<Command> {
        let mut commands = Vec::new();
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.blend, None, "Side by side");
            if ui.selectable_label(self.blend.is_some(), "Blend").clicked() {
                self.blend = Some(0.5);
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui.button("Stop comparing").clicked() {
                    commands.push(Command::StopComparing);
                }
                ui.menu_button("Differences", |ui| self.list_differences(ui, open));
                let error = self.document.iter().flat_map(Document::problems).find(Diagnostic::is_error);
                if let Some(problem) = error.or(self.textures.problems().next()) {
                    ui.add(egui::Label::new(egui::RichText::new(problem.headline()).color(theme::ERROR)).truncate());
                } else if self.blend.is_some() {
                    self.blend_controls(ui, open, &mut commands);
                }
            });
        });
        commands
    }

    fn blend_controls(&mut self, ui: &mut Ui, open: &Document, commands: &mut Vec<Command>) {
        if ui.button("Save blend…").on_hover_text("As a variant of the open graph").clicked() {
            commands.push(Command::PickFile(FilePurpose::SaveBlend(Box::new(self.blended(open)))));
        }
        if ui.button("Adopt").on_hover_text("Make the open graph this blend").clicked() {
            commands.push(Command::Edit(EditCommand::ReplaceGraph(Box::new(self.blended(open)))));
            commands.push(Command::StopComparing);
        }
        if !is_wired_alike(open.graph(), &self.graph(open)) {
            ui.colored_label(theme::WARNING, "Wired differently")
                .on_hover_text("Shared values blend. The wiring changes over halfway.");
        }
        if let Some(fraction) = &mut self.blend {
            ui.weak(format!("{:.0}% {}", 100.0 * *fraction, self.other.name()));
            ui.spacing_mut().slider_width = ui.available_width().clamp(40.0, 260.0);
            named(ui.add(Slider::new(fraction, 0.0..=1.0).show_value(false)), "Blend amount");
        }
    }

    fn list_differences(&self, ui: &mut Ui, open: &Document) {
        let library = &self.document.as_ref().unwrap_or(open).plan().library;
        let lines =
            differences([(&self.graph(open), library), (open.graph(), &open.plan().library)], open.project().folder());
        let heading = format!("From {} to the open graph:", self.other.name());
        ui.weak(if lines.is_empty() { "There are none." } else { &heading });
        ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
            for line in lines {
                ui.add(egui::Label::new(line).extend());
            }
        });
    }
}

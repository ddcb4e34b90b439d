//! A second look in the viewport: beside the open one behind a wipe, or blended with it.

use std::sync::Arc;

use egui::{
    Align, Align2, Color32, CursorIcon, FontId, Layout, Rect, ScrollArea, Sense, Slider, Stroke, Ui, WidgetType, vec2,
};

use crate::compile::Plan;
use crate::graph::Graph;
use crate::lab::variants::{blend, differences, is_wired_alike};
use crate::lab::{Document, Order, Project, on_worker};
use crate::ui::command::Command;
use crate::ui::desk::Desk;
use crate::ui::errand::Errand;
use crate::ui::pictures::Pictures;
use crate::ui::reader::{describe, named};
use crate::ui::theme;

/// What the open graph is compared with.
#[derive(Clone, Debug)]
pub enum Rival {
    Base,
    LastSave,
    Other(Project),
}

pub struct Comparison {
    rival: Rival,
    /// The other project, which is followed as the open one is.
    document: Option<Document>,
    pub pictures: Pictures,
    /// From the picture's left edge.
    wipe: f32,
    /// While blending, how far toward the rival.
    blend: Option<f32>,
    planned: Option<Planned>,
}

/// The plan that is drawn, and what it was made from.
struct Planned {
    plan: Arc<Plan>,
    own: Arc<Plan>,
    rival: Graph,
    blend: Option<f32>,
}

impl Rival {
    pub fn name(&self) -> String {
        match self {
            Self::Base => "the base".to_owned(),
            Self::LastSave => "the last save".to_owned(),
            Self::Other(project) => project.name(),
        }
    }
}

impl Comparison {
    pub fn new(rival: Rival, desk: &Desk) -> Self {
        let follow = |project: &Project| {
            let mut document = on_worker(|| Document::open(project.clone()));
            document.watch(desk.wake.clone());
            document
        };
        let document = if let Rival::Other(project) = &rival { Some(follow(project)) } else { None };
        Self {
            rival,
            document,
            pictures: Pictures::start(desk.wake.clone(), desk.terrains.clone()),
            wipe: 0.5,
            blend: None,
            planned: None,
        }
    }

    /// The rival's graph, with its paths as the open graph would write them.
    fn graph(&self, own: &Document) -> Graph {
        match (&self.rival, &self.document) {
            (_, Some(other)) => {
                let mut graph = other.graph().flattened();
                other.plan().library.move_paths(&mut graph, [other.project().folder(), own.project().folder()]);
                graph
            }
            (Rival::Base, _) => own.graph().base().unwrap_or(own.graph()).clone(),
            _ => own.stored().clone(),
        }
    }

    pub fn blended(&self, own: &Document) -> Graph {
        blend(own.graph(), &self.graph(own), self.blend.unwrap_or_default().into(), &own.plan().library)
    }

    /// Asks for the rival's picture, taken just as that of `order` is.
    pub fn order(&mut self, context: &egui::Context, own: &Document, order: &Order) {
        if let Some(document) = &mut self.document {
            document.refresh();
        }
        let (rival, blend) = (self.graph(own), self.blend);
        self.planned.take_if(|old| !Arc::ptr_eq(&old.own, own.plan()) || old.rival != rival || old.blend != blend);
        let plan = match (&self.document, &self.planned) {
            (Some(other), _) if blend.is_none() => other.plan().clone(),
            (_, Some(planned)) => planned.plan.clone(),
            _ => {
                let plan = Arc::new(own.plan_of(&if blend.is_some() { self.blended(own) } else { rival.clone() }));
                self.planned.insert(Planned { plan, own: own.plan().clone(), rival, blend }).plan.clone()
            }
        };
        // A node that is shown in place of the output is compared with its namesake.
        let viewed = order.shown.filter(|&step| Ok(Some(step)) != order.plan.output);
        let shown = viewed.and_then(|step| plan.find(&order.plan[step].id)).or(plan.picture().ok());
        let one_camera = order.plan.scene(order.shown.and_then(|step| order.plan.scene_of(step))).camera;
        let camera = order.camera.or(blend.is_none().then_some(one_camera));
        let is_moving = order.is_moving || (blend.is_some() && context.dragged_id().is_some());
        self.pictures.order(Order {
            shown,
            camera,
            is_moving,
            time: order.time,
            is_playing: order.is_playing,
            ..Order::new(plan, order.size)
        });
    }

    /// Lays the rival over the viewport's picture in `rect`.
    pub fn paint(&mut self, ui: &Ui, rect: Rect, own_name: &str) {
        let line = if self.blend.is_some() { rect.left() } else { egui::lerp(rect.x_range(), self.wipe).round() };
        let brush = ui.painter_at(rect.with_min_x(line));
        match &self.pictures.main {
            Some(picture) => picture.paint(&brush, rect, Color32::WHITE),
            None => _ = brush.rect_filled(rect, 0.0, theme::CANVAS),
        }
        if self.blend.is_some() {
            return;
        }
        let grip = ui.interact(
            Rect::from_x_y_ranges(line - 8.0..=line + 8.0, rect.y_range()),
            ui.id().with("wipe"),
            Sense::drag(),
        );
        describe(&grip, WidgetType::Slider, "Wipe");
        if let Some(pointer) = grip.on_hover_cursor(CursorIcon::ResizeHorizontal).interact_pointer_pos() {
            self.wipe = ((pointer.x - rect.left()) / rect.width()).clamp(0.01, 0.99);
        }
        let brush = ui.painter();
        brush.vline(line, rect.y_range(), Stroke::new(1.5, Color32::WHITE));
        brush.circle(egui::pos2(line, rect.center().y), 7.0, theme::PANEL, Stroke::new(1.5, Color32::WHITE));
        for (name, anchor, side) in
            [(own_name.to_owned(), Align2::RIGHT_BOTTOM, -10.0), (self.rival.name(), Align2::LEFT_BOTTOM, 10.0)]
        {
            let words = brush.layout_no_wrap(name, FontId::proportional(13.0), theme::TEXT);
            let place = anchor.anchor_size(egui::pos2(line + side, rect.bottom() - 10.0), words.size());
            brush.rect_filled(place.expand2(vec2(5.0, 2.0)), 4.0, theme::PANEL.gamma_multiply(0.9));
            brush.galley(place.min, words, theme::TEXT);
        }
    }

    /// The bar under the picture. Returns whether the comparison goes on.
    pub fn bar(&mut self, ui: &mut Ui, desk: &mut Desk) -> bool {
        let mut goes_on = true;
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.blend, None, "Side by side");
            if ui.selectable_label(self.blend.is_some(), "Blend").clicked() {
                self.blend = Some(0.5);
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                goes_on = !ui.button("Stop comparing").clicked();
                ui.menu_button("Differences", |ui| self.list_differences(ui, &desk.document));
                let rival = self
                    .document
                    .as_ref()
                    .and_then(|other| other.problems().into_iter().find(|problem| problem.is_error()));
                if let Some(problem) = rival.or(self.pictures.problems().next()) {
                    ui.add(egui::Label::new(egui::RichText::new(problem.headline()).color(theme::ERROR)).truncate());
                } else if self.blend.is_some() {
                    goes_on &= self.blend_controls(ui, desk);
                }
            });
        });
        goes_on
    }

    /// Returns false once the blend has been adopted.
    fn blend_controls(&mut self, ui: &mut Ui, desk: &mut Desk) -> bool {
        if ui.button("Save blend…").on_hover_text("As a variant of the open graph").clicked() {
            desk.ask(Command::Ask(Errand::SaveBlend(Box::new(self.blended(&desk.document)))));
        }
        let is_adopted = ui.button("Adopt").on_hover_text("Make the open graph this blend").clicked();
        if is_adopted {
            desk.document.restore(self.blended(&desk.document));
        }
        if !is_wired_alike(desk.document.graph(), &self.graph(&desk.document)) {
            ui.colored_label(theme::WARNING, "Wired differently")
                .on_hover_text("Shared values blend. The wiring changes over halfway.");
        }
        if let Some(share) = &mut self.blend {
            ui.weak(format!("{:.0}% {}", 100.0 * *share, self.rival.name()));
            ui.spacing_mut().slider_width = ui.available_width().clamp(40.0, 260.0);
            named(ui.add(Slider::new(share, 0.0..=1.0).show_value(false)), "Share of the rival");
        }
        !is_adopted
    }

    fn list_differences(&self, ui: &mut Ui, own: &Document) {
        let library = &self.document.as_ref().unwrap_or(own).plan().library;
        let lines =
            differences([(&self.graph(own), library), (own.graph(), &own.plan().library)], own.project().folder());
        ui.weak(if lines.is_empty() {
            "There are none.".to_owned()
        } else {
            format!("From {} to the open graph:", self.rival.name())
        });
        ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
            for line in lines {
                ui.add(egui::Label::new(line).extend());
            }
        });
    }
}

//! The panel with a grid of looks near the open one.

use std::sync::{Arc, Mutex};

use egui::{Color32, Context, Rect, Sense, Slider, Stroke, StrokeKind, Ui, WidgetType, vec2};
use image::RgbaImage;

use crate::gpu::Shot;
use crate::graph::Edit;
use crate::lab::variants::{Knob, nearby};
use crate::lab::{Job, Pace, Paced, Studio, lock};
use crate::ui::desk::Desk;
use crate::ui::pictures::Picture;
use crate::ui::reader::{describe, named};
use crate::ui::theme;

const COLUMNS: usize = 4;
const ROWS: usize = 2;
const SIZE: [u32; 2] = [384, 216];

/// The edits that lead to a look, and its picture.
type Variation<P> = (Vec<Edit>, P);

pub struct Explorer {
    reach: f64,
    is_of_selection: bool,
    /// Whether a new grid is wanted.
    is_due: bool,
    seed: usize,
    variations: Vec<Variation<Picture>>,
    job: Option<Job<Vec<Variation<RgbaImage>>>>,
    /// Kept from grid to grid, so that only the first compiles.
    studio: Option<Arc<Mutex<Studio>>>,
}

impl Default for Explorer {
    fn default() -> Self {
        Self {
            reach: 0.12,
            is_of_selection: false,
            is_due: true,
            seed: 0,
            variations: Vec::new(),
            job: None,
            studio: None,
        }
    }
}

impl Explorer {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        ui.horizontal(|ui| {
            self.is_due |= ui.button("More").clicked();
            ui.weak("Reach");
            self.is_due |=
                named(ui.add(Slider::new(&mut self.reach, 0.02..=0.4).show_value(false)), "Reach of variations")
                    .drag_stopped();
            self.is_due |= ui.checkbox(&mut self.is_of_selection, "Only the selected nodes").changed();
            ui.weak(if self.job.is_some() { "Drawing variations…" } else { "Click one to adopt it." });
        });
        let room = ui.available_rect_before_wrap();
        let width = (room.width() / COLUMNS as f32).min(room.height() / ROWS as f32 * 16.0 / 9.0);
        for (index, (edits, picture)) in self.variations.iter().enumerate() {
            let cell = vec2(width, width * 9.0 / 16.0);
            let rect =
                Rect::from_min_size(room.min + cell * vec2((index % COLUMNS) as f32, (index / COLUMNS) as f32), cell)
                    .shrink(2.0);
            let response = ui.interact(rect, ui.id().with(index), Sense::click());
            describe(&response, WidgetType::Button, &format!("Variation {}", index + 1));
            picture.paint(ui.painter(), rect, if self.job.is_some() { Color32::GRAY } else { Color32::WHITE });
            if response.hovered() {
                ui.painter().rect_stroke(rect, 0.0, Stroke::new(2.0, theme::ACCENT), StrokeKind::Outside);
            }
            if response.clicked() {
                desk.document.edit_all(edits.clone());
                self.is_due = true;
            }
        }
        self.collect(ui.ctx(), desk);
        if self.job.is_none() && std::mem::take(&mut self.is_due) {
            self.start(desk);
        }
    }

    fn collect(&mut self, context: &Context, desk: &mut Desk) {
        let Some(outcome) = self.job.as_ref().and_then(Job::outcome) else { return };
        self.job = None;
        context.request_repaint();
        match outcome {
            Ok(drawn) => {
                self.variations = drawn
                    .into_iter()
                    .map(|(edits, pixels)| (edits, Picture::new(context, &Arc::new(pixels), None)))
                    .collect();
            }
            Err(problem) => desk.report(Err(problem)),
        }
    }

    fn start(&mut self, desk: &Desk) {
        let (graph, plan, plan_of) = (desk.document.graph().clone(), desk.document.plan(), desk.document.planner());
        let knobs = if self.is_of_selection {
            Knob::of_nodes(&graph, plan, |id| desk.selection.contains(id))
        } else {
            Knob::of_mood(&graph, plan)
        };
        let choices: Vec<Vec<Edit>> =
            (self.seed..self.seed + COLUMNS * ROWS).map(|seed| nearby(&knobs, self.reach, seed)).collect();
        self.seed += choices.len();
        let studio =
            self.studio.get_or_insert_with(|| Arc::new(Mutex::new(Studio::sharing(desk.terrains.clone())))).clone();
        let shot = Shot { size: SIZE, samples: 1, ..desk.shot };
        let work = move |pace: Pace| {
            let mut studio = lock(&studio);
            let draw = |edits: Vec<Edit>| {
                let plan = plan_of(&graph.edited(edits.clone()));
                Ok((edits, studio.draw_paced(&plan, plan.picture()?, &shot, Paced(pace, 0.0))?.into_rgba8()))
            };
            choices.into_iter().map(draw).collect()
        };
        self.job = Some(Job::start(desk.wake.clone(), work));
    }
}

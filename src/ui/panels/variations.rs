//! The panel with a grid of looks near the open one.

use std::sync::{Arc, Mutex};

use egui::{Color32, Context, Rect, Sense, Slider, Stroke, StrokeKind, Ui, WidgetType, vec2};
use image::RgbaImage;

use crate::diagnostic::Diagnostic;
use crate::evaluate::{CancelToken, Evaluator, ProgressCallback, RenderSettings, Task, Workers, lock};
use crate::graph::Edit;
use crate::session::Document;
use crate::tools::{Parameter, nearby};
use crate::ui::command::Command;
use crate::ui::state::{ImageTexture, PanelInputs};
use crate::ui::widgets::{describe, named, theme};

const COLUMNS: usize = 4;
const ROWS: usize = 2;
const SIZE: [u32; 2] = [384, 216];

/// The edits that lead to a look, and its picture.
type Variation<P> = (Vec<Edit>, P);

pub struct VariationsPanel {
    spread: f64,
    is_of_selection: bool,
    /// Whether a new grid is wanted.
    needs_new_grid: bool,
    seed: usize,
    variations: Vec<Variation<ImageTexture>>,
    task: Option<Task<Vec<Variation<RgbaImage>>>>,
    /// Kept from grid to grid, so that only the first grid compiles shaders.
    evaluator: Option<Arc<Mutex<Evaluator>>>,
}

impl Default for VariationsPanel {
    fn default() -> Self {
        Self {
            spread: 0.12,
            is_of_selection: false,
            needs_new_grid: true,
            seed: 0,
            variations: Vec::new(),
            task: None,
            evaluator: None,
        }
    }
}

impl VariationsPanel {
    pub fn show(&mut self, ui: &mut Ui, inputs: PanelInputs, workers: &Workers) -> Vec<Command> {
        let mut commands = Vec::new();
        ui.horizontal(|ui| {
            self.needs_new_grid |= ui.button("More").clicked();
            ui.weak("Spread");
            let slider = ui.add(Slider::new(&mut self.spread, 0.02..=0.4).show_value(false));
            self.needs_new_grid |= named(slider, "Spread of variations").drag_stopped();
            self.needs_new_grid |= ui.checkbox(&mut self.is_of_selection, "Only the selected nodes").changed();
            ui.weak(if self.task.is_some() { "Drawing variations…" } else { "Click one to adopt it." });
        });
        let available = ui.available_rect_before_wrap();
        let width = (available.width() / COLUMNS as f32).min(available.height() / ROWS as f32 * 16.0 / 9.0);
        for (index, (edits, picture)) in self.variations.iter().enumerate() {
            let cell = vec2(width, width * 9.0 / 16.0);
            let corner = available.min + cell * vec2((index % COLUMNS) as f32, (index / COLUMNS) as f32);
            let rect = Rect::from_min_size(corner, cell).shrink(2.0);
            let response = ui.interact(rect, ui.id().with(index), Sense::click());
            describe(&response, WidgetType::Button, &format!("Variation {}", index + 1));
            picture.paint(ui.painter(), rect, if self.task.is_some() { Color32::GRAY } else { Color32::WHITE });
            if response.hovered() {
                ui.painter().rect_stroke(rect, 0.0, Stroke::new(2.0, theme::ACCENT), StrokeKind::Outside);
            }
            if response.clicked() {
                commands.push(Command::edits(still_applicable(edits, inputs.document)));
                self.needs_new_grid = true;
            }
        }
        // A variation that was just clicked reaches the document only after this frame.
        if commands.is_empty() && self.task.is_none() && std::mem::take(&mut self.needs_new_grid) {
            self.start(inputs, workers);
        }
        commands.extend(self.finish(ui.ctx()).err().map(Command::Report));
        commands
    }

    /// Shows the new grid, once it has been drawn.
    fn finish(&mut self, context: &Context) -> Result<(), Diagnostic> {
        let Some(result) = self.task.as_ref().and_then(Task::take_result) else { return Ok(()) };
        self.task = None;
        context.request_repaint();
        let upload = |(edits, pixels)| (edits, ImageTexture::new(context, Arc::new(pixels)));
        self.variations = result?.into_iter().map(upload).collect();
        Ok(())
    }

    fn start(&mut self, PanelInputs { document, selection, view, .. }: PanelInputs, workers: &Workers) {
        let graph = document.graph().clone();
        let plan = document.plan();
        let plan_of = document.planner();
        let parameters = if self.is_of_selection {
            Parameter::of_nodes(&graph, plan, |id| selection.contains(id))
        } else {
            Parameter::of_look(&graph, plan)
        };
        let choices: Vec<Vec<Edit>> =
            (self.seed..self.seed + COLUMNS * ROWS).map(|seed| nearby(&parameters, self.spread, seed)).collect();
        self.seed += choices.len();
        let evaluator = self.evaluator.get_or_insert_with(|| Arc::new(Mutex::new(workers.evaluator()))).clone();
        let settings = RenderSettings { size: SIZE, samples: 1, ..view.settings };
        let work = move |report_progress: ProgressCallback| {
            let mut evaluator = lock(&evaluator);
            let draw = |edits: Vec<Edit>| {
                let plan = plan_of(&graph.edited(edits.clone()));
                let cancel = CancelToken(report_progress, 0.0..0.0);
                let picture = evaluator.draw_cancellable(&plan, &settings, cancel)?;
                Ok((edits, picture.into_rgba8()))
            };
            choices.into_iter().map(draw).collect()
        };
        self.task = Some(Task::start(workers, work));
    }
}

/// `edits` without those of inputs that have got a wire or keyframes since the grid was drawn.
fn still_applicable(edits: &[Edit], document: &Document) -> Vec<Edit> {
    let parameters = Parameter::of_nodes(document.graph(), document.plan(), |_| true);
    let is_plain = |edit: &&Edit| match edit {
        Edit::Set { id, input, .. } => parameters.iter().any(|plain| plain.node == *id && plain.port.name == *input),
        _ => false,
    };
    edits.iter().filter(is_plain).cloned().collect()
}

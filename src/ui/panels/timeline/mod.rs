//! The bar that plays, pauses and scrubs the time, with the graph's keys below it.

mod curves;
mod lanes;

use egui::{Align, Button, Layout, Rangef, ScrollArea, Slider, Stroke, Ui};
use egui_phosphor::regular as icons;

use self::lanes::{LANE_HEIGHT, Lane, TimeAxis};
use crate::evaluate::StateStatus;
use crate::graph::{Edit, MAX_DURATION, PortRef};
use crate::library::Type;
use crate::session::Document;
use crate::ui::command::{Action, Command};
use crate::ui::state::PanelInputs;
use crate::ui::widgets::{named, number_field, size_fields, theme};

/// With more lanes than this, the list scrolls.
const VISIBLE_LANES: f32 = 4.5;
/// With simulations, playing waits once it is this many seconds ahead of the picture. Each frame would otherwise need
/// more steps than the last.
const MAX_LEAD: f32 = 0.25;

/// The seconds of a graph that has no duration, unless its keys go on for longer.
const USUAL_LENGTH: f32 = 30.0;

#[derive(Default)]
pub struct Timeline {
    /// In seconds.
    pub time: f32,
    /// While a steered run is held, the timeline is at least this long.
    pub run_end: f32,
    /// The input whose curves are shown in place of the rows of keys.
    curves_of: Option<PortRef>,
    /// While playing, the window's clock at the last frame.
    clock: Option<f64>,
    is_scrubbed: bool,
}

impl Timeline {
    /// Playing starts over after this many seconds.
    pub fn end(&self, document: &Document) -> f32 {
        let with_keys = || document.plan().last_key_time().unwrap_or_default().max(USUAL_LENGTH);
        document.graph().duration.unwrap_or_else(with_keys).max(self.run_end)
    }

    pub fn is_running(&self) -> bool {
        self.clock.is_some() || self.is_scrubbed
    }

    pub fn is_playing(&self) -> bool {
        self.clock.is_some() && !self.is_scrubbed
    }

    pub fn toggle(&mut self, context: &egui::Context) {
        self.clock = self.clock.is_none().then(|| context.input(|input| input.time));
    }

    /// This requests no repaints: each finished picture wakes the window for the next.
    pub fn show(&mut self, ui: &mut Ui, inputs: PanelInputs) -> Vec<Command> {
        let (document, results) = (inputs.document, &inputs.textures.results);
        let end = self.end(document);
        if let Some(clock) = &mut self.clock {
            let now = ui.input(|input| input.time);
            let lead = (self.time - results.shown_time).rem_euclid(end);
            let allowed = if document.plan().has_state() { (MAX_LEAD - lead).max(0.0) } else { f32::INFINITY };
            self.time = (self.time + allowed.min((now - *clock) as f32)).rem_euclid(end);
            *clock = now;
        }
        let lanes = Lane::all(document);
        let mut commands = Vec::new();
        let axis = TimeAxis { x: ui.horizontal(|ui| self.controls(ui, inputs, &mut commands)).inner, end };
        ui.spacing_mut().item_spacing.y = 0.0;
        let (time, curves_of) = (&mut self.time, &mut self.curves_of);
        if let Some(lane) = lanes.iter().find(|lane| Some(&lane.input) == curves_of.as_ref()) {
            commands.extend(lane.show(ui, document, axis, time, curves_of));
            commands.extend(curves::show(ui, document, lane, axis, *time));
        } else if !lanes.is_empty() {
            let height = LANE_HEIGHT * VISIBLE_LANES.min(lanes.len() as f32);
            let scroll_area = ScrollArea::vertical().min_scrolled_height(height).max_height(height);
            scroll_area.show_rows(ui, LANE_HEIGHT, lanes.len(), |ui, rows| {
                commands.extend(lanes[rows].iter().filter_map(|lane| lane.show(ui, document, axis, time, curves_of)));
            });
        }
        commands
    }

    /// Returns where the slider's handle can be.
    fn controls(&mut self, ui: &mut Ui, inputs: PanelInputs, commands: &mut Vec<Command>) -> Rangef {
        let (state, end) = (inputs.textures.results.state, self.end(inputs.document));
        let (icon, name) = if self.clock.is_some() { (icons::PAUSE, "Pause") } else { (icons::PLAY, "Play") };
        if named(ui.add_sized([26.0, 18.0], Button::new(icon)), name).on_hover_text(format!("{name} (Space)")).clicked()
        {
            self.toggle(ui.ctx());
        }
        let restart = named(ui.add_sized([26.0, 18.0], Button::new(icons::SKIP_BACK)), "Restart");
        if restart.on_hover_text("Back to the start, where simulations and particles begin anew.").clicked() {
            self.time = 0.0;
        }
        let row = ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let help = "Sets a keyframe for the scene's camera here, with what the viewport shows.";
            if ui.button("Key view").on_hover_text(help).clicked() {
                commands.push(Command::Action(Action::KeySceneCamera));
            }
            commands.extend(size_menu(ui, inputs));
            let mut seconds = |value: &mut f32, min: f32, prefix: &str, name: &str| {
                let field = number_field(value)
                    .range(min..=MAX_DURATION)
                    .clamp_existing_to_range(false)
                    .speed(0.05)
                    .max_decimals(2);
                named(ui.add_sized([62.0, 18.0], field.prefix(prefix).suffix(" s").update_while_editing(false)), name)
            };
            let mut length = end;
            if seconds(&mut length, 0.1, "of ", "Length").on_hover_text("The shot's length. It is saved.").changed() {
                commands.push(Command::edits([Edit::SetDuration(length)]));
            }
            let field = seconds(&mut self.time, 0.0, "", "Time");
            if state.is_some_and(|state| state.is_draft) {
                let help =
                    "The simulation has carried on through an edit. Pause or seek, and it is replayed from the start.";
                ui.colored_label(theme::WARNING, "draft").on_hover_text(help);
            }
            ui.spacing_mut().slider_width = ui.available_width();
            let slider = Slider::new(&mut self.time, 0.0..=end).clamping(egui::SliderClamping::Never);
            let slider = named(ui.add(slider.show_value(false)), "Timeline");
            self.is_scrubbed = slider.dragged() || field.dragged();
            let aspect = match ui.visuals().handle_shape {
                egui::style::HandleShape::Circle => 1.0,
                egui::style::HandleShape::Rect { aspect_ratio } => aspect_ratio,
            };
            let range = slider.rect.x_range().shrink(aspect * slider.rect.height() / 2.5);
            if let Some(StateStatus { time, is_draft }) = state {
                let simulated = range.min..=range.min + range.span() * (time / end).clamp(0.0, 1.0);
                let color = if is_draft { theme::WARNING } else { theme::of_type(Type::Grid) };
                ui.painter().hline(simulated, slider.rect.bottom(), Stroke::new(2.0, color));
                slider.on_hover_text(format!("Simulated up to {:.2} s.", time.max(0.0)));
            }
            range
        });
        row.inner
    }
}

fn size_menu(ui: &mut Ui, inputs: PanelInputs) -> Option<Command> {
    let before = inputs.document.graph().shot_size();
    let mut size = before;
    let button = named(ui.button(format!("{}×{}", size[0], size[1])), "Shot size")
        .on_hover_text("The shot's size. It is saved.");
    let menu = egui::Popup::menu(&button).close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    menu.show(|ui| size_fields(ui, &mut size, inputs.view.settings.size));
    (size != before).then(|| Command::edits([Edit::SetSize(size)]))
}

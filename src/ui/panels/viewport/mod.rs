//! The large picture, and what the pointer does in it.

mod brush;
mod camera;
mod ground_pointer;
mod model_handles;
mod navigation;
mod overlays;
mod sun;
mod track;

use egui::emath::GuiRounding;
use egui::{Align, Color32, CursorIcon, Layout, PointerButton, Rect, Response, RichText, Sense, Stroke, Ui, UiBuilder};

use serde_json::Value as Json;

use self::ground_pointer::GroundPointer;
use crate::compile::StepId;
use crate::diagnostic::Diagnostic;
use crate::evaluate::RenderSettings;
use crate::graph::PortRef;
use crate::library::{Editor, Port, Stage};
use crate::session::Document;
use crate::ui::command::{AnimatedInput, Command, ViewCommand};
use crate::ui::state::{RenderTextures, Selection, ViewState};
use crate::ui::widgets::{describe, theme};

pub struct Viewport<'a> {
    pub document: &'a Document,
    pub selection: &'a Selection,
    pub view: &'a ViewState,
    /// The step that is shown, if it can be drawn.
    pub step: Option<StepId>,
    pub problems: &'a [Diagnostic],
    pub textures: &'a RenderTextures,
}

pub struct ViewportResponse {
    pub commands: Vec<Command>,
    /// The pixels that the picture needs.
    pub size: [u32; 2],
    /// Whether the camera or the sun is being moved.
    pub is_moving: bool,
}

impl Viewport<'_> {
    /// `paint_over` draws on top of the picture, below the handles and overlays.
    pub fn show(&self, ui: &mut Ui, paint_over: impl FnOnce(&Ui, Rect)) -> ViewportResponse {
        let rect = ui.max_rect().round_to_pixels(ui.pixels_per_point());
        let response = ui.allocate_rect(rect, Sense::click_and_drag());
        describe(&response, egui::WidgetType::Image, "Viewport");
        self.paint_picture(ui, rect);
        paint_over(ui, rect);

        let mut commands = Vec::new();
        let is_moving = self.interact(ui, &response, &mut commands);
        let builder = UiBuilder::new().max_rect(rect.shrink(8.0)).layout(Layout::top_down(Align::Min));
        self.show_overlays(&mut ui.new_child(builder), &mut commands);
        ViewportResponse { commands, size: picture_size(ui, rect), is_moving }
    }

    fn paint_picture(&self, ui: &mut Ui, rect: Rect) {
        ui.painter().rect_filled(rect, 0.0, theme::CANVAS);
        if let Some(picture) = &self.textures.main {
            picture.paint(ui.painter(), rect, Color32::WHITE);
        } else {
            let text = match (self.textures.results.is_busy, self.problems.first()) {
                _ if self.textures.results.is_paused => "Mend your last change, then resume.".to_owned(),
                (true, _) => "Drawing…".to_owned(),
                (false, Some(problem)) => format!("No picture yet: {}", problem.headline()),
                (false, None) => "No picture yet: add a scene node.".to_owned(),
            };
            ui.place(rect, egui::Label::new(RichText::new(text).weak()));
        }
        if let Some(overlay) = &self.textures.overlay {
            overlay.paint(ui.painter(), rect, Color32::WHITE);
        }
    }

    /// Returns whether the camera or the sun is being moved.
    fn interact(&self, ui: &Ui, response: &Response, commands: &mut Vec<Command>) -> bool {
        let plan = self.document.plan();
        let ground = self.textures.results.ground_view.as_ref();
        let is_drawing =
            ground.is_some_and(|view| self.draw_on_ground(ui, &GroundPointer { response, view }, commands));
        let mut is_moving = false;
        if let Some(step) = self.step.filter(|&step| plan[step].node_type.stage != Stage::Terrain)
            && !(is_drawing && response.dragged_by(PointerButton::Primary))
        {
            let moved = self.view.settings.camera;
            let camera =
                moved.unwrap_or_else(|| self.textures.scene_camera(&plan.scene_at(step, self.view.settings.time)));
            let navigation = navigation::navigate(ui, response, camera);
            is_moving = navigation.is_active && navigation.camera.or(moved).is_some();
            commands.extend(navigation.camera.map(|camera| Command::View(ViewCommand::Camera(Some(camera)))));
        }
        if !is_drawing && let Some(ground) = ground {
            if let Some(scene) = self.editable_scene() {
                is_moving |= sun::handle(
                    ui,
                    response.rect,
                    self.document,
                    scene,
                    self.view.settings.time,
                    &ground.frustum,
                    commands,
                );
            }
            commands.extend(self.probe_marker(ui, response));
            let pointer = GroundPointer { response, view: ground };
            commands.extend(self.select_model(&pointer));
            if let Some(id) = self.selection.active() {
                is_moving |= model_handles::show(ui, &pointer, self.document, id, self.view.settings.time, commands);
            }
        }
        is_moving
    }

    /// Runs the tool of the input that is being drawn. Returns false if there is none.
    fn draw_on_ground(&self, ui: &Ui, pointer: &GroundPointer, commands: &mut Vec<Command>) -> bool {
        let Some((input, port, json)) = self.drawn_input() else { return false };
        pointer.response.clone().on_hover_cursor(CursorIcon::Crosshair);
        commands.extend(match port.editor {
            Editor::Strokes => json
                .as_array()
                .and_then(|strokes| brush::draw(ui, pointer, self.view.brush.for_port(port), input, strokes)),
            _ => port.read(json).ok().and_then(|points| track::draw(ui, pointer, input, points.pairs())),
        });
        true
    }

    /// The track or the strokes that the pointer draws, with their value.
    fn drawn_input(&self) -> Option<(&PortRef, &Port, &Json)> {
        let input = self.view.drawn_input.as_ref()?;
        let port = self.document.node_type_of(&input.node)?.port(&input.port)?;
        let json = AnimatedInput::find(self.document, &input.node, &input.port, 0.0)?.json;
        matches!(port.editor, Editor::Track | Editor::Strokes).then_some((input, port, json))
    }

    /// The scene node that the viewport looks through, unless it is outside the open graph or inside a group.
    fn editable_scene(&self) -> Option<StepId> {
        self.document.plan().scene_of(self.step?).filter(|&scene| self.document.is_own_scene(scene))
    }

    /// A click on a model selects its node.
    fn select_model(&self, pointer: &GroundPointer) -> Option<Command> {
        let at = pointer.response.interact_pointer_pos().filter(|_| pointer.response.clicked())?;
        let id = self.document.plan().owner(pointer.model_at(at)?);
        self.document.graph().nodes.contains_key(id).then(|| Command::Select(Selection::of_node(id)))
    }

    /// Marks the probed pixel. A click probes another.
    fn probe_marker(&self, ui: &Ui, response: &Response) -> Option<Command> {
        if let Some(center) = self.view.probe_at.map(|at| response.rect.lerp_inside(at)) {
            for stroke in [Stroke::new(3.5, theme::CANVAS), Stroke::new(1.5, Color32::WHITE)] {
                for arm in [egui::Vec2::LEFT, egui::Vec2::RIGHT, egui::Vec2::UP, egui::Vec2::DOWN] {
                    ui.painter().line_segment([center + 4.0 * arm, center + 12.0 * arm], stroke);
                }
            }
        }
        if !response.clicked() {
            return None;
        }
        let pointer = response.interact_pointer_pos()?;
        let at = (pointer - response.rect.min) / response.rect.size();
        Some(Command::View(ViewCommand::ProbeAt(Some(at.into()))))
    }
}

fn picture_size(ui: &Ui, rect: Rect) -> [u32; 2] {
    let limit = RenderSettings::MAX_SIDE.min(ui.input(|input| input.max_texture_side) as u32) as f32;
    let pixels = rect.size() * ui.pixels_per_point();
    let pixels = pixels * (limit / pixels.max_elem()).min(1.0);
    [pixels.x, pixels.y].map(|side| (side.round() as u32).max(1))
}

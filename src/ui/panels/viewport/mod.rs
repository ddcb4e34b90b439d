//! The large picture, and what the pointer does in it.

mod brush;
mod camera;
mod ground_pointer;
mod model_handles;
mod overlays;
mod sun;
mod toolbar;
mod track;

use egui::emath::GuiRounding;
use egui::{
    Align, Color32, CursorIcon, Layout, PointerButton, Rect, Response, RichText, Sense, Stroke, StrokeKind, Ui,
    UiBuilder, vec2,
};
use serde_json::Value as Json;

use self::ground_pointer::GroundPointer;
use crate::compile::StepId;
use crate::evaluate::RenderSettings;
use crate::graph::PortRef;
use crate::library::{Editor, Port, Stage};
use crate::ui::command::{AnimatedInput, Command};
use crate::ui::state::{PanelInputs, Selection, Tool, fitted};
use crate::ui::widgets::{describe, painted_widget, theme};

pub struct ViewportResponse {
    pub commands: Vec<Command>,
    /// The pixels that the picture needs.
    pub size: [u32; 2],
    /// Whether the camera or the sun is being moved.
    pub is_moving: bool,
}

/// `paint_over` draws on top of the picture, below the handles and overlays. It is given the rectangles of the picture
/// and of the camera's frame.
pub fn show(
    ui: &mut Ui,
    inputs: PanelInputs,
    is_playing: bool,
    paint_over: impl FnOnce(&Ui, [Rect; 2]),
) -> ViewportResponse {
    let panel = ui.max_rect().round_to_pixels(ui.pixels_per_point());
    let [width, height] = inputs.document.graph().shot_size();
    let is_map = inputs.step.is_some_and(|step| inputs.document.plan()[step].node_type.stage == Stage::Terrain);
    let frame = fitted(vec2(width as f32, height as f32), panel).round_to_pixels(ui.pixels_per_point());
    let frame = if inputs.view.shows_frame && !is_map { frame } else { panel };
    // The field of view is vertical, so a wider panel can show more at the sides.
    let rect = Rect::from_x_y_ranges(panel.x_range(), frame.y_range());
    ui.painter().rect_filled(panel, 0.0, theme::CANVAS);
    let response = ui.allocate_rect(rect, Sense::click_and_drag());
    describe(&response, egui::WidgetType::Image, "Viewport image");
    paint_picture(ui, inputs, rect);
    paint_over(ui, [rect, frame]);
    if frame != panel {
        paint_frame(ui, rect, frame);
    }

    let mut commands = Vec::new();
    let is_moving = interact(ui, inputs, &response, &mut commands);
    let column = |rect: Rect| UiBuilder::new().max_rect(rect).layout(Layout::top_down(Align::Min));
    let inner = panel.shrink(8.0);
    commands.extend(toolbar::show(&mut ui.new_child(column(inner)), inputs, is_playing));
    let beside = inner.with_min_x(inner.left() + toolbar::WIDTH);
    overlays::show(&mut ui.new_child(column(beside)), inputs, is_playing, &mut commands);
    ViewportResponse { commands, size: picture_size(ui, rect), is_moving }
}

fn paint_frame(ui: &Ui, picture: Rect, frame: Rect) {
    for side in [picture.with_max_x(frame.left()), picture.with_min_x(frame.right())] {
        ui.painter().rect_filled(side, 0.0, Color32::from_black_alpha(70));
    }
    ui.painter().rect_stroke(frame, 0.0, Stroke::new(1.0, Color32::from_white_alpha(110)), StrokeKind::Outside);
    painted_widget(ui, frame, ui.id().with("frame"), Sense::empty(), "The shot");
}

fn paint_picture(ui: &mut Ui, inputs: PanelInputs, rect: Rect) {
    if let Some(picture) = &inputs.textures.main {
        picture.paint(ui.painter(), rect, Color32::WHITE);
    } else {
        let text = match (inputs.textures.results.is_busy, inputs.problems.first()) {
            _ if inputs.textures.results.is_paused => "Mend your last change, then resume.".to_owned(),
            (true, _) => "Drawing…".to_owned(),
            (false, Some(problem)) => format!("No image yet: {}", problem.headline()),
            (false, None) => "No image yet: add a scene node.".to_owned(),
        };
        ui.place(rect, egui::Label::new(RichText::new(text).weak()));
    }
    if let Some(overlay) = &inputs.textures.overlay {
        overlay.paint(ui.painter(), rect, Color32::WHITE);
    }
}

/// Returns whether the camera or the sun is being moved.
fn interact(ui: &Ui, inputs: PanelInputs, response: &Response, commands: &mut Vec<Command>) -> bool {
    let plan = inputs.document.plan();
    let ground = inputs.textures.results.ground_view.as_ref();
    let is_drawing = ground.is_some_and(|view| draw_on_ground(ui, inputs, &GroundPointer { response, view }, commands));
    let mut is_moving = false;
    if let Some(step) = inputs.step.filter(|&step| plan[step].node_type.stage != Stage::Terrain)
        && !(is_drawing && response.dragged_by(PointerButton::Primary))
    {
        let moved = inputs.view.settings.camera;
        let camera =
            moved.unwrap_or_else(|| inputs.textures.scene_camera(&plan.scene_at(step, inputs.view.settings.time)));
        let navigation = camera::navigate(ui, response, camera);
        is_moving = navigation.is_active && navigation.camera.or(moved).is_some();
        commands.extend(navigation.camera.map(|camera| Command::SetCamera(Some(camera))));
    }
    if !is_drawing && let Some(ground) = ground {
        let pointer = GroundPointer { response, view: ground };
        is_moving |= editable_scene(inputs).is_some_and(|scene| sun::show(ui, inputs, &pointer, scene, commands));
        paint_probe(ui, inputs, response.rect);
        if inputs.view.tool == Tool::Probe {
            commands.extend(probe(response));
        } else {
            commands.extend(select_model(inputs, &pointer));
            is_moving |=
                inputs.selection.active().is_some_and(|id| model_handles::show(ui, inputs, &pointer, id, commands));
        }
    }
    is_moving
}

/// Runs the tool of the input that is being drawn. Returns false if there is none.
fn draw_on_ground(ui: &Ui, inputs: PanelInputs, pointer: &GroundPointer, commands: &mut Vec<Command>) -> bool {
    let Some((input, port, json)) = drawn_input(inputs) else { return false };
    pointer.response.clone().on_hover_cursor(CursorIcon::Crosshair);
    let brush = inputs.view.brush.for_port(port);
    commands.extend(match port.editor {
        Editor::Strokes => json.as_array().and_then(|strokes| brush::draw(ui, pointer, brush, input, strokes)),
        _ => port.read(json).ok().and_then(|points| track::draw(ui, pointer, input, points.pairs())),
    });
    true
}

/// The track or the strokes that the pointer draws, with their value.
fn drawn_input(inputs: PanelInputs<'_>) -> Option<(&PortRef, &Port, &Json)> {
    let input = inputs.view.drawn_input()?;
    let port = inputs.document.node_type_of(&input.node)?.port(&input.port)?;
    let json = AnimatedInput::find(inputs.document, &input.node, &input.port, 0.0)?.json;
    matches!(port.editor, Editor::Track | Editor::Strokes).then_some((input, port, json))
}

/// The scene node that the viewport looks through, unless it is outside the open graph or inside a group.
fn editable_scene(inputs: PanelInputs) -> Option<StepId> {
    inputs.document.plan().scene_of(inputs.step?).filter(|&scene| inputs.document.is_own_scene(scene))
}

/// A click on a model selects its node.
fn select_model(inputs: PanelInputs, pointer: &GroundPointer) -> Option<Command> {
    let at = pointer.response.interact_pointer_pos().filter(|_| pointer.response.clicked())?;
    let id = inputs.document.plan().owner(pointer.model_at(at)?);
    inputs.document.graph().nodes.contains_key(id).then(|| Command::Select(Selection::of_node(id)))
}

fn paint_probe(ui: &Ui, inputs: PanelInputs, rect: Rect) {
    if let Some(center) = inputs.view.probe_at.map(|at| rect.lerp_inside(at)) {
        for stroke in [Stroke::new(3.5, theme::CANVAS), Stroke::new(1.5, Color32::WHITE)] {
            for arm in [egui::Vec2::LEFT, egui::Vec2::RIGHT, egui::Vec2::UP, egui::Vec2::DOWN] {
                ui.painter().line_segment([center + 4.0 * arm, center + 12.0 * arm], stroke);
            }
        }
    }
}

/// A click pins a pixel.
fn probe(response: &Response) -> Option<Command> {
    response.clone().on_hover_cursor(CursorIcon::Crosshair);
    let pointer = response.interact_pointer_pos().filter(|_| response.clicked())?;
    let at = (pointer - response.rect.min) / response.rect.size();
    Some(Command::ProbeAt(Some(at.into())))
}

fn picture_size(ui: &Ui, rect: Rect) -> [u32; 2] {
    let limit = RenderSettings::MAX_SIDE.min(ui.input(|input| input.max_texture_side) as u32) as f32;
    let pixels = rect.size() * ui.pixels_per_point();
    let pixels = pixels * (limit / pixels.max_elem()).min(1.0);
    [pixels.x, pixels.y].map(|side| (side.round() as u32).max(1))
}

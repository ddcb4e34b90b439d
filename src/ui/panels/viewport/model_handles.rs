//! The handles that move, turn and scale the selected model.

use std::f32::consts::TAU;

use egui::{Color32, CursorIcon, Id, Pos2, Sense, Ui};
use glam::{Quat, Vec2, Vec3, Vec3Swizzles};
use serde_json::Value as Json;

use super::ground_pointer::GroundPointer;
use crate::library::json_rounded;
use crate::model::ModelNode;
use crate::session::Document;
use crate::ui::command::{AnimatedInput, Command};
use crate::ui::state::PanelInputs;
use crate::ui::widgets::{painted_widget, square, theme};

/// From the model's base to an axis handle's knob, in screen points.
const ARM_LENGTH: f32 = 64.0;
const KNOB_RADIUS: f32 = 6.0;

#[derive(Clone, Copy, PartialEq)]
enum Handle {
    /// Moves the model over the ground.
    Move,
    Along(Vec3),
    Turn,
    Scale,
}

const HANDLES: [(Handle, &str, Color32); 6] = [
    (Handle::Along(Vec3::X), "Move along X", theme::AXES[0]),
    (Handle::Along(Vec3::Y), "Move along Y", theme::AXES[1]),
    (Handle::Along(Vec3::Z), "Move along Z", theme::AXES[2]),
    (Handle::Turn, "Turn", theme::ACCENT),
    (Handle::Scale, "Scale", Color32::WHITE),
    (Handle::Move, "Move over the ground", Color32::WHITE),
];

/// A model's inputs, and where it was last drawn. A drag is measured from these as they were at its start.
#[derive(Clone, Copy)]
struct Pose {
    position: Vec3,
    rotation: Vec3,
    height: f32,
    is_on_ground: bool,
    /// The centre of the bottom of the model's bounding box.
    foot: Vec3,
    /// The length in metres that covers `ARM_LENGTH` on screen at the model's distance.
    arm: f32,
}

/// Returns whether a handle is being dragged.
pub fn show(ui: &Ui, inputs: PanelInputs, pointer: &GroundPointer, id: &str, commands: &mut Vec<Command>) -> bool {
    let (document, time) = (inputs.document, inputs.view.settings.time);
    let Some(pose) = Pose::of(pointer, document, id, time) else { return false };
    let painter = ui.painter_at(pointer.response.rect);
    let mut is_dragged = false;
    for (handle, label, color) in HANDLES {
        let path: Option<Vec<Pos2>> =
            pose.path(handle, pointer).into_iter().map(|point| pointer.project(point)).collect();
        let Some((path, &knob)) = path.as_ref().and_then(|path| Some((path, path.last()?))) else { continue };
        let response = painted_widget(ui, square(knob, 3.2 * KNOB_RADIUS), ui.id().with(label), Sense::drag(), label);
        let radius = if response.hovered() || response.dragged() { 1.3 * KNOB_RADIUS } else { KNOB_RADIUS };
        for stroke in theme::outlined(color) {
            painter.line(path.clone(), stroke);
        }
        let rounding = if handle == Handle::Scale { 0.0 } else { radius };
        painter.rect(square(knob, 2.0 * radius), rounding, color, (1.0, theme::PANEL), egui::StrokeKind::Outside);

        let memory = Id::new("model drag");
        if response.drag_started() {
            ui.data_mut(|data| data.insert_temp(memory, (pose, knob)));
        }
        if response.drag_delta() != egui::Vec2::ZERO
            && let Some((start, from)) = ui.data(|data| data.get_temp::<(Pose, Pos2)>(memory))
            && let Some(delta) = ui.input(|input| input.pointer.total_drag_delta())
        {
            let edit = |(input, value)| Some(AnimatedInput::find(document, id, input, time)?.set(value));
            commands.push(Command::edits(start.dragged(handle, pointer, from, from + delta).and_then(edit)));
        }
        is_dragged |= response.on_hover_cursor(CursorIcon::Grab).on_hover_text(label).dragged();
    }
    is_dragged
}

impl Pose {
    fn of(pointer: &GroundPointer, document: &Document, id: &str, time: f32) -> Option<Self> {
        let plan = document.plan();
        let mut step = plan[plan.find(id).filter(|&step| plan[step].id == id)?].clone();
        ModelNode::of(&step.node_type).filter(|node| *node == ModelNode::Model)?;
        step.set_time(time);
        let settings = step.settings();
        let height = settings.number("height");
        let batch = pointer.view.models.batches.iter().find(|batch| batch.node == id)?;
        let bounds = batch.instances.first()?.bounds(&batch.mesh);
        let foot = bounds.centre().with_y(bounds.low.y);
        let frustum = &pointer.view.frustum;
        let picture_metres = 2.0 * frustum.spread.y * (foot - frustum.eye).dot(frustum.forward);
        Some(Self {
            position: settings.vec3("position"),
            rotation: settings.vec3("rotation"),
            height: if height > 0.0 { height } else { batch.mesh.height },
            is_on_ground: settings.count("on_ground") > 0,
            foot,
            arm: picture_metres * ARM_LENGTH / pointer.response.rect.height(),
        })
    }

    /// The line of a handle, which ends at its knob.
    fn path(self, handle: Handle, pointer: &GroundPointer) -> Vec<Vec3> {
        let frustum = &pointer.view.frustum;
        let offsets = match handle {
            Handle::Move => vec![Vec3::ZERO],
            Handle::Along(axis) => vec![Vec3::ZERO, axis],
            Handle::Turn => {
                (0..=48).map(|step| Quat::from_rotation_y(TAU * step as f32 / 48.0) * (-1.4 * frustum.right)).collect()
            }
            Handle::Scale => vec![Vec3::ZERO, frustum.up + frustum.right],
        };
        offsets.into_iter().map(|offset| self.foot + self.arm * offset).collect()
    }

    /// The input that changes when the knob is dragged between two places on the screen, and its value.
    fn dragged(self, handle: Handle, pointer: &GroundPointer, from: Pos2, to: Pos2) -> Option<(&'static str, Json)> {
        let vector = |vector: Vec3| vector.to_array().map(|number| json_rounded(number, 2)).to_vec().into();
        let foot = pointer.project(self.foot)?;
        // The drag along the handle, in handle lengths. One that points at the camera is given a minimum length.
        let along = (to - from).dot((from - foot).normalized()) / from.distance(foot).max(0.25 * ARM_LENGTH);
        Some(match handle {
            Handle::Move => {
                let shift = match self.is_on_ground {
                    true => pointer.on_ground(pointer.on_screen(self.foot.xz())? + (to - from))?,
                    false => pointer.on_level(to, self.foot.y)?,
                } - self.foot.xz();
                let Vec2 { x, y: z } = shift;
                ("position", vector(self.position + Vec3::new(x, 0.0, z)))
            }
            Handle::Along(axis) => ("position", vector(self.position + axis * self.arm * along)),
            // Seen from eye level the ring is nearly a line, so the turn follows the pointer sideways.
            Handle::Turn => {
                let degrees = self.rotation.y + (to.x - from.x).round();
                ("rotation", vector(self.rotation.with_y((degrees + 180.0).rem_euclid(360.0) - 180.0)))
            }
            Handle::Scale => ("height", json_rounded((self.height * along.exp2()).clamp(1e-3, 1e5), 3)),
        })
    }
}

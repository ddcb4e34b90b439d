//! The notes that lie over the picture: how it differs from the graph's own, and the way back.

use egui::Ui;
use glam::Vec3;

use super::scene;
use crate::compile::{Camera, StepId};
use crate::graph::Input;
use crate::lab::{Progress, Scopes};
use crate::library::json_rounded;
use crate::ui::command::Command;
use crate::ui::desk::Desk;
use crate::ui::pictures::Pictures;
use crate::ui::{readings, scopes, theme};

pub fn show(ui: &mut Ui, desk: &mut Desk, pictures: &Pictures) {
    let gallery = &pictures.gallery;
    if pictures.main.is_some() && desk.is_stale() {
        caption(ui, |ui| ui.colored_label(theme::ERROR, "Last good picture"));
    }
    if let Some(fault) = &gallery.findings.fault {
        caption(ui, |ui| {
            ui.colored_label(theme::of_bytes(Scopes::SPOILT), "■");
            ui.label("NaN or infinite, first made by");
            let is_clicked =
                ui.button(fault.node.as_deref().unwrap_or_default()).on_hover_text(&fault.message).clicked();
            desk.commands.extend(is_clicked.then(|| Command::Jump(fault.clone())));
        });
    }
    if let Some(id) = desk.viewed.clone() {
        caption(ui, |ui| {
            ui.colored_label(theme::ACCENT, format!("Preview of {id}"));
            desk.viewed.take_if(|_| ui.button("Back to output").clicked());
        });
    }
    if let Some(Progress { node, percent }) = &gallery.progress {
        let bar = egui::ProgressBar::new(f32::from(*percent) / 100.0).desired_width(180.0).corner_radius(3.0);
        caption(ui, |ui| ui.add(bar.text(format!("Growing {node}: {percent}%"))));
    }
    if desk.pen.is_some() {
        caption(ui, |ui| {
            ui.colored_label(theme::ACCENT, "Click or drag to go on from the track's end");
            desk.pen.take_if(|_| ui.button("Done").clicked());
        });
    }
    if let Some(camera) = desk.camera {
        caption(ui, |ui| {
            desk.camera.take_if(|_| ui.button("Reset view").clicked());
            if let Some(scene) = scene(desk).filter(|_| ui.button("Keep as scene camera").clicked()) {
                keep_camera(desk, scene, camera);
            }
        });
    }
    if desk.scopes.false_color {
        caption(ui, |ui| {
            scopes::legend(ui);
            desk.scopes.false_color = !ui.button("True colour").clicked();
        });
    }
    if let Some(pin) = desk.pin {
        let [x, y] = [0, 1].map(|axis| (pin[axis] * desk.shot.size[axis] as f32) as u32);
        let shown = desk.viewed_step().map(|step| desk.document.plan()[step].id.clone()).unwrap_or_default();
        caption(ui, |ui| {
            ui.colored_label(theme::ACCENT, format!("Pixel {x}, {y}"));
            for reading in readings::of(gallery, &shown).take(1) {
                readings::show(ui, reading);
            }
            desk.pin.take_if(|_| ui.button("Unpin").clicked());
        });
    }
}

fn caption<R>(ui: &mut Ui, content: impl FnOnce(&mut Ui) -> R) {
    theme::pill().show(ui, |ui| ui.horizontal(content));
}

fn keep_camera(desk: &mut Desk, scene: StepId, camera: Camera) {
    let id = desk.document.plan()[scene].id.clone();
    let to_millimetre = |metres: f32| json_rounded(metres, 3);
    let value = |point: Vec3| Some(Input::Value(point.to_array().map(to_millimetre).to_vec().into()));
    desk.set(&id, "camera_position", value(camera.position));
    desk.set(&id, "camera_target", value(camera.target));
    desk.camera = None;
}

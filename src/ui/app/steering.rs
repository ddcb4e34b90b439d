//! Steers a walker with the keys while time plays, and keeps that run in the graph.

use egui::{Context, Key, Modifiers};
use glam::Vec2;
use serde_json::{Value as Json, json};

use super::App;
use super::editor_state::EditorState;
use crate::compile::Camera;
use crate::diagnostic::Diagnostic;
use crate::graph::{Edit, Input, MAX_DURATION};
use crate::library::json_rounded;
use crate::model::Run;
use crate::ui::state::Steering;

/// Each key with its direction, ahead and to the right, and whether it has other uses outside the viewport.
const KEYS: [(Key, Vec2, bool); 8] = [
    (Key::W, Vec2::X, false),
    (Key::S, Vec2::NEG_X, false),
    (Key::D, Vec2::Y, false),
    (Key::A, Vec2::NEG_Y, true),
    (Key::ArrowUp, Vec2::X, true),
    (Key::ArrowDown, Vec2::NEG_X, true),
    (Key::ArrowRight, Vec2::Y, true),
    (Key::ArrowLeft, Vec2::NEG_Y, true),
];
/// While a walker is steered, the timeline ends at least this many seconds after the present time.
const TIME_AHEAD: f32 = 2.0;

impl App {
    /// The direction of the keys that steer. Call it before the shortcuts, which then do not get those keys.
    pub(super) fn steering_keys(&self, context: &Context) -> Vec2 {
        let can_steer = self.editor.panel_inputs(&self.textures, None).steerable_walker().is_some();
        if !can_steer || !self.panels.timeline.is_playing() || self.is_modal_open() || context.text_edit_focused() {
            return Vec2::ZERO;
        }
        context.input_mut(|input| {
            // With the right button down, the same keys fly the camera.
            if input.modifiers.command || input.pointer.secondary_down() {
                return Vec2::ZERO;
            }
            let is_walking = KEYS.iter().any(|&(key, _, is_shared)| !is_shared && input.key_down(key));
            let takes_all = is_walking || self.panels.is_viewport_hovered;
            let mut direction = Vec2::ZERO;
            for (key, own, _) in KEYS.into_iter().filter(|&(_, _, is_shared)| takes_all || !is_shared) {
                direction += own * f32::from(input.consume_key(Modifiers::NONE, key) || input.key_down(key));
            }
            direction
        })
    }

    /// Begins a run at the first key, and ends it when time stops playing.
    pub(super) fn steer(&mut self, keys: Vec2) {
        let walker = self.editor.panel_inputs(&self.textures, None).steerable_walker().map(str::to_owned);
        let (EditorState { document, view, .. }, timeline) = (&mut self.editor, &mut self.panels.timeline);
        let Some(seen) = &self.textures.results.ground_view else { return };
        if keys != Vec2::ZERO
            && let Some(walker) = walker
            && let Some(motion) = seen.motion(&walker)
            && view.steering.as_ref().is_none_or(|steering| steering.walker != walker)
        {
            view.steering = Some(Steering::new(walker, Run::new(motion, timeline.time)));
            if !seen.follows_walker {
                let fov = document.plan().scene(document.plan().main_scene()).camera.fov;
                view.settings.camera = Some(Camera { fov, ..Camera::BEHIND_WALKER });
            }
        }
        let Some(steering) = &mut view.steering else { return timeline.run_end = 0.0 };
        let goes_on = if steering.is_live() { !steering.is_after(timeline.time) } else { keys != Vec2::ZERO };
        if goes_on && timeline.is_playing() {
            steering.steer(document.plan(), keys, timeline.time, &seen.ground);
            timeline.run_end = timeline.run_end.max((timeline.time + TIME_AHEAD).ceil());
        } else {
            steering.stop(&seen.ground);
        }
    }
}

impl EditorState {
    /// Makes the steered run the walker's path and timing.
    pub fn keep_run(&mut self) -> Result<(), Diagnostic> {
        let Some(steering) = &self.view.steering else { return Ok(()) };
        let id = &steering.walker;
        if !self.document.graph().nodes.contains_key(id) {
            return Err(Diagnostic::error(format!(
                "the walker {id:?} is inside a group, so its path cannot be set here"
            )));
        }
        let run = steering.timed_path();
        let points: Json = run.points.iter().map(|at| json!([json_rounded(at.x, 3), json_rounded(at.y, 3)])).collect();
        let keys: Json = run.keys.iter().map(|key| json!(key.map(|number| json_rounded(number as f32, 4)))).collect();
        let values = [("path", points), ("distance", json!({ "keys": keys }))];
        self.document.edit_all(values.map(|(input, value)| Edit::set(id, input, Some(Input::Value(value)))));
        let end = run.keys.last().map_or(0.0, |[seconds, _]| seconds.ceil() as f32).min(MAX_DURATION);
        self.document.edit_all(self.document.graph().duration.filter(|old| *old < end).map(|_| Edit::SetDuration(end)));
        self.report(Ok(format!("The run is now the path of {id}")));
        self.view.steering = None;
        Ok(())
    }
}

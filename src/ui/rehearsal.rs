//! Runs the window's own code without a window, for the benchmark.

use std::path::Path;

use egui::{Context, Event, Modifiers, PointerButton, RawInput, Rect, pos2, vec2};

use super::app::App;
use super::home::Home;
use crate::lab::Project;

/// Opens `project` at 1600×900, and returns a function that pans its whole graph for one frame.
pub fn panning(project: Project, folder: &Path) -> impl FnMut() + use<> {
    let home =
        Home { autosave: folder.into(), preferences: folder.join("preferences.json"), shelf: None, editor: None };
    let context = Context::default();
    let mut app = App::new(&context, project, home);
    let mut frame = move |events: Vec<Event>| {
        let screen_rect = Some(Rect::from_min_size(pos2(0.0, 0.0), vec2(1600.0, 900.0)));
        let mut output = context.run_ui(RawInput { screen_rect, events, ..Default::default() }, |ui| app.show(ui));
        output.textures_delta.clear();
        context.tessellate(output.shapes, 1.0);
    };
    let (mut at, mut stride) = (pos2(10.0, 700.0), 8.0);
    for _ in 0..3 {
        frame(vec![Event::PointerMoved(at)]);
    }
    frame(vec![Event::PointerButton {
        pos: at,
        button: PointerButton::Middle,
        pressed: true,
        modifiers: Modifiers::NONE,
    }]);
    move || {
        stride = if (10.0..300.0).contains(&(at.x + stride)) { stride } else { -stride };
        at.x += stride;
        frame(vec![Event::PointerMoved(at)]);
    }
}

//! The longest frame on the window's thread, while the other threads compile, draw and simulate.

use std::thread;
use std::time::{Duration, Instant};

use dunelab::internals::{Edit, HeadlessWindow};
use egui::{Event, Key, Modifiers};

use crate::measure::Target::AtMost;
use crate::measure::{report, time};
use crate::project::{TempProject, WAIT_LIMIT, set_number};

/// The pause after each frame. It leaves the other threads as much of the CPU as a real window would.
const FRAME_INTERVAL: Duration = Duration::from_millis(16);

struct TimedWindow {
    window: HeadlessWindow,
    /// In milliseconds, since the last report.
    longest_frame: f64,
}

impl TimedWindow {
    fn frame(&mut self, events: Vec<Event>, edits: Vec<Edit>) {
        let milliseconds = time(|| self.window.frame(events, edits));
        self.longest_frame = self.longest_frame.max(milliseconds);
        thread::sleep(FRAME_INTERVAL);
    }

    fn edit(&mut self, edit: Edit) {
        self.frame(Vec::new(), vec![edit]);
    }

    /// Presses a key, and runs the next frames, in which a dialog is laid out or the focus moves.
    fn press(&mut self, modifiers: Modifiers, key: Key) {
        for pressed in [true, false] {
            self.frame(vec![Event::Key { key, physical_key: None, pressed, repeat: false, modifiers }], Vec::new());
        }
        self.frame(Vec::new(), Vec::new());
    }

    fn run_until(&mut self, what: &str, is_done: impl Fn(&HeadlessWindow) -> bool) {
        let started = Instant::now();
        while !is_done(&self.window) {
            assert!(started.elapsed() < WAIT_LIMIT, "timed out waiting for {what}");
            self.frame(Vec::new(), Vec::new());
        }
    }

    fn finish_drawing(&mut self) {
        self.run_until("the pictures", |window| !window.is_drawing());
        // This frame uploads the last of them.
        self.frame(Vec::new(), Vec::new());
    }

    fn report(&mut self, during: &str) {
        report(&format!("longest frame, ms: {during}"), self.longest_frame, AtMost(16.0), "");
        self.longest_frame = 0.0;
    }
}

pub fn run() {
    let mut project = TempProject::journey();
    let config_folder = tempfile::tempdir().expect("a folder");
    let mut window = HeadlessWindow::open(project.locate(), config_folder.path(), None);
    // The first frame loads the fonts, before a real window is visible.
    window.frame(Vec::new(), Vec::new());
    let mut timed = TimedWindow { window, longest_frame: 0.0 };
    timed.finish_drawing();
    timed.report("the first pictures");

    for _ in 0..5 {
        let revision = timed.window.library_revision();
        project.save_new_shader();
        timed.run_until("the shader to reload", |window| window.library_revision() != revision);
        timed.finish_drawing();
    }
    timed.report("shader saves");

    for (id, input) in [("rim", "power"), ("grade", "exposure")] {
        for step in 1..=30 {
            timed.edit(set_number(id, input, 0.1 * f64::from(step)));
        }
        timed.finish_drawing();
    }
    timed.report("value edits");

    timed.edit(set_number("erode", "particles", 2e6));
    timed.finish_drawing();
    timed.report("a simulation");

    // The graph is closed while it simulates. It is saved first, so that no question is asked.
    timed.edit(set_number("erode", "particles", 4e6));
    timed.press(Modifiers::COMMAND, Key::S);
    timed.report("saving the graph");

    let name = timed.window.graph_name();
    timed.press(Modifiers::COMMAND, Key::P);
    timed.report("showing the presets");

    // The focus moves past the dialog's close button to the first preset.
    for key in [Key::Tab, Key::Tab, Key::Enter] {
        timed.press(Modifiers::NONE, key);
    }
    assert!(timed.window.graph_name() != name, "the keys opened no preset");
    timed.finish_drawing();
    timed.report("opening another graph");
}

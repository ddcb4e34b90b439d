//! The time of a frame on the window's thread, with a large graph visible.

use dunelab::internals::{HeadlessWindow, Project};
use egui::{Event, Key, Modifiers, PointerButton, pos2};
use serde_json::{Value as Json, json};

use crate::measure::Target::AtMost;
use crate::measure::{race, ratio, report, time};

pub fn run() {
    let folder = tempfile::tempdir().expect("a folder");
    let frames = |count: usize| {
        let link = |index: usize| json!({ "type": "mix", "inputs": { "a": { "from": format!("n{}", index - 1) } } });
        let mut nodes: Json = (1..count).map(|index| (format!("n{index}"), link(index))).collect();
        nodes["n0"] = json!({ "type": "color" });
        let layout: Json =
            (0..count).map(|index| (format!("n{index}"), json!([index % 25 * 190, index / 25 * 190]))).collect();
        let file = folder.path().join(format!("{count}.json"));
        std::fs::write(&file, json!({ "version": 1, "nodes": nodes, "layout": layout }).to_string()).expect("a file");
        let project = Project::locate(&file, None, &[]).expect("a graph");
        let mut pan = panning(HeadlessWindow::open(project, folder.path(), None));
        move || time(&mut pan)
    };
    let times = race(301, [&mut frames(200), &mut frames(25)]);
    ratio("panning with 200 nodes visible, over 25", times, "ms", AtMost(8.0));
    report("ms to lay out and tessellate one such frame", times[0], AtMost(16.0), "");
    unfolding(folder.path());
}

/// The frames in which `journey` is arranged anew, as its largest frame is unfolded and folded.
fn unfolding(folder: &std::path::Path) {
    let mut window = HeadlessWindow::open(Project::preset("journey").expect("the preset"), folder, None);
    let key = Event::Key { key: Key::O, physical_key: None, pressed: true, repeat: false, modifiers: Modifiers::NONE };
    let mut toggle = || {
        window.frame(vec![key.clone()], Vec::new());
        time(|| window.frame(Vec::new(), Vec::new()))
    };
    report("ms for the frame that arranges journey", race(21, [&mut toggle])[0], AtMost(16.0), "");
}

/// A function that pans the graph panel for one frame.
fn panning(mut window: HeadlessWindow) -> impl FnMut() {
    let mut pointer = pos2(10.0, 700.0);
    let mut step = 8.0;
    for _ in 0..3 {
        window.frame(vec![Event::PointerMoved(pointer)], Vec::new());
    }
    let press =
        Event::PointerButton { pos: pointer, button: PointerButton::Middle, pressed: true, modifiers: Modifiers::NONE };
    window.frame(vec![press], Vec::new());
    move || {
        if !(10.0..300.0).contains(&(pointer.x + step)) {
            step = -step;
        }
        pointer.x += step;
        window.frame(vec![Event::PointerMoved(pointer)], Vec::new());
    }
}

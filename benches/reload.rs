//! The time from a saved file or a moved slider to a new picture.

use std::cell::RefCell;
use std::fs;
use std::sync::{Arc, mpsc};
use std::time::Instant;

use dunelab::internals::{
    Document, Evaluator, FramePart, Plan, ProgramKind, RenderRequest, RenderResults, RenderSettings, RenderThread,
    Workers,
};
use serde_json::json;

use crate::measure::Target::{AtMost, Unset};
use crate::measure::{medians, race, ratio, report, time};
use crate::project::{TempProject, WAIT_LIMIT, built_in_node, set_number, swizzles};

const SIZE: [u32; 2] = [1280, 720];

/// A document and its render thread, with no user interface.
struct Session {
    document: Document,
    render_thread: RenderThread,
    wakes: mpsc::Receiver<()>,
    size: [u32; 2],
    project: TempProject,
}

impl Session {
    fn open(project: TempProject, size: [u32; 2]) -> Self {
        let mut document = Document::open(project.locate());
        let (sender, wakes) = mpsc::channel();
        let wake = Arc::new(move || _ = sender.send(()));
        document.watch(wake.clone());
        let render_thread = RenderThread::start(&Workers::new(wake, Arc::default(), None));
        let mut session = Self { document, render_thread, wakes, size, project };
        session.run_until(|results| !results.is_busy);
        session
    }

    /// Blocks until another thread has news. Fails if the wait that began at `started` has taken too long.
    fn wait_for_wake(&self, started: Instant) {
        let remaining = WAIT_LIMIT.checked_sub(started.elapsed()).expect("a result in time");
        self.wakes.recv_timeout(remaining).expect("a result in time");
    }

    /// Refreshes the document and requests its pictures, as the window does, until `is_done` accepts the results.
    fn run_until(&mut self, is_done: impl Fn(&RenderResults) -> bool) {
        let started = Instant::now();
        loop {
            self.document.refresh();
            let plan = self.document.plan();
            self.render_thread.request(RenderRequest {
                shown: self.document.step_to_draw(None).ok(),
                thumbnails: plan.steps().map(|(step, _)| step).collect(),
                thumbnail_size: [128, 72],
                ..RenderRequest::new(plan.clone(), self.size)
            });
            let results = self.render_thread.results();
            if let Some(problem) = &results.picture_problem {
                panic!("{problem}");
            }
            if is_done(&results) {
                return;
            }
            self.wait_for_wake(started);
        }
    }

    fn save_shader(&mut self) {
        self.save(TempProject::save_new_shader);
    }

    /// Waits until the document has loaded what `write` saves.
    fn save(&mut self, write: impl FnOnce(&mut TempProject)) {
        let started = Instant::now();
        write(&mut self.project);
        while !self.document.refresh() {
            self.wait_for_wake(started);
        }
    }

    /// Milliseconds from `change` until the picture is new, and until the preview of `last` is too.
    fn time_change(&mut self, last: &str, change: impl FnOnce(&mut Self)) -> [f64; 2] {
        let old = self.render_thread.results();
        let started = Instant::now();
        let elapsed = || started.elapsed().as_secs_f64() * 1e3;
        change(self);
        self.run_until(|new| new.picture.iter().zip(&old.picture).any(|(new, old)| !new.is_same(old)));
        let picture = elapsed();
        self.run_until(|new| !new.thumbnails[last].is_same(&old.thumbnails[last]));
        let previews = elapsed();
        self.run_until(|results| !results.is_busy);
        [picture, previews]
    }

    /// Milliseconds from an edit of `journey` until the picture is new.
    fn time_edit(&mut self, id: &str, input: &str, value: f64) -> f64 {
        let [picture, _] = self.time_change("tonemap", |session| session.document.edit(set_number(id, input, value)));
        picture
    }
}

/// Milliseconds to link and validate the scene's shader, and for the driver to compile it and shade the cached
/// geometry once: no post passes, and no reading back.
fn time_floor(evaluator: &mut Evaluator, plan: &Plan, settings: &RenderSettings) -> [f64; 2] {
    let scene = plan.main_scene().expect("a scene");
    let terrain_set = evaluator.terrains.build_for(plan, [scene], &());
    let program = ProgramKind::Picture(scene);
    let part = FramePart::Shading(program);
    let linking = time(|| program.compile(plan).expect("a shader"));
    let whole = time(|| {
        evaluator
            .on(&terrain_set, plan, settings)
            .drawing(part.subject())
            .expect("a shader")
            .time(part, 1)
            .expect("a picture")
    });
    [linking, whole - linking]
}

pub fn run() {
    let mut session = Session::open(TempProject::journey(), SIZE);
    let mut evaluator = Evaluator::new(None);
    let settings = RenderSettings { samples: 1, ..RenderSettings::new(SIZE) };
    let mut round = || {
        let mut loading = 0.0;
        let [picture, previews] = session.time_change("tonemap", |session| loading = time(|| session.save_shader()));
        let [linking, floor] = time_floor(&mut evaluator, session.document.plan(), &settings);
        let [number, number_previews] =
            session.time_change("tonemap", |session| session.save(TempProject::save_new_number));
        [picture, previews, number, number_previews, floor, loading + linking]
    };
    let [first_picture, ..] = round();
    let rounds: Vec<[f64; 6]> = (0..7).map(|_| round()).collect();
    let [picture, previews, number, number_previews, floor, overhead] = medians(&rounds);
    ratio("a saved number to the frame, over the floor", [number, floor], "ms", AtMost(0.35));
    ratio("the same until all previews are fresh", [number_previews, floor], "ms", AtMost(0.5));
    ratio("saved code to the frame, over the floor", [picture, floor], "ms", AtMost(0.6));
    report("of that, ms to watch, read, link and validate", overhead, AtMost(20.0), "");
    ratio("the same until all previews are fresh", [previews, floor], "ms", AtMost(1.6));
    ratio("a file's first save to the frame, once", [first_picture, floor], "ms", Unset);

    let before = session.render_thread.results().work;
    let frame = session.time_edit("rim", "power", 3.0);
    let between = session.render_thread.results().work;
    let shaders = between.shaders - before.shaders;
    report("value edit: shaders compiled", shaders as f64, AtMost(0.0), &format!("frame in {frame:.0} ms"));

    let frame = session.time_edit("grade", "exposure", 0.5);
    let passes = session.render_thread.results().work.surface_passes - between.surface_passes;
    report("post edit: surface passes", passes as f64, AtMost(0.0), &format!("frame in {frame:.0} ms"));
}

/// The milliseconds from a saved number to the frame, and from saved code.
pub fn saves(size: [u32; 2]) -> [f64; 2] {
    let mut session = Session::open(TempProject::journey(), size);
    let writes: [fn(&mut TempProject); 2] = [TempProject::save_new_number, TempProject::save_new_shader];
    let mut round = || writes.map(|write| session.time_change("tonemap", |session| session.save(write))[0]);
    // A file's first save compiles more.
    round();
    medians(&[round(), round(), round()])
}

pub fn displace() {
    let nodes = json!({
        "shape": { "type": "shape" },
        "land": { "type": "displace", "inputs": { "height": { "from": "shape" }, "resolution": 1024, "size": 800 } },
        "scene": { "inputs": { "terrain": { "from": "land" } } },
    });
    let craters = built_in_node("craters").expect("craters.wgsl");
    let shape = |edit: u32| {
        craters
            .replace("fn craters", "fn shape")
            .replace("spacing *= 0.42", &format!("spacing *= 0.42 + 1e-3 * {}", swizzles(edit, "surface.normal")))
    };
    let project = TempProject::new(&json!({ "version": 2, "extends": "journey@1", "nodes": nodes }));
    project.write_node("shape", &shape(0));
    let session = RefCell::new(Session::open(project, SIZE));
    let mut edits = 0;
    let mut save_shape = || {
        edits += 1;
        session
            .borrow_mut()
            .time_change("tonemap", |session| session.save(|project| project.write_node("shape", &shape(edits))))[0]
    };
    let mut save_surface = || session.borrow_mut().time_change("tonemap", Session::save_shader)[0];
    ratio(
        "a saved displace file at 1024², over a surface file",
        race(7, [&mut save_shape, &mut save_surface]),
        "ms",
        AtMost(2.0),
    );
}

/// The resident set of the process, which includes the driver's memory.
fn resident_megabytes() -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
    line.and_then(|line| line.trim().trim_end_matches(" kB").parse().ok()).unwrap_or(f64::NAN) / 1e3
}

pub fn soak() {
    let nodes =
        json!({ "rim": { "type": "rim" }, "scene": { "type": "scene", "inputs": { "surface": { "from": "rim" } } } });
    let project = TempProject::new(&json!({ "version": 1, "nodes": nodes, "output": "scene" }));
    let mut session = Session::open(project, [64, 36]);
    let mut memory_after = |reloads: usize| {
        for _ in 0..reloads {
            session.time_change("scene", Session::save_shader);
        }
        [crate::ALLOCATOR.current_usage() as f64 / 1e6, resident_megabytes()]
    };
    let [early_heap, early_process] = memory_after(100);
    let [late_heap, late_process] = memory_after(900);
    ratio("Rust heap after 1,000 reloads, over that after 100", [late_heap, early_heap], "MB", AtMost(1.1));
    ratio("the whole process, with the driver's compiler", [late_process, early_process], "MB", AtMost(1.1));
}

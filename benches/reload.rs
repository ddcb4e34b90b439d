//! The loop that users live in: from a saved file or a moved slider to a new picture.

use std::fs;
use std::sync::{Arc, mpsc};
use std::time::Instant;

use dunelab::internals::{
    BUILT_IN, Document, Edit, Evaluator, Input, Project, RenderRequest, RenderResults, RenderSettings, RenderThread,
    Workers, presets,
};
use serde_json::{Value as Json, json};

use crate::measure::Target::AtMost;
use crate::measure::{race, ratio, report, time};

const SIZE: [u32; 2] = [1280, 720];

/// The lab without its window.
struct Lab {
    folder: tempfile::TempDir,
    document: Document,
    render_thread: RenderThread,
    woken: mpsc::Receiver<()>,
    size: [u32; 2],
    saves: u32,
    /// The longest that this thread, the window's, has been held up, in milliseconds.
    longest_call: f64,
}

impl Lab {
    fn open(graph: &Json, size: [u32; 2]) -> Self {
        let folder = tempfile::tempdir().expect("a folder");
        fs::create_dir_all(folder.path().join("shaders/nodes")).expect("a folder");
        fs::write(folder.path().join("g.json"), graph.to_string()).expect("a file");
        let mut document = Document::open(Project::locate(&folder.path().join("g.json"), None, &[]).expect("a graph"));
        let (wake, woken) = mpsc::channel();
        let wake = Arc::new(move || _ = wake.send(()));
        document.watch(wake.clone());
        let mut lab = Self {
            folder,
            document,
            render_thread: RenderThread::start(&Workers::new(wake, Arc::default())),
            woken,
            size,
            saves: 0,
            longest_call: 0.0,
        };
        lab.until(|results| !results.is_busy);
        lab
    }

    /// Does what the window does on each frame, until the gallery is as wanted.
    fn until(&mut self, is_done: impl Fn(&RenderResults) -> bool) {
        loop {
            let started = Instant::now();
            self.document.refresh();
            let plan = self.document.plan().clone();
            let shown = self.document.step_to_draw(None).ok();
            let thumbnails = plan.steps().map(|(step, _)| step).collect();
            self.render_thread.request(RenderRequest {
                shown,
                thumbnails,
                thumbnail_size: [128, 72],
                ..RenderRequest::new(plan, self.size)
            });
            let results = self.render_thread.results();
            self.longest_call = self.longest_call.max(started.elapsed().as_secs_f64() * 1e3);
            if is_done(&results) || self.woken.recv().is_err() {
                return;
            }
        }
    }

    /// Saves a `rim.wgsl` that no cache has seen, and waits until the document has it.
    fn save(&mut self) {
        self.saves += 1;
        let rim = BUILT_IN.get_file("nodes/rim.wgsl").and_then(|file| file.contents_utf8()).expect("rim.wgsl");
        let code = rim.replace("return color", &format!("return 1.{:05} * color", self.saves));
        fs::write(self.folder.path().join("shaders/nodes/rim.wgsl"), code).expect("a file");
        while !self.document.refresh() && self.woken.recv().is_ok() {}
    }

    /// Milliseconds from `change` until the picture is new, and until the preview of `last` is too.
    fn react(&mut self, last: &str, change: impl FnOnce(&mut Self)) -> [f64; 2] {
        let old = self.render_thread.results();
        let started = Instant::now();
        let part = || started.elapsed().as_secs_f64() * 1e3;
        change(self);
        self.until(|new| new.picture.as_ref().map(Arc::as_ptr) != old.picture.as_ref().map(Arc::as_ptr));
        let picture = part();
        self.until(|new| !Arc::ptr_eq(&new.thumbnails[last], &old.thumbnails[last]));
        let previews = part();
        self.until(|results| !results.is_busy);
        [picture, previews]
    }

    fn set(&mut self, id: &str, input: &str, value: f64) {
        self.document.edit(Edit::Set {
            id: id.to_owned(),
            input: input.to_owned(),
            to: Some(Input::Value(json!(value))),
        });
    }
}

/// `journey`, filled up to 30 nodes.
fn journey() -> Json {
    let text = presets().find(|(name, _)| *name == "journey").expect("the preset").1;
    let mut graph: Json = serde_json::from_str(text).expect("JSON");
    let count = graph["nodes"].as_object().map_or(0, |nodes| nodes.len());
    (count..30).for_each(|index| graph["nodes"][format!("extra_{index}")] = json!({ "type": "slope_mask" }));
    graph
}

pub fn run() {
    let mut lab = Lab::open(&journey(), SIZE);
    let mut evaluator = Evaluator::new(None);
    let settings = RenderSettings { samples: 1, ..RenderSettings::new(SIZE) };
    let mut round = || {
        let mut noticed = 0.0;
        let [picture, previews] = lab.react("tonemap", |lab| noticed = time(|| lab.save()));
        let [linking, floor] = evaluator.time_floor(lab.document.plan(), &settings).expect("a picture");
        [picture, previews, floor, noticed + linking]
    };
    round();
    let rounds: Vec<[f64; 4]> = (0..7).map(|_| round()).collect();
    let [picture, previews, floor, own] = [0, 1, 2, 3].map(|figure| {
        let mut figures = rounds.iter().map(|round| round[figure]);
        race(rounds.len(), [&mut || figures.next().unwrap_or_default()])[0]
    });
    ratio("file saved to new frame, over the floor", [picture, floor], "ms", AtMost(1.2));
    report("of that, ms to watch, read, link and validate", own, AtMost(20.0), "");
    ratio("file saved to 30 fresh previews, over the floor", [previews, floor], "ms", AtMost(2.5));

    let before = lab.render_thread.results().work;
    let [frame, _] = lab.react("tonemap", |lab| lab.set("rim", "power", 3.0));
    let between = lab.render_thread.results().work;
    report(
        "value edit: shaders compiled",
        (between.shaders - before.shaders) as f64,
        AtMost(0.0),
        &format!("frame in {frame:.0} ms"),
    );
    let [frame, _] = lab.react("tonemap", |lab| lab.set("grade", "exposure", 0.5));
    let passes = lab.render_thread.results().work.surface_passes - between.surface_passes;
    report("post edit: surface passes", passes as f64, AtMost(0.0), &format!("frame in {frame:.0} ms"));
    lab.react("tonemap", |lab| lab.set("erode", "particles", 2e6));
    report(
        "longest call on the window's thread, ms",
        lab.longest_call,
        AtMost(16.0),
        "through all the above and a simulation",
    );
}

/// Resident megabytes, the driver's included.
fn resident() -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
    line.and_then(|line| line.trim().trim_end_matches(" kB").parse().ok()).unwrap_or(f64::NAN) / 1e3
}

pub fn soak() {
    let nodes =
        json!({ "rim": { "type": "rim" }, "scene": { "type": "scene", "inputs": { "surface": { "from": "rim" } } } });
    let mut lab = Lab::open(&json!({ "version": 1, "nodes": nodes, "output": "scene" }), [64, 36]);
    let mut reload = |count: usize| {
        (0..count).for_each(|_| _ = lab.react("scene", Lab::save));
        [crate::ALLOCATOR.current_usage() as f64 / 1e6, resident()]
    };
    let early = reload(100);
    let late = reload(900);
    ratio("Rust heap after 1,000 reloads, over that after 100", [late[0], early[0]], "MB", AtMost(1.1));
    ratio("the whole process, with the driver's compiler", [late[1], early[1]], "MB", AtMost(1.1));
}

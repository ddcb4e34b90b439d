//! What a frame costs the CPU while the camera orbits. wgpu's `noop` backend stands for a GPU that takes no time.

use std::fs;
use std::sync::{Arc, mpsc};

use dunelab::internals::{
    Camera, Document, Edit, Gpu, HeadlessWindow, Input, Project, RenderRequest, RenderThread, Wire, Workers,
};
use egui::{Event, Modifiers, PointerButton, pos2};
use serde_json::{Value as Json, json};

use crate::measure::Target::AtMost;
use crate::measure::{race, ratio, report, time};
use crate::project::WAIT_LIMIT;

const PREVIEWS: usize = 30;
const FRAMES: u32 = 100;

pub fn run() {
    let folder = tempfile::tempdir().expect("a folder");
    let mut orbit = orbiting(storm(None));
    let [renderer, window] = race(9, [&mut orbit, &mut dragging(folder.path())]);
    ratio("renderer's CPU time, over the window's own frame", [renderer, window], "ms", AtMost(0.5));
    report("ms of that: 2560x1440 with 30 previews", renderer, AtMost(1.0), "");
    let times = race(9, [&mut orbiting(storm(Some(4096))), &mut orbiting(storm(Some(256)))]);
    ratio("the same with a terrain of 4096², over 256²", times, "ms", AtMost(1.2));
    let times = race(9, [&mut orbiting(with_rocks()), &mut orbiting(storm(None))]);
    ratio("the same with 10,000 scattered rocks, over none", times, "ms", AtMost(1.2));
}

pub fn noop_gpu() -> Gpu {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    descriptor.backends = wgpu::Backends::NOOP;
    descriptor.flags = wgpu::InstanceFlags::empty();
    descriptor.backend_options.noop.enable = true;
    descriptor.backend_options.noop.device_type = Some(wgpu::DeviceType::DiscreteGpu);
    let adapter = pollster::block_on(wgpu::Instance::new(descriptor).request_adapter(&Default::default()));
    let adapter = adapter.expect("the noop adapter");
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).expect("a device");
    Gpu::new(&adapter, device, queue, || ())
}

fn add(id: &str, type_name: &str) -> Edit {
    Edit::Add { id: id.to_owned(), type_name: type_name.to_owned(), at: None }
}

fn set(id: &str, input: &str, value: Json) -> Edit {
    Edit::set(id, input, Some(Input::Value(value)))
}

/// `storm`, padded until 30 of its nodes have previews that follow the camera. Terrain nodes' maps do not.
fn storm(resolution: Option<u32>) -> Document {
    let mut document = Document::open(Project::preset("storm@2").expect("the preset"));
    let plan = document.plan();
    let live = plan.steps().filter(|(step, _)| plan.scene_of(*step).is_some()).count();
    let mut edits: Vec<Edit> = (live..PREVIEWS).map(|index| add(&format!("extra_{index}"), "slope_mask")).collect();
    if let Some(resolution) = resolution {
        edits.push(add("sized", "heightfield"));
        edits.push(set("sized", "resolution", json!(resolution)));
        edits.push(Edit::wire(Wire::new("sized", None), "scene", "terrain"));
    }
    document.edit_all(edits);
    document
}

/// `storm` with 10,000 scattered rocks.
fn with_rocks() -> Document {
    let mut document = storm(None);
    document.edit_all([
        add("rock", "model"),
        add("rocks", "scatter"),
        set("rock", "shape", json!("rock")),
        set("rocks", "radius", json!(200)),
        set("rocks", "density", json!(795.8)),
        set("rocks", "max_slope", json!(90)),
        Edit::wire(Wire::new("rock", None), "rocks", "model"),
        Edit::wire(Wire::new("rocks", None), "scene", "models"),
    ]);
    document
}

/// A function that orbits for some frames, and gives the render thread's milliseconds of CPU time for each.
fn orbiting(document: Document) -> impl FnMut() -> f64 {
    let (sender, wakes) = mpsc::channel();
    let workers = Workers::new(Arc::new(move || _ = sender.send(())), Arc::default(), Some(noop_gpu()));
    let mut render_thread = RenderThread::start(&workers);
    let plan = document.plan().clone();
    let mut camera: Camera = plan.scene(plan.main_scene()).camera;
    let request = RenderRequest {
        shown: plan.picture().ok(),
        thumbnails: plan.steps().map(|(step, _)| step).collect(),
        thumbnail_size: [128, 72],
        is_moving: true,
        ..RenderRequest::new(plan, [2560, 1440])
    };
    let mut orbit = move || {
        let before = render_thread.results().work.surface_passes;
        let started = render_threads_milliseconds();
        for _ in 0..FRAMES {
            camera.position.z += 0.01;
            render_thread.request(RenderRequest { camera: Some(camera), ..request.clone() });
            while render_thread.is_busy() {
                wakes.recv_timeout(WAIT_LIMIT).expect("a frame in time");
            }
        }
        let results = render_thread.results();
        assert_eq!((results.picture_problem, results.thumbnail_problem), (None, None));
        assert!(results.work.surface_passes - before > 20 * FRAMES as usize, "the previews must be live");
        (render_threads_milliseconds() - started) / f64::from(FRAMES)
    };
    orbit();
    orbit
}

/// The CPU time that all render threads have used, as Linux counts it.
pub fn render_threads_milliseconds() -> f64 {
    let tasks = fs::read_dir("/proc/self/task").expect("Linux's /proc").flatten();
    let nanoseconds = tasks.filter_map(|task| {
        let read = |name| fs::read_to_string(task.path().join(name)).ok();
        read("comm").filter(|name| name.trim() == "render")?;
        read("schedstat")?.split(' ').next()?.parse::<f64>().ok()
    });
    nanoseconds.sum::<f64>() / 1e6
}

/// A function that drags the viewport for some frames, and gives the window thread's milliseconds for each.
/// That is layout and tessellation: egui's upload and its render pass are left out.
fn dragging(folder: &std::path::Path) -> impl FnMut() -> f64 + use<> {
    let mut window = HeadlessWindow::open(Project::preset("storm@2").expect("the preset"), folder, Some(noop_gpu()));
    let mut pointer = pos2(300.0, 300.0);
    window.frame(vec![Event::PointerMoved(pointer)], Vec::new());
    while window.is_drawing() {
        window.frame(Vec::new(), Vec::new());
    }
    let press = Event::PointerButton {
        pos: pointer,
        button: PointerButton::Primary,
        pressed: true,
        modifiers: Modifiers::NONE,
    };
    window.frame(vec![press], Vec::new());
    move || {
        let mut total = 0.0;
        for _ in 0..FRAMES {
            pointer.x += 0.5;
            total += time(|| window.frame(vec![Event::PointerMoved(pointer)], Vec::new()));
            // The render thread finishes meanwhile, so that the two do not share a core.
            std::thread::sleep(std::time::Duration::from_millis(4));
        }
        total / f64::from(FRAMES)
    }
}

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use serde_json::{Value as Json, json};

use super::messages::Message;
use super::{RenderRequest, RenderThread};
use crate::compile::Camera;
use crate::evaluate::{Evaluator, Workers};
use crate::gpu::Gpu;
use crate::session::{Document, Project};
use crate::testing::{TempDir, plan, poll_until, wire};

const GREEN: [u8; 4] = [0, 255, 0, 255];
/// Only keeps a failing test from hanging.
const HANG_LIMIT: Duration = Duration::from_secs(60);

fn request_for(nodes: Json, shown: &str) -> RenderRequest {
    let plan = Arc::new(plan(nodes, shown));
    RenderRequest { shown: plan.find(shown), ..RenderRequest::new(plan, [64, 36]) }
}

fn flat_ground(color: &str) -> RenderRequest {
    request_for(json!({ "scene": { "type": "scene", "inputs": { "surface": color } } }), "scene")
}

fn desert() -> Json {
    json!({
        "hills": { "type": "heightfield", "inputs": { "resolution": 32 } },
        "sand": { "type": "diffuse_contrast" },
        "scene": { "type": "scene", "inputs": { "terrain": wire("hills"), "surface": wire("sand") } },
        "bloom": { "type": "bloom", "inputs": { "image": wire("scene") } },
    })
}

impl RenderThread {
    fn finish(&mut self, request: RenderRequest) {
        self.request(request);
        poll_until(|| !self.is_busy());
    }

    fn ground_color(&self) -> [u8; 4] {
        self.results().picture.unwrap().pixels().unwrap().get_pixel(32, 32).0
    }

    fn during_next_draw(&self, hook: impl FnOnce() + Send + 'static) {
        self.messages.send(Message::DrawHook(Box::new(|_| hook()))).unwrap();
    }

    /// Starts to draw `request`, and blocks that draw until the returned channel is used or dropped.
    fn start_blocked_draw(&mut self, request: RenderRequest) -> mpsc::Sender<()> {
        let (report_start, started) = mpsc::channel();
        let (unblock, unblocked) = mpsc::channel();
        self.during_next_draw(move || {
            report_start.send(()).unwrap();
            _ = unblocked.recv_timeout(HANG_LIMIT);
        });
        self.request(request);
        started.recv_timeout(HANG_LIMIT).unwrap();
        unblock
    }
}

#[test]
fn a_pass_that_the_driver_refuses_is_reported_and_tried_once_and_the_picture_stays() {
    let folder = TempDir::new();
    let scopes = include_str!("../../../shaders/passes/scopes.wgsl");
    folder.write("shaders/passes/scopes.wgsl", scopes.replace("THREADS = 64u", "THREADS = 8192u"));
    folder.write(
        "g.json",
        r##"{ "version": 3, "nodes": { "s": { "type": "scene", "inputs": { "surface": "#00FF00" } } } }"##,
    );
    let plan = Document::open(Project::at_file(folder.path("g.json"))).plan().clone();
    let mut render_thread = RenderThread::start(&Workers::default());
    let [first, second] = [64, 65].map(|width| {
        render_thread.finish(RenderRequest { shown: plan.find("s"), ..RenderRequest::new(plan.clone(), [width, 36]) });
        render_thread.results()
    });
    assert_eq!((render_thread.ground_color(), first.work.pipelines), (GREEN, second.work.pipelines));
    let message = second.scopes_problem.unwrap().to_string();
    assert!(message.contains("scopes.wgsl") && message.contains("8192"), "{message}");
}

#[test]
fn a_post_edit_keeps_all_samples_of_the_picture() {
    let mut render_thread = RenderThread::start(&Workers::default());
    for threshold in [1.0, 0.1] {
        let mut nodes = desert();
        nodes["bloom"]["inputs"]["threshold"] = json!(threshold);
        render_thread.finish(request_for(nodes, "bloom"));
        assert_eq!(render_thread.results().work.surface_passes, 4);
    }
}

#[test]
fn thirty_surface_previews_need_no_more_pipelines_than_one() {
    let work_for = |count: usize| {
        let ids: Vec<String> = (0..count).map(|index| format!("n{index}")).collect();
        let mut nodes = desert();
        for (index, id) in ids.iter().enumerate() {
            nodes[id] = json!({ "type": "rim", "inputs": { "power": index } });
        }
        let plan = Arc::new(plan(nodes, "bloom"));
        let thumbnails = ids.iter().map(|id| plan.find(id).unwrap()).collect();
        let mut render_thread = RenderThread::start(&Workers::default());
        render_thread.finish(RenderRequest { thumbnails, ..RenderRequest::new(plan, [32, 18]) });
        let results = render_thread.results();
        assert_eq!(results.thumbnails.len(), count);
        (results.work.pipelines, results.work.geometry_passes)
    };
    assert_eq!(work_for(30), work_for(1));
}

#[test]
fn a_value_edit_draws_no_geometry_for_the_previews_of_models_and_ground() {
    let mut render_thread = RenderThread::start(&Workers::default());
    let [before, after] = [1, 2].map(|gain| {
        let mut nodes = desert();
        nodes["sand"]["inputs"]["gain"] = json!(gain);
        nodes["rock"] = json!({ "type": "model", "inputs": { "shape": "rock" } });
        nodes["scene"]["inputs"]["models"] = wire("rock");
        let request = request_for(nodes, "bloom");
        render_thread
            .finish(RenderRequest { thumbnails: request.plan.steps().map(|(step, _)| step).collect(), ..request });
        render_thread.results().work
    });
    assert!(after.surface_passes > before.surface_passes);
    assert_eq!(after.geometry_passes, before.geometry_passes);
}

#[test]
fn a_simulation_shows_partial_results_can_be_recoloured_meanwhile_and_stops_for_a_newer_edit() {
    let dunes = |steps: u32, color: &str| {
        let nodes = json!({
            "rock": { "type": "heightfield", "inputs": { "resolution": 512, "height": 0 } },
            "dunes": { "type": "dunes", "inputs": { "terrain": wire("rock"), "steps": steps } },
            "soft": { "type": "smooth", "inputs": { "terrain": wire("dunes") } },
            "sand": { "type": "diffuse_contrast", "inputs": { "lit_color": color, "shadow_color": 0 } },
            "scene": { "type": "scene", "inputs": { "terrain": wire("soft"), "surface": wire("sand") } },
        });
        request_for(nodes, "scene")
    };
    let mut render_thread = RenderThread::start(&Workers::default());
    // It would take ten minutes.
    render_thread.request(dunes(100_000, "#FF0000"));
    poll_until(|| render_thread.results().picture.is_some());
    let early = render_thread.results();
    assert!(early.is_busy && early.progress.is_some_and(|progress| progress.node == "dunes"));
    poll_until(|| render_thread.results().picture != early.picture);

    render_thread.request(dunes(100_000, "#00FF00"));
    poll_until(|| {
        render_thread.results().picture.unwrap().pixels().unwrap().pixels().any(|pixel| pixel[0] == 0 && pixel[1] > 100)
    });
    render_thread.finish(dunes(1, "#00FF00"));
    assert_eq!(render_thread.results().progress, None);
}

#[test]
fn a_picture_that_will_not_end_is_abandoned_at_the_next_edit() {
    let workers = Workers::default();
    let mut render_thread = RenderThread::start(&workers);
    let unblock = render_thread.start_blocked_draw(flat_ground("#FF0000"));
    render_thread.draw_timeout = Duration::MAX;
    assert!(!render_thread.is_stuck());
    render_thread.draw_timeout = Duration::ZERO;
    assert!(render_thread.is_stuck());

    render_thread.finish(flat_ground("#00FF00"));
    assert_eq!(render_thread.ground_color(), GREEN);
    assert_eq!(render_thread.results().work.surface_passes, 4);
    assert!(unblock.send(()).is_ok(), "the first draw must still be blocked");
}

#[test]
fn dropping_a_render_thread_does_not_wait_for_its_draw_but_dropping_the_last_workers_does() {
    let workers = Workers::without_exit_timeout();
    let mut render_thread = RenderThread::start(&workers);
    let messages = render_thread.messages.clone();
    let unblock = render_thread.start_blocked_draw(flat_ground("#FF0000"));

    drop(render_thread);
    assert!(unblock.send(()).is_ok(), "the draw must still be blocked");
    drop(workers);
    assert!(messages.send(Message::Stop).is_err(), "the thread must have ended");
}

/// Expects the next picture to panic with "index 7", and the one after it to be drawn.
fn assert_reports_panic_and_recovers(mut render_thread: RenderThread) {
    render_thread.finish(flat_ground("#FF0000"));
    let message = render_thread.results().picture_problem.unwrap().message;
    assert!(message.contains("a bug in dunelab") && message.contains("index 7"), "{message}");
    assert!(!message.contains("driver"), "{message}");

    render_thread.finish(flat_ground("#00FF00"));
    assert_eq!(render_thread.results().picture_problem, None);
    assert_eq!(render_thread.ground_color(), GREEN);
}

#[test]
fn a_panic_while_drawing_is_reported_as_a_bug_and_the_next_draw_works() {
    let render_thread = RenderThread::start(&Workers::default());
    render_thread.during_next_draw(|| panic!("index 7"));
    assert_reports_panic_and_recovers(render_thread);
}

#[test]
fn the_second_lost_device_in_a_row_pauses_drawing_until_it_is_resumed() {
    let mut render_thread = RenderThread::start(&Workers::default());
    for (color, is_paused) in [("#FF0000", false), ("#0000FF", true)] {
        let lose = |evaluator: &mut Evaluator| evaluator.renderer.get().unwrap().player.gpu.lose();
        render_thread.messages.send(Message::DrawHook(Box::new(lose))).unwrap();
        render_thread.finish(flat_ground(color));
        assert_eq!(render_thread.results().is_paused, is_paused);
    }
    render_thread.resume();
    render_thread.finish(flat_ground("#00FF00"));
    assert_eq!(render_thread.ground_color(), GREEN);
}

#[test]
fn a_panic_between_draws_does_not_end_the_render_thread() {
    let is_first = AtomicBool::new(true);
    let wake = move || assert!(!is_first.swap(false, Ordering::Relaxed), "index 7");
    assert_reports_panic_and_recovers(RenderThread::start(&Workers::new(Arc::new(wake), Arc::default(), None)));
}

#[test]
fn on_the_windows_device_an_orbit_frame_with_all_previews_uploads_little_and_reads_back_no_picture() {
    let document = Document::open(Project::preset("storm").unwrap());
    let plan = document.plan();
    let thumbnails: Vec<_> = plan.steps().map(|(step, _)| step).collect();
    let still = RenderRequest {
        shown: plan.picture().ok(),
        thumbnails: thumbnails.clone(),
        thumbnail_size: [128, 72],
        has_histograms: true,
        shows_false_color: true,
        // It spares the test the further samples and the fine thumbnails.
        is_playing: true,
        ..RenderRequest::new(plan.clone(), [320, 180])
    };
    let workers = Workers::new(Arc::new(|| ()), Arc::default(), Some(Gpu::open().unwrap()));
    let mut render_thread = RenderThread::start(&workers);
    render_thread.finish(still.clone());
    let before = render_thread.results();
    let camera = Camera { position: [9.0, 30.0, 9.0].into(), ..plan.scene(plan.main_scene()).camera };
    render_thread.finish(RenderRequest { camera: Some(camera), is_moving: true, is_playing: false, ..still });
    let after = render_thread.results();

    assert_eq!((after.picture_problem, after.thumbnail_problem), (None, None));
    assert!(after.picture.unwrap().pixels().is_none() && after.overlay.is_some() && after.histograms.is_some());
    assert_eq!(after.thumbnails.len(), thumbnails.len());
    let surface_nodes = plan.probed_steps().len() - 1;
    assert!(after.work.surface_passes - before.work.surface_passes > surface_nodes, "every preview must follow");
    assert_eq!(after.work.geometry_passes - before.work.geometry_passes, 2);
    assert!(after.work.bytes_uploaded - before.work.bytes_uploaded < 64_000);
    assert!(after.work.bytes_read - before.work.bytes_read < 4_000);
}

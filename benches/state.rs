//! What simulations and particles cost: a step, a frame of the CPU, and going back in time.

use std::sync::{Arc, mpsc};

use dunelab::internals::{
    Document, Evaluator, Project, RenderRequest, RenderSettings, RenderThread, Run, Subject, Workers,
};
use serde_json::{Value as Json, json};

use crate::bare_step;
use crate::measure::Target::{AtMost, Unset};
use crate::measure::{race, ratio, report, time};
use crate::orbit::{noop_gpu, render_threads_milliseconds};
use crate::project::{TempProject, WAIT_LIMIT};

const WARMTH: &str = "#include \"../lib/grid.wgsl\"
/// @state last
fn warmth(last: Grid) -> vec4f {
    let here = grid_cell(last, vec2i(0));
    let sides = grid_cell(last, vec2i(1, 0)) + grid_cell(last, vec2i(-1, 0))
        + grid_cell(last, vec2i(0, 1)) + grid_cell(last, vec2i(0, -1));
    return here + 0.2 * (sides - 4.0 * here) + step_seconds();
}";
pub const STEPS: usize = 30;
const FRAMES: u32 = 120;

/// A graph, and an evaluator that brings the state of its node `n` to a time.
pub struct Shot {
    document: Document,
    evaluator: Evaluator,
    seconds: f32,
}

fn open(graph: &Json) -> Document {
    let project = TempProject::new(graph);
    project.write_node("warmth", WARMTH);
    Document::open(project.locate())
}

impl Shot {
    fn of(type_name: &str, inputs: Json, evaluator: Evaluator) -> Self {
        let nodes = json!({ "n": { "type": type_name, "inputs": inputs }, "scene": { "type": "scene" } });
        let document = open(&json!({ "version": 2, "nodes": nodes, "output": "scene" }));
        let mut shot = Self { document, evaluator, seconds: 0.0 };
        shot.advance();
        shot
    }

    pub fn of_cells(side: u32, evaluator: Evaluator) -> Self {
        Self::of("warmth", json!({ "grid_resolution": side }), evaluator)
    }

    /// Brings the state to a time. Returns the milliseconds until the GPU has finished.
    fn seek(&mut self, seconds: f32) -> f64 {
        let plan = self.document.plan();
        let (node, settings) =
            (plan.find("n").expect("the node"), RenderSettings { time: seconds, ..RenderSettings::new([1; 2]) });
        let terrain_set = self.evaluator.terrains.build_for(plan, [node], &());
        self.seconds = seconds;
        time(|| {
            let mut evaluation = self.evaluator.on(&terrain_set, plan, &settings);
            evaluation.simulate(Subject::Steps(node), None).expect("steps");
            evaluation.renderer().and_then(|renderer| renderer.player.finish()).expect("a working device");
        })
    }

    /// The milliseconds for each of the next few steps.
    pub fn advance(&mut self) -> f64 {
        self.seek(self.seconds + STEPS as f32 / 60.0) / STEPS as f64
    }

    fn megabytes(&mut self) -> f64 {
        self.evaluator.renderer.get().expect("a renderer").states.bytes() as f64 / 1e6
    }
}

pub fn run() {
    let cells = |side: u32| Shot::of_cells(side, Evaluator::new(None));
    let (mut shot, mut bare) = (cells(1024), bare_step::stepping(1024, STEPS));
    bare();
    let times = race(7, [&mut || shot.advance(), &mut || time(&mut bare) / STEPS as f64]);
    ratio("a step of 1024² cells, over the kernel in bare wgpu", times, "ms", AtMost(1.1));

    let particles = |count: u32| Shot::of("spray", json!({ "particle_count": count }), Evaluator::new(None));
    for (what, mut large, mut small) in
        [("cells", cells(1024), cells(324)), ("particles", particles(100_000), particles(10_000))]
    {
        ratio(&format!("ten times the {what}: memory"), [large.megabytes(), small.megabytes()], "MB", AtMost(11.0));
        ratio(
            &format!("ten times the {what}: time"),
            race(5, [&mut || large.advance(), &mut || small.advance()]),
            "ms",
            AtMost(11.0),
        );
    }

    for side in [256, 1024] {
        // Playing is timed as the steps alone, since pictures would make the ratio smaller.
        let mut shot = cells(side);
        let playing: f64 = (15..=900).map(|frame| shot.seek(frame as f32 / 30.0)).sum();
        let slowest = (1..=20).rev().map(|part| shot.seek(1.4999 * part as f32)).fold(0.0, f64::max);
        ratio(&format!("the slowest way back in 30 s of {side}², over playing"), [slowest, playing], "ms", AtMost(0.1));
    }

    let (mut with_state, mut without) = (Playback::journey(true), Playback::journey(false));
    let times = race(9, [&mut || with_state.play(), &mut || without.play()]);
    ratio("CPU time of a frame with 2 grids, 100,000 particles", times, "ms", AtMost(1.3));
    let [more, less] = [with_state, without].map(|playback| playback.bytes_read_per_frame());
    report("further bytes read back for each of those frames", more - less, Unset, "reports of NaN, once a second");
}

/// What a frame of `surf` costs the CPU as it plays with a preview on every node, and as its walker is steered.
pub fn surf() {
    let document = Document::open(Project::preset("surf").expect("the preset"));
    let [mut played, mut steered] = [(); 2].map(|()| Playback::start(&document));
    let seen = steered.render_thread.results().ground_view.expect("a picture");
    let (plan, walker) = (document.plan(), document.plan().find("walker").expect("its walker"));
    let mut run = Run::new(seen.motion("walker").expect("its motion"), seen.time);
    let mut steer = |request: &mut RenderRequest| {
        run.steer(glam::Vec2::X, request.time, run.gait(), &seen.ground);
        request.plan = Arc::new(plan.steering(walker, Arc::new(run.latest_motion())));
        request.is_steering = true;
    };
    let [playing, steering] = race(7, [&mut || played.play(), &mut || steered.play_with(&mut steer)]);
    report("ms of CPU time for a frame of surf", playing, AtMost(2.0), "");
    report("the same while keys steer", steering, AtMost(2.0), "");
}

/// A graph as it plays in the window, on a GPU that takes no time.
pub struct Playback {
    render_thread: RenderThread,
    wakes: mpsc::Receiver<()>,
    request: RenderRequest,
    frames: u32,
}

impl Playback {
    fn journey(has_state: bool) -> Self {
        let from = |id: &str| json!({ "from": id });
        let (grid, flakes) =
            (json!({ "type": "warmth" }), json!({ "type": "falling_snow", "inputs": { "particle_count": 100_000 } }));
        // Without state, as many other nodes have previews that follow the time.
        let [grid, flakes] = [grid, flakes].map(|node| if has_state { node } else { json!({ "type": "clouds" }) });
        let mut nodes = json!({
            "a": grid, "b": grid, "flakes": flakes,
            "both": { "type": "combine", "inputs": { "a": from("ambient"), "b": from("a") } },
            "tinted": { "type": "combine", "inputs": { "a": from("both"), "b": from("b") } },
            "fog": { "inputs": { "color": from("tinted") } },
        });
        nodes["scene"] =
            json!({ "inputs": if has_state { json!({ "particles": from("flakes") }) } else { json!({}) } });
        Self::start(&open(&json!({ "version": 2, "extends": "journey@2", "nodes": nodes })))
    }

    pub fn start(document: &Document) -> Self {
        let plan = document.plan().clone();
        let (sender, wakes) = mpsc::channel();
        let workers = Workers::new(Arc::new(move || _ = sender.send(())), Arc::default(), Some(noop_gpu()));
        let request = RenderRequest {
            shown: Some(plan.picture().expect("a valid graph")),
            thumbnails: plan.steps().map(|(step, _)| step).collect(),
            thumbnail_size: [128, 72],
            is_playing: true,
            keeps_state: true,
            ..RenderRequest::new(plan, [2560, 1440])
        };
        let mut playback = Self { render_thread: RenderThread::start(&workers), wakes, request, frames: 0 };
        playback.play();
        playback
    }

    /// The render thread's milliseconds of CPU time for each of some frames.
    pub fn play(&mut self) -> f64 {
        self.play_with(&mut |_| {})
    }

    fn play_with(&mut self, change: &mut dyn FnMut(&mut RenderRequest)) -> f64 {
        let started = render_threads_milliseconds();
        for _ in 0..FRAMES {
            self.frames += 1;
            let mut request = RenderRequest { time: self.frames as f32 / 60.0, ..self.request.clone() };
            change(&mut request);
            self.render_thread.request(request);
            while self.render_thread.is_busy() {
                self.wakes.recv_timeout(WAIT_LIMIT).expect("a frame in time");
            }
        }
        let results = self.render_thread.results();
        assert_eq!((results.picture_problem, results.thumbnail_problem), (None, None));
        (render_threads_milliseconds() - started) / f64::from(FRAMES)
    }

    fn bytes_read_per_frame(self) -> f64 {
        self.render_thread.results().work.bytes_read as f64 / f64::from(self.frames)
    }
}

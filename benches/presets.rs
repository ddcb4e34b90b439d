//! What the newest `journey` costs, over that of release 2, and what a moving sun costs.

use dunelab::internals::{Document, Evaluator, FramePart, ProgramKind, Project, RenderSettings};
use serde_json::json;

use crate::measure::Target::{AtMost, Unset};
use crate::measure::{medians, race, ratio, time};
use crate::project::TempProject;

const ROUNDS: usize = 9;

pub fn run() {
    let documents = ["journey", "journey@2"].map(|name| Document::open(Project::preset(name).expect("the preset")));
    let rounds: Vec<_> = (0..ROUNDS).map(|_| documents.each_ref().map(costs)).collect();
    let [new, old] = [0, 1].map(|preset| medians(&rounds.iter().map(|round| round[preset]).collect::<Vec<_>>()));
    let project = TempProject::new(&json!({}));
    let render = |preset: &str| time(|| project.run(&format!("render {preset} -o out.png")));
    let times = race(7, [&mut || render("journey"), &mut || render("journey@2")]);
    ratio("the command that renders journey, over journey@2", times, "ms", AtMost(1.3));
    let rows = [
        ("shading pass: journey over journey@2", AtMost(1.5)),
        ("compiling that shader", AtMost(1.5)),
        ("geometry and shadows from a new camera", Unset),
        ("the first picture, with all terrains and shaders", Unset),
    ];
    for (index, (what, target)) in rows.into_iter().enumerate() {
        ratio(what, [new[index], old[index]], "ms", target);
    }
}

/// A frame of a small terrain while the sun turns.
pub fn moving_sun() {
    let scene = json!({ "terrain": { "from": "land" }, "surface": { "from": "sand" }, "sun_azimuth": { "keys": [[0, 0], [99, 99]] } });
    let nodes = json!({
        "land": { "type": "heightfield", "inputs": { "resolution": 64 } },
        "sand": { "type": "sun_shadow" },
        "scene": { "type": "scene", "inputs": scene },
    });
    let project = TempProject::new(&json!({ "version": 2, "nodes": nodes, "output": "scene" }));
    let document = Document::open(project.locate());
    let frames = |size| {
        let (plan, mut evaluator) = (document.plan(), Evaluator::new(None));
        let mut settings = RenderSettings { samples: 1, ..RenderSettings::new(size) };
        move || {
            settings.time += 1.0;
            time(|| evaluator.draw(plan, plan.picture().expect("a scene"), &settings).expect("a picture"))
        }
    };
    let times = race(15, [&mut frames([160, 90]), &mut frames([640, 360])]);
    ratio("a frame with a moving sun at 160x90, over 640x360", times, "ms", Unset);
}

/// Milliseconds for each row of the report. Each evaluator has a device of its own, so nothing is cached.
fn costs(document: &Document) -> [f64; 4] {
    let plan = document.plan();
    let scene = plan.main_scene().expect("a scene");
    let settings = RenderSettings::new([1280, 720]);
    let output = document.step_to_draw(None).expect("a valid graph");
    let first_picture = time(|| Evaluator::new(None).draw(plan, output, &settings).expect("a picture"));

    let mut evaluator = Evaluator::new(None);
    let terrain_set = evaluator.terrains.build_for(plan, [scene], &());
    let mut time_part = |part: FramePart, repeats| {
        evaluator
            .on(&terrain_set, plan, &settings)
            .drawing(part.subject())
            .expect("a shader")
            .time(part, repeats)
            .expect("a picture")
    };

    let shading = FramePart::Shading(ProgramKind::Picture(scene));
    let geometry = time_part(FramePart::Geometry(scene), 2);
    // A software driver compiles at the first draw.
    let first_shading = time_part(shading, 1);
    let shading = time_part(shading, 5);
    [shading, first_shading - shading, geometry, first_picture]
}

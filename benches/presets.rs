//! What the newest `journey` costs, over that of release 1.

use dunelab::internals::{Document, Evaluator, FramePart, ProgramKind, Project, RenderSettings};

use crate::measure::Target::{AtMost, Unset};
use crate::measure::{medians, ratio, time};

const ROUNDS: usize = 9;

pub fn run() {
    let documents = ["journey", "journey@1"].map(|name| Document::open(Project::preset(name).expect("the preset")));
    let rounds: Vec<_> = (0..ROUNDS).map(|_| documents.each_ref().map(costs)).collect();
    let [new, old] = [0, 1].map(|preset| medians(&rounds.iter().map(|round| round[preset]).collect::<Vec<_>>()));
    let rows = [
        ("shading pass: journey over journey@1", AtMost(1.5)),
        ("compiling that shader", AtMost(1.5)),
        ("geometry and shadows from a new camera", Unset),
        ("the first picture, with all terrains and shaders", Unset),
    ];
    for (index, (what, target)) in rows.into_iter().enumerate() {
        ratio(what, [new[index], old[index]], "ms", target);
    }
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

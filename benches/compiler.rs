//! What the compiler costs, and what its output costs.

use dunelab::internals::{Document, Evaluator, FramePart, ProgramKind, RenderSettings, plan_of};
use serde_json::{Value as Json, json};

use crate::measure::Target::AtMost;
use crate::measure::{race, ratio, time};
use crate::project::TempProject;

fn chain(count: usize) -> Json {
    let link = |index: usize| json!({ "type": "mix", "inputs": { "a": { "from": format!("n{}", index - 1) } } });
    let mut nodes: Json = (2..count).map(|index| (format!("n{index}"), link(index))).collect();
    nodes["n1"] = json!({ "type": "color" });
    nodes["scene"] = json!({ "type": "scene", "inputs": { "surface": { "from": format!("n{}", count - 1) } } });
    nodes
}

fn compile(nodes: Json) -> f64 {
    time(|| {
        let plan = plan_of(nodes);
        ProgramKind::Picture(plan.main_scene().expect("a scene")).compile(&plan).expect("a shader")
    })
}

/// The sand look as a graph of nine nodes, and as the one node in `by_hand.wgsl`.
fn two_looks() -> Json {
    let from = |id: &str| json!({ "from": id });
    let lit = |type_name: &str| json!({ "type": type_name, "inputs": { "normal": from("grain") } });
    let combine = |a, b, mode| json!({ "type": "combine", "inputs": { "a": from(a), "b": from(b), "mode": mode } });
    let scene = |surface| json!({ "type": "scene", "inputs": { "surface": from(surface), "fov": 20 } });
    json!({ "version": 1, "output": "generated", "nodes": {
        "grain": { "type": "grain_normal" }, "diffuse": lit("diffuse_contrast"), "rim": lit("rim"),
        "ocean": lit("ocean"), "glitter": lit("glitter"), "shine": combine("rim", "ocean", "max"),
        "limit": { "type": "saturate", "inputs": { "value": from("shine") } },
        "lit": combine("diffuse", "limit", "add"), "sand": combine("lit", "glitter", "add"),
        "generated": scene("sand"),
        "all": { "type": "by_hand" }, "written": scene("all"),
    }})
}

pub fn run() {
    let times = race(15, [&mut || compile(chain(1000)), &mut || compile(chain(100))]);
    ratio("graph to validated WGSL: 1,000 nodes over 100", times, "ms", AtMost(12.0));

    let project = TempProject::new(&two_looks());
    project.write_node("by_hand", include_str!("by_hand.wgsl"));
    let document = Document::open(project.locate());
    let times = race(41, [&mut shading(&document, "generated"), &mut shading(&document, "written")]);
    ratio("shading pass: generated shader over one by hand", times, "ms", AtMost(1.02));
}

/// A function that times the shading pass of the scene `id` alone: no geometry, display pass or read-back.
fn shading(document: &Document, id: &str) -> impl FnMut() -> f64 {
    let plan = document.plan();
    let scene = document.step_to_draw(Some(id)).expect("a valid graph");
    let mut evaluator = Evaluator::new(None);
    let terrain_set = evaluator.terrains.build_for(plan, [scene], &());
    let settings = RenderSettings::new([1280, 720]);
    let part = FramePart::Shading(ProgramKind::Picture(scene));
    let mut time_pass = move || {
        evaluator
            .on(&terrain_set, plan, &settings)
            .drawing(part.subject())
            .expect("a shader")
            .time(part, 1)
            .expect("a picture")
    };
    // The first run compiles the shader and caches the geometry.
    time_pass();
    time_pass
}

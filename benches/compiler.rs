//! What the compiler costs, and what its output costs.

use std::fs;

use dunelab::internals::{Document, Evaluator, ProgramKind, Project, RenderSettings, plan_of};
use serde_json::{Value as Json, json};

use crate::measure::Target::AtMost;
use crate::measure::{race, ratio, time};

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
    let lit = |kind: &str| json!({ "type": kind, "inputs": { "normal": from("grain") } });
    let join = |a, b, mode| json!({ "type": "combine", "inputs": { "a": from(a), "b": from(b), "mode": mode } });
    let scene = |surface| json!({ "type": "scene", "inputs": { "surface": from(surface), "fov": 20 } });
    json!({ "version": 1, "output": "generated", "nodes": {
        "grain": { "type": "grain_normal" }, "diffuse": lit("diffuse_contrast"), "rim": lit("rim"), "ocean": lit("ocean"),
        "glitter": lit("glitter"), "shine": join("rim", "ocean", "max"),
        "limit": { "type": "saturate", "inputs": { "value": from("shine") } },
        "lit": join("diffuse", "limit", "add"), "sand": join("lit", "glitter", "add"), "generated": scene("sand"),
        "all": { "type": "by_hand" }, "written": scene("all"),
    }})
}

pub fn run() {
    let times = race(15, [&mut || compile(chain(1000)), &mut || compile(chain(100))]);
    ratio("graph to validated WGSL: 1,000 nodes over 100", times, "ms", AtMost(12.0));

    let folder = tempfile::tempdir().expect("a folder");
    fs::create_dir_all(folder.path().join("shaders/nodes")).expect("a folder");
    fs::write(folder.path().join("shaders/nodes/by_hand.wgsl"), include_str!("by_hand.wgsl")).expect("a file");
    fs::write(folder.path().join("g.json"), two_looks().to_string()).expect("a file");
    let document = Document::open(Project::locate(&folder.path().join("g.json"), None, &[]).expect("a graph"));
    let frames = |id: &str| {
        let plan = document.plan();
        let step = document.step_to_draw(Some(id)).expect("a sound graph");
        let mut evaluator = Evaluator::new(None);
        let mut settings = RenderSettings { samples: 1, ..RenderSettings::new([1280, 720]) };
        move || {
            settings.time += 1.0;
            time(|| evaluator.draw(plan, step, &settings).expect("a picture"))
        }
    };
    let times = race(41, [&mut frames("generated"), &mut frames("written")]);
    ratio("a frame: generated shader over one by hand", times, "ms", AtMost(1.05));
}

//! Counters show which work an edit causes.

use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value as Json, json};

use crate::compile::{Plan, built_in_library};
use crate::evaluate::{Evaluator, WorkCounters, Workers};
use crate::gpu::{Quality, RenderSettings};
use crate::session::render_thread::{RenderRequest, RenderThread};
use crate::testing::{Scratch, eventually, graph, plan, wire};

fn desert() -> Json {
    json!({
        "land": { "type": "heightfield", "inputs": { "resolution": 32 } },
        "worn": { "type": "erode", "inputs": { "terrain": wire("land"), "particles": 100 } },
        "grain": { "type": "grain_normal" },
        "sand": { "type": "diffuse_contrast", "inputs": {} },
        "scene": { "type": "scene", "inputs": { "terrain": wire("worn"), "surface": wire("sand") } },
        "bloom": { "type": "bloom", "inputs": { "image": wire("scene") } },
    })
}

/// The work that it takes to draw again after one input is changed. The picture must differ.
fn work_after(id: &str, input: &str, to: Json) -> WorkCounters {
    let mut evaluator = Evaluator::new(None);
    let mut nodes = desert();
    let mut draw = |nodes: &Json| {
        let plan = plan(nodes.clone(), "bloom");
        let picture = evaluator.draw(
            &plan,
            plan.find("bloom").unwrap(),
            &RenderSettings { samples: 1, ..RenderSettings::new([64, 36]) },
        );
        (picture.unwrap(), evaluator.work())
    };
    let (old_picture, before) = draw(&nodes);
    nodes[id]["inputs"][input] = to;
    let (new_picture, after) = draw(&nodes);
    assert!(old_picture != new_picture);
    WorkCounters {
        terrains: after.terrains - before.terrains,
        shaders: after.shaders - before.shaders,
        pipelines: after.pipelines - before.pipelines,
        geometry_passes: after.geometry_passes - before.geometry_passes,
        surface_passes: after.surface_passes - before.surface_passes,
    }
}

#[test]
fn a_value_edit_compiles_nothing() {
    assert_eq!(work_after("sand", "gain", json!(1)), WorkCounters { surface_passes: 1, ..WorkCounters::default() });
}

#[test]
fn a_surface_edit_rebuilds_no_terrain_and_no_geometry() {
    let expected = WorkCounters { shaders: 1, pipelines: 1, surface_passes: 1, ..WorkCounters::default() };
    assert_eq!(work_after("sand", "normal", wire("grain")), expected);
}

#[test]
fn a_post_edit_shades_nothing_again() {
    assert_eq!(work_after("bloom", "threshold", json!(0.1)), WorkCounters::default());
}

#[test]
fn in_the_lab_a_post_edit_keeps_the_refined_picture() {
    let mut render_thread = RenderThread::start(&Workers::default());
    let passes = [1.0, 0.1].map(|threshold| {
        let mut nodes = desert();
        nodes["bloom"]["inputs"]["threshold"] = json!(threshold);
        let plan = Arc::new(plan(nodes, "bloom"));
        render_thread.request(RenderRequest { shown: plan.find("bloom"), ..RenderRequest::new(plan, [64, 36]) });
        eventually(|| !render_thread.is_busy());
        render_thread.results().work.surface_passes
    });
    assert_eq!(passes, [4, 4]);
}

#[test]
fn a_terrain_edit_reruns_only_the_nodes_after_it() {
    let expected = WorkCounters { terrains: 1, geometry_passes: 1, surface_passes: 1, ..WorkCounters::default() };
    assert_eq!(work_after("worn", "particles", json!(900)), expected);
}

#[test]
fn thirty_surface_previews_need_no_more_pipelines_than_one() {
    let work_for = |count: usize| {
        let mut nodes = desert();
        (0..count)
            .for_each(|index| nodes[format!("n{index}")] = json!({ "type": "rim", "inputs": { "power": index } }));
        let plan: Arc<Plan> = plan(nodes, "bloom").into();
        let thumbnails = (0..count).map(|index| plan.find(&format!("n{index}")).unwrap()).collect();
        let mut render_thread = RenderThread::start(&Workers::default());
        render_thread.request(RenderRequest { thumbnails, ..RenderRequest::new(plan, [32, 18]) });
        eventually(|| !render_thread.is_busy());
        let results = render_thread.results();
        assert_eq!(results.thumbnails.len(), count);
        (results.work.pipelines, results.work.geometry_passes)
    };
    assert_eq!(work_for(30), work_for(1));
}

#[test]
fn a_preview_has_the_colours_of_the_full_picture() {
    let nodes = json!({ "sand": { "type": "diffuse_contrast" }, "scene": { "type": "scene", "inputs": { "surface": wire("sand") } } });
    let plan = plan(nodes, "scene");
    let mut evaluator = Evaluator::new(None);
    let mut draw = |id, quality| {
        let settings = RenderSettings { quality, ..RenderSettings::new([64, 36]) };
        *evaluator.draw(&plan, plan.find(id).unwrap(), &settings).unwrap().into_rgba8().get_pixel(32, 30)
    };
    let full = draw("scene", Quality::Full);
    assert_eq!([draw("scene", Quality::Thumbnail), draw("sand", Quality::Thumbnail)], [full; 2]);
}

#[test]
fn a_picture_that_will_not_end_is_abandoned_at_the_next_edit() {
    let folder = Scratch::new();
    let spin = "fn spin() -> f32 { var x = surface.distance; for (var i = 0u; i < 60000u; i++) { x = sin(x + 1.0); } return x; }";
    folder.write("nodes/spin.wgsl", spin);
    let library = Arc::new(built_in_library().reload(&folder.path("")));
    let request = |surface: Json| {
        let nodes =
            json!({ "spin": { "type": "spin" }, "scene": { "type": "scene", "inputs": { "surface": surface } } });
        let plan = Arc::new(Plan::new(&graph(nodes, "scene"), library.clone(), &folder.path("")));
        RenderRequest { shown: plan.find("scene"), ..RenderRequest::new(plan, [160, 90]) }
    };
    let mut render_thread = RenderThread::start(&Workers::default());
    render_thread.patience = Duration::from_millis(300);
    render_thread.request(request(wire("spin")));
    eventually(|| render_thread.is_stuck());
    render_thread.request(request(json!("#00FF00")));
    eventually(|| !render_thread.is_busy());
    let results = render_thread.results();
    assert_eq!((results.picture.unwrap().get_pixel(80, 80).0, results.work.surface_passes), ([0, 255, 0, 255], 4));
}

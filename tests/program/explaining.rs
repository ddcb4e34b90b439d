//! What the program says about a picture: who spoilt it, and what each node costs.

use serde_json::{Value as Json, json};

use crate::project::{Project, node, wire};

fn warnings(nodes: Json, flags: &str) -> String {
    let project = Project::with(nodes);
    project.write("shaders/nodes/over.wgsl", "fn over(a: f32, b: f32) -> f32 { return a / b; }");
    project.write("shaders/nodes/spoil.wgsl", "fn spoil(image: Image) -> Image { return sqrt(-image); }");
    project.fail(&format!("render g.json --size 32x18 -o out_#.png {flags}"), 0)
}

#[test]
fn render_names_the_first_node_that_made_nan_or_infinity() {
    let graph = json!({
        "idle": node("over", json!({})),
        "culprit": node("over", json!({ "a": 1, "b": 1 })),
        "after": node("combine", json!({ "a": wire("culprit"), "mode": "add" })),
        "scene": node("scene", json!({ "surface": wire("after") })),
        "post": { "type": "spoil", "bypass": true, "inputs": { "image": wire("scene") } },
        "tonemap": node("tonemap", json!({ "image": wire("post"), "mode": "none" })),
    });
    for (flags, expected) in [
        ("--set culprit.b=0 --set culprit.a=0", "node \"culprit\": it is the first to make NaN"),
        ("--set culprit.b=0 --set tonemap.mode=aces", "node \"culprit\": it is the first to make infinity"),
        ("--set culprit.b=0 --frames 3..5", "in frame 3"),
        ("--set scene.sky={\"from\":\"idle\"}", "node \"idle\""),
        ("--node idle", "node \"idle\""),
        ("--set post.bypass=false", "node \"post\": it is the first to make NaN"),
    ] {
        let said = warnings(graph.clone(), flags);
        assert!(said.contains(expected) && said.matches("warning").count() == 1, "{flags}: {said}");
    }
    // Neither a NaN that reaches nothing, nor light that is merely very bright, spoils a picture.
    assert_eq!(warnings(graph, "--set culprit.a=1e9"), "");
}

#[test]
fn profile_gives_a_figure_for_each_node_that_the_picture_needs() {
    let project = Project::with(json!({
        "land": node("heightfield", json!({ "resolution": 16 })),
        "unused": node("rim", json!({})),
        "parts": node("surface_inputs", json!({})),
        "grain": node("grain_normal", json!({ "position": wire("parts") })),
        "sky": node("sky", json!({})),
        "scene": node("scene", json!({ "terrain": wire("land"), "surface": wire("grain"), "sky": wire("sky") })),
        "bloom": node("bloom", json!({ "image": wire("scene") })),
    }));
    let profile = project.json("profile g.json --size 64x36 --json");
    let mut ids: Vec<&String> = profile["nodes"].as_object().unwrap().keys().collect();
    ids.sort();
    assert_eq!(ids, ["bloom", "grain", "land", "parts", "scene", "sky"]);
    assert!(profile["nodes"]["grain"]["ms"].is_f64() && profile["nodes"]["grain"]["noise_ms"].is_f64());
    assert!(project.run("profile g.json --size 64x36").contains("median of 9 rounds"));
}

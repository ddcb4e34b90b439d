//! What the program says about a picture: which node made NaN or infinity, and what each node costs.

use serde_json::{Value as Json, json};

use crate::test_dir::{TestDir, node, wire};

fn warnings(nodes: Json, flags: &str) -> String {
    let dir = TestDir::with_graph(nodes);
    dir.write("shaders/nodes/over.wgsl", "fn over(a: f32, b: f32) -> f32 { return a / b; }");
    dir.write("shaders/nodes/negative_root.wgsl", "fn negative_root(image: Image) -> Image { return sqrt(-image); }");
    dir.stderr_of(&format!("render g.json --size 32x18 -o out_#.png {flags}"), 0)
}

#[test]
fn render_names_the_first_node_that_made_nan_or_infinity() {
    let graph = json!({
        "unused": node("over", json!({})),
        "divide": node("over", json!({ "a": 1, "b": 1 })),
        "after": node("combine", json!({ "a": wire("divide"), "mode": "add" })),
        "scene": node("scene", json!({ "surface": wire("after") })),
        "post": { "type": "negative_root", "bypass": true, "inputs": { "image": wire("scene") } },
        "tonemap": node("tonemap", json!({ "image": wire("post"), "mode": "none" })),
    });
    for (flags, expected) in [
        ("--set divide.b=0 --set divide.a=0", "node \"divide\": it is the first to make NaN"),
        ("--set divide.b=0 --set tonemap.mode=aces", "node \"divide\": it is the first to make infinity"),
        ("--set divide.b=0 --frames 3..5", "in frame 3"),
        ("--set scene.sky={\"from\":\"unused\"}", "node \"unused\""),
        ("--node unused", "node \"unused\""),
        ("--set post.bypass=false", "node \"post\": it is the first to make NaN"),
    ] {
        let stderr = warnings(graph.clone(), flags);
        assert!(stderr.contains(expected) && stderr.matches("warning").count() == 1, "{flags}: {stderr}");
    }
    // Neither a NaN that reaches nothing, nor light that is merely very bright, gives a warning.
    assert_eq!(warnings(graph, "--set divide.a=1e9"), "");
}

#[test]
fn profile_gives_a_figure_for_each_node_that_the_picture_needs() {
    let dir = TestDir::with_graph(json!({
        "ground": node("heightfield", json!({ "resolution": 16 })),
        "unused": node("rim", json!({})),
        "parts": node("surface_inputs", json!({})),
        "grain": node("grain_normal", json!({ "position": wire("parts") })),
        "sky": node("sky", json!({})),
        "scene": node("scene", json!({ "terrain": wire("ground"), "surface": wire("grain"), "sky": wire("sky") })),
        "bloom": node("bloom", json!({ "image": wire("scene") })),
    }));
    let profile = dir.json("profile g.json --size 64x36 --json");
    let mut ids: Vec<&String> = profile["nodes"].as_object().unwrap().keys().collect();
    ids.sort();
    assert_eq!(ids, ["bloom", "grain", "ground", "parts", "scene", "sky"]);
    assert!(profile["nodes"]["grain"]["ms"].is_f64() && profile["nodes"]["grain"]["noise_ms"].is_f64());
    assert!(dir.run("profile g.json --size 64x36").contains("median of 9 rounds"));
}

//! What would run away is refused at once, by `check` as by `render`, and the error names the node.

use serde_json::json;

use crate::test_dir::{TestDir, node, wire};

#[track_caller]
fn assert_refused(dir: &TestDir, id: &str, cause: &str) {
    let error = dir.stderr_of("check g.json", 1);
    assert!(error.contains(&format!("node \"{id}")) && error.contains(cause), "{error}");
    assert_eq!(dir.stderr_of("render g.json -o out.png", 1).lines().next(), error.lines().next());
}

#[test]
fn a_call_tree_that_doubles_at_each_level_is_refused() {
    let dir = TestDir::with_graph(
        json!({ "tree": node("tree", json!({})), "scene": node("scene", json!({ "surface": wire("tree") })) }),
    );
    let level = |n: u32| format!("fn f{n}(x: f32) -> f32 {{ return f{0}(x) + f{0}(x + 1.0); }}\n", n - 1);
    let levels: String = (1..=30).map(level).collect();
    dir.write(
        "shaders/nodes/tree.wgsl",
        format!("fn f0(x: f32) -> f32 {{ return sin(x); }}\n{levels}fn tree(x: f32) -> f32 {{ return f30(x); }}"),
    );
    assert_refused(&dir, "tree", "with every call inlined");
}

#[test]
fn too_many_triangles_in_a_scene_are_refused() {
    let dir = TestDir::with_graph(json!({
        "ring": node("model", json!({ "shape": "torus" })),
        "first": node("scatter", json!({ "model": wire("ring"), "density": 5000 })),
        "second": node("scatter", json!({ "model": wire("ring"), "density": 5000, "others": wire("first") })),
        "scene": node("scene", json!({ "models": wire("second") })),
    }));
    assert_refused(&dir, "", "million triangles");
}

#[test]
fn more_textures_than_the_gpu_has_room_for_are_refused() {
    let mut nodes = json!({ "s0": node("color", json!({})) });
    for n in 1..=40 {
        nodes[format!("t{n}")] = node("texture", json!({ "path": "a.png" }));
        nodes[format!("s{n}")] =
            node("combine", json!({ "a": wire(&format!("s{}", n - 1)), "b": wire(&format!("t{n}")) }));
    }
    nodes["scene"] = node("scene", json!({ "surface": wire("s40") }));
    let dir = TestDir::with_graph(nodes);
    image::RgbImage::new(2, 2).save(dir.path("a.png")).unwrap();
    // OpenGL has room for 32 at most.
    let [check, render] = ["check g.json", "render g.json -o out.png"].map(|line| {
        let output = dir.command(line).env("WGPU_BACKEND", "gl").output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    });
    assert!(check.0 == Some(1) && check.1.contains("node \"t") && check.1.contains("has room for"), "{check:?}");
    assert_eq!(check, render);
}
